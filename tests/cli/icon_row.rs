//! An LCD's row of icons follows data.

use crate::Desk;

const DATA: &str = "data charging: bool = true\ndata level: number\n";
const LIT: &str = "lit_icons=[charging, level > 20, level > 60]";

#[test]
fn each_icon_follows_its_condition_and_is_dark_while_that_is_missing() {
    let lines = "{}\n{\"level\": 30}\n{\"level\": 31}\n{\"level\": 99, \"charging\": false}\n";
    for setting in [format!("\ncontrol {LIT}"), format!(" {LIT}")] {
        let panel = format!("panel \"hs12864g19a\" icons=[3, 40, 127]{setting}");
        let layout = format!("{panel}\n{DATA}screen main {{}}");
        let desk = Desk::with(&[("a.layout", &layout), ("a.jsonl", lines)]);
        desk.ok("render a.layout --data a.jsonl --trace a.trace -o a.png");
        let sent = |frame: &String| {
            frame.lines().filter_map(|line| line.strip_prefix("spi ")).collect::<Vec<_>>().join(" ")
        };
        let frames: Vec<_> = desk.frames("a.trace").iter().map(sent).collect();
        assert!(frames[0].contains("1003 01 1208 00 170f 00"), "{}", frames[0]);
        assert_eq!(frames[1..], ["b81003 01 1208 01 170f 00", "", "b81003 00 1208 01 170f 01"]);
    }
}

#[test]
fn too_many_conditions_are_refused() {
    let list = ["true"; 32].join(", ");
    let layout =
        format!("panel \"hs12864g19a\" icons=[1]\ncontrol lit_icons=[{list}]\nscreen main {{}}");
    let ran = Desk::with(&[("a.layout", &layout)]).run("check a.layout");
    assert!(ran.status == 1 && ran.stderr.contains("at most 31 bools"), "{ran:?}");
}
