//! Times as services write them, and the zone that they are taken to be in.

use crate::Desk;

/// Checks what `render` shows of `data t: time REST` with more arguments, or with a line of data.
#[track_caller]
fn check(head: &str, rest: &str, arguments: &str, value: Option<&str>, expected: &str) {
    let layout = |text: &str| {
        format!(
            "panel \"ssd1322-256x64\"\ndata t: time {rest}\n{head}\nscreen s {{ text \"{text}\"; text t color=none }}"
        )
    };
    let desk = Desk::with(&[
        ("live.layout", &layout("{t:%a %F %R %G-%V}")),
        ("fixed.layout", &layout(expected)),
        ("line.json", &value.map_or("{}".into(), |value| format!("{{\"t\": {value:?}}}"))),
    ]);
    desk.ok("build live.layout -o live.plan");
    let found = desk.draws(&format!("render live.plan --data line.json {arguments}"));
    assert!(found == desk.draws("render fixed.layout"), "{value:?} {rest} is not {expected}");
}

#[test]
fn a_time_without_an_offset_is_local() {
    let (zone, morning) = ("zone \"America/New_York\"", "Wed 2026-02-11 06:55 2026-07");
    check(zone, "", "", Some("2026-02-11T06:55"), morning);
    check(zone, "", "", Some("2026-02-11T11:55Z"), morning);
    check(zone, "= \"2026-02-11T06:55\"", "", None, morning);
    check(zone, "", "", Some("2026-12-31"), "Thu 2026-12-31 00:00 2026-53");
    check("", "", "--now 2026-01-01T00:00+05:30", Some("2026-02-11 06:55:00"), morning);
    check("", "= \"2026-02-11T06:55\"", "--now 2026-01-01T00:00-08:00", None, morning);
    check("", "format=\"%d/%m/%Y\"", "", Some("03/01/2027"), "Sun 2027-01-03 00:00 2026-53");
    check("", "", "", Some("20241230"), "Mon 2024-12-30 00:00 2025-01");
}

#[test]
fn the_usual_spellings_are_read() {
    for text in [
        "2026-03-01 15:05:00 +0100",
        "2026-03-01 15:05:00 +01:00",
        "2026-03-01 15:05:00.000 +0100 CET",
        "2026-03-01 14:05:00 UTC",
        "2026-03-01T15:05[Europe/Berlin]",
        "2026-03-01 15:05 Europe/Berlin",
        "2026/03/01 14:05",
        "20260301140500",
        "202603011405",
        "1772373900",
        "Sun, 01 Mar 2026 15:05:00 +0100",
        "Sun, 1 Mar 2026 14:05:00 GMT",
        "Sun Mar  1 14:05:00 UTC 2026",
        "Sun Mar 01 2026 15:05:00 GMT+0100 (Central European Standard Time)",
        "01/Mar/2026:15:05:00 +0100",
        "March 1, 2026 2:05 PM",
    ] {
        let time = pixplan_compiler::time::parse(text).map(|(time, _)| time.as_second());
        assert_eq!(time, Ok(1_772_373_900), "{text}");
    }
    for text in ["2026-02-30 10:00", "2026-03-01 25:00", "2026-03-01 10:00 +1 7", "soon", "é"] {
        assert!(pixplan_compiler::time::parse(text).is_err(), "{text}");
    }
}

#[test]
fn an_ambiguous_time_gets_its_cause_and_a_remedy() {
    let desk =
        Desk::with(&[("a.layout", "panel \"ssd1306-128x64\"\ndata t: time\nscreen s { text t }")]);
    for (value, cause) in [
        (
            "03/04/2026",
            r#"could come first; state how it is written with `format="%d/%m/%Y"` or `format="%m/%d/%Y"`"#,
        ),
        ("15.01.26 04:08:04", r#"with `format="%d.%m.%y %H:%M:%S"`"#),
        ("1/15/2026, 4:08 PM", r#"with `format="%m/%d/%Y, %I:%M %p"`"#),
        (
            "2026-03-01 10:00 IST",
            r#"offsets; state how it is written with `format="%Y-%m-%d %H:%M IST"`. It is then a local"#,
        ),
        ("20261301", "takes a time"),
        ("2026", "takes a time"),
    ] {
        desk.write("line.json", format!("{{\"t\": {value:?}}}"));
        let ran = desk.run("render a.layout --data line.json -o out.png");
        assert!(ran.status == 1 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_device_that_is_online_is_true() {
    let desk = Desk::with(&[(
        "a.layout",
        "panel \"ssd1306-128x64\"\ndata up: bool\nscreen s { text up }",
    )]);
    for (word, truth) in [("Online", true), ("OFFLINE", false)] {
        let [found, expected] = [word, &truth.to_string()]
            .map(|it| desk.draws(&format!("render a.layout --set up={it}")));
        assert!(found == expected, "{word}");
    }
}
