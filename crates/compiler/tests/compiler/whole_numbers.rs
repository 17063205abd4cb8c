//! A number is shown whole or marked, and a bar starts at zero.

use embedded_graphics_core::pixelcolor::Rgb888;
use pixplan_runtime::Value;

use crate::support::Run;

fn picture(body: &str, values: &[f64]) -> Vec<Rgb888> {
    let layout = format!("data a: number\ndata b: number\nscreen s {{ {body} }}");
    let mut run = Run::on("ssd1322-256x64", &layout);
    for (name, value) in ["a", "b"].into_iter().zip(values) {
        run.set(name, *value);
    }
    run.pixels()
}

/// Checks that `live` draws what `fixed` does, whose boxes fit its text.
fn check(live: &str, values: &[f64], fixed: &str) {
    for font in ["font=\"6x10\"", "font=\"sans\" size=14"] {
        let within = |body: &str| format!("column {font} {{ {body} }}");
        assert!(picture(&within(live), values) == picture(&within(fixed), &[]), "{live} {font}");
    }
}

#[test]
fn a_number_that_outgrows_its_box_moves_its_neighbours() {
    for row in ["row", "row gap=3", "row justify=end"] {
        let line = |first: &str, second: &str| {
            format!(
                "{row} {{ text \"P\"; text \"{first}\"; text \"hPa\"; rect width=4 height=4; {second} }}"
            )
        };
        check(&line("{a:.0}", ""), &[1013.0], &line("1013", ""));
        check(&line("{a:.1}", ""), &[-2013.5], &line("-2013.5", ""));
        check(&line("{bytes(a)}", ""), &[999e6], &line("953 MiB", ""));
        check(
            &line("{a:.0}", "text \"{b:.0}\""),
            &[1013.0, 20_000.0],
            &line("1013", "text \"20000\""),
        );
    }
}

#[test]
fn a_number_that_fits_moves_nothing() {
    let boxed = "row { stack { text \"000\" color=none; text \"5\" }; text \"hPa\" }";
    check("row { text \"{a:.0}\"; text \"hPa\" }", &[5.0], boxed);
}

#[test]
fn long_numbers_use_all_of_their_room() {
    let both = [12_345_678_901.0, 98_765_432_109.0];
    check("text \"{a} / {b}\" width=256", &both, "text \"12345678901 / 98765432109\"");
    check("text \"{a:b}\" clip", &[1_048_576.0], "text \"100000000000000000000\"");
    check("text a", &[-123_456_789.015_625], "text \"-123456789.015625\"");
}

#[test]
fn a_number_without_room_is_marked() {
    let big = [123_456_789.0, 987_654_321.0];
    check("text a width=40 clip", &big, "text \"123456789\" width=40 ellipsis");
    check("text \"{a} metres\" width=40 clip", &[12.0], "text \"12 metres\" width=40 clip");
    for wrapping in ["wrap lines=2", "roll lines=1"] {
        let boxed = |text: &str| format!("text \"{text}\" width=40 {wrapping}");
        check(&boxed("{a} Pa"), &big, "text \"…\" width=40");
        check(&boxed("{a} hPa"), &[1013.0], &boxed("1013 hPa"));
    }
    // Both cannot grow, so each keeps to the room that is its own.
    let row = |first: &str| {
        format!("row width=80 font=\"6x10\" {{ text {first}; text \"/\"; text \"{{b:.0}}\" }}")
    };
    assert!(
        picture(&row("\"{a:.0}\""), &big) == picture(&row("\"123456789\" width=18 ellipsis"), &big)
    );
}

#[test]
fn bars_start_at_zero() {
    // The first and the last lit row in the middle of each bar.
    let bars = |scale: &str, numbers: [f64; 4]| {
        let layout = format!(
            "data l: list 4 of number\nscreen s {{ chart l bars {scale} width=40 height=40 }}"
        );
        let mut run = Run::on("ssd1322-256x64", &layout);
        run.renderer.set_list("l", numbers.map(Value::Number)).unwrap();
        let pixels = run.pixels();
        [4, 14, 24, 34].map(|x| {
            let mut lit = (0..64).filter(|y| pixels[y * 256 + x] != Rgb888::default());
            lit.next().map(|first| (first, lit.next_back().unwrap_or(first)))
        })
    };
    assert_eq!(bars("", [0.0; 4]), [None; 4]);
    assert_eq!(bars("", [4.0, 0.0, -2.0, -4.0]), [(0, 19), (19, 19), (20, 29), (20, 39)].map(Some));
    assert_eq!(bars("", [-4.0, -2.0, -1.0, 0.0]), [(0, 39), (0, 19), (0, 9), (0, 0)].map(Some));
    for (scale, low) in [("range=10..50", 10.0), ("range=(-50)..(-10)", -50.0)] {
        let numbers = [0.0, 10.0, 20.0, 40.0].map(|above| low + above);
        assert_eq!(bars(scale, numbers), [(39, 39), (30, 39), (20, 39), (0, 39)].map(Some));
    }
}
