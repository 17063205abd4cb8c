//! Fills outlines for 1-bit panels, by the rule that TrueType hints are written for: a pixel is lit
//! if its centre is inside, and a stroke that passes between two centres lights the nearer one.
//! Cutting grey coverage at half would break thin strokes.

use super::polygon::{Bounds, Polygon};
use crate::raster::Raster;

pub fn fill(polygon: &Polygon, bounds: Bounds) -> Raster {
    let Bounds { left, top, width, height } = bounds;
    let mut coverage = vec![0; width * height];
    let mut dropouts = Vec::new();
    for (axis, length, step, line_step) in [(0, width, 1, width), (1, height, width, 1)] {
        for (line, from, to) in spans(polygon, bounds, axis) {
            let index = |along: usize| line * line_step + along.min(length - 1) * step;
            let (first, end) = ((from - 0.5).ceil() as usize, (to + 0.5) as usize);
            if first < end {
                (first..end).for_each(|along| coverage[index(along)] = 255);
            } else if to > from {
                let nearest = index(((from + to) / 2.0) as usize);
                dropouts.push((nearest, [index(first.saturating_sub(1)), index(first)]));
            }
        }
    }
    for (nearest, neighbours) in dropouts {
        if neighbours.iter().all(|&index| coverage[index] == 0) {
            coverage[nearest] = 255;
        }
    }
    Raster { advance: 0, left, top, width, height, coverage }
}

/// Where the centre line of each row (axis 0) or column (axis 1) is inside the polygon.
fn spans(polygon: &Polygon, bounds: Bounds, axis: usize) -> Vec<(usize, f32, f32)> {
    let origin = [bounds.left as f32, bounds.top as f32];
    let local = |point: [f32; 2]| [axis, 1 - axis].map(|axis| point[axis] - origin[axis]);
    let mut crossings = Vec::new();
    for ([x0, y0], [x1, y1]) in polygon.edges().map(|(from, to)| (local(from), local(to))) {
        let first_line = |y: f32| (y - 0.5).ceil() as usize;
        for line in first_line(y0.min(y1))..first_line(y0.max(y1)) {
            let x = x0 + (line as f32 + 0.5 - y0) * (x1 - x0) / (y1 - y0);
            crossings.push((line, x, if y1 > y0 { 1 } else { -1 }));
        }
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut spans, mut winding, mut from) = (Vec::new(), 0, 0.0);
    for (line, x, turn) in crossings {
        if winding == 0 {
            from = x;
        }
        winding += turn;
        if winding == 0 {
            spans.push((line, from, x));
        }
    }
    spans
}
