//! Values that are set between updates that are far apart, as firmware and the library may.

use std::path::Path;
use std::time::Duration;

use pixplan_host::{Build, Memory, Runner};

#[test]
fn a_value_is_as_fresh_as_its_update_and_is_sampled_once() {
    let layout = r#"panel "ssd1306-128x64"
        data v: number stale=2s
        data ticks: number = 0
        data samples: number = 0
        every 1s { set ticks=(ticks + 1) }
        on select { set samples=(len(history(v, 8))) }
        screen s { text "{v} {samples}" }"#;
    let loaded = Build::from_text(&Default::default(), Path::new("a"), layout, &Default::default());
    let build = loaded.reported().unwrap();
    let mut runner = Runner::simulate(build.clone(), Memory::Least).unwrap();
    runner.frame().unwrap();
    runner.stage(&build.schema().read("v", &5.into()).unwrap());
    runner.clock().sleep(Duration::from_millis(9_500));
    runner.frame().unwrap();
    runner.press(pixplan_runtime::Input::Select);
    assert_eq!(["v", "ticks", "samples"].map(|name| runner.player.get(name)), [5.0, 9.0, 1.0]);
    runner.pass(Duration::from_secs(2)).unwrap();
    assert!(runner.player.get("v").is_null());
}
