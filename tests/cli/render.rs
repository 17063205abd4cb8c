use image::imageops::{flip_horizontal, rotate90};

use crate::{Desk, lit};

const BAR: &str = "panel \"hs12864g19a\"\ndata level: number = 3\nscreen main { rect x=20 y=2 width=(level) height=4 fill=on }\n";
const FOUNDING: [&str; 4] = ["HS12864G19A", "hls12vga", "fm03131a", "hcms29xx-8"];

#[test]
fn a_rect_lights_exactly_its_pixels_on_each_founding_panel() {
    let desk = Desk::with(&[("bar.layout", BAR)]);
    let expected: Vec<_> = (2..6).flat_map(|y| (20..25).map(move |x| (x, y))).collect();
    for panel in FOUNDING {
        assert_eq!(
            lit(&desk.draws(&format!("render bar.layout --panel {panel} --set level=5"))),
            expected,
            "{panel}"
        );
    }
}

#[test]
fn a_change_sends_its_column_and_no_change_sends_nothing() {
    let desk = Desk::with(&[
        ("bar.layout", BAR),
        ("data", "{}\n\n{\"level\": 4, \"other\": 1}\n{\"level\": \"4\"}\n"),
    ]);
    desk.draws("render bar.layout --data data --trace out.trace");
    assert_eq!(desk.frames("out.trace")[1..], ["spi b01107\npin dc 1\nspi 3c\n", ""]);
}

#[test]
fn render_is_upright_and_its_trace_replays_turned() {
    let desk = Desk::with(&[("bar.layout", BAR)]);
    let upright =
        desk.draws("render bar.layout --with rotate=90 --with mirror=true --trace out.trace");
    assert_eq!((upright.dimensions(), lit(&upright)[0]), ((64, 128), (20, 2)));
    assert_eq!(
        desk.draws("replay out.trace --panel hs12864g19a"),
        rotate90(&flip_horizontal(&upright))
    );
}

#[test]
fn both_plan_formats_are_repeatable_and_draw_what_the_layout_does() {
    let desk = Desk::with(&[(
        "a.layout",
        "panel \"hls12vga\" format=gray16\ndata t: number\nscreen main { text \"{t:.1}°C {now}\" }",
    )]);
    let expected = desk.draws("render a.layout --set t=21.5 --trace layout.trace");
    for plan in ["a.ron", "a.plan"] {
        desk.ok(&format!("build a.layout -o {plan}"));
        desk.ok(&format!("build a.layout -o again-{plan}"));
        assert_eq!(
            std::fs::read(desk.path(plan)).unwrap(),
            std::fs::read(desk.path(&format!("again-{plan}"))).unwrap()
        );
        assert_eq!(desk.draws(&format!("render {plan} --set t=21.5 --trace plan.trace")), expected);
        assert!(desk.text("plan.trace") == desk.text("layout.trace"));
    }
}

/// Checks that live text under some data draws the same as a literal.
#[track_caller]
fn reads_as(declarations: &str, text: &str, arguments: &str, data: &str, literal: &str) {
    let layout = |declarations: &str, text: &str| {
        format!(
            "panel \"hs12864g19a\"\n{declarations}\nscreen main {{ text \"{text}\" x=0 y=0 font=\"6x13\" }}\n"
        )
    };
    let desk = Desk::with(&[
        ("live.layout", &layout(declarations, text)),
        ("fixed.layout", &layout("", literal)),
        ("data", data),
    ]);
    let live = desk.draws(&format!("render live.layout --data data {arguments}"));
    assert!(
        live == desk.draws("render fixed.layout"),
        "{data} should read {literal}\n{}",
        desk.ok(&format!("render live.layout --data data {arguments}"))
    );
}

#[test]
fn what_is_not_a_number_draws_the_placeholder() {
    for value in ["null", "NaN", "-Infinity", "\"nan\"", "\"unavailable\"", "\"\""] {
        reads_as("data v: number = 1", "v {v}", "", &format!("{{\"v\": {value}}}"), "v --");
    }
    reads_as("data v: number = 1", "v {1 / v}", "--set v=0", "{}", "v --");
    reads_as("data v: number stale=2s", "v {v}", "--step 1s", "{\"v\": 7}\n{}", "v 7");
    reads_as("data v: number stale=2s", "v {v}", "--step 1s", "{\"v\": 7}\n{}\n{}", "v --");
}

#[test]
fn json_is_followed_into_objects_and_lists() {
    let declarations = "data door.open: bool\ndata days: list 3 of { name: text; high: number }";
    let data = r#"{"door": {"open": "on"}, "days": [{"name": "Mo", "high": 3}, {"name": 7}]}"#;
    reads_as(
        declarations,
        "{door.open} {days[0].high} {days[1].name} {days[1].high} {len(days)}",
        "",
        data,
        "true 3 7 -- 2",
    );
}

#[test]
fn time_comes_from_the_flag_the_step_and_the_data() {
    reads_as(
        "",
        "{now:%F %T}",
        "--now 2026-03-01T23:59:59+02:00 --step 2s",
        "{}\n{}",
        "2026-03-02 00:00:01",
    );
    reads_as(
        "zone \"Europe/Berlin\"",
        "{now:%H:%M}",
        "",
        "{\"now\": \"2026-07-01T10:00:00Z\"}",
        "12:00",
    );
}

#[test]
fn live_text_can_use_any_character_of_the_font_however_it_is_composed() {
    reads_as(
        "data title: text",
        "{title}",
        "",
        "{\"title\": \"a\"}\n{\"title\": \"Ж Ω e\\u0301\"}",
        "Ж Ω é",
    );
    for title in ["ab שלום (12)", "שלום (ab) 3.5%", "a [ב (c)] ד"] {
        reads_as("data title: text", "{title}", "", &format!("{{\"title\": \"{title}\"}}"), title);
    }
}

#[test]
fn text_that_only_picks_an_icon_needs_no_glyphs() {
    let layout = "panel \"hs12864g19a\"\ndata sky: text choices=[\"sun\", \"snow\"]\nscreen main { icon sky }";
    let desk = Desk::with(&[("a.layout", layout)]);
    assert!(
        desk.draws("render a.layout --set sky=snow") != desk.draws("render a.layout --set sky=sun")
    );
}

#[test]
fn data_files_read_the_same_however_they_were_saved() {
    let desk = Desk::with(&[("bar.layout", BAR)]);
    let expected = desk.draws("render bar.layout --set level=9");
    let text = "\u{feff}{\"level\":\u{a0}9}\r\n\r\n";
    for bytes in [text.into(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()]
    {
        desk.write("data", bytes);
        assert_eq!(desk.draws("render bar.layout --data data"), expected);
    }
}

#[test]
fn without_a_file_the_picture_is_drawn_in_the_terminal() {
    let drawn = Desk::with(&[("bar.layout", BAR)]).ok("render bar.layout --panel hcms29xx-8");
    let lines: Vec<_> = drawn.lines().map(str::trim_end).collect();
    assert_eq!(lines, ["", &format!("{:20}███", ""), &format!("{:20}███", ""), ""]);
}

#[test]
fn a_panel_without_an_emulator_says_so() {
    let panel = "controller plain {\n bus spi mode=0 max=1MHz\n memory 32x8 format=mono order=pages\n sequence power_on { paint }\n write per=frame { pixels }\n}\npanel mine controller=plain size=32x8\n";
    let desk = Desk::with(&[("bar.layout", BAR), ("mine.panel", panel)]);
    let ran = desk.run("render bar.layout --panel mine.panel -o out.png");
    assert!(ran.status == 0 && ran.stderr.contains("has no emulator"), "{ran:?}");
    assert_eq!(lit(&desk.picture("out.png")).len(), 12);
}
