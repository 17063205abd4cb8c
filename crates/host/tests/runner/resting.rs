//! E-paper rests between updates, as firmware and a real clock have it.

use std::path::Path;
use std::sync::Arc;

use pixplan_bus::{Bus, Event};
use pixplan_compiler::Options;
use pixplan_emulator::Emulator;
use pixplan_host::{Build, emulator_for};
use pixplan_plan::model::to_format_1;
use pixplan_runtime::{Display, Input, Moment, Plan};

const LAYOUT: &str = r#"panel "ssd1680-122x250"
    data n: number = 1
    screen a { text n }
    screen b { text "b" }"#;
const DAY_S: u64 = 86_400;

fn build(layout: &str, options: &Options) -> Build {
    Build::from_text(&Arc::default(), Path::new("a.layout"), layout, options).reported().unwrap()
}

/// Counts the bytes of a frame.
struct Glass(Emulator, usize);

impl Bus for Glass {
    type Error = std::convert::Infallible;

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Self::Error> {
        self.1 += event.transfer().map_or(0, |transfer| transfer.written());
        self.0.send(event, reply)
    }
}

#[derive(Debug, PartialEq)]
enum Sent {
    Nothing,
    Partial,
    Full,
}

struct Paper {
    display: Display<'static>,
    glass: Glass,
}

impl Paper {
    fn started_at(seconds: u64) -> Self {
        let build = build(LAYOUT, &Options::default());
        let plan = Plan::new(build.package().bytes.clone().leak()).unwrap();
        let memory = vec![0; plan.shadow_memory()].leak();
        let glass = Glass(emulator_for(build.panel()).unwrap().unwrap(), 0);
        let mut paper = Self { display: Display::new(plan, memory).unwrap(), glass };
        assert_eq!(paper.at(seconds), Sent::Full);
        paper
    }

    fn set(&mut self, n: f64) -> &mut Self {
        self.display.set("n", n).unwrap();
        self
    }

    fn at(&mut self, seconds: u64) -> Sent {
        self.display.update(Moment::from_millis(seconds * 1000), &mut self.glass).unwrap();
        match std::mem::take(&mut self.glass.1) {
            0 => Sent::Nothing,
            1..4000 => Sent::Partial,
            _ => Sent::Full,
        }
    }
}

#[test]
fn changes_wait_for_the_interval_and_the_last_one_shows() {
    // The second start is just before 32 bits of milliseconds run out.
    for start in [0, 4_294_960] {
        let (mut paper, mut direct) = (Paper::started_at(start), Paper::started_at(0));
        for second in 1..30 {
            assert_eq!(paper.set(second as f64).at(start + second), Sent::Nothing);
        }
        assert_eq!(paper.display.next_wake(), Some((start + 30) * 1000));
        assert_eq!(paper.at(start + 30), Sent::Partial);
        direct.set(29.0).at(100);
        assert!(paper.glass.0.glass() == direct.glass.0.glass());
    }
}

#[test]
fn a_press_is_answered_at_once() {
    let mut paper = Paper::started_at(0);
    paper.display.press(Input::Next);
    assert_eq!(paper.at(1), Sent::Partial);
    paper.display.press(Input::Next);
    assert_eq!(paper.at(2), Sent::Partial);
    assert_eq!(paper.set(5.0).at(3), Sent::Nothing);
}

#[test]
fn a_seconds_counter_gets_a_full_update_every_three_minutes() {
    let mut paper = Paper::started_at(0);
    let sent =
        Vec::from_iter((1..=360).map(|second| (second, paper.set(second as f64).at(second))));
    let times = |kind| Vec::from_iter(sent.iter().filter(|it| it.1 == kind).map(|it| it.0));
    assert_eq!(times(Sent::Full), [180, 360]);
    assert_eq!(times(Sent::Partial), [30, 60, 90, 120, 150, 210, 240, 270, 300, 330]);
}

#[test]
fn a_still_picture_is_refreshed_each_day() {
    let mut paper = Paper::started_at(0);
    for day in 1..=60 {
        assert_eq!(paper.display.next_wake(), Some(day * DAY_S * 1000));
        assert_eq!(paper.at(day * DAY_S - 1), Sent::Nothing);
        assert_eq!(paper.at(day * DAY_S), Sent::Full);
    }
}

#[test]
fn a_layout_that_asks_for_nothing_new_can_do_without_it() {
    let row =
        "data n: number\nscreen s { row { text n; text \"of a long line\" width=40 marquee } }";
    for panel in ["ssd1680-122x250", "hls12vga", "ssd1306-128x64"] {
        let fits = |for_format_1| {
            let options = Options { for_format_1, ..Options::default() };
            let layout = format!("panel \"{panel}\"\n{row}");
            let loaded =
                Build::from_text(&Arc::default(), Path::new("a.layout"), &layout, &options);
            to_format_1(&loaded.build.unwrap().package().bytes).is_ok()
        };
        assert_eq!([fits(false), fits(true)], [false, true], "{panel}");
    }
}
