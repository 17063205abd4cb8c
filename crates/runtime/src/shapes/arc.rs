//! Part of a ring. Angles are in tenths of a degree, and lengths in half pixels from its centre.

use pixplan_plan::MAX_SIDE;
use pixplan_plan::Rect;
use pixplan_plan::scene::ArcShape;

use super::sine::{SINE_ONE, sine};
use super::{NodeDamage, Painter, Placed, Shape, disc, ring};
use crate::surface::Surface;

pub static SHAPE: Shape = Shape { bounds, compare, paint, ..Shape::PLAIN };

const FULL_TURN: i32 = 3600;

/// Over this angle, an arc strays from its chord by less than 1/64 of its radius.
const DAMAGE_STEP: i32 = 200;

struct Arc {
    centre: [i32; 2],
    outer: i32,
    inner: i32,
    start: i32,
    sweep: i32,
    round: bool,
}

impl Arc {
    fn of(node: Placed<'_>) -> Option<Self> {
        let (shape, [x, y, start, sweep]) = (node.config::<ArcShape>()?, node.numbers());
        let outer = i32::from(shape.diameter.get().min(2 * MAX_SIDE));
        let inner = (outer - 2 * i32::from(shape.thickness.get())).max(0);
        Some(Self {
            centre: [2 * x + outer, 2 * y + outer],
            outer,
            inner,
            start,
            sweep: sweep.clamp(0, FULL_TURN),
            round: shape.round != 0,
        })
    }
}

/// The direction of an angle, [`SINE_ONE`] long.
fn direction(angle: i32) -> [i32; 2] {
    [sine(angle * 100), -sine(angle * 100 + 90_000)]
}

fn point(direction: [i32; 2], distance: i32) -> [i32; 2] {
    direction.map(|part| (part * distance + SINE_ONE / 2) >> SINE_ONE.ilog2())
}

fn bounds(node: Placed<'_>) -> Option<Rect> {
    let ([x, y, ..], diameter) = (node.numbers(), Arc::of(node)?.outer);
    Some(Rect::new(x, y, diameter, diameter))
}

/// A gauge that moves changes only between its old end and its new one.
fn compare(old: Placed<'_>, new: Placed<'_>, damage: &mut NodeDamage<'_>) -> Option<()> {
    let (old, new) = (Arc::of(old)?, Arc::of(new)?);
    (old.centre == new.centre && old.start == new.start).then_some(())?;
    // Near the centre, both edges pass through the same pixels, so any of them may change.
    let inner = if new.inner < 8 { -8 } else { new.inner };
    let margin = 4
        + new.outer / 64
        + if new.round { (new.outer - new.inner) / 2 + 1 } else { 0 }
        + (new.inner - inner).min(8);
    let (mut angle, last, mut area) =
        (old.sweep.min(new.sweep), old.sweep.max(new.sweep), Rect::default());
    while angle < last + DAMAGE_STEP {
        for distance in [inner, new.outer] {
            let [x, y] = point(direction(new.start + angle.min(last)), distance);
            let [x, y] = [x + new.centre[0], y + new.centre[1]];
            area = area.union(Rect::from_edges(
                (x - margin) >> 1,
                (y - margin) >> 1,
                (x + margin + 1) >> 1,
                (y + margin + 1) >> 1,
            ));
        }
        angle += DAMAGE_STEP;
    }
    damage.add(area);
    Some(())
}

fn paint(node: Placed<'_>, surface: &mut Surface<'_>, _: &mut dyn Painter) -> Option<()> {
    let arc = Arc::of(node).filter(|arc| arc.sweep > 0)?;
    let [start, middle, end] =
        [0, arc.sweep / 2, arc.sweep].map(|angle| direction(arc.start + angle));
    let caps = [start, end].map(|direction| point(direction, (arc.outer + arc.inner) / 2));
    let cap_radius = if arc.round { (arc.outer - arc.inner) / 2 } else { 0 };
    surface.shade(bounds(node)?, |x, y| {
        let (x, y) = (2 * x + 1 - arc.centre[0], 2 * y + 1 - arc.centre[1]);
        let covered = ring(arc.outer, arc.inner, x, y);
        if covered == 0 || arc.sweep == FULL_TURN {
            return covered;
        }
        let clockwise_of = |[dx, dy]: [i32; 2]| dx * y - dy * x;
        // Only the nearer edge matters. Its line is soft where it is the edge, and not behind the centre.
        let ([dx, dy], inside) = if clockwise_of(middle) < 0 {
            (start, clockwise_of(start))
        } else {
            (end, -clockwise_of(end))
        };
        let mut within = match dx * x + dy * y {
            0.. => (128 + inside / (SINE_ONE / 128)).clamp(0, 255),
            _ => 255 * i32::from(arc.sweep > FULL_TURN / 2),
        };
        for [cap_x, cap_y] in caps {
            within = within.max(disc(cap_radius, (x - cap_x).pow(2) + (y - cap_y).pow(2)).into());
        }
        covered.min(within as u8)
    });
    Some(())
}
