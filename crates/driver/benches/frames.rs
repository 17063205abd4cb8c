//! The driver's own time for typical updates, with a painter that only copies.
//!
//! `cargo bench -p pixplan-driver [-- NAME]`. For instructions, run the binary under
//! `valgrind --tool=callgrind --toggle-collect='*measured_frame' --toggle-collect='*TileSource>::paint'`.

#[expect(dead_code, reason = "shared with the tests")]
#[path = "../tests/driver/panels.rs"]
mod panels;
#[expect(dead_code, reason = "shared with the tests")]
#[path = "../tests/driver/rig.rs"]
mod rig;

use std::hint::black_box;
use std::time::{Duration, Instant};

use pixplan_bus::Event;
use pixplan_driver::Driver;
use pixplan_plan::model::driver::{self as model, Addressing, Format, Step, Turn};
use pixplan_plan::{Depth, Rect};
use rig::{Canvas, Random, Rig, Room};

const STEPS: usize = 50;

type Update = fn(&mut Driver<'_>, &mut Canvas, usize);

/// Redraws a cell of text with strokes that depend on the step.
fn glyph(canvas: &mut Canvas, cell: Rect, step: usize) {
    let mut random = Random(step as u64);
    let (width, height) = (cell.width(), cell.height());
    let (across, down) = (1 + random.below(height * 7 / 10), random.below(width - 1));
    for (x, y) in (0..width - 1).flat_map(|x| (1..height * 8 / 10).map(move |y| (x, y))) {
        let level = if x == down || y == across { 255 } else { 0 };
        canvas.set(cell.left as usize + x, cell.top as usize + y, [level; 3]);
    }
    canvas.damage = Default::default();
    canvas.damage.add(cell);
}

/// A smooth line of 60 points in 300x70 pixels, which moves left by one point.
fn chart(_: &mut Driver<'_>, canvas: &mut Canvas, step: usize) {
    let (mut random, mut level) = (Random(1), 35.0_f32);
    let walk = |_| {
        level = (level + random.below(15) as f32 - 7.0).clamp(2.0, 67.0);
        level
    };
    let points: Vec<_> = (0..step + 61).map(walk).skip(step).collect();
    for (x, y) in (0..300).flat_map(|x| (0..70).map(move |y| (x, y))) {
        let slope = (points[x / 5 + 1] - points[x / 5]) / 5.0;
        let distance = (points[x / 5] + slope * (x % 5) as f32 - y as f32).abs() / slope.hypot(1.0);
        canvas.set(10 + x, 160 + y, [0, (255.0 * (1.5 - distance)) as u8, 0]);
    }
    canvas.damage.add(Rect::new(10, 160, 300, 70));
}

#[inline(never)]
fn measured_frame(driver: &mut Driver<'_>, canvas: &mut Canvas) -> (usize, usize) {
    let (mut bytes, mut transfers) = (0, 0);
    driver.begin_frame(&canvas.damage, 0);
    while let Some((event, _)) = driver.next(canvas).unwrap() {
        let written = match black_box(&event) {
            Event::Spi(transfer) => transfer.written(),
            Event::Scanout { bytes, .. } => bytes.len(),
            _ => continue,
        };
        (bytes, transfers) = (bytes + written, transfers + 1);
    }
    (bytes, transfers)
}

fn main() {
    let mono = panels::st7567().model;
    let colour = panels::st7789(Depth::Rgb565, (320, 240)).model;
    let mut turned = colour.clone();
    turned.memory.turn = Turn { transpose: true, flip_x: true, flip_y: false };
    let mut grey = panels::hls12vga().model;
    (grey.memory.depth, grey.memory.format) = (Depth::Gray256, Format::rows(Depth::Gray256, true));
    let mut video = panels::base((800, 600), Depth::Rgb888, Format::rgb(false), Addressing::Runs);
    video.update = vec![panels::write(vec![Step::Scanout { x: panels::X, y: panels::Y }])];

    let full: Update = |driver, _, _| driver.repaint();
    let same: Update = |_, canvas, _| canvas.damage_all();
    let cases: [(&str, &model::Driver, Update); 11] = [
        ("mono-tick", &mono, |_, canvas, step| glyph(canvas, Rect::new(122, 0, 6, 10), step)),
        ("mono-full", &mono, full),
        ("mono-same", &mono, same),
        ("colour-tick", &colour, |_, canvas, step| glyph(canvas, Rect::new(300, 4, 10, 19), step)),
        ("colour-chart", &colour, chart),
        ("colour-full", &colour, full),
        ("turned-full", &turned, full),
        ("grey-tick", &grey, |_, canvas, step| glyph(canvas, Rect::new(600, 8, 18, 33), step)),
        ("grey-full", &grey, full),
        ("video-full", &video, full),
        ("video-same", &video, same),
    ];
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    for ((name, model, update), room) in
        cases.iter().flat_map(|case| [Room::Ample, Room::Least].map(|room| (case, room)))
    {
        let name = format!("{name}-{room:?}").to_lowercase();
        if filter.as_ref().is_some_and(|filter| !name.contains(filter)) {
            continue;
        }
        let mut rig = Rig::new(model, room);
        let memory = rig.memory.len();
        let (mut driver, mut canvas) = rig.start();
        let (mut bytes, mut transfers, mut time) = (0, 0, Duration::ZERO);
        for step in 0..STEPS {
            update(&mut driver, &mut canvas, step);
            let start = Instant::now();
            let sent = measured_frame(&mut driver, &mut canvas);
            time += start.elapsed();
            (bytes, transfers) = (bytes + sent.0, transfers + sent.1);
            canvas.settle();
        }
        let (bytes, transfers, time) = (bytes / STEPS, transfers / STEPS, time / STEPS as u32);
        println!("{name:19} {bytes:6} B {transfers:4} transfers {time:9.1?} in {memory} B");
    }
}
