//! Expressions and formats, both folded by the compiler and run by the runtime.

use crate::support::{MONO, Run, literal, on, plan, shown};

/// Checks `text` with `x` as a constant, and as data with and without a range.
fn check(x: f64, text: &str, expected: &str) {
    let constant = literal(x);
    assert_eq!(shown(&format!("const x = {constant}"), text, |_| {}), expected, "{text}, folded");
    assert_eq!(shown("data x: number", text, |run| _ = run.set("x", x)), expected, "{text}, live");
    assert_eq!(shown("data x: 0..2", text, |run| _ = run.set("x", x)), expected, "{text}, ranged");
}

#[test]
fn numbers_are_formatted_as_rust_would() {
    check(3.26, "{x} {x:.1} {x:.0} {x:+.3}", "3.26 3.3 3 +3.260");
    check(2.5, "{x:.0} {round(x)}", "2 3");
    check(
        -7.0,
        "[{x:4}] [{x:<4}] [{x:^4}] [{x:04}] [{x:*>4}]",
        "[  -7] [-7  ] [ -7 ] [-007] [**-7]",
    );
    check(255.0, "{x:x} {x:X} {x:#06x} {x:b}", "ff FF 0x00ff 11111111");
    check(-0.01, "{x:.1}", "0.0");
}

#[test]
fn arithmetic_and_functions() {
    check(7.0, "{x + 2 * 3} {(x - 1) / 4} {-x % 5} {pow(x, 2)}", "13 1.5 3 49");
    check(
        7.0,
        "{clamp(x, 0, 5)} {map(x, 0, 10, 100, 200)} {min(x, 9, 8)} {max([1, x])}",
        "5 170 7 7",
    );
    check(1234.567, "{round(x, 1)} {round(x, -2)} {floor(x)} {ceil(x)}", "1234.6 1200 1234 1235");
    check(30.0, "{sin(x)} {cos(2 * x)} {sqrt(x - 5)} {abs(-x)}", "0.5 0.5 5 30");
}

#[test]
fn missing_values_draw_the_placeholder() {
    check(f64::NAN, "{x} {x:4.1} {x + 1} {x ?? 9} {missing(x)}", "--   -- -- 9 true");
    check(f64::NAN, "{x > 1 ? \"hot\" : \"cold\"} {x > 1 ? \"{x}\" : \"no\"}", "-- --");
    check(f64::NAN, "{bytes(x)}, {duration(x)}", "-- B, --");
    check(0.0, "{1 / x} {5 % x} {sqrt(x - 1)}", "-- -- --");
    assert_eq!(shown("placeholder \"?\"\ndata t: text", "{t} {t ?? \"none\"}", |_| {}), "? none");
}

#[test]
fn constants_and_data_share_one_arithmetic() {
    check(50.0, "{sin(x)} {sin(50) == sin(x)} {cos(x - 10)}", "0.766 true 0.766");
    check(4_294_967_295.0, "{len(\"{x:b}\")} {len(\"{x * x:.9}\")}", "32 14");
    check(5e9, "{x * 1e10} {-x * 1e10:x} {x * 1e10:.1}", "5e19 -5e19 5.0e19");
    check(1e308, "{(x ?? 0) * 10 ?? 7} {missing((x ?? 0) * 10)}", "7 true");
    check(f64::NAN, "{sum([1, x, 3])} {mean([1, x, 3])} {min([x, 3])} {sum([x])}", "-- -- -- --");
    let gaps = "const gaps = [1, missing, 3]";
    assert_eq!(shown(gaps, "{sum(gaps)} {mean(gaps)} {min(gaps)}", |_| {}), "4 2 1");
    assert_eq!(shown("const x = missing", "{x:.1} {x:+} {x:%M}", |_| {}), "-- -- --");
}

#[test]
fn tangents_are_of_degrees_and_need_their_feature_only_when_live() {
    check(45.0, "{tan(x)} {tan(-x)} {tan(4 * x)} {tan(x + 44.9)}", "1 -1 0 572.9572");
    check(90.0, "{tan(x)} {tan(-x)} {tan(3 * x)}", "-- -- --");
    let needs_tan = |declaration: &str| {
        let layout = format!("{declaration}\nscreen s {{ text (tan(x)) }}");
        let bytes = plan(&layout, &on(MONO)).package().unwrap().bytes;
        bytes.windows(3).any(|name| name == b"tan")
    };
    assert_eq!(["const x = 1", "data x: number"].map(needs_tan), [false, true]);
}

#[test]
fn a_chosen_time_keeps_its_own_zone() {
    let text = "{x > 0 ? zone(now, \"Asia/Tokyo\") : x < 0 ? zone(now, \"America/Lima\") : now}";
    for (x, expected) in [(1.0, "23:05"), (-1.0, "09:05"), (0.0, "14:05")] {
        check(x, text, expected);
    }
    let text = "{hour(zone(now + x, \"Asia/Tokyo\") ?? now)}";
    check(0.0, text, "23");
    check(f64::NAN, text, "14");
}

#[test]
fn a_range_never_changes_text() {
    check(250.0, "{100 - x:%M:%S}", "-02:30");
    check(1.5, "{[10, 20, 30][x]}", "20");
    check(-0.3, "{duration(x)} {x:%M:%S}", "0s 00:00");
}

#[test]
fn unusual_numbers_are_drawn_whole() {
    for (ty, x, text, expected) in [
        ("number", 5e19, "{x}", "5e19"),
        ("number range=0..100", 250.0, "{100 - x:%M:%S}", "-02:30"),
        ("number range=0..100", 60_000.0, "{x:%M:%S}", "1000:00"),
    ] {
        let screen = |text: &str| format!("screen s {{ text \"{text}\" align=left }}");
        let live = Run::new(&format!("data x: {ty}\n{}", screen(text))).set("x", x).pixels();
        assert!(live == Run::new(&screen(expected)).pixels(), "{text}");
    }
}

#[test]
fn stale_data_is_missing() {
    let after =
        |ms| shown("data x: number stale=2s", "{x} {stale(x)}", |run| _ = run.set("x", 4).wait(ms));
    assert_eq!(after(1999), "4 false");
    assert_eq!(after(2001), "-- true");
}

#[test]
fn conditions_and_lists_choose() {
    let text = "{x < 1 ? \"low\" : x < 2 ? \"mid\" : \"high\"} {[10, 20, 30][x]} {[\"a\", \"b\", \"c\"][x]}";
    check(0.0, text, "low 10 a");
    check(1.0, text, "mid 20 b");
    check(2.0, text, "high 30 c");
    assert_eq!(shown("data x: 0..2", text, |run| _ = run.set("x", 7)), "high -- --");
}

#[test]
fn units_suit_the_size() {
    check(512.0, "{bytes(x)}", "512 B");
    check(1536.0, "{bytes(x)} {si(x)}W", "1.5 KiB 1.5 kW");
    check(1_048_000.0, "{bytes(x)}", "1.0 MiB");
    check(25e9, "{bytes(x)} {si(-x)}", "23 GiB -25 G");
    check(5.0, "{duration(x)}", "5s");
    check(3725.0, "{duration(x)}, {x:%H:%M:%S}, {x:%-M:%S}", "1h 2m, 01:02:05, 62:05");
    check(-273_600.0, "{duration(x)}", "-3d 4h");
}

#[test]
fn dates_follow_formats_and_zones() {
    let date = |declarations, text| shown(declarations, text, |_| {});
    assert_eq!(date("", "{now} {now:%F %T}"), "14:05 2026-03-01 14:05:09");
    assert_eq!(date("", "{now:%a %-d %b, %A %B %j %-I%P}"), "Sun 1 Mar, Sunday March 060 2pm");
    assert_eq!(date("zone \"Asia/Kathmandu\"", "{now} {hour(now)}"), "19:50 19");
    let berlin = "{zone(now, \"Europe/Berlin\")} {zone(now + 2400h, \"Europe/Berlin\")}";
    assert_eq!(date("", berlin), "15:05 16:05");
    assert_eq!(
        date("data t: time = \"2026-03-01T15:00:00+02:00\"", "{duration(now - t)}"),
        "1h 5m"
    );
}

#[test]
fn records_and_lists_are_read_by_path() {
    let data = "data w.wind: { speed: number = 4 }\n\
                data days: list 5 of { name: text; high: number } = [{ name=\"Mon\"; high=3 }, { name=\"Tue\"; high=8 }]";
    let text = "{w.wind.speed} {len(days)} {upper(days[1].name)} {max(days.high)} {last(days).high} {days[4].name}";
    assert_eq!(shown(data, text, |_| {}), "4 2 TUE 8 8 --");
}

#[test]
fn history_gains_an_item_each_time_the_value_is_set() {
    let text = "{len(history(x * 2, 3))} {sum(history(x * 2, 3))}";
    let fill = |run: &mut Run| [1, 2, 2, 5].into_iter().for_each(|x| _ = run.set("x", x));
    assert_eq!(shown("data x: number", text, fill), "3 18");
}

#[test]
fn history_at_an_interval_starts_with_the_first_value() {
    let after = |ms| {
        shown("data x: number", "{len(history(x, 9, 1s))}", |run| _ = run.set("x", 4).wait(ms))
    };
    assert_eq!([after(0), after(1000)], ["1", "2"]);
}

#[test]
fn changed_text_is_missing_while_its_source_is() {
    let declarations = "const modes = [\"a\", \"b\"]\ndata t: text choices=modes";
    assert_eq!(shown(declarations, "{upper(t) ?? \"none\"}", |_| {}), "none");
}
