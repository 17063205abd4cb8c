//! The chosen transfers against plain reference methods.

use pixplan_bus::Event;
use pixplan_bus::trace::OwnedEvent;
use pixplan_driver::Cost;
use pixplan_plan::{Depth, Section};

use crate::panels;
use crate::rig::{Random, Rig, Room, WHITE, bytes};

/// The runs of set bits in `mask`, as starts and ends.
fn runs(mask: impl IntoIterator<Item = bool>) -> Vec<(usize, usize)> {
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for (index, _) in mask.into_iter().enumerate().filter(|(_, set)| *set) {
        match runs.last_mut() {
            Some((_, end)) if *end == index => *end += 1,
            _ => runs.push((index, index + 1)),
        }
    }
    runs
}

/// Every set of `size` cells that contains `changed`.
fn covers(changed: u32, size: usize) -> impl Iterator<Item = u32> {
    (0..1 << size).filter(move |cover| cover & changed == changed)
}

#[test]
fn pages_get_the_cheapest_cover_from_top_to_bottom() {
    // Two pages of columns on both sides of 16, where the high nibble changes.
    const COLUMNS: usize = 7;
    const FIRST: usize = 13;
    let mut random = Random(3);
    for round in 0..600 {
        // An I2C transfer has an address and a control byte.
        let (panel, per_transfer) =
            if round < 300 { (panels::st7567(), 0) } else { (panels::ssd1306(), 2) };
        let mut rig = Rig::new(&panel.model, [Room::Least, Room::Shadow][round % 2]);
        let (mut driver, mut canvas) = rig.start();
        let held = (random.below(2), FIRST + random.below(COLUMNS));
        canvas.set(held.1 - 1, held.0 * 8 + 1, WHITE);
        canvas.frame(&mut driver);

        let changed = (random.below(1 << (2 * COLUMNS)) & random.below(1 << (2 * COLUMNS))) as u32;
        for cell in (0..2 * COLUMNS).filter(|cell| changed >> cell & 1 != 0) {
            canvas.set(FIRST + cell % COLUMNS, cell / COLUMNS * 8, WHITE);
        }
        let cost = |cover: u32| {
            let (mut total, mut at) = (0, held);
            for page in 0..2 {
                for (start, end) in
                    runs((0..COLUMNS).map(|x| cover >> (page * COLUMNS + x) & 1 != 0))
                {
                    let x = FIRST + start;
                    let moves = [page != at.0, x >> 4 != at.1 >> 4, x & 15 != at.1 & 15];
                    let commands = moves.into_iter().filter(|&moves| moves).count();
                    total += commands + end - start + per_transfer * (1 + commands.min(1));
                    at = (page, FIRST + end);
                }
            }
            total
        };
        let cheapest = covers(changed, 2 * COLUMNS).map(cost).min().unwrap();
        let events = canvas.frame(&mut driver);
        let addresses =
            events.iter().filter(|event| matches!(event.as_event(), Event::I2c { .. })).count();
        assert_eq!(bytes(&events) + addresses, cheapest, "{changed:014b} from {held:?}");
    }
}

#[test]
fn rows_get_the_cheapest_cover_of_two_or_more() {
    const ROWS: usize = 13;
    let (mut rig, mut random) = (Rig::new(&panels::hls12vga().model, Room::Shadow), Random(4));
    let (mut driver, mut canvas) = rig.start();
    for x in 0..300 {
        let changed = (random.below(1 << ROWS) & random.below(1 << ROWS)) as u32;
        let top = [0, 480 - ROWS][x % 2];
        (0..ROWS).filter(|y| changed >> y & 1 != 0).for_each(|y| canvas.set(x, top + y, WHITE));
        let cost = |cover: u32| {
            let runs = runs((0..ROWS).map(|y| cover >> y & 1 != 0));
            let each =
                |(start, end): (usize, usize)| (end - start > 1).then(|| 12 + 320 * (end - start));
            runs.into_iter().map(each).sum::<Option<usize>>()
        };
        let cheapest = covers(changed, ROWS).filter_map(cost).min().unwrap();
        assert_eq!(bytes(&canvas.frame(&mut driver)), cheapest, "{changed:013b} at {top}");
    }
}

/// The cheapest bands of windows, where a band costs 5 bytes and each window 6 more.
fn bands_and_windows(changed: &[Vec<bool>]) -> usize {
    let mut best = vec![0];
    for bottom in 1..=changed.len() {
        let mut columns = vec![false; changed[0].len()];
        let band = |top: usize| {
            columns.iter_mut().zip(&changed[top]).for_each(|(column, set)| *column |= set);
            let (runs, column) = (runs(columns.iter().copied()), 2 * (bottom - top));
            let pixels: usize = runs.iter().map(|(start, end)| (end - start) * column).sum();
            let gaps: usize = runs.windows(2).map(|r| ((r[1].0 - r[0].1) * column).min(6)).sum();
            best[top] + if runs.is_empty() { 0 } else { 11 + pixels + gaps }
        };
        let cheapest = (0..bottom).rev().map(band).min().unwrap();
        best.push(cheapest);
    }
    best[changed.len()]
}

#[test]
fn windows_match_bands_by_dynamic_programming() {
    let model = panels::st7789(Depth::Rgb565, (150, 60)).model;
    let (mut rig, mut random) = (Rig::new(&model, Room::Ample), Random(5));
    let (mut driver, mut canvas) = rig.start();
    for _ in 0..60 {
        let before: Vec<Vec<_>> =
            (0..60).map(|y| (0..150).map(|x| canvas.rgb(x, y)).collect()).collect();
        canvas.scribble(&mut random);
        let changed: Vec<Vec<_>> =
            (0..60).map(|y| (0..150).map(|x| canvas.rgb(x, y) != before[y][x]).collect()).collect();
        let (sent, reference) = (bytes(&canvas.frame(&mut driver)), bands_and_windows(&changed));
        assert!(sent <= reference, "{sent} bytes, where {reference} would do");
    }
}

#[test]
fn dear_transfers_are_fewer_and_never_slower_than_the_whole_frame() {
    let colour = panels::st7789(Depth::Rgb565, (45, 70));
    for mut panel in [panels::st7567(), panels::ssd1306(), colour, panels::ssd1322()] {
        let mut transfers = Vec::new();
        for cost_ns in [0, 20_000, 3_000_000] {
            panel.model.link.transfer_cost_ns = cost_ns;
            let (mut rig, mut random) = (Rig::new(&panel.model, Room::Ample), Random(6));
            let cost = Cost::of(Section(&rig.plan)).unwrap();
            let time = |events: Vec<OwnedEvent>| -> u64 {
                events.iter().map(|event| cost.nanos(&event.as_event())).sum()
            };
            let (mut driver, mut canvas) = rig.start();
            let mut count = 0;
            for round in 0..12 {
                (0..round * 3).for_each(|_| canvas.scribble(&mut random));
                let events = canvas.frame(&mut driver);
                count +=
                    events.iter().filter(|event| event.as_event().transfer().is_some()).count();
                driver.repaint();
                // The whole frame, with its addressing.
                let whole = time(canvas.frame(&mut driver)) + 4 * u64::from(cost_ns) + 10_000;
                assert!(time(events) <= whole);
            }
            transfers.push(count);
        }
        assert!(transfers[0] > transfers[1] && transfers[1] > transfers[2], "{transfers:?}");
    }
}

#[test]
fn a_window_that_would_be_gathered_in_many_dear_transfers_yields_to_the_whole_frame() {
    let mut model = panels::st7789(Depth::Rgb565, (240, 100)).model;
    model.link.transfer_cost_ns = 1_000_000;
    let mut rig = Rig::new(&model, Room::Shadow);
    let (mut driver, mut canvas) = rig.start();
    (0..100).for_each(|y| (1..240).for_each(|x| canvas.set(x, y, WHITE)));
    let events = canvas.frame(&mut driver);
    assert_eq!(events.iter().filter(|event| event.as_event().transfer().is_some()).count(), 2);
}
