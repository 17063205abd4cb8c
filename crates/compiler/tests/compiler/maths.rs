//! Powers, logarithms, prefixes and case: their values, and what they ask of firmware.

use pixplan_runtime::{Plan, Widgets};

use crate::support::{MONO, compile, on, plan, shown};

/// Checks `text` with `v` as a constant and as data.
fn check(text: &str, v: f64, expected: &str) {
    assert_eq!(
        shown(&format!("const v = {v:?}"), text, |_| {}),
        expected,
        "{text} of constant {v}"
    );
    assert_eq!(shown("data v: number", text, |run| _ = run.set("v", v)), expected, "{text} of {v}");
}

#[test]
fn powers_and_logarithms_take_any_number() {
    check("{pow(v, 0.5)} {pow(2, v)} {pow(v, 2)} {pow(v, -1)}", 16.0, "4 65536 256 0.0625");
    check("{900 / pow(1 - v / 44330, 5.255):.2}", 1000.0, "1014.65");
    check("{pow(v, 0.5)} {ln(v)} {log10(v)} {pow(v, 17)}", -2.0, "-- -- -- -131072");
    check("{pow(1.1, v) == pow(1.1, 13)} {pow(v / 0, 0)}", 13.0, "true --");
    check("{log10(v)} {exp(ln(v))} {atan2(-v, 0)} {atan2(v, v)}", 100.0, "2 100 -90 45");
}

#[test]
fn small_numbers_get_small_prefixes() {
    for (v, expected) in [
        (0.047, "47 m"),
        (0.000_047, "47 µ"),
        (-0.004_7, "-4.7 m"),
        (0.000_999_6, "1.0 m"),
        (0.000_999_4, "999 µ"),
        (3.3e-9, "3.3 n"),
        (2.2e-11, "22 p"),
        (1e-17, "0.0 "),
        (0.0, "0.0 "),
        (0.1, "0.1 "),
        (999.6, "1.0 k"),
    ] {
        check("{si(v)}", v, expected);
    }
}

#[test]
fn case_changes_in_every_script() {
    for (text, expected) in [
        ("żółć Привет", "ŻÓŁĆ ПРИВЕТ|żółć привет"),
        ("ΟΔΟΣ Σ ΣΑΣ.", "ΟΔΟΣ Σ ΣΑΣ.|οδος σ σας."),
        ("İı ÿ 5 µm ß", "İI Ÿ 5 µM ß|iı ÿ 5 µm ß"),
    ] {
        let both = "{upper(t)}|{lower(t)}";
        assert_eq!(shown(&format!("const t = \"{text}\""), both, |_| {}), expected);
        assert_eq!(shown("data t: text", both, |run| _ = run.set("t", text)), expected);
    }
}

#[test]
fn firmware_needs_the_large_code_only_for_a_plan_that_uses_it() {
    static USUAL: Widgets = Widgets::only(0xffff_0000).with_every_widget();
    for (text, is_enough) in [
        ("{pow(v, 3)} {pow(2, 0.5)} {si(v)} {upper(t)}", true),
        ("{v:X} {other}", true),
        ("{pow(v, 0.5)}", false),
        ("{ln(v)}", false),
        ("{upper(other)}", false),
    ] {
        let layout = format!(
            "data v: number; data t: text; data other: text chars=[cyrillic]\n\
             screen s {{ text \"{text}\" font=\"6x10\" }}"
        );
        let bytes = plan(&layout, &on(MONO)).package().unwrap().bytes;
        assert_eq!(Plan::with_widgets(&bytes, &USUAL).is_ok(), is_enough, "{text}");
        assert!(Plan::new(&bytes).is_ok());
    }
}

#[test]
fn a_constant_that_must_be_whole_is_rounded_with_a_warning() {
    for (widget, warns) in [
        ("text (round(v, 1.5))", true),
        ("chart v history=10.4", true),
        ("text v lines=1.5", true),
        ("text v width=40.5", true),
        ("text v width=(panel.width / 3)", false),
        ("text (round(v, 0.1 * 30))", false),
    ] {
        let report =
            compile(&format!("data v: number\nscreen s {{ {widget} }}"), &on(MONO)).report(false);
        assert_eq!(report.contains("this is rounded to"), warns, "{widget}: {report}");
    }
}

#[test]
fn a_rate_goes_by_the_times_of_its_values() {
    let after = |values: &[(u64, f64)]| {
        shown("data n: number", "{rate(n)}", |run| {
            values.iter().for_each(|&(wait, value)| _ = run.wait(wait).set("n", value));
        })
    };
    assert_eq!(after(&[(0, 500.0)]), "--");
    assert_eq!(after(&[(0, 500.0), (1250, 625.0)]), "100");
    assert_eq!(after(&[(0, 500.0), (1000, 600.0), (2000, 600.0)]), "0");
    assert_eq!(after(&[(0, 500.0), (1000, 600.0), (0, 610.0)]), "100");
    assert_eq!(after(&[(0, 500.0), (1000, 600.0), (500, 20.0)]), "40");
    assert_eq!(after(&[(0, 500.0), (1000, 600.0), (500, f64::NAN)]), "--");
}
