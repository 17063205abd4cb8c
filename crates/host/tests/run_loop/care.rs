use std::time::Duration;

use pixplan_host::{Care, Settings};
use pixplan_plan::Input;

use crate::rig::{Probe, Rig, expected};

const LAYOUT: &str = "panel ssd1306-128x64\ndata alarm: bool = false\nscreen a { text \"a\" }\nscreen b { text \"b {alarm}\" }";
const SOON: Option<Duration> = Some(Duration::from_millis(150));

fn start(care: Care) -> Rig {
    Rig::with(
        &[("main.layout", LAYOUT.as_bytes())],
        Settings { care, ..Settings::default() },
        Probe::default(),
    )
}

#[test]
fn with_nothing_changing_there_is_one_frame() {
    let rig = start(Care::default());
    rig.shows(LAYOUT, &[]);
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(rig.probe.state().frames, 1);
}

#[test]
fn an_idle_panel_dims_until_a_condition_holds() {
    let rig = start(Care {
        dim_after: SOON,
        dim_to: 20,
        wake_on: vec!["alarm".into()],
        ..Care::default()
    });
    rig.probe.until(|state| (1..=51).contains(&state.backlight));
    let dim = rig.probe.state().emulator().status();
    rig.set(r#"{"alarm": true}"#);
    rig.probe.until(|state| state.backlight > 51 && state.emulator().status() != dim);
    std::thread::sleep(Duration::from_millis(300));
    assert!(rig.probe.state().backlight > 51);
    rig.set(r#"{"alarm": false}"#);
    rig.probe.until(|state| state.emulator().status() == dim);
}

#[test]
fn the_press_that_wakes_a_sleeping_panel_does_nothing_else() {
    let rig = start(Care { sleep_after: SOON, ..Care::default() });
    rig.probe.until(|state| state.frames > 1 && state.emulator().is_powered_down());
    let (frames, lit) = (rig.probe.state().frames, Some(expected(LAYOUT, &[])));
    rig.session.inlet().press(Input::Next);
    rig.probe.until(|state| state.frames > frames && state.glass == lit);
}
