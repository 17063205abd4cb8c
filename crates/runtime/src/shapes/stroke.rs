//! Lines through points, with round ends and joints. Positions are in sixteenths of a pixel.

use core::ops::Range;

use pixplan_plan::Rect;

use crate::surface::{Stencil, Surface};

/// Sixteenths in a pixel.
pub const PIXEL: i32 = 16;

/// Coverage is gathered in blocks of this size on the stack, so that a joint is inked only once.
const BLOCK_WIDTH: usize = 16;
const BLOCK_HEIGHT: usize = 16;

pub type Point = [i32; 2];

/// The pixels that a line of this thickness between two points can ink.
pub fn bounds([ax, ay]: Point, [bx, by]: Point, thickness: i32) -> Rect {
    let reach = thickness * PIXEL / 2;
    let (first, last) =
        (|low: i32| (low - reach) >> 4, |high: i32| (high + reach + PIXEL - 1) >> 4);
    Rect::from_edges(first(ax.min(bx)), first(ay.min(by)), last(ax.max(bx)), last(ay.max(by)))
}

/// Inks the segments that `near` says may touch a range of columns. `segment` gives their ends.
pub fn paint(
    surface: &mut Surface<'_>,
    area: Rect,
    thickness: i32,
    near: &dyn Fn(Rect) -> Range<usize>,
    segment: &dyn Fn(usize) -> Option<[Point; 2]>,
) {
    let area = area.intersection(surface.clip());
    let mut left = i32::from(area.left);
    while left < area.right.into() {
        let strip = Rect::new(left, area.top.into(), BLOCK_WIDTH as i32, area.height() as i32)
            .intersection(area);
        let segments = near(strip).filter_map(segment);
        let inked = segments.clone().fold(Rect::default(), |inked, [a, b]| {
            inked.union(bounds(a, b, thickness).intersection(strip))
        });
        let mut top = i32::from(inked.top);
        while top < inked.bottom.into() {
            let block =
                Rect::new(left, top, BLOCK_WIDTH as i32, BLOCK_HEIGHT as i32).intersection(inked);
            let mut rows = [[0; BLOCK_WIDTH]; BLOCK_HEIGHT];
            for [a, b] in segments.clone() {
                let part = bounds(a, b, thickness).intersection(block);
                if !part.is_empty() {
                    Segment::new(a, b, thickness, surface.is_mono()).cover(
                        part,
                        [left, top],
                        &mut rows,
                    );
                }
            }
            let stencil = Stencil {
                width: BLOCK_WIDTH as u16,
                height: block.height() as u16,
                smooth: true,
                data: rows.as_flattened(),
            };
            surface.stencil(left, top, stencil);
            top += BLOCK_HEIGHT as i32;
        }
        left += BLOCK_WIDTH as i32;
    }
}

struct Segment {
    start: Point,
    delta: Point,
    /// What the cross product is divided by to give a distance from the line.
    length: i32,
    half_thickness: i32,
    crisp: bool,
}

impl Segment {
    fn new(start: Point, [x, y]: Point, thickness: i32, crisp: bool) -> Self {
        let delta = [x - start[0], y - start[1]];
        // Measuring along the shorter axis gives a thin crisp line exactly one pixel a step.
        let length = if crisp && thickness <= 1 {
            delta[0].abs().max(delta[1].abs())
        } else {
            hypotenuse(delta[0], delta[1])
        };
        Self { start, delta, length: length.max(1), half_thickness: thickness * PIXEL / 2, crisp }
    }

    fn cover(&self, part: Rect, [left, top]: Point, rows: &mut [[u8; BLOCK_WIDTH]]) -> Option<()> {
        let [dx, dy] = self.delta.map(i64::from);
        let (length_squared, length) = (dx * dx + dy * dy, i64::from(self.length));
        let (edge, reach) = (
            i64::from(self.half_thickness) * length,
            i64::from(self.half_thickness + PIXEL / 2) * length,
        );
        let per_length = i64::from((1_u32 << 28) / self.length as u32);
        let columns =
            (i32::from(part.left) - left) as usize..(i32::from(part.right) - left) as usize;
        for row in i32::from(part.top)..part.bottom.into() {
            let mut x = i32::from(part.left) * PIXEL + PIXEL / 2 - self.start[0];
            let y = row * PIXEL + PIXEL / 2 - self.start[1];
            let mut across = i64::from(x) * dy - i64::from(y) * dx;
            for pixel in rows.get_mut((row - top) as usize)?.get_mut(columns.clone())? {
                if across.abs() < reach {
                    let along = i64::from(x) * dx + i64::from(y) * dy;
                    let coverage = if along <= 0 {
                        self.cap(x, y)
                    } else if along >= length_squared {
                        self.cap(x - self.delta[0], y - self.delta[1])
                    } else if self.crisp {
                        if (-edge..edge).contains(&across) { 255 } else { 0 }
                    } else {
                        (((reach - across.abs()) * per_length) >> 24).min(255) as u8
                    };
                    *pixel = coverage.max(*pixel);
                }
                (x, across) = (x + PIXEL, across + dy * i64::from(PIXEL));
            }
        }
        Some(())
    }

    fn cap(&self, x: i32, y: i32) -> u8 {
        let coverage =
            ((self.half_thickness + PIXEL / 2 - hypotenuse(x, y)) * 16).clamp(0, 255) as u8;
        if self.crisp { (coverage as i8 >> 7) as u8 } else { coverage }
    }
}

/// Within a part in a thousand, or one unit.
fn hypotenuse(x: i32, y: i32) -> i32 {
    let (long, short) =
        (x.unsigned_abs().max(y.unsigned_abs()), x.unsigned_abs().min(y.unsigned_abs()));
    // Scaled down so that the squares fit a word.
    let scale = 17_u32.saturating_sub(long.leading_zeros());
    let (long, short) = (long >> scale, short >> scale);
    let guess = long.max(long - long / 8 + short / 2).max(1);
    (((guess + (long * long + short * short) / guess) / 2) << scale) as i32
}
