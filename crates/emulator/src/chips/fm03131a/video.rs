//! From video memory to the glass.

use super::STRIDE;
use super::registers::{Pattern, Registers};
use crate::chip::bit;
use crate::picture::{level, mirror, shift};
use crate::{Channels, Glass, Picture};

/// An input format. A pixel's bytes are in the order of the pins: the R, G and B lanes.
#[derive(Clone, Copy)]
pub enum Format {
    /// Y0 Cb Y1 Cr.
    Wide422,
    /// Cr Y Cb.
    Full444,
    Mono,
    Rgb,
    /// Cb Y0 Cr Y1, all on the G lane.
    Narrow422,
}

impl Format {
    pub fn from_code(code: u8) -> Option<Self> {
        let formats = [Self::Wide422, Self::Full444, Self::Mono, Self::Rgb, Self::Narrow422];
        formats.get(usize::from(code)).copied()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Wide422 => "16-bit YCbCr 4:2:2",
            Self::Full444 => "YCbCr 4:4:4",
            Self::Mono => "mono",
            Self::Rgb => "RGB",
            Self::Narrow422 => "8-bit YCbCr 4:2:2",
        }
    }

    pub fn pixel_size(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Wide422 | Self::Narrow422 => 2,
            Self::Full444 | Self::Rgb => 3,
        }
    }

    fn decode(self, bytes: &[u8], row: &mut [[u8; 3]]) {
        match self {
            Self::Rgb => row.as_flattened_mut().copy_from_slice(bytes),
            Self::Mono => row.iter_mut().zip(bytes).for_each(|(pixel, &y)| *pixel = [y; 3]),
            Self::Full444 => {
                for (pixel, &[cr, y, cb]) in row.iter_mut().zip(bytes.as_chunks().0) {
                    *pixel = to_rgb(y, cb, cr);
                }
            }
            Self::Wide422 | Self::Narrow422 => {
                for (pair, &[a, b, c, d]) in
                    row.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0)
                {
                    *pair = match self {
                        Self::Wide422 => [to_rgb(a, b, d), to_rgb(c, b, d)],
                        _ => [to_rgb(b, a, c), to_rgb(d, a, c)],
                    };
                }
            }
        }
    }
}

/// The SVGA060 sheet's equations for studio-range BT.601, in thousandths.
#[inline]
fn to_rgb(y: u8, cb: u8, cr: u8) -> [u8; 3] {
    let (y, cb, cr) = (i32::from(y) - 16, i32::from(cb) - 128, i32::from(cr) - 128);
    let add = |chroma: i32| ((1164 * y + chroma + 500) / 1000).clamp(0, 255) as u8;
    [add(1596 * cr), add(-813 * cr - 392 * cb), add(2017 * cb)]
}

/// The sheet only names the patterns, so their sizes and colours are a guess.
fn draw(pattern: &Pattern, y: usize, row: &mut [[u8; 3]]) {
    const BARS: [u8; 8] = [0b111, 0b110, 0b011, 0b010, 0b101, 0b100, 0b001, 0b000];
    const TILE: usize = 50;
    let colour = |bits: u8| [2, 1, 0].map(|index| level(bit(bits, index)));
    let ink = |inked: bool| colour(if inked { pattern.colour } else { 0 });
    let on_line = |at: usize| at % (pattern.width + pattern.space) < pattern.width;
    let width = row.len();
    for (x, pixel) in row.iter_mut().enumerate() {
        *pixel = match pattern.kind {
            1 => colour(BARS[x * 8 / width]),
            2 => [(x * 256 / width) as u8; 3],
            3 => ink((x / TILE + y / TILE).is_multiple_of(2)),
            4 => ink(on_line(x)),
            5 => ink(on_line(y)),
            _ => ink(on_line(x) || on_line(y)),
        };
    }
}

pub fn show(glass: Glass, size: [usize; 2], registers: &Registers, frame: &[u8]) -> Picture {
    let [width, height] = size;
    let curves = [0, 1, 2].map(|channel| registers.transfer_curve(channel));
    let is_linear = curves.iter().all(|curve| curve.iter().copied().eq(0..=255));
    let (flip_x, flip_y) = registers.flips();
    let [left, right, top, bottom] = registers.insets(size);
    let (right, bottom) = (right.max(0).unsigned_abs(), bottom.max(0).unsigned_abs());
    Picture::scan(glass, Channels::Rgb, width, |y, row| {
        let row = row.as_chunks_mut().0;
        let line = y.checked_add_signed(-top).filter(|&line| line < height && y + bottom < height);
        let Some(y) = line else { return };
        let y = mirror(y, height, flip_y);
        if let Some(pattern) = registers.pattern() {
            draw(&pattern, y, row);
        } else {
            let line = if registers.doubles_lines() { y & !1 } else { y };
            registers.format().decode(&frame[line * STRIDE..][..3 * width], row);
            shift(row, -registers.sampling_delay());
        }
        if !is_linear {
            for pixel in &mut *row {
                *pixel = [0, 1, 2].map(|channel| curves[channel][usize::from(pixel[channel])]);
            }
        }
        if flip_x {
            row.reverse();
        }
        shift(row, left);
        row[width.saturating_sub(right)..].fill([0; 3]);
    })
}
