//! Rotation and mirroring of painted pixels.

use crate::area::Plane;

pub(crate) const REVERSE_X: u8 = 1;
pub(crate) const REVERSE_Y: u8 = 2;
pub(crate) const TRANSPOSE: u8 = 4;

/// The size of a painted tile.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub width: usize,
    pub height: usize,
    pub pixel_bytes: usize,
}

/// Reverses a tile's columns, its rows or both, in place.
#[inline(never)]
pub(crate) fn reverse(tile: &mut Plane<'_>, shape: Shape, turn: u8) -> Option<()> {
    let len = shape.width * shape.pixel_bytes;
    if turn & REVERSE_X != 0 {
        for y in 0..shape.height {
            let row = tile.row(y, len)?;
            match shape.pixel_bytes {
                2 => row.as_chunks_mut::<2>().0.reverse(),
                _ => row.reverse(),
            }
            if shape.pixel_bytes == 3 {
                row.as_chunks_mut::<3>().0.iter_mut().for_each(|pixel| pixel.swap(0, 2));
            }
        }
    }
    if turn & REVERSE_Y != 0 {
        for y in 0..shape.height / 2 {
            let (upper, lower) =
                tile.bytes.split_at_mut_checked((shape.height - 1 - y) * tile.stride)?;
            let upper = upper.get_mut(y * tile.stride..)?.get_mut(..len)?;
            upper.iter_mut().zip(lower).for_each(|(a, b)| core::mem::swap(a, b));
        }
    }
    Some(())
}

/// Writes the columns of `from`, whose rows have no gaps, as the rows of `to`.
pub(crate) fn transpose(from: &[u8], shape: Shape, to: &mut Plane<'_>) -> Option<()> {
    match shape.pixel_bytes {
        1 => transpose_blocks::<1>(from, shape, to),
        2 => transpose_blocks::<2>(from, shape, to),
        _ => transpose_pixels::<3>(from, shape, to, (0, 0)),
    }
}

const WORD: usize = size_of::<usize>();

/// Transposes squares that are one word wide in registers, and what is left pixel by pixel.
fn transpose_blocks<const N: usize>(from: &[u8], shape: Shape, to: &mut Plane<'_>) -> Option<()> {
    let side = WORD / N;
    let (across, down) = (shape.width / side, shape.height / side);
    for x in (0..across).map(|block| block * side) {
        for y in (0..down).map(|block| block * side) {
            let mut rows = [0; WORD];
            for (index, row) in rows.iter_mut().enumerate().take(side) {
                let start = ((y + index) * shape.width + x) * N;
                *row = usize::from_le_bytes(*from.get(start..start + WORD)?.first_chunk()?);
            }
            // Swaps the off-diagonal quarters of ever larger squares.
            for half in [1, 2, 4].into_iter().filter(|&half| half < side) {
                let bits = 8 * N * half;
                let low = usize::MAX / ((1 << bits) + 1);
                for index in (0..side).filter(|index| index & half == 0) {
                    let swapped = (rows[index] >> bits ^ rows[(index + half) % WORD]) & low;
                    rows[index] ^= swapped << bits;
                    rows[(index + half) % WORD] ^= swapped;
                }
            }
            for (index, row) in rows.iter().enumerate().take(side) {
                let start = (x + index) * to.stride + y * N;
                *to.bytes.get_mut(start..start + WORD)?.first_chunk_mut()? = row.to_le_bytes();
            }
        }
    }
    transpose_pixels::<N>(from, shape, to, (across * side, down * side))
}

/// Transposes all but the first `done` columns and rows.
fn transpose_pixels<const N: usize>(
    from: &[u8],
    shape: Shape,
    to: &mut Plane<'_>,
    done: (usize, usize),
) -> Option<()> {
    let (from, _) = from.as_chunks::<N>();
    for x in 0..shape.width {
        let (row, _) = to.row(x, shape.height * N)?.as_chunks_mut::<N>();
        for y in if x < done.0 { done.1 } else { 0 }..shape.height {
            *row.get_mut(y)? = *from.get(y * shape.width + x)?;
        }
    }
    Some(())
}
