//! What ends up in a plan, and what does not.

use std::fs;
use std::time::Duration;

use pixplan_compiler::{Budget, Compiler, Options, StepKind, TestPanel};
use pixplan_plan::model::{Kind, Op, Param, Scene, Shape};
use serde_json::json;

use crate::support::{COLOUR, MONO, Run, compile, on, plan, scene};

const SKETCH: &str = r#"
    panel "ssd1306-128x64"
    data cpu: number from system.cpu every=1s
    data temp: number from file "/sys/class/thermal/thermal_zone0/temp" scale=0.001 stale=10s

    component meter(label: text, value: number) {
      row gap=4 { text "{label} {value:3.0}%"; bar value max=100 grow=1 }
    }
    screen home {
      column gap=2 {
        row { text "Pump room" grow=1; text "{now:%H:%M:%S}" }
        meter "CPU" cpu
        if (temp > 70) { text "HOT" blink=1s } else { chart temp history=60 }
      }
    }"#;

fn glyphs(scene: &Scene) -> String {
    scene.fonts.iter().flat_map(|font| &font.glyphs).map(|glyph| glyph.char).collect()
}

fn text_bytes(scene: &Scene, name: &str) -> (u16, bool) {
    match scene.fields.iter().find(|field| field.name == name).unwrap().kind {
        Kind::Text { bytes, keep_end } => (bytes, keep_end),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_status_screen_compiles_cleanly_and_alike_each_time() {
    for options in [Options::default(), on("hls12vga"), on(COLOUR)] {
        assert_eq!(compile(SKETCH, &options).report(false), "");
        assert_eq!(plan(SKETCH, &options), plan(SKETCH, &options));
    }
    let sources = plan(SKETCH, &Options::default()).sources;
    assert_eq!(
        (sources[0].number("every"), sources[1].number("scale")),
        (Some(1000.0), Some(0.001))
    );
    assert!(sources[1].kind == "file" && sources[1].arguments[0].ends_with("/temp"));
}

#[test]
fn constants_and_conditions_on_the_panel_fold_away() {
    let text = r#"const n = 6
        screen s { if (panel.width > 200) { bar 5 } else { text "{n * 7:.1} on {panel.name}" } }"#;
    let scene = scene(text);
    let [node] = &scene.screens[0].nodes[..] else { panic!("{:?}", scene.screens) };
    assert!(node.visible.is_empty() && scene.fields.is_empty());
    assert!(matches!(&node.shape, Shape::Label { lines, .. } if lines[0].text.starts_with("42.0")));
}

#[test]
fn a_live_rect_has_exactly_its_value_as_its_width() {
    let scene =
        scene("data level: number = 3\nscreen s { rect x=20 y=2 width=(level) height=4 fill=on }");
    let node = &scene.screens[0].nodes[0];
    assert_eq!((&node.x, &node.y), (&Param::Fixed(20), &Param::Fixed(2)));
    assert!(
        matches!(&node.shape, Shape::Rect { width: Param::Live(width), .. } if width.0 == [Op::Field("level".into())])
    );
    assert_eq!(node.clip, pixplan_plan::Rect::new(20, 2, 108, 4));
}

#[test]
fn a_font_holds_only_the_glyphs_that_can_appear() {
    let number = glyphs(&scene("data t: number\nscreen s { text \"{t:.1}°\" }"));
    assert!(
        "0123456789.-°".chars().all(|c| number.contains(c)) && number.chars().count() < 20,
        "{number}"
    );
    let declared = glyphs(&scene("data t: text chars=\"a-c\"\nscreen s { text t }"));
    assert!(declared.contains("abc") && !declared.contains('d'), "{declared}");
    let open = glyphs(&scene("data t: text\nscreen s { text t }"));
    assert!(open.contains('é') && !open.contains('Ж'));
}

#[test]
fn samples_add_glyphs_and_room_even_through_a_copy() {
    let text =
        "data next: text\ndata title: text\nscreen s { text title }\non select { set title=next }";
    let samples = [("next".into(), vec!["Ж".repeat(100)])].into();
    let scene = plan(text, &Options { samples, ..on(COLOUR) }).scene;
    assert!(glyphs(&scene).contains('Ж'));
    assert_eq!(text_bytes(&scene, "title"), (256, false));
}

#[test]
fn text_fields_are_sized_for_their_boxes_and_captions_keep_their_end() {
    let scene = scene("data a: text\ndata b: text\nscreen s { text a; text b roll }");
    assert_eq!(text_bytes(&scene, "a"), (64, false));
    assert_eq!(text_bytes(&scene, "b"), (210, true));
}

#[test]
fn the_runtime_wakes_only_as_often_as_the_picture_can_change() {
    let wake = |body: &str| {
        let mut run = Run::new(&format!("data hot: bool = false\nscreen s {{ {body} }}"));
        run.pixels();
        run.renderer.next_wake()
    };
    assert_eq!(wake("text \"{now:%H:%M:%S}\""), Some(1000));
    assert_eq!(wake("text \"{now:%H:%M}\""), Some(51_000));
    assert_eq!(wake("text \"x\" blink=1s"), Some(500));
    assert_eq!(wake("text \"x\" blink=hot"), None);
    assert_eq!(wake("if (hot) { text \"x\" blink }"), None);
}

#[test]
fn the_names_of_history_survive_edits() {
    let names = |text: &str| scene(text).fields.pop().unwrap().name;
    let before = names("data t: number\nscreen s { chart (t * 2) history=10 }");
    assert_eq!(
        before,
        names("data _u: bool\ndata t: number\nscreen z { text \"x\"; chart (t * 2) history=90 }")
    );
}

#[test]
fn every_widget_shows_missing_differently_from_zero() {
    for widget in [
        "text x",
        "bar x",
        "bar x vertical",
        "bar x height=2",
        "gauge x",
        "chart x",
        "digits x",
        "qr \"{x}\"",
        "icon (x > 0 ? \"sun\" : \"moon\")",
    ] {
        for panel in [MONO, COLOUR] {
            let mut run = Run::on(panel, &format!("data x: number\nscreen s {{ {widget} }}"));
            let missing = run.pixels();
            assert!(missing.iter().any(|pixel| *pixel != missing[0]), "{widget} on {panel}");
            assert!(missing != run.set("x", 0).pixels(), "{widget} on {panel}");
        }
    }
}

#[test]
fn a_number_uses_free_room_before_it_is_cut() {
    let picture = |text: &str| {
        Run::new(&format!("data _x: number = 1234567\nscreen s {{ row {{ text \"{text}\" }} }}"))
            .pixels()
    };
    assert!(picture("{_x} rpm") == picture("1234567 rpm"));
}

#[test]
fn text_on_a_character_display_keeps_to_its_cells() {
    let picture = |line: &str| {
        Run::on("hcms29xx-8", &format!("data _x: number = 123\nscreen s {{ {line} }}")).pixels()
    };
    let expected = picture("text \"  123\"");
    assert!(picture("text \"123\" align=center") == expected);
    assert!(picture("text \"{_x}\" align=center") == expected);
}

#[test]
fn options_come_from_the_board_then_the_layout_then_the_command_line() {
    let text = "panel \"hs12864g19a\" rotate=90 contrast=20\nscreen s { }";
    let words = |words: &[&str]| words.iter().map(|word| word.to_string()).collect();
    let options = Options {
        defaults: words(&["rotate=180", "mirror=true", "lanes=4"]),
        with: words(&["contrast=30"]),
        ..Options::default()
    };
    let panel = plan(text, &options).panel;
    assert_eq!((panel.rotate, panel.mirror, panel.option("contrast")), (90, true, Some("30")));
    assert_eq!(plan(text, &on(COLOUR)).panel.rotate, 90);
}

#[test]
fn a_panel_option_that_reads_data_is_a_control() {
    let text =
        "panel \"ssd1306-128x64\" brightness=(night ? 10% : 80%)\ndata night: bool\nscreen s { }";
    assert_eq!(plan(text, &Options::default()).scene.bindings[0].control, "brightness");
}

#[test]
fn files_that_are_sought_in_vain_are_reported_for_the_watcher() {
    let folder = tempfile::tempdir().unwrap();
    let [main, parts, logo] =
        ["main.layout", "my pärts.layout", "logo.png"].map(|name| folder.path().join(name));
    fs::write(&main, "import \"my pärts.layout\"\nscreen s { logo }").unwrap();
    fs::write(&parts, "component logo() { image \"logo.png\" }").unwrap();
    let compiled = Compiler::new().compile(&main, &on(MONO));
    assert!(compiled.plan.is_none());
    assert_eq!(compiled.paths(), [main, parts, logo]);
}

#[test]
fn the_built_in_components_check_cleanly() {
    let compiled =
        Compiler::new().check("../../layouts/components/widgets.layout", &Options::default());
    assert_eq!(compiled.report(false), "");
}

#[test]
fn tests_are_read_as_plain_data() {
    let text = r#"data _a: number; data _b: list 2 of { c: text }
        screen s { }
        test "t" panels=["hls12vga"] rotate=90 { set _a=missing _b=[{ c="x" }]; advance 2s; budget bytes=1KiB }"#;
    let test = compile(text, &on(MONO)).tests.remove(0);
    assert_eq!(
        test.panels,
        [TestPanel { panel: Some("hls12vga".into()), with: vec!["rotate=90".into()] }]
    );
    let expected = [
        StepKind::Set(vec![("_a".into(), json!(null)), ("_b".into(), json!([{ "c": "x" }]))]),
        StepKind::Advance(Duration::from_secs(2)),
        StepKind::Budget(Budget { bytes: Some(1024), ..Budget::default() }),
    ];
    assert_eq!(test.steps.into_iter().map(|step| step.kind).collect::<Vec<_>>(), expected);
}
