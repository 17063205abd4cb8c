//! Glyphs and other masks, drawn down one strip of eight columns after another.

use super::Surface;
use super::blend::{EACH_BYTE, Eight, mix_565, mix_grays};

/// Without vectors it is quicker to mix RGB565 a pixel at a time, and skip those that need no mixing.
const HAS_VECTORS: bool = cfg!(any(target_feature = "sse2", target_feature = "neon"));

/// Copies of a byte that are nine bits apart have each its next lower bit at the top of a byte.
const SPREAD_BITS: Eight = 0x8040_2010_0804_0201;

/// Rows of coverage: a byte a pixel if smooth, and otherwise a bit, the leftmost high.
#[derive(Clone, Copy)]
pub struct Stencil<'s> {
    pub width: u16,
    pub height: u16,
    pub smooth: bool,
    /// May run on past the last row, which lets that be read a word at a time.
    pub data: &'s [u8],
}

/// What is left to draw of a strip.
struct Strip {
    rows: usize,
    /// The next row's place in the stencil, and the distance to the one after it.
    from: usize,
    from_stride: usize,
    /// The same in the tile.
    at: usize,
    stride: usize,
    /// 255 for each column that is to be drawn.
    inside: Eight,
}

impl Surface<'_> {
    /// Inks the pixels that a stencil covers.
    pub fn stencil(&mut self, x: i32, y: i32, stencil: Stencil<'_>) {
        let (Stencil { width, height, smooth, data }, clip) = (stencil, self.clip);
        let (left, right) =
            (x.max(clip.left.into()), (x + i32::from(width)).min(clip.right.into()));
        let (top, bottom) =
            (y.max(clip.top.into()), (y + i32::from(height)).min(clip.bottom.into()));
        if left >= right || top >= bottom {
            return;
        }
        let from_stride = if smooth { usize::from(width) } else { usize::from(width).div_ceil(8) };
        let (first_row, rows) = ((top - y) as usize * from_stride, (bottom - top) as usize);
        let (mut column, end) = ((left - x) as usize, (right - x) as usize);
        let (mut at, stride) = (self.offset(left, top), self.tile.stride);
        while column < end {
            let skipped = if smooth { 0 } else { column % 8 };
            let count = (8 - skipped).min(end - column);
            let from = first_row + if smooth { column } else { column / 8 };
            let inside = Eight::MAX >> (64 - 8 * count);
            let mut strip = Strip { rows, from, from_stride, at, stride, inside };
            let (pixels, [ink, low_ink, _]) = (&mut *self.tile.pixels, self.ink);
            match (self.opacity, self.pixel_bytes, smooth) {
                (255, 1, false) => strip.bits_on_grays(data, skipped, pixels, ink),
                (255, 1, true) => strip.coverage_on_grays(data, pixels, ink),
                (255, 2, true) if HAS_VECTORS => {
                    strip.coverage_on_565(data, pixels, u16::from_be_bytes([ink, low_ink]));
                }
                _ => {}
            }
            if strip.rows > 0 {
                self.finish(strip, data, (!smooth).then_some(skipped));
            }
            (column, at) = (column + count, at + count * self.pixel_bytes);
        }
    }

    /// Draws in any format, and where a word would reach past the stencil or the tile.
    #[inline(never)]
    fn finish(&mut self, mut strip: Strip, data: &[u8], skipped_bits: Option<usize>) {
        while strip.rows > 0 {
            let rest = data.get(strip.from..).unwrap_or_default();
            let eight = match (skipped_bits, rest.first_chunk()) {
                (Some(skipped), _) => expand(rest.first().map_or(0, |&bits| bits), skipped),
                (None, Some(bytes)) => Eight::from_le_bytes(*bytes),
                _ => rest.iter().rev().fold(0, |eight, &byte| eight << 8 | Eight::from(byte)),
            };
            if eight & strip.inside != 0 {
                self.put(strip.at, eight & strip.inside);
            }
            strip.step();
        }
    }
}

impl Strip {
    #[inline(always)]
    fn step(&mut self) {
        (self.from, self.at) = (self.from + self.from_stride, self.at + self.stride);
        self.rows -= 1;
    }

    /// Draws rows for as long as the stencil has `FROM` bytes and the tile `TO`.
    #[inline(always)]
    fn draw<const FROM: usize, const TO: usize>(
        &mut self,
        data: &[u8],
        pixels: &mut [u8],
        put: impl Fn(&[u8; FROM], &mut [u8; TO]),
    ) -> Option<()> {
        // Against these, one comparison checks a whole word.
        let (last_from, last_at) = (data.len().checked_sub(FROM)?, pixels.len().checked_sub(TO)?);
        while self.rows > 0 && self.from <= last_from && self.at <= last_at {
            put(
                data.get(self.from..)?.first_chunk()?,
                pixels.get_mut(self.at..)?.first_chunk_mut()?,
            );
            self.step();
        }
        Some(())
    }

    #[inline]
    fn bits_on_grays(&mut self, data: &[u8], skipped: usize, pixels: &mut [u8], ink: u8) {
        let (inside, ink) = (self.inside, Eight::from(ink) * EACH_BYTE);
        self.draw(data, pixels, |&[bits], grays| {
            let under = Eight::from_le_bytes(*grays);
            *grays = (under ^ (under ^ ink) & inside & expand(bits, skipped)).to_le_bytes();
        });
    }

    #[inline]
    fn coverage_on_grays(&mut self, data: &[u8], pixels: &mut [u8], ink: u8) {
        let inside = self.inside;
        self.draw(data, pixels, |&coverage, grays| {
            let (eight, under) =
                (Eight::from_le_bytes(coverage) & inside, Eight::from_le_bytes(*grays));
            if ink == 255 && under & inside == 0 {
                *grays = (under | eight).to_le_bytes();
            } else {
                mix_grays(grays, ink, &eight.to_le_bytes());
            }
        });
    }

    #[inline(never)]
    fn coverage_on_565(&mut self, data: &[u8], pixels: &mut [u8], ink: u16) {
        let inside = self.inside.to_le_bytes();
        self.draw(data, pixels, |coverage: &[u8; 8], colors| {
            mix_565(
                colors,
                ink,
                core::array::from_fn(|lane| (coverage[lane] & inside[lane]).into()),
            );
        });
    }
}

/// Turns each bit after the `skipped` high ones into a byte of 0 or 255, the first into the low byte.
#[inline(always)]
fn expand(bits: u8, skipped: usize) -> Eight {
    (Eight::from(bits << (skipped % 8)).wrapping_mul(SPREAD_BITS) >> 7 & EACH_BYTE) * 255
}
