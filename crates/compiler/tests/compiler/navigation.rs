//! Screens, input events and menus.

use pixplan_runtime::Input::{Back, Next, Previous, Select};
use pixplan_runtime::Value;

use crate::support::Run;

#[test]
fn input_events_go_round_the_screens_by_default() {
    let mut run =
        Run::new("screen a { }\nscreen extra cycle=false { }\nscreen b { }\nscreen c { }");
    let visited = [Next, Next, Next, Previous, Previous, Back]
        .map(|input| run.press(&[input]).renderer.screen());
    assert_eq!(visited, ["b", "c", "a", "c", "b", "a"]);
}

#[test]
fn timers_and_conditions_change_the_screen() {
    let text =
        "data hot: bool\nscreen a after=2s { }\nscreen b after=1s { }\nscreen alarm when=hot { }";
    let mut run = Run::new(text);
    assert_eq!(run.wait(1999).renderer.screen(), "a");
    assert_eq!(run.wait(1).renderer.screen(), "b");
    assert_eq!(run.wait(1000).renderer.screen(), "a");
    assert_eq!(run.set("hot", true).renderer.screen(), "alarm");
    assert_eq!(run.set("hot", false).renderer.screen(), "a");
}

#[test]
fn a_handler_takes_an_event_while_its_guard_holds() {
    let text = "data n: number = 0\nscreen a { on next when=(n < 2) { set n=(n + 1) } }\nscreen b { }\n\
                on select { show next }";
    let mut run = Run::new(text);
    assert_eq!(run.press(&[Next, Next]).renderer.screen(), "a");
    assert_eq!(run.press(&[Next]).renderer.screen(), "b");
    assert_eq!(run.renderer.get("n"), 2.into());
    assert_eq!(run.press(&[Select]).renderer.screen(), "a");
}

const SETTINGS: &str = r#"
    data level: 0..10 = 8
    data wifi: bool = false
    data mode: text = "Auto" choices=["Auto", "Eco"]
    screen settings {
      menu {
        item "Level" edit=level step=2
        item "Wi-Fi" edit=wifi
        if (wifi) { item "Networks" { show networks } }
        item "Mode" edit=mode
      }
    }
    screen networks { }"#;

#[test]
fn a_menu_edits_numbers_within_their_range() {
    let mut run = Run::new(SETTINGS);
    assert_eq!(run.press(&[Select, Next, Next]).renderer.get("level"), 10.into());
    assert_eq!(run.press(&[Previous, Back, Next, Select]).renderer.get("level"), 8.into());
    assert_eq!(run.renderer.get("wifi"), true.into());
}

#[test]
fn the_cursor_skips_items_that_are_hidden() {
    let mut run = Run::new(SETTINGS);
    assert_eq!(run.press(&[Next, Next, Select]).renderer.get("mode"), Value::Text("Eco"));
    assert_eq!(run.set("wifi", true).press(&[Select]).renderer.screen(), "networks");
    assert_eq!(run.press(&[Back]).renderer.screen(), "settings");
}

#[test]
fn a_menu_over_data_acts_on_the_selected_item_of_a_list_that_shrinks() {
    let mut run = Run::new(
        "data songs: list 40 of text\ndata playing: text\nscreen s { menu songs { set playing=item } }",
    );
    let songs: Vec<_> = (0..20).map(|n| format!("song {n}")).collect();
    run.renderer.set_list("songs", songs.iter().map(String::as_str)).unwrap();
    assert_eq!(
        run.press(&[Previous, Previous, Select]).renderer.get("playing"),
        Value::Text("song 18")
    );
    run.renderer.set_list("songs", ["one", "two"]).unwrap();
    assert_eq!(run.press(&[Select]).renderer.get("playing"), Value::Text("two"));
}

#[test]
fn a_menu_scrolls_only_when_the_cursor_reaches_an_end() {
    let mut run = Run::new("screen s { menu rows=3 { for n in 1..9 { item \"{n}\" } } }");
    let last_row = |run: &mut Run| {
        run.pixels()[24 * 128..36 * 128]
            .chunks(128)
            .map(|row| row[..100].to_vec())
            .collect::<Vec<_>>()
    };
    let before = last_row(run.press(&[Next; 5]).press(&[Previous]));
    assert_eq!(last_row(run.press(&[Previous])), before);
    assert_ne!(last_row(run.press(&[Previous])), before);
}
