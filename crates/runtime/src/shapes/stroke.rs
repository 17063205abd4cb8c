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
    let columns = reached(ax.min(bx), ax.max(bx), thickness);
    let rows = reached(ay.min(by), ay.max(by), thickness);
    Rect::from_edges(columns.start, rows.start, columns.end, rows.end)
}

/// The same along one axis.
#[inline]
fn reached(low: i32, high: i32, thickness: i32) -> Range<i32> {
    let reach = thickness * PIXEL / 2;
    (low - reach) >> 4..(high + reach + PIXEL - 1) >> 4
}

/// Inks from each point that `near` gives for some columns to the next. A missing point is a gap.
pub fn paint(
    surface: &mut Surface<'_>,
    area: Rect,
    thickness: i32,
    near: &dyn Fn(Rect) -> Range<usize>,
    point: &dyn Fn(usize) -> Option<Point>,
) {
    let (area, crisp) = (area.intersection(surface.clip()), !surface.blends());
    let mut left = i32::from(area.left);
    while left < area.right.into() {
        let right = (left + BLOCK_WIDTH as i32).min(area.right.into());
        let near = near(Rect { left: left as i16, right: right as i16, ..area });
        let (mut highest, mut lowest) = (i32::MAX / 2, i32::MIN / 2);
        for [_, y] in (near.start..near.end + 1).filter_map(point) {
            (highest, lowest) = (highest.min(y), lowest.max(y));
        }
        let rows = reached(highest, lowest, thickness);
        let (mut top, end) = (rows.start.max(area.top.into()), rows.end.min(area.bottom.into()));
        while top < end {
            let bottom = end.min(top + BLOCK_HEIGHT as i32);
            let mut block =
                Block { columns: left..right, rows: top..bottom, coverage: [[0; _]; _] };
            let (mut before, mut from) =
                (near.start.checked_sub(1).and_then(point), point(near.start));
            for index in near.clone() {
                let to = point(index + 1);
                if let Some(from) = from {
                    block.cover(
                        [before.unwrap_or(from), from, to.unwrap_or(from)],
                        thickness,
                        crisp,
                    );
                }
                (before, from) = (from, to);
            }
            let (height, data) = ((bottom - top) as u16, block.coverage.as_flattened());
            surface.stencil(
                left,
                top,
                Stencil { width: BLOCK_WIDTH as u16, height, smooth: true, data },
            );
            top = bottom;
        }
        left = right;
    }
}

struct Block {
    columns: Range<i32>,
    rows: Range<i32>,
    coverage: [[u8; BLOCK_WIDTH]; BLOCK_HEIGHT],
}

impl Block {
    /// Covers the segment from `start` to `end`, and the wedge between it and the one from `before`.
    ///
    /// Only such wedges are round, so a gentle bend needs hardly any distances worked out.
    fn cover(
        &mut self,
        [before, start, end]: [Point; 3],
        thickness: i32,
        crisp: bool,
    ) -> Option<()> {
        let inked = |axis: usize, within: &Range<i32>| {
            let all = reached(start[axis].min(end[axis]), start[axis].max(end[axis]), thickness);
            Some(all.start.max(within.start)..all.end.min(within.end))
                .filter(|part| !part.is_empty())
        };
        let (rows, columns) = (inked(1, &self.rows)?, inked(0, &self.columns)?);
        let delta = [end[0] - start[0], end[1] - start[1]];
        // Measuring along the shorter axis gives a thin crisp line exactly one pixel a step.
        let length = if crisp && thickness <= 1 {
            delta[0].abs().max(delta[1].abs())
        } else {
            hypotenuse(delta[0], delta[1])
        };
        let (length, half_thickness) = (length.max(1), thickness * PIXEL / 2);
        let (edge, per_length) =
            (i64::from(half_thickness) * i64::from(length), (1 << 28) / length);
        let reach = edge + i64::from(length * PIXEL / 2);
        let [dx, dy] = delta.map(i64::from);
        let arrival = [start[0] - before[0], start[1] - before[1]].map(i64::from);
        let first = (columns.start - self.columns.start) as usize;
        for row in rows {
            let (mut x, y) = (centre(columns.start) - start[0], centre(row) - start[1]);
            // Both are distances from the start, times the length.
            let mut across = i64::from(x) * dy - i64::from(y) * dx;
            let mut along = i64::from(x) * dx + i64::from(y) * dy;
            let pixels = self.coverage.get_mut((row - self.rows.start) as usize)?;
            for pixel in pixels.get_mut(first..first + columns.len())? {
                let inside = reach - across.abs();
                if inside > 0 {
                    if along <= 0 {
                        if i64::from(x) * arrival[0] + i64::from(y) * arrival[1] >= 0 {
                            *pixel = round_end(x, y, half_thickness, crisp).max(*pixel);
                        }
                    } else if along <= dx * dx + dy * dy {
                        let coverage = match crisp {
                            true => 255 * u8::from((-edge..edge).contains(&across)),
                            false => ((inside * i64::from(per_length)) >> 24).min(255) as u8,
                        };
                        *pixel = coverage.max(*pixel);
                    }
                }
                x += PIXEL;
                (across, along) = (across + dy * i64::from(PIXEL), along + dx * i64::from(PIXEL));
            }
        }
        Some(())
    }
}

fn centre(pixel: i32) -> i32 {
    pixel * PIXEL + PIXEL / 2
}

#[cold]
fn round_end(x: i32, y: i32, half_thickness: i32, crisp: bool) -> u8 {
    let coverage = ((half_thickness + PIXEL / 2 - hypotenuse(x, y)) * 16).clamp(0, 255) as u8;
    if crisp { (coverage as i8 >> 7) as u8 } else { coverage }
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
