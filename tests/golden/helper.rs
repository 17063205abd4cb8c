//! `pixplan::testing`.

use std::time::Duration;

use pixplan::Input;
use pixplan::testing::{EmulatedDisplay, Error, assert_goldens};

use crate::goldens::set_pixel;
use crate::project::{GOLDEN, Project};

#[test]
fn a_difference_panics_with_its_place() {
    let project = Project::accepted();
    let layout = project.path("a.layout");
    assert_goldens(&layout);
    // That variable would have this accept the difference.
    if std::env::var_os("PIXPLAN_UPDATE").is_none() {
        set_pixel(&project, [255; 4]);
        let panic = std::panic::catch_unwind(|| assert_goldens(&layout)).unwrap_err();
        let message = panic.downcast::<String>().unwrap();
        assert!(message.contains("at 127,63") && message.contains("PIXPLAN_UPDATE=1"), "{message}");
        assert!(project.path("pixplan-report/a.layout/index.html").exists());
    }
}

#[test]
fn steps_in_rust_give_the_picture_of_a_test_block() -> Result<(), Error> {
    let project = Project::accepted();
    let mut display = EmulatedDisplay::load(project.path("a.layout"))?;
    display.set("level", 85)?;
    assert!((1..200).contains(&display.bytes_sent()));
    let picture = display.picture();
    assert_eq!(picture.to_png(), project.read(GOLDEN));
    assert_eq!((picture.pixel(104, 20), picture.pixel(128, 0)), (Some([255; 3]), None));
    assert!(display.set("levle", 1).unwrap_err().to_string().contains("did you mean `level`"));
    assert!(
        EmulatedDisplay::load("nowhere.layout").unwrap_err().to_string().contains("nowhere.layout")
    );
    Ok(())
}

#[test]
fn pictures_work_with_insta() -> Result<(), Error> {
    let mut display =
        EmulatedDisplay::load_on("examples/ticker.layout", "hcms29xx-16", &["rotate=180"])?;
    display.press(Input::Next)?;
    display.advance(Duration::from_secs(12))?;
    display.set_clock("2026-03-01T14:05:00+01:00")?;
    insta::assert_snapshot!(display.picture());
    Ok(())
}
