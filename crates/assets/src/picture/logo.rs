//! Tells a pattern of dots from a picture of light and dark.

use image::{Rgba, RgbaImage};

#[derive(Clone, Copy, PartialEq)]
enum Dot {
    White,
    Black,
    Clear,
}

fn dot(&Rgba([red, green, blue, alpha]): &Rgba<u8>) -> Option<Dot> {
    match [red, green, blue] {
        _ if alpha < 128 => Some(Dot::Clear),
        [255, 255, 255] => Some(Dot::White),
        [0, 0, 0] => Some(Dot::Black),
        _ => None,
    }
}

/// Whether it holds only white marks on a black or clear ground, as logos for 1-bit displays do.
pub fn is_logo<'f>(frames: impl Iterator<Item = &'f RgbaImage>) -> bool {
    let (mut whole, mut edge) = ([0_u64; 3], [0_u64; 3]);
    for frame in frames {
        for (x, y, pixel) in frame.enumerate_pixels() {
            let Some(dot) = dot(pixel) else { return false };
            let is_edge = x == 0 || y == 0 || x + 1 == frame.width() || y + 1 == frame.height();
            whole[dot as usize] += 1;
            edge[dot as usize] += u64::from(is_edge);
        }
    }
    match whole {
        [0, ..] => false,
        // A bold mark may cover most of the picture, and a frame all of its edge.
        [white, black, 0] => white < black || edge[Dot::White as usize] < edge[Dot::Black as usize],
        [white, black, _] => white > black,
    }
}
