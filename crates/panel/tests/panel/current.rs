//! The micro-LED panel stays within its limit of current, as its emulator reckons that from the wire.

use pixplan_bus::Bus;

use crate::rig::{Rig, compile, emulator, try_compile, with_file};
use crate::scene::WHITE;

fn rig(options: &str, shadow: bool) -> Rig {
    Rig::of(try_compile("hls12vga", options).0.unwrap(), options, shadow)
}

fn milliamps(chip: &pixplan_emulator::Emulator) -> f32 {
    let fact = chip.status().into_iter().find(|fact| fact.name == "VCOM current").unwrap();
    fact.value.split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn no_moment_of_any_change_passes_the_limit() {
    for (options, shadow) in [
        ("brightness=100% max_transfer=65536", true),
        ("brightness=100% format=gray16 max_transfer=65536", false),
        ("vcom=-1.8V pwm=50%", false),
        ("max_level=255", true),
    ] {
        let mut rig = rig(options, shadow);
        let mut watched = emulator(&rig.panel).unwrap();
        let mut frame = |rig: &mut Rig| {
            for event in rig.frame().0 {
                let Ok(()) = watched.send(event.as_event(), &mut []);
                assert!(milliamps(&watched) <= 45.0, "{options}: after {:.40}", event.to_string());
            }
            rig.assert_quiet("at the limit");
            milliamps(rig.chip())
        };
        assert!(frame(rig.draw(0, 0, 640, 480, WHITE)) > 30.0, "{options}: dimmed too far");
        frame(rig.draw(0, 0, 640, 470, [0; 3]));
        assert!(frame(rig.set("brightness", 100).draw(0, 0, 640, 200, WHITE)) > 30.0, "{options}");
        frame(rig.draw(0, 0, 640, 480, [0; 3]));
        assert!(frame(rig.set("invert", 1)) > 30.0, "{options}");
        frame(rig.set("invert", 0).set("pwm", 100));
        frame(rig.set("pattern", 6));
    }
}

#[test]
fn a_dark_picture_gets_its_whole_brightness_back() {
    let mut rig = rig("brightness=100%", true);
    assert!(rig.dot(1, 1).frame().transfers().contains("782328"));
    assert_eq!(rig.driver.excess_current(), None);

    let brighter = rig.draw(0, 0, 640, 480, WHITE).frame().transfers();
    assert!(brighter.starts_with("782304 | "), "{brighter:.60}");
    let current = rig.driver.excess_current().unwrap();
    assert_eq!([current.undimmed, current.drawn, current.advised], [410_000, 41_000, 45_000]);

    let darker = rig.draw(0, 0, 640, 470, [0; 3]).frame().transfers();
    assert!(darker.ends_with(" | 782328") && darker.matches("7823").count() == 1);
    assert!(rig.frame().is_empty());
}

#[test]
fn the_user_states_the_limit() {
    for (limit, level) in [(20, 1), (120, 11), (300, 29)] {
        let mut rig = rig(&format!("brightness=100% max_current={limit}mA"), true);
        let traffic = rig.draw(0, 0, 640, 480, WHITE).frame().transfers();
        assert_eq!(&traffic[traffic.rfind("7823").unwrap()..][..6], format!("7823{level:02x}"));
    }
    let (_, report) = try_compile("hls12vga", "max_current=46mA");
    assert!(report.contains("heat sink"), "{report}");
    assert!(try_compile("hls12vga", "max_current=301mA").0.is_none());
    assert!(try_compile("hls12vga", "max_current=28mA vcom=-2V").1.contains("lowest level"));
    assert!(compile("hls12vga", "").panel.options.iter().all(|option| option.name != "ceiling"));
}

#[test]
fn a_current_needs_a_control_that_dims() {
    for (item, words) in [
        ("current by=mirror", "cannot dim"),
        ("current by=nothing", "nothing"),
        ("current limit=5V", "current"),
    ] {
        let text = format!("panel mine extends=hls12vga {{ {item} }}");
        let (compiled, report) = with_file(&text, |path| try_compile(path, ""));
        assert!(compiled.is_none() && report.contains(words), "{item}: {report}");
    }
}
