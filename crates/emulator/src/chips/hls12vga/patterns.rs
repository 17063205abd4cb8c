//! The self-test pictures. The sheet only names them, so their sizes and greys are a guess.

use super::{HEIGHT, WIDTH};
use crate::picture::level;

const SQUARE: usize = 80;

pub fn draw(pattern: u8, y: usize, row: &mut [u8]) {
    let step = |index: usize, steps: usize| (index * 255 / (steps - 1)) as u8;
    for (x, pixel) in row.iter_mut().enumerate() {
        let diagonal = x * HEIGHT / WIDTH;
        let on_cross = y == diagonal || y == HEIGHT - 1 - diagonal;
        *pixel = match pattern {
            1 => level(on_cross),
            2 => level(!on_cross),
            3 => step((x * 8 / WIDTH + y * 8 / HEIGHT) % 8, 8),
            4 => step(x * 10 / WIDTH, 10),
            5 => step(y * 10 / HEIGHT, 10),
            6 => level((x / SQUARE + y / SQUARE).is_multiple_of(2)),
            // The outermost ring, open at its corners.
            _ => level((x == 0 || x == WIDTH - 1) != (y == 0 || y == HEIGHT - 1)),
        };
    }
}
