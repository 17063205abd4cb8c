//! What cannot be shown rightly is marked and reported, with a remedy that works.

use crate::{Desk, lit};

fn desk(panel: &str, layout: &str, data: &str) -> Desk {
    Desk::with(&[("a.layout", &format!("panel {panel}\n{layout}")), ("data", data)])
}

/// Checks that a layout draws what a fixed screen does, and gives its warnings.
#[track_caller]
fn shows(layout: &str, data: &str, fixed: &str) -> String {
    let live = desk("ssd1306-128x64", layout, data);
    let ran = live.run("render a.layout --data data -o out.png");
    assert_eq!(ran.status, 0, "{ran:?}");
    let expected = desk("ssd1306-128x64", &format!("screen s {{ {fixed} }}"), "");
    assert!(
        live.picture("out.png") == expected.draws("render a.layout"),
        "{layout} is not {fixed}"
    );
    ran.stderr
}

#[test]
fn a_choice_on_a_missing_value_claims_nothing() {
    for (choice, text) in [
        (r#"late ? "Late" : "On time""#, "--"),
        (r#"late ? "a" : "b""#, "--"),
        (r#"(late ?? false) ? "a" : "b""#, "b"),
    ] {
        let layout = format!("data late: bool\nscreen s {{ text ({choice}) }}");
        assert_eq!(shows(&layout, "{}", &format!("text \"{text}\"")), "");
    }
}

#[test]
fn a_number_without_room_leaves_no_digits_and_is_reported() {
    let layout = "data p: number\nscreen s { text \"P {p:.1} hPa\" width=36 ellipsis }";
    let warnings = shows(layout, "{\"p\": 1013.2}\n{\"p\": 1013.4}", "text \"P…\"");
    assert_eq!(warnings.matches("warning").count(), 1, "{warnings}");
}

#[test]
fn a_long_list_gets_one_warning_unless_the_cut_is_meant() {
    let records = Vec::from_iter((0..30).map(|n| format!("{{\"name\": \"d{n}\", \"high\": {n}}}")));
    let data = format!("{{\"d\": [{}]}}", records.join(","));
    for (take, text, warnings) in
        [("", "d2 2", 1), ("take=first", "d2 2", 0), ("take=last", "d29 29", 0)]
    {
        let layout = format!(
            "data d: list 3 of {{ name: text; high: number }} {take}\nscreen s {{ text \"{{d[2].name}} {{d[2].high}}\" }}"
        );
        let said = shows(&layout, &data, &format!("text \"{text}\""));
        assert!(
            said.matches("warning").count() == warnings && said.contains("take=") == (warnings > 0),
            "{said}"
        );
    }
}

#[test]
fn an_item_of_a_list_can_be_set_and_toggled() {
    let layout = r#"data on: list 3 of bool = [true, false, true]
        data names: list 2 of text = ["a", "b"]
        data i: 0..5 = 1
        screen s {
          text "{on[0]} {on[1]} {names[1]}"
          on select { toggle on[i] }
          on back { set names[1]="far" }
        }"#;
    let data = r#"[{"press": "select"}, {"i": 4, "press": "select"}, {"press": "back"}]"#;
    assert_eq!(shows(layout, data, "text \"true true far\""), "");
    let events = desk("ssd1306-128x64", layout, data).ok("render a.layout --data data --events -");
    assert_eq!(events.replace(' ', ""), "{\"on\":[true,true,true]}\n{\"names\":[\"a\",\"far\"]}\n");
}

#[test]
fn messages_name_the_cause() {
    let digits = "STARTFONT 2.1\nFONT d\nSIZE 1 75 75\nFONTBOUNDINGBOX 1 1 0 0\nCHARS 10\n"
        .to_owned()
        + &String::from_iter((48..58).map(|code| {
            format!("STARTCHAR c\nENCODING {code}\nDWIDTH 2 0\nBBX 1 1 0 0\nBITMAP\n80\nENDCHAR\n")
        }))
        + "ENDFONT\n";
    for (layout, words) in [
        ("font d \"d.bdf\"\nscreen s { text \"{now:%S}\" font=d }", "placeholder"),
        ("screen s { text \"{icon(speed-fast)}\" }", "in quotes"),
        ("screen s { icon bulb }", "`lightbulb`"),
    ] {
        let desk = desk("ssd1306-128x64", layout, "");
        desk.write("d.bdf", &digits);
        let said = desk.run("check a.layout").stderr;
        assert!(said.contains(words), "{layout}: {said}");
    }
}

#[test]
fn a_long_script_of_new_characters_gets_its_glyphs() {
    let layout = "data t: text chars=digits\nscreen s { text t font=\"sans\" size=12 }";
    let line = |code| format!("{{\"t\": \"{}\"}}\n", char::from_u32(code).unwrap());
    let data = String::from_iter((0x100..0x17f).chain(0x410..0x450).cycle().take(3000).map(line));
    let fixed = "text \"ж\" font=\"sans\" size=12";
    assert_eq!(shows(layout, &(data + &line(0x436)), fixed), "");
}

#[test]
fn a_panel_may_be_as_large_as_the_book_says() {
    let desk = desk("\"big.panel\"", "screen s { rect x=2559 y=1919 width=1 height=1 }", "");
    desk.write(
        "big.panel",
        "panel big size=2560x1920 {
          bus spi mode=0 max=80MHz
          memory 2560x1920 format=gray256
          sequence power_on { wait 1ms }
          write per=lines { pixels }
        }",
    );
    assert_eq!(desk.run("render a.layout -o out.png").status, 0);
    assert_eq!(lit(&desk.picture("out.png")), [(2559, 1919)]);
}

#[test]
fn a_bright_picture_on_the_micro_led_is_reported_with_its_current() {
    let said = |options: &str, height: u32| {
        let screen = format!("screen s {{ rect x=0 y=0 width=640 height={height} color=white }}");
        desk(&format!("hls12vga {options}"), &screen, "").run("render a.layout -o out.png").stderr
    };
    assert!(said("", 480).contains("about 144 mA, so it is dimmed to 41 mA"), "{}", said("", 480));
    assert!(said("", 151).contains("46 mA"));
    assert_eq!(said("", 150) + &said("brightness=100%", 52) + &said("brightness=20%", 480), "");
    assert!(said("max_current=200mA", 480).contains("draws about 144 mA"));
}

#[test]
fn e_paper_warns_of_what_changes_too_often() {
    let said = |options: &str, widget: &str| {
        let layout = format!("screen s {{ {widget} }}");
        desk(&format!("ssd1680-122x250 {options}"), &layout, "").run("check a.layout").stderr
    };
    for widget in ["text \"{now:%T}\"", "text \"a\" blink", "text \"a long line\" width=20 marquee"]
    {
        assert!(said("", widget).contains("updated every 30 s at most"), "{widget}");
    }
    assert_eq!(said("", "text now"), "");
    assert!(said("updates=full", "text now").contains("every 180 s"));
    assert!(said("full_every=1", "text now").contains("every 90 s"));
    assert!(said("full_after=1s", "text now").contains("every 180 s"));
    assert!(said("interval=1s", "text \"a\"").contains("wears out"));
    assert!(said("full_every=20", "text \"a\"").contains("ghosts"));
}
