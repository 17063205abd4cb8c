use std::time::Duration;

use pixplan_host::run::{Exit, IdlePolicy, Settings};
use pixplan_host::{Clock, Log, Runner};

use crate::rig::{Mishap, Rig, TestSink, build, expected};

const LEVEL: &str = r#"{"level": 42}"#;

fn layout(panel: &str) -> String {
    format!("panel {panel}\ndata level: number = 3\nscreen main {{ text \"L{{level}}\" x=0 y=0 }}")
}

/// Fails each event of start-up and of one update in turn, until a run gets through untouched.
fn fail_every_operation(panel: &str, mishaps: &[Mishap]) {
    let (build, right) = (build(&layout(panel)), expected(&layout(panel), &[LEVEL]));
    for &mishap in mishaps {
        for at in 0.. {
            let sink = TestSink::default();
            sink.state().mishap = Some((at, mishap));
            let mut runner =
                Runner::open(build.clone(), Box::new(sink.clone()), Clock::system(), Log::stderr())
                    .unwrap();
            let started = runner.frame();
            runner.set(&build.schema().read("level", &42.into()).unwrap());
            if started.and_then(|_| runner.frame()).is_ok() {
                assert!(at > 10, "{panel} made only {at} operations");
                break;
            }
            let case = format!("{panel}, operation {at} {mishap:?}");
            // E-paper keeps its picture, and has no rails to drop.
            assert!(
                panel.contains("ssd1680") || sink.state().emulator().is_powered_down(),
                "{case}"
            );
            runner.frame().unwrap();
            assert!(sink.state().glass.as_ref() == Some(&right), "{case}");
        }
    }
}

#[test]
fn a_failure_at_any_operation_ends_with_the_right_picture_on_small_panels() {
    for panel in
        ["hs12864g19a", "hcms29xx-8", "ssd1306-128x64", "st7735-128x160", "ssd1680-122x250"]
    {
        fail_every_operation(panel, &[Mishap::Lost, Mishap::Doubted]);
    }
}

#[test]
fn a_failure_at_any_operation_ends_with_the_right_picture_on_the_hls12vga() {
    fail_every_operation("hls12vga max_transfer=65536", &[Mishap::Lost, Mishap::Doubted]);
}

#[test]
fn a_failure_at_any_operation_ends_with_the_right_picture_on_the_fm03131a() {
    fail_every_operation("fm03131a", &[Mishap::Lost]);
}

#[test]
fn the_periodic_refresh_heals_a_corrupted_controller_without_a_restart() {
    for panel in
        ["hs12864g19a", "hcms29xx-8", "hls12vga", "fm03131a", "ssd1306-128x64", "st7735-128x160"]
    {
        let idle = IdlePolicy { refresh: Some(Duration::from_millis(50)), ..IdlePolicy::default() };
        let settings =
            Settings { idle, frame_time: Duration::from_millis(50), ..Settings::default() };
        let (layout, sink) = (layout(panel), TestSink::default());
        let rig = Rig::with(&[("main.layout", layout.as_bytes())], settings, sink.clone());
        let right = Some(expected(&layout, &[]));
        sink.until(|state| state.glass == right);
        let resets = sink.state().resets;
        for seed in 0..2 {
            let mut state = sink.state();
            state.emulator().upset(seed);
            state.glass = None;
            assert!(
                panel == "fm03131a" || Some(state.emulator().glass()) != right,
                "{panel} shrugged"
            );
            drop(state);
            sink.until(|state| state.glass == right);
        }
        assert_eq!(sink.state().resets, resets, "{panel}");
        rig.end().unwrap();
    }
}

#[test]
fn an_outage_is_reported_once_and_ends_with_the_latest_values() {
    let layout = layout("hs12864g19a");
    let rig = Rig::start(&layout);
    rig.shows(&layout, &[]);
    rig.sink.state().unplugged = true;
    rig.set(r#"{"level": 7}"#);
    rig.sink.until(|state| state.resets >= 4);
    rig.set(LEVEL);
    rig.sink.state().unplugged = false;
    rig.shows(&layout, &[LEVEL]);
    rig.says("working again");
    assert_eq!(rig.sink.state().log.matches("the bus failed").count(), 1);
}

#[test]
fn a_panel_that_never_answers_ends_the_run_with_its_rails_off() {
    let sink = TestSink::default();
    sink.state().unplugged = true;
    let rig = Rig::with(
        &[("main.layout", layout("hls12vga").as_bytes())],
        Settings::default(),
        sink.clone(),
    );
    assert!(rig.run.wait().unwrap_err().to_string().contains("the bus failed"));
    assert!(sink.state().emulator().is_powered_down());
}

#[test]
fn a_panic_during_power_up_powers_down_whatever_the_policy() {
    for (at, exit) in [(8, Exit::Off), (14, Exit::Keep), (20, Exit::Screen("main".into()))] {
        let sink = TestSink::default();
        sink.state().mishap = Some((at, Mishap::Panic));
        let settings = Settings { exit, ..Settings::default() };
        let rig =
            Rig::with(&[("main.layout", layout("hls12vga").as_bytes())], settings, sink.clone());
        assert!(rig.run.wait().unwrap_err().to_string().contains("crashed"));
        let mut state = sink.state();
        assert!(state.emulator().is_powered_down());
        assert_eq!(state.emulator().take_reports(), []);
    }
}

#[test]
fn each_exit_policy_leaves_what_it_says() {
    let bye = "screen bye { text \"bye\" x=0 y=0 }";
    let both = format!("{}\n{bye}", layout("hs12864g19a"));
    for (exit, picture) in [
        (Exit::Off, None),
        (Exit::Keep, Some(expected(&both, &[LEVEL]))),
        (Exit::Screen("bye".into()), Some(expected(&format!("panel hs12864g19a\n{bye}"), &[]))),
    ] {
        let (settings, sink) = (Settings { exit, ..Settings::default() }, TestSink::default());
        let rig = Rig::with(&[("main.layout", both.as_bytes())], settings, sink.clone());
        rig.set(LEVEL);
        rig.end().unwrap();
        let mut state = sink.state();
        let emulator = state.emulator();
        assert!((!emulator.is_powered_down()).then(|| emulator.glass()) == picture);
    }
}
