//! A blurred copy of a picture, for glow and shadow.

use super::{Color, mix};

pub struct Halo {
    width: usize,
    height: usize,
    colors: Vec<Color>,
}

impl Halo {
    /// Blurs by about `reach` pixels.
    pub fn new(
        width: usize,
        height: usize,
        reach: f32,
        color: impl Fn(usize, usize) -> Color,
    ) -> Self {
        let mut colors: Vec<Color> =
            (0..width * height).map(|at| color(at % width, at / width)).collect();
        // Smoothing forwards and then backwards gives a sharp core and a long tail, as scattered light has.
        let keep = reach / (reach + 1.0);
        for (step, length, line_step, lines) in
            [(1, width, width, height), (width, height, 1, width)]
        {
            for start in (0..lines).map(|line| line * line_step) {
                let mut carried = [0.0; 3];
                for at in (0..length).chain((0..length).rev()).map(|along| start + along * step) {
                    // Left to fade, a value would become subnormal, which is very slow.
                    carried = mix(colors[at], carried, keep)
                        .map(|level| if level < 1e-4 { 0.0 } else { level });
                    colors[at] = carried;
                }
            }
        }
        Self { width, height, colors }
    }

    /// The colour at a position, between the centres of the four pixels around it.
    pub fn at(&self, x: f32, y: f32) -> Color {
        let between = |position: f32, size: usize| {
            let position = (position - 0.5).max(0.0);
            let before = (position as usize).min(size - 1);
            (before, (before + 1).min(size - 1), (position - before as f32).min(1.0))
        };
        let ((left, right, across), (top, bottom, down)) =
            (between(x, self.width), between(y, self.height));
        let row = |row: usize| {
            mix(self.colors[row * self.width + left], self.colors[row * self.width + right], across)
        };
        mix(row(top), row(bottom), down)
    }
}
