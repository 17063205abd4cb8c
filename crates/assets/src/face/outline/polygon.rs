//! A glyph's outline as straight edges, which all three rasterisers start from.

use skrifa::outline::OutlinePen;

/// In pixels from the pen, with y running down.
pub type Point = [f32; 2];

/// Far more than the most intricate ideograph has at the largest size.
const MOST_POINTS: usize = 30_000;
/// How far an edge may stray from its curve, in pixels.
const TOLERANCE: f32 = 1.0 / 32.0;

pub struct Polygon {
    pub contours: Vec<Vec<Point>>,
    scale: f32,
    reach: f32,
    points: usize,
    is_sane: bool,
}

/// The whole pixels around a polygon.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    pub left: i32,
    pub top: i32,
    pub width: usize,
    pub height: usize,
}

impl Polygon {
    /// An empty polygon, to be drawn in units of `scale` pixels and within `reach` pixels of the pen.
    pub fn new(scale: f32, reach: f32) -> Self {
        Self { contours: Vec::new(), scale, reach, points: 0, is_sane: true }
    }

    /// None if the outline is too large or too intricate to be a real glyph.
    pub fn bounds(&self) -> Option<Bounds> {
        let span = |axis: usize| {
            let values = || self.contours.iter().flatten().map(move |point| point[axis]);
            let low = values().reduce(f32::min).unwrap_or(0.0).floor() as i32;
            let high = values().reduce(f32::max).unwrap_or(0.0).ceil() as i32;
            (low, (high - low) as usize)
        };
        let ((left, width), (top, height)) = (span(0), span(1));
        self.is_sane.then_some(Bounds { left, top, width, height })
    }

    pub fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        self.contours
            .iter()
            .flat_map(|points| points.iter().copied().zip(points.iter().copied().cycle().skip(1)))
    }

    fn point(&self, x: f32, y: f32) -> Point {
        [x * self.scale, -y * self.scale]
    }

    fn push(&mut self, point: Point) {
        self.points += 1;
        self.is_sane &= self.points <= MOST_POINTS && point.iter().all(|n| n.abs() < self.reach);
        if let Some(contour) = self.contours.last_mut().filter(|_| self.is_sane) {
            contour.push(point);
        }
    }

    /// Adds a Bézier curve, whose first control point is replaced by the current position.
    fn curve<const N: usize>(&mut self, mut controls: [Point; N]) {
        let Some(&start) = self.contours.last().and_then(|contour| contour.last()) else { return };
        controls[0] = start;
        let bend = |three: &[Point]| -> f32 {
            (0..2).map(|axis| (three[0][axis] - 2.0 * three[1][axis] + three[2][axis]).abs()).sum()
        };
        // Wang's bound on the number of edges that keep within the tolerance.
        let most = controls.windows(3).map(bend).fold(0.0, f32::max);
        let steps = (most * ((N - 1) * (N - 2)) as f32 / (8.0 * TOLERANCE)).sqrt().min(64.0) as u16;
        for step in 1..=steps {
            let t = f32::from(step) / f32::from(steps + 1);
            let mut points = controls;
            for i in (1..N).rev().flat_map(|count| 0..count) {
                points[i] = [0, 1].map(|a| points[i][a] + (points[i + 1][a] - points[i][a]) * t);
            }
            self.push(points[0]);
        }
        self.push(controls[N - 1]);
    }
}

impl OutlinePen for Polygon {
    fn move_to(&mut self, x: f32, y: f32) {
        if self.is_sane {
            self.contours.push(Vec::new());
        }
        self.push(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(self.point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.curve([[0.0; 2], self.point(cx, cy), self.point(x, y)]);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.curve([[0.0; 2], self.point(cx0, cy0), self.point(cx1, cy1), self.point(x, y)]);
    }

    fn close(&mut self) {
        // A lone point is an anchor for hints or marks, not ink.
        self.contours.pop_if(|contour| contour.len() < 3);
    }
}
