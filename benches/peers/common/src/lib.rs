//! What every contender shares: the seeded values, the counting bus and the measured loop.

mod bus;
mod values;

use std::{env, fs, process};

pub use bus::CountingBus;
pub use values::{CAPTION_LINES, HISTORY, Update, Values, steps};

/// Updates in a run.
pub const STEPS: usize = 600;

/// The same for `full`, whose updates are all alike and slow under callgrind.
pub const FULL_STEPS: usize = 30;

/// Updates before a run, so that it does not pay for first touching its code and memory.
pub const WARM_UP_STEPS: usize = 20;

/// Updates of each kind before the picture is taken.
const PICTURE_STEPS: usize = 37;

/// The static text of the scenes.
pub const TITLE: &str = "Pump room";
pub const ADDRESS: &str = "192.168.1.20";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scene {
    Status,
    Dashboard,
    Hud,
}

impl Scene {
    pub const fn size(self) -> (usize, usize) {
        match self {
            Self::Status => (128, 64),
            Self::Dashboard => (320, 240),
            Self::Hud => (640, 480),
        }
    }
}

/// A library that shows one scene.
pub trait Contender {
    /// Sets what differs from `old`, which is none at first, and sends what that changes.
    fn show(&mut self, old: Option<&Values>, new: &Values, bus: &mut CountingBus);

    /// Paints and sends everything again.
    fn repaint(&mut self, values: &Values, bus: &mut CountingBus);

    /// The most bytes of buffers, state and heap that it has held. The stack is left out.
    fn ram(&self) -> usize;
}

/// Runs `SCENE UPDATE` from the command line, and prints the updates, bytes, transfers, nanoseconds
/// and RAM. `SCENE picture FILE` writes a trace instead. `start` gets any further arguments.
pub fn main<C: Contender>(start: impl FnOnce(Scene, &[String]) -> C) {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [scene, task, rest @ ..] = &arguments[..] else { usage() };
    let scene = match scene.as_str() {
        "status" => Scene::Status,
        "dashboard" => Scene::Dashboard,
        "hud" => Scene::Hud,
        _ => usage(),
    };
    match (task.as_str(), rest) {
        ("tick", _) => measure(Update::Tick, STEPS, || start(scene, rest)),
        ("values", _) => measure(Update::Values, STEPS, || start(scene, rest)),
        ("full", _) => measure(Update::Full, FULL_STEPS, || start(scene, rest)),
        ("picture", [path, rest @ ..]) => record(start(scene, rest), path),
        _ => usage(),
    }
}

fn usage() -> ! {
    eprintln!("usage: status|dashboard|hud tick|values|full|picture FILE");
    process::exit(2)
}

fn measure<C: Contender>(update: Update, count: usize, start: impl FnOnce() -> C) {
    let all = steps(Values::first(), update, WARM_UP_STEPS + count);
    let mut contender = start();
    contender.show(None, &all[0], &mut CountingBus::default());
    run(&mut contender, update, &all[..=WARM_UP_STEPS], &mut CountingBus::default());
    let values = &all[WARM_UP_STEPS..];
    let mut bus = CountingBus::default();
    let before = thread_nanos();
    measured_updates(&mut contender, update, values, &mut bus);
    let nanos = thread_nanos() - before;
    println!("{count} {} {} {nanos} {}", bus.bytes, bus.transfers, contender.ram());
}

/// Callgrind counts the instructions inside this function, which it finds by name.
#[inline(never)]
fn measured_updates(
    contender: &mut impl Contender,
    update: Update,
    values: &[Values],
    bus: &mut CountingBus,
) {
    run(contender, update, values, bus);
    // Keeps the call above from becoming a jump, which would leave this function early.
    std::hint::black_box(bus);
}

#[inline(never)]
fn run(contender: &mut impl Contender, update: Update, values: &[Values], bus: &mut CountingBus) {
    for pair in values.windows(2) {
        match update {
            Update::Full => contender.repaint(&pair[1], bus),
            _ => contender.show(Some(&pair[0]), &pair[1], bus),
        }
    }
}

/// The last picture comes from updates alone, so a change that is not sent shows in it.
fn record(mut contender: impl Contender, path: &str) {
    let mut values = steps(Values::first(), Update::Tick, PICTURE_STEPS);
    let last = values.pop().expect("the first values are always there");
    values.extend(steps(last, Update::Values, PICTURE_STEPS));
    let mut bus = CountingBus::recording();
    contender.show(None, &values[0], &mut bus);
    for pair in values.windows(2) {
        contender.show(Some(&pair[0]), &pair[1], &mut bus);
    }
    fs::write(path, bus.into_trace()).expect("the trace could not be written");
}

fn thread_nanos() -> u64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "this system has no thread CPU clock");
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}
