//! Painted pixels become the panel's bytes.

use pixplan_plan::Depth;
use pixplan_plan::driver::{Memory, Mix, packing};

const WORD: usize = size_of::<usize>();

/// The low bit of each byte of a word.
const LANES: usize = usize::MAX / 0xff;

/// Packs one line. `from` starts at its first row of pixels, and its rows are `stride` apart, which
/// is a whole number of words.
pub(crate) fn line(
    memory: &Memory,
    mixes: &[Mix],
    depth: Depth,
    from: &[u8],
    stride: usize,
    to: &mut [u8],
) -> Option<()> {
    let [first, second, third, ..] = memory.shifts;
    let keep = if depth == Depth::Rgb666 { 0xfc } else { 0xff };
    match memory.packing {
        packing::CELLS => {
            let unused = 8 - u32::from(depth.bits().min(8));
            match (memory.cell_width, memory.cell_height, memory.shifts) {
                (1, ..) => pages(memory, unused, from, stride, to)?,
                (8, 1, [7, 6, 5, 4, 3, 2, 1, 0]) => bits(0x0804_0201, [4, 0], from, to),
                (8, 1, [0, 1, 2, 3, 4, 5, 6, 7]) => bits(0x0102_0408, [0, 4], from, to),
                (2, 1, _) => {
                    for (byte, [a, b]) in to.iter_mut().zip(from.as_chunks().0) {
                        *byte = a >> unused << (first % 8) | b >> unused << (second % 8);
                    }
                }
                _ => cells(memory, unused, from, stride, to)?,
            }
        }
        packing::RGB565 => {
            for (to, &from) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
                let mut pixel = u16::from_be_bytes(from);
                if first != 0 {
                    pixel = pixel << 11 | pixel & 0x07e0 | pixel >> 11;
                }
                *to = if second != 0 { pixel.to_le_bytes() } else { pixel.to_be_bytes() };
            }
        }
        packing::CHANNELS if [first, second, third] == [0, 1, 2] => {
            to.iter_mut().zip(from).for_each(|(to, from)| *to = from & keep);
        }
        packing::CHANNELS => {
            let [a, b, c] = [first.min(2), second.min(2), third.min(2)].map(usize::from);
            for (to, from) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks::<3>().0) {
                *to = [from[a] & keep, from[b] & keep, from[c] & keep];
            }
        }
        _ => mixed(memory, mixes, depth.tile_bytes(), keep, from, to)?,
    }
    Some(())
}

/// Cells that are one pixel wide, a word of them at a time.
fn pages(memory: &Memory, unused: u32, from: &[u8], stride: usize, to: &mut [u8]) -> Option<()> {
    let shifts = memory.shifts.get(..memory.cell_height.into())?;
    let used = LANES * (0xff << unused & 0xff);
    let (from, _) = from.as_chunks::<WORD>();
    let word = |mut at: usize| {
        let mut cells = 0;
        for &shift in shifts {
            // A pixel's bits only move down within their own byte.
            let down = unused.wrapping_sub(shift.into());
            cells |= (usize::from_le_bytes(*from.get(at)?) & used).wrapping_shr(down);
            at += stride / WORD;
        }
        Some(cells.to_le_bytes())
    };
    let (words, rest) = to.as_chunks_mut::<WORD>();
    for (at, cells) in words.iter_mut().enumerate() {
        *cells = word(at)?;
    }
    if !rest.is_empty() {
        rest.iter_mut().zip(word(words.len())?).for_each(|(to, cell)| *to = cell);
    }
    Some(())
}

/// Eight mono pixels side by side. A multiplication by `gather` lines up the bits of each four.
fn bits(gather: u32, shifts: [u32; 2], from: &[u8], to: &mut [u8]) {
    let nibble = |four| (u32::from_le_bytes(four) >> 7 & 0x0101_0101).wrapping_mul(gather) >> 24;
    for (byte, &[left, right]) in to.iter_mut().zip(from.as_chunks().0.as_chunks().0) {
        *byte = (nibble(left) << shifts[0] | nibble(right) << shifts[1]) as u8;
    }
}

/// Any other cell of one byte.
fn cells(memory: &Memory, unused: u32, from: &[u8], stride: usize, to: &mut [u8]) -> Option<()> {
    let width = usize::from(memory.cell_width);
    to.fill(0);
    for (index, shift) in memory.shifts.iter().enumerate() {
        let row = index.checked_div(width)?;
        if row < memory.cell_height.into() {
            let mut at = row * stride + index % width;
            for byte in &mut *to {
                *byte |= from.get(at)? >> unused << (shift % 8);
                at += width;
            }
        }
    }
    Some(())
}

fn mixed(
    memory: &Memory,
    mixes: &[Mix],
    pixel_bytes: usize,
    keep: u8,
    from: &[u8],
    to: &mut [u8],
) -> Option<()> {
    let cell = usize::from(memory.cell_width) * pixel_bytes;
    // A grey pixel is all three channels.
    let channel = pixel_bytes / 3;
    for (index, mix) in mixes.iter().enumerate().take(memory.cell_bytes.into()) {
        let weights = mix.weights.map(|weight| weight.get());
        let (mut at, mut start) = (index, 0);
        while let Some(byte) = to.get_mut(at) {
            let mut sum = mix.bias.get();
            for (pixel, weights) in
                [start, start + cell - pixel_bytes].iter().zip(weights.chunks(3))
            {
                for (index, weight) in weights.iter().enumerate() {
                    let level = from.get(pixel + index * channel)? & keep;
                    sum = sum.wrapping_add(weight.wrapping_mul(level.into()));
                }
            }
            *byte = (sum >> 16).clamp(0, 255) as u8;
            at += usize::from(memory.cell_bytes);
            start += cell;
        }
    }
    Some(())
}
