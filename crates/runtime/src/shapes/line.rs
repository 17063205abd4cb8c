//! A straight line.

use pixplan_plan::Rect;
use pixplan_plan::scene::LineShape;

use super::stroke::{self, PIXEL, Point};
use super::{Painter, Placed, Shape};
use crate::surface::Surface;

pub static SHAPE: Shape = Shape { bounds, paint, ..Shape::PLAIN };

fn geometry(node: Placed<'_>) -> Option<([Point; 2], i32)> {
    let thickness = i32::from(node.config::<LineShape>()?.thickness.get());
    // An even thickness runs between pixels, so that a level line has sharp edges.
    let centre = if thickness % 2 == 1 { PIXEL / 2 } else { PIXEL };
    let [x, y, to_x, to_y] = node.numbers().map(|position| position * PIXEL + centre);
    Some(([[x, y], [to_x, to_y]], thickness))
}

fn bounds(node: Placed<'_>) -> Option<Rect> {
    let ([from, to], thickness) = geometry(node)?;
    Some(stroke::bounds(from, to, thickness))
}

fn paint(node: Placed<'_>, surface: &mut Surface<'_>, _: &mut dyn Painter) -> Option<()> {
    let (ends, thickness) = geometry(node)?;
    stroke::paint(surface, bounds(node)?, thickness, &|_| 0..2, &|index| ends.get(index).copied());
    Some(())
}
