use std::time::Duration;

use fastrand::Rng;
use pixplan_host::push::{Error, Port};
use pixplan_plan::{checksum, reseal};
use pixplan_runtime::Input;
use pixplan_runtime::internal::protocol::{Message, REQUEST_BYTES, change, request};

use crate::board::{Board, FIRST, SECOND, Setup, layout, picture};
use crate::plans::set_level;

#[test]
fn no_uart_is_overrun() {
    let build = layout(SECOND);
    for uart_buffer in [1, 2, 16, 64, 1000] {
        let mut device = Board::start(Setup { uart_buffer, ..Setup::default() });
        device.push(&build.package().bytes).unwrap();
        assert_eq!(device.port().overruns, 0);
        assert!(device.port().look().picture == picture(&build, &[]));
    }
}

#[test]
fn a_device_that_is_busy_for_seconds_is_waited_for() {
    let (mut device, build) = (Board::start(Setup::default()), layout(SECOND));
    device.port().busy_until = device.port().now() + Duration::from_secs(15);
    device.push(&build.package().bytes).unwrap();
    assert!(device.port().look().picture == picture(&build, &[]));
}

#[test]
fn a_line_that_is_cut_times_out_and_leaves_the_old_plan() {
    let (first, second) = (picture(&layout(FIRST), &[]), layout(SECOND));
    let mut device = Board::start(Setup::default());
    for carried in [0, 1, 77, 1000, second.package().bytes.len()] {
        device.port().cut_after = Some(carried);
        let outcome = device.push(&second.package().bytes);
        assert!(matches!(outcome, Err(Error::Silent | Error::Garbled)), "{outcome:?}");
        assert!(device.port().look().picture == first);
    }
    device.port().cut_after = None;
    device.push(&second.package().bytes).unwrap();
    assert!(device.port().look().picture == picture(&second, &[]));
}

#[test]
fn on_a_noisy_line_every_plan_arrives_and_every_press_counts_once() {
    let build = layout("screen main { text \"{level}\"; on select { set level=(level + 1) } }");
    let expected = picture(&build, &[("level", "20")]);
    for seed in 0..12 {
        let uart_buffer = [4, 16, 200][seed as usize % 3];
        let mut device = Board::start(Setup { uart_buffer, ..Setup::default() });
        (device.port().rng, device.port().fault_in) = (Rng::with_seed(seed), Some(200));
        device.push(&build.package().bytes).unwrap();
        set_level(&mut device, 0.0, &[]);
        for _ in 0..20 {
            device.change(&[], &[Input::Select]).unwrap();
        }
        assert!(device.port().faults > 5);
        assert!(device.port().look().picture == expected, "seed {seed}");
    }
}

fn frame(sequence: u8, code: u8, numbers: [usize; 2], bytes: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    Message { sequence, ..Message::new(code, numbers, bytes) }.encode(&mut |byte| frame.push(byte));
    frame
}

/// Every frame of an upload, back to back.
pub fn upload(code: u8, bytes: &[u8]) -> Vec<u8> {
    let parts = bytes.chunks(REQUEST_BYTES).enumerate().flat_map(|(index, part)| {
        frame(index as u8, request::PART, [bytes.len(), index * REQUEST_BYTES], part)
    });
    parts.chain(frame(0, code, [bytes.len(), checksum(bytes) as usize], &[])).collect()
}

fn mutate(rng: &mut Rng, bytes: &mut Vec<u8>) {
    for _ in 0..rng.u8(1..4) {
        let at = rng.usize(..bytes.len());
        match rng.u8(..4) {
            0 => _ = bytes.remove(at),
            1 => bytes.insert(at, rng.u8(0xf8..)),
            2 => bytes[at] = 0xff,
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
}

#[test]
fn mutated_frames_leave_one_plan_or_the_other() {
    let builds = [layout(FIRST), layout(SECOND)];
    let [old, new] = builds.each_ref().map(|build| picture(build, &[]));
    let frames = builds.each_ref().map(|build| upload(request::PLAN, &build.package().bytes));
    let (mut device, mut refused) = (Board::start(Setup::default()), 0);
    for seed in 0..300 {
        let mut bytes = frames[1].clone();
        mutate(&mut Rng::with_seed(seed), &mut bytes);
        device.port().turn(bytes);
        let shown = device.port().look().picture;
        assert!(shown == old || shown == new, "seed {seed}");
        refused += u32::from(shown == old);
        device.port().turn(frames[0].clone());
        assert!(device.port().look().picture == old, "seed {seed}");
    }
    assert!(refused > 250);
}

#[test]
fn nonsense_with_good_checksums_never_stops_the_firmware() {
    let build = layout(SECOND);
    let mut changes = vec![change::PRESS, 0, change::SET, 6, 0];
    changes.extend(b"_notes".iter().chain(&[2, 0, change::TEXT, 1, 0, b'x', change::MISSING]));
    let mut device = Board::start(Setup::default());
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut number = || rng.u32(..) as usize >> rng.u8(..32);
        let numbers = [number(), number()];
        let junk: Vec<_> = (0..rng.usize(..=REQUEST_BYTES)).map(|_| rng.u8(..)).collect();
        device.port().turn(frame(rng.u8(..), rng.u8(..7), numbers, &junk));

        let mut changes = changes.clone();
        mutate(rng, &mut changes);
        device.port().turn(upload(request::CHANGES, &changes));

        let mut plan = build.package().bytes.clone();
        // Half of the damage goes to the driver's section, at the end.
        let from = if rng.bool() { 0 } else { plan.len() - 700 };
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(from..plan.len());
            plan[at] = [0, 0xff, rng.u8(..)][rng.usize(..3)];
        }
        reseal(&mut plan);
        device.port().turn(upload(request::PLAN, &plan));
        device.port().look();
    }
    device.push(&build.package().bytes).unwrap();
}
