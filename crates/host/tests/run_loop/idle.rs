use std::time::Duration;

use pixplan_host::Clock;
use pixplan_host::run::{IdlePolicy, Settings};
use pixplan_plan::Input;

use crate::rig::{Rig, TestSink, expected};

const LAYOUT: &str = "panel ssd1306-128x64\ndata alarm: bool = false\nscreen a { text \"a\" }\nscreen b { text \"b {alarm}\" }";
const SOON: Option<Duration> = Some(Duration::from_millis(150));

fn start(idle: IdlePolicy) -> Rig {
    Rig::with(
        &[("main.layout", LAYOUT.as_bytes())],
        Settings { idle, ..Settings::default() },
        TestSink::default(),
    )
}

#[test]
fn with_nothing_changing_there_is_one_frame() {
    let rig = start(IdlePolicy::default());
    rig.shows(LAYOUT, &[]);
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(rig.sink.state().frames, 1);
}

#[test]
fn an_idle_panel_dims_until_a_condition_holds() {
    let rig = start(IdlePolicy {
        dim_after: SOON,
        dim_to: 20,
        wake_on: vec!["alarm".into()],
        ..IdlePolicy::default()
    });
    rig.sink.until(|state| (1..=51).contains(&state.backlight));
    let dim = rig.sink.state().emulator().status();
    rig.set(r#"{"alarm": true}"#);
    rig.sink.until(|state| state.backlight > 51 && state.emulator().status() != dim);
    std::thread::sleep(Duration::from_millis(300));
    assert!(rig.sink.state().backlight > 51);
    rig.set(r#"{"alarm": false}"#);
    rig.sink.until(|state| state.emulator().status() == dim);
}

#[test]
fn the_press_that_wakes_a_sleeping_panel_does_nothing_else() {
    // On the real clock, a busy machine could miss the short while for which it is awake.
    let (clock, idle) =
        (Clock::simulated(), IdlePolicy { sleep_after: SOON, ..Default::default() });
    let settings = Settings { clock: clock.clone(), idle, ..Settings::default() };
    let rig = Rig::with(&[("main.layout", LAYOUT.as_bytes())], settings, TestSink::default());
    rig.shows(LAYOUT, &[]);
    clock.sleep(Duration::from_secs(1));
    rig.run.sender().inspect(|_| ());
    rig.sink.until(|state| state.frames > 1 && state.emulator().is_powered_down());
    let (frames, lit) = (rig.sink.state().frames, Some(expected(LAYOUT, &[])));
    rig.run.sender().press(Input::Next);
    rig.sink.until(|state| state.frames > frames && state.glass == lit);
}

#[test]
fn a_clock_that_is_set_shows_without_waiting_for_the_minute() {
    let layout = |text| format!("panel ssd1306-128x64\nscreen a {{ text \"{text}\" x=0 y=0 }}");
    let clock = Clock::simulated();
    let settings = Settings { clock: clock.clone(), ..Settings::default() };
    let rig =
        Rig::with(&[("main.layout", layout("{now:%F}").as_bytes())], settings, TestSink::default());
    rig.shows(&layout("2026-01-15"), &[]);
    clock.set("2027-03-04T05:06:07Z".parse().unwrap(), 0);
    clock.sleep(Duration::from_secs(1));
    rig.run.sender().inspect(|_| ());
    rig.shows(&layout("2027-03-04"), &[]);
}

#[test]
fn e_paper_holds_a_change_back_until_the_run_ends() {
    let layout = "panel ssd1680-122x250\ndata n: number = 1\nscreen a { text n }";
    let rig = Rig::start(layout);
    rig.shows(layout, &[]);
    let (sink, bytes) = (rig.sink.clone(), rig.sink.state().bytes);
    rig.set(r#"{"n": 2}"#);
    std::thread::sleep(Duration::from_millis(200));
    assert_eq!(sink.state().bytes, bytes);
    rig.end().unwrap();
    assert!(sink.state().emulator().glass() == expected(layout, &[r#"{"n": 2}"#]));
}
