//! Fills outlines with grey edges.

use zeno::{Command, Mask, PathBuilder};

use super::polygon::{Bounds, Polygon};
use crate::raster::Raster;

/// The finest grid on which the longest edge still fits TrueType's 16 bits.
const UNITS_PER_EM: i16 = 4000;

pub fn fill_hinted(polygon: &Polygon, bounds: Bounds) -> Raster {
    let Bounds { left, top, width, height } = bounds;
    let mut path: Vec<Command> = Vec::new();
    for contour in &polygon.contours {
        let mut points = contour.iter().map(|[x, y]| (x - left as f32, y - top as f32));
        path.move_to(points.next().unwrap_or_default());
        points.for_each(|point| _ = path.line_to(point));
        path.close();
    }
    let (coverage, _) = Mask::new(&path).size(width as u32, height as u32).render();
    Raster { advance: 0, left, top, width, height, coverage }
}

/// fontdue outlines every glyph of a font when it loads it, so it is given a font of just this one.
/// That also keeps damaged files away from its unchecked inner loops.
pub fn fill(polygon: &Polygon, em: f32) -> Option<Raster> {
    let settings =
        fontdue::FontSettings { scale: em, load_substitutions: false, ..Default::default() };
    let font = fontdue::Font::from_bytes(single_glyph_font(polygon, em), settings).ok()?;
    let (metrics, coverage) = font.rasterize_indexed(0, em);
    let fontdue::Metrics { xmin: left, ymin, width, height, .. } = metrics;
    Some(Raster { advance: 0, left, top: -ymin - height as i32, width, height, coverage })
}

/// The least TrueType file whose glyph 0 is the polygon.
fn single_glyph_font(polygon: &Polygon, em: f32) -> Vec<u8> {
    let words = |words: &[i16]| -> Vec<u8> { words.iter().flat_map(|w| w.to_be_bytes()).collect() };
    let points = || polygon.contours.iter().flatten();
    // The contour count, an unused bounding box, each contour's last point, and no instructions.
    let mut glyf = words(&[polygon.contours.len() as i16, 0, 0, 0, 0]);
    let mut last = -1;
    for contour in &polygon.contours {
        last += contour.len() as i16;
        glyf.extend(last.to_be_bytes());
    }
    glyf.extend([0, 0]);
    // Every point is on the outline, and is given as two full-length steps from the one before.
    glyf.extend(points().map(|_| 1));
    for (axis, sign) in [(0, 1.0), (1, -1.0)] {
        let mut previous = 0;
        for point in points() {
            let units = (point[axis] * sign * f32::from(UNITS_PER_EM) / em).round() as i16;
            glyf.extend((units - previous).to_be_bytes());
            previous = units;
        }
    }
    let loca = [0, glyf.len() as u32].map(u32::to_be_bytes).concat();
    let mut head = [0; 27];
    (head[0], head[9], head[25]) = (1, UNITS_PER_EM, 1); // Version, em, and 32-bit offsets.
    let tables = [
        (b"glyf", glyf),
        (b"head", words(&head)),
        (b"hhea", words(&[0; 18])),
        (b"loca", loca),
        (b"maxp", words(&[0, 0x5000, 1])),
    ];
    let mut file = words(&[1, 0, tables.len() as i16, 0, 0, 0]);
    let mut offset = file.len() + 16 * tables.len();
    for (tag, table) in &tables {
        file.extend(*tag);
        file.extend([0, offset as u32, table.len() as u32].map(u32::to_be_bytes).concat());
        offset += table.len();
    }
    file.extend(tables.into_iter().flat_map(|(_, table)| table));
    file
}
