//! `from panel`.

use std::path::Path;
use std::sync::Arc;

use pixplan_compiler::Options;
use pixplan_host::{Build, Memory, Runner};

use crate::rig::{Rig, build};

fn layout(panel: &str, sensor: &str) -> String {
    format!(
        "panel {panel}\ndata heat: number from panel \"{sensor}\" every=20ms\n\
        screen main {{ text \"{{heat:.1}}\" x=0 y=0 }}"
    )
}

#[test]
fn the_temperature_is_data_and_is_missing_while_the_bus_fails() {
    let layout = layout("fm03131a timing=vga", "temperature");
    let rig = Rig::start(&layout);
    rig.shows(&layout, &[r#"{"heat": 24.86}"#]);
    rig.sink.state().unplugged = true;
    rig.says("`heat` from panel \"temperature\": the bus failed");
    rig.shows(&layout, &[]);
    rig.sink.state().unplugged = false;
    rig.shows(&layout, &[r#"{"heat": 24.86}"#]);
    rig.end().unwrap();
}

#[test]
fn a_panel_that_is_off_or_asleep_is_not_read() {
    let build = build(&layout("fm03131a timing=vga", "temperature"));
    let mut runner = Runner::simulate(build, Memory::Ample).unwrap();
    let has_value = |runner: &mut Runner| runner.read_sensor("temperature").unwrap().is_some();
    assert!(!has_value(&mut runner));
    for is_asleep in [false, true, false] {
        runner.player.display(|display| display.set_asleep(is_asleep));
        runner.frame().unwrap();
        assert_eq!(has_value(&mut runner), !is_asleep);
    }
    runner.power_off().unwrap();
    assert!(!has_value(&mut runner) && runner.take_reports().is_empty());
}

#[test]
fn a_misspelt_sensor_is_an_error_and_a_panel_without_any_gets_a_warning() {
    for (panel, compiles, advice) in
        [("fm03131a", false, "`temperature`"), ("hs12864g19a", true, "stays missing")]
    {
        let (text, options) = (layout(panel, "temperatur"), Options::default());
        let loaded = Build::from_text(&Arc::default(), Path::new("a.layout"), &text, &options);
        let said = loaded.messages.to_string();
        assert!(loaded.build.is_some() == compiles && said.contains(advice), "{said}");
    }
}
