//! Painted pixels become the panel's bytes.

use pixplan_plan::Depth;
use pixplan_plan::driver::{Memory, Mix};

use crate::area::copy;

const WORD: usize = size_of::<usize>();

/// The low bit of each byte of a word.
const LANES: usize = usize::MAX / 0xff;

/// One line of painted pixels, and how to pack it.
pub(crate) struct Line<'a> {
    pub memory: &'a Memory,
    pub mixes: &'a [Mix],
    pub depth: Depth,
    /// The line's first row of pixels, and all that follows.
    pub pixels: &'a [u8],
    /// The distance between rows, a whole number of words.
    pub stride: usize,
}

pub(crate) type Packer = fn(&Line<'_>, &mut [u8]) -> Option<()>;

impl Line<'_> {
    /// The low bits of a painted level that a grey panel drops.
    fn unused(&self) -> u32 {
        8 - u32::from(self.depth.bits().min(8))
    }

    /// The bits of a painted channel that a colour panel keeps.
    fn kept(&self) -> u8 {
        if self.depth == Depth::Rgb666 { 0xfc } else { 0xff }
    }
}

/// Columns of mono pixels, a word of them at a time.
pub(crate) fn pages(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let (height, top_high) = (usize::from(line.memory.cell_height), line.memory.shifts[0] != 0);
    let (from, words) = (line.pixels.as_chunks::<WORD>().0, to.len().div_ceil(WORD));
    // The row for each bit. A bit without one reads the first, and is cleared afterwards.
    let mut rows = [from; 8];
    for (bit, row) in rows.iter_mut().enumerate() {
        let index = if top_high { 7 - bit } else { bit };
        let start = if index < height { index * (line.stride / WORD) } else { 0 };
        *row = from.get(start..)?.get(..words)?;
    }
    let spare = 8_usize.saturating_sub(height) % 8;
    let used = LANES * if top_high { 0xff << spare & 0xff } else { 0xff >> spare };
    for (index, to) in (0..words).zip(to.chunks_mut(WORD)) {
        let mut cells = 0;
        for row in &rows {
            cells = cells >> 1 | usize::from_le_bytes(*row.get(index)?) & LANES << 7;
        }
        cells &= used;
        match to.first_chunk_mut() {
            Some(word) => *word = cells.to_le_bytes(),
            None => copy(to, &cells.to_le_bytes()),
        }
    }
    Some(())
}

/// Eight mono pixels side by side. A multiplication lines up the bits of each four.
pub(crate) fn bits(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let (gather, shifts) =
        if line.memory.shifts[0] == 0 { (0x0102_0408, [0, 4]) } else { (0x0804_0201, [4, 0]) };
    let nibble = |four| (u32::from_le_bytes(four) >> 7 & 0x0101_0101).wrapping_mul(gather) >> 24;
    for (byte, &[left, right]) in to.iter_mut().zip(line.pixels.as_chunks().0.as_chunks().0) {
        *byte = (nibble(left) << shifts[0] | nibble(right) << shifts[1]) as u8;
    }
    Some(())
}

/// Two grey pixels side by side.
pub(crate) fn pairs(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let ([first, second, ..], unused) = (line.memory.shifts, line.unused());
    for (byte, [left, right]) in to.iter_mut().zip(line.pixels.as_chunks().0) {
        *byte = left >> unused << (first % 8) | right >> unused << (second % 8);
    }
    Some(())
}

/// Any other cell of one byte.
pub(crate) fn cells(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let (width, unused) = (usize::from(line.memory.cell_width), line.unused());
    to.fill(0);
    for (index, shift) in line.memory.shifts.iter().enumerate() {
        let row = index.checked_div(width)?;
        if row < line.memory.cell_height.into() {
            let mut at = row * line.stride + index % width;
            for byte in &mut *to {
                *byte |= line.pixels.get(at)? >> unused << (shift % 8);
                at += width;
            }
        }
    }
    Some(())
}

pub(crate) fn rgb565(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let [bgr, low_byte_first, ..] = line.memory.shifts;
    for (to, &from) in to.as_chunks_mut().0.iter_mut().zip(line.pixels.as_chunks().0) {
        let mut pixel = u16::from_be_bytes(from);
        if bgr != 0 {
            pixel = pixel << 11 | pixel & 0x07e0 | pixel >> 11;
        }
        *to = if low_byte_first != 0 { pixel.to_le_bytes() } else { pixel.to_be_bytes() };
    }
    Some(())
}

/// Red, green and blue in any order.
pub(crate) fn channels(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let ([a, b, c, ..], kept) = (line.memory.shifts, line.kept());
    if [a, b, c] == [0, 1, 2] {
        to.iter_mut().zip(line.pixels).for_each(|(to, from)| *to = from & kept);
    } else {
        let (a, b, c) = (usize::from(a.min(2)), usize::from(b.min(2)), usize::from(c.min(2)));
        for (to, from) in to.as_chunks_mut().0.iter_mut().zip(line.pixels.as_chunks::<3>().0) {
            *to = [from[a] & kept, from[b] & kept, from[c] & kept];
        }
    }
    Some(())
}

/// Each byte a weighted sum of the cell's channels.
pub(crate) fn mixed(line: &Line<'_>, to: &mut [u8]) -> Option<()> {
    let (pixel_bytes, kept) = (line.depth.pixel_bytes(), line.kept());
    let cell = usize::from(line.memory.cell_width) * pixel_bytes;
    let (mut start, mut rest) = (0, to);
    while let Some((bytes, after)) = rest.split_at_mut_checked(line.memory.cell_bytes.max(1).into())
    {
        let rgb = |at: usize| match *line.pixels.get(at..at + pixel_bytes)? {
            [red, green, blue] => Some([red & kept, green & kept, blue & kept]),
            [grey, ..] => Some([grey; 3]),
            [] => None,
        };
        let levels = [rgb(start)?, rgb(start + cell - pixel_bytes)?];
        for (byte, mix) in bytes.iter_mut().zip(line.mixes) {
            let mut sum = mix.bias.get();
            for (weight, &level) in mix.weights.iter().zip(levels.as_flattened()) {
                sum = sum.wrapping_add(weight.get().wrapping_mul(level.into()));
            }
            *byte = (sum >> 16).clamp(0, 255) as u8;
        }
        (start, rest) = (start + cell, after);
    }
    Some(())
}
