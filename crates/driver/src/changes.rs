//! A map with a bit for each unit that differs from what the panel holds.

use crate::area::Area;

const WORD: usize = size_of::<usize>();
pub(crate) const BITS: usize = usize::BITS as usize;

/// A word of the map. Working memory has no alignment.
pub(crate) type Word = [u8; WORD];

/// The map of one batch of rows. A *row* is a line, or several where areas are aligned to several.
pub(crate) struct Changes<'a> {
    pub words: &'a mut [Word],
    /// Words in a row.
    pub pitch: usize,
    /// The first row of the batch.
    pub first: usize,
    /// The columns and rows outside which every bit is clear.
    pub bounds: Area,
}

impl Changes<'_> {
    /// Empties the map, for a batch that starts at row `first`.
    pub fn restart(&mut self, first: usize) {
        let (top, bottom) = (self.bounds.top.wrapping_sub(self.first), self.bounds.height());
        let start = top.wrapping_mul(self.pitch);
        if let Some(words) = self.words.get_mut(start..start.wrapping_add(bottom * self.pitch)) {
            words.fill([0; WORD]);
        }
        (self.first, self.bounds) = (first, Area::default());
    }

    /// A row of the batch, as far as the bounds reach.
    #[inline]
    pub fn row(&self, row: usize) -> &[Word] {
        let start = (row - self.first) * self.pitch;
        self.words.get(start..start + self.bounds.right.div_ceil(BITS)).unwrap_or_default()
    }

    /// All of a row of the batch. Whoever sets bits widens the bounds.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> Option<&mut [Word]> {
        let start = row.checked_sub(self.first)? * self.pitch;
        self.words.get_mut(start..start + self.pitch)
    }
}

/// Sets the low eight or fewer `bits`, moved up to bit `at`.
#[inline]
pub(crate) fn mark(row: &mut [Word], at: usize, bits: usize) {
    let row = row.as_flattened_mut();
    let bits = bits << (at % 8);
    if let Some(byte) = row.get_mut(at / 8) {
        *byte |= bits as u8;
    }
    if let Some(byte) = row.get_mut(at / 8 + 1) {
        *byte |= (bits >> 8) as u8;
    }
}

/// Marks each unit in which `new` and `old` differ, the first at bit `at`. Says whether any does.
#[inline]
pub(crate) fn compare(new: &[u8], old: &[u8], unit: usize, row: &mut [Word], at: usize) -> bool {
    let ((new_words, new_rest), (old_words, old_rest)) =
        (new.as_chunks::<WORD>(), old.as_chunks::<WORD>());
    let mut differs = false;
    if let 1 | 2 = unit {
        // The top bit of each lane, and a factor that brings those bits together at the top.
        const fn lanes(bits: usize) -> (usize, usize) {
            let (mut tops, mut gather, mut lane) = (0, 0, 0);
            while lane < BITS / bits {
                tops |= 1 << (lane * bits + bits - 1);
                gather |= 1 << (lane * (bits - 1));
                lane += 1;
            }
            (tops, gather)
        }
        let (tops, gather) = if unit == 1 { const { lanes(8) } } else { const { lanes(16) } };
        let count = WORD / unit;
        let mut note = |index: usize, apart: usize| {
            if apart != 0 {
                let lanes = (((apart & !tops) + !tops) | apart) & tops;
                mark(row, at + index * count, lanes.wrapping_mul(gather) >> (BITS - count));
                differs = true;
            }
        };
        for (index, (new, old)) in new_words.iter().zip(old_words).enumerate() {
            note(index, usize::from_le_bytes(*new) ^ usize::from_le_bytes(*old));
        }
        let rest = new_rest.iter().zip(old_rest).rev();
        note(
            new_words.len(),
            rest.fold(0, |apart, (new, old)| apart << 8 | usize::from(new ^ old)),
        );
        return differs;
    }
    let mut done = 0;
    while let Some(byte) = first_difference(new, old, done) {
        let index = byte / unit.max(1);
        mark(row, at + index, 1);
        (differs, done) = (true, (index + 1) * unit.max(1));
    }
    differs
}

/// The first byte from `start` on in which `new` and `old` differ.
#[inline]
fn first_difference(new: &[u8], old: &[u8], start: usize) -> Option<usize> {
    let (new, old) = (new.get(start..)?, old.get(start..)?);
    let words = new.as_chunks::<WORD>().0.iter().zip(old.as_chunks::<WORD>().0);
    let same = WORD * words.take_while(|(new, old)| new == old).count();
    let offset = new.get(same..)?.iter().zip(old.get(same..)?).position(|(new, old)| new != old)?;
    Some(start + same + offset)
}

/// The first run of set bits that starts at `from` or later, and the bit after it.
#[inline]
pub(crate) fn next_run(row: &[Word], from: usize) -> Option<(usize, usize)> {
    let start = next_bit(row, from, 0)?;
    Some((start, next_bit(row, start, usize::MAX).unwrap_or(row.len() * BITS)))
}

/// The first bit from `from` on that differs from the bits of `background`.
#[inline]
fn next_bit(row: &[Word], from: usize, background: usize) -> Option<usize> {
    let (mut index, mut wanted) = (from / BITS, usize::MAX << (from % BITS));
    loop {
        let word = (usize::from_le_bytes(*row.get(index)?) ^ background) & wanted;
        if word != 0 {
            return Some(index * BITS + word.trailing_zeros() as usize);
        }
        (index, wanted) = (index + 1, usize::MAX);
    }
}
