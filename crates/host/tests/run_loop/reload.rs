use pixplan_host::run::Settings;

use crate::rig::{Rig, TestSink, build};

const LEVEL: &str = r#"{"level": 42}"#;

fn layout(options: &str, label: &str) -> String {
    format!(
        "panel hs12864g19a {options}\ndata level: number = 3\n\
        screen main {{ text \"{label} {{level}}\" x=0 y=0 }}"
    )
}

#[test]
fn an_edit_sends_only_its_pixels_and_keeps_the_values() {
    let rig = Rig::start(&layout("", "A"));
    rig.set(LEVEL);
    rig.shows(&layout("", "A"), &[LEVEL]);
    let before = rig.sink.state().bytes;
    rig.save("main.layout", layout("", "B"));
    rig.shows(&layout("", "B"), &[LEVEL]);
    let state = rig.sink.state();
    assert!(state.bytes - before < 30, "{} bytes for one letter", state.bytes - before);
    assert_eq!(state.resets, 1);
}

#[test]
fn the_panel_restarts_when_its_start_up_or_the_panel_itself_changes() {
    let rig = Rig::start(&layout("", "A"));
    rig.set(LEVEL);
    rig.shows(&layout("", "A"), &[LEVEL]);
    rig.save("main.layout", layout("rotate=180", "A"));
    rig.shows(&layout("rotate=180", "A"), &[LEVEL]);
    assert_eq!(rig.sink.state().resets, 2);
    assert_eq!(rig.sink.state().emulator().take_reports(), []);

    let other = layout("", "A").replace("hs12864g19a", "hcms29xx-8");
    rig.save("main.layout", &other);
    rig.shows(&other, &[LEVEL]);
}

#[test]
fn a_broken_edit_is_reported_while_the_last_good_plan_goes_on() {
    let rig = Rig::start(&layout("", "A"));
    rig.save("main.layout", layout("", "A").replace("text", "txet"));
    rig.says("main.layout:3:15");
    rig.set(LEVEL);
    rig.shows(&layout("", "A"), &[LEVEL]);
    rig.save("main.layout", layout("", "B"));
    rig.shows(&layout("", "B"), &[LEVEL]);
}

#[test]
fn a_value_survives_a_layout_without_it_and_may_come_before_its_declaration() {
    let rig = Rig::start(&layout("", "A"));
    rig.set(LEVEL);
    let stump = "panel hs12864g19a\nscreen main { text \"half\" }";
    rig.save("main.layout", stump);
    rig.shows(stump, &[]);
    assert!(rig.run.sender().json_line(r#"{"unit": 9}"#).is_err());
    let whole = format!("data unit: number\n{}", layout("", "{unit}"));
    rig.save("main.layout", &whole);
    rig.shows(&whole, &[LEVEL, r#"{"unit": 9}"#]);
}

#[test]
fn the_screen_and_chart_history_carry_over() {
    let head = "panel hs12864g19a\ndata level: number\n";
    let chart = |label| {
        format!(
            "screen trend {{ text \"{label}\" x=0 y=0; chart level history=8 x=0 y=20 width=64 height=30 }}"
        )
    };
    let rig = Rig::start(&format!("{head}screen first {{}}\n{}", chart("A")));
    let lines = [r#"{"level": 1}"#, r#"{"level": 9}"#, r#"{"level": 4}"#];
    lines.iter().for_each(|line| rig.set(line));
    rig.set(r#"{"press": "next"}"#);
    rig.shows(&format!("{head}{}", chart("A")), &lines);
    rig.save("main.layout", format!("{head}screen new {{}}\nscreen first {{}}\n{}", chart("B")));
    rig.shows(&format!("{head}{}", chart("B")), &lines);
}

#[test]
fn imports_panel_files_and_pictures_are_watched_even_before_they_exist() {
    let main = "import \"parts.layout\"\npanel \"my.panel\"\nscreen main { part }";
    let panel = |name| format!("panel mine extends=\"{name}\" {{}}");
    let files = [
        ("main.layout", main),
        ("parts.layout", "component part() { text \"A\" }"),
        ("my.panel", &panel("hs12864g19a")),
    ];
    let rig = Rig::with(
        &files.map(|(name, text)| (name, text.as_bytes())),
        Settings::default(),
        TestSink::default(),
    );
    rig.shows("panel hs12864g19a; screen main { text \"A\" }", &[]);
    rig.save("my.panel", panel("hcms29xx-8"));
    rig.shows("panel hcms29xx-8; screen main { text \"A\" }", &[]);

    rig.save("parts.layout", "component part() { image \"bar.png\" x=0 y=0 }");
    rig.says("bar.png");
    for width in [3, 9] {
        let bar = pixplan_host::Picture::from_fn(width, 2, |_, _| [255; 3]);
        bar.save(&rig.path("bar.png")).unwrap();
        rig.shows(
            &format!(
                "panel hcms29xx-8; screen main {{ rect x=0 y=0 width={width} height=2 fill=on }}"
            ),
            &[],
        );
    }
}

#[test]
fn a_compiled_plan_reloads_and_a_truncated_one_is_refused() {
    let plan = |label| build(&layout("", label)).package().to_binary().unwrap();
    let rig = Rig::with(&[("main.plan", &plan("A"))], Settings::default(), TestSink::default());
    rig.set(LEVEL);
    rig.save("main.plan", &plan("B")[..200]);
    rig.says("the last good plan keeps running");
    rig.shows(&layout("", "A"), &[LEVEL]);
    rig.save("main.plan", plan("B"));
    rig.shows(&layout("", "B"), &[LEVEL]);
}

#[test]
fn losing_its_depth_restarts_a_stereo_pair_so_that_no_eye_is_left_frozen() {
    let layout = |depth| {
        let screen = format!("screen main {{ rect x=9 y=9 width=9 height=9 {depth} }}");
        crate::rig::build(&format!("panel fm03131a timing=vga stereo=pair\n{screen}"))
    };
    let mut runner =
        pixplan_host::Runner::simulate(layout("stereo_depth=2"), Default::default()).unwrap();
    for (depth, restarts) in [("stereo_depth=4", false), ("", true), ("stereo_depth=2", false)] {
        runner.frame().unwrap();
        assert_eq!(runner.swap(layout(depth)).unwrap(), restarts, "{depth}");
    }
}
