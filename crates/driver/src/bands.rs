//! Cuts changed rows into the cheapest bands, by dynamic programming.
//!
//! A band pays once for its rows. Its changed columns then form windows, and each gap between them
//! is sent or skipped, whichever is cheaper.

use pixplan_plan::driver::BAND_BYTES;

use crate::changes::{BITS, Changes, Word};
use crate::prices::Prices;

/// The start of a group of equal rows. Nothing is gained by cutting inside a group.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub row: usize,
    /// The group after the best band from here, or this one itself if its rows are unchanged.
    pub next: usize,
    /// The least price of all rows from here down.
    pub price: u32,
}

impl Group {
    #[inline]
    fn unpack(&[a, b, c, d, price @ ..]: &[u8; BAND_BYTES]) -> Self {
        let (row, next) = (u16::from_le_bytes([a, b]).into(), u16::from_le_bytes([c, d]).into());
        Self { row, next, price: u32::from_le_bytes(price) }
    }
}

pub(crate) struct Bands<'a> {
    pub groups: &'a mut [[u8; BAND_BYTES]],
    /// The columns that changed in any row of a band.
    pub columns: &'a mut [Word],
}

impl Bands<'_> {
    #[inline]
    pub fn group(&self, index: usize) -> Option<Group> {
        self.groups.get(index).map(Group::unpack)
    }

    #[inline]
    fn set(&mut self, index: usize, group: Group) -> Option<()> {
        let packed = group.row as u64 | (group.next as u64) << 16 | u64::from(group.price) << 32;
        *self.groups.get_mut(index)? = packed.to_le_bytes();
        Some(())
    }

    /// Finds the best band from each group. The last group is the first row below the changes.
    pub fn plan(&mut self, changes: &Changes<'_>, prices: &Prices) -> Option<()> {
        let bounds = changes.bounds;
        let first_word = bounds.left / BITS;
        let map = Map {
            words: changes
                .words
                .get((bounds.top - changes.first) * changes.pitch + first_word..)?,
            pitch: changes.pitch,
            top: bounds.top,
            width: bounds.right.div_ceil(BITS) - first_word,
        };
        let mut count = 0;
        for row in bounds.top..=bounds.bottom {
            let is_edge = row == bounds.top || row == bounds.bottom;
            if is_edge || map.row(row)?.iter().zip(map.row(row - 1)?).any(|(a, b)| a != b) {
                self.set(count, Group { row, next: count, price: 0 })?;
                count += 1;
            }
        }
        for index in (0..count - 1).rev() {
            let best = self.best_band(&map, prices, index, count)?;
            self.set(index, best)?;
        }
        Some(())
    }

    fn best_band(
        &mut self,
        map: &Map<'_>,
        prices: &Prices,
        first: usize,
        count: usize,
    ) -> Option<Group> {
        let top = self.group(first)?.row;
        let columns = self.columns.get_mut(..map.width)?;
        let mut best = Group { row: top, next: first, price: u32::MAX };
        let (mut row, mut tally) = (top, Tally::default());
        for (below, next) in self.groups.get(first + 1..count)?.iter().zip(first + 1..) {
            let below = Group::unpack(below);
            let grew = add(columns, map.row(row)?, row == top);
            if row == top && !grew {
                return Some(Group { price: below.price, ..best });
            }
            row = below.row;
            let column = prices.unit.saturating_mul((row - top).max(prices.least_rows) as u32);
            // Taller columns are dearer, so a gap that was skipped stays skipped.
            if grew || tally.filled > 0 {
                tally = Tally::of(columns, prices.least / column.max(1));
            }
            let price = (tally.changed + tally.filled)
                .saturating_mul(column)
                .saturating_add(tally.hops.saturating_mul(prices.least))
                .saturating_add(prices.most)
                .saturating_add(below.price);
            if price <= best.price {
                (best.next, best.price) = (next, price);
            }
            // A taller band still sends these pixels, and the rest of it costs no less than the
            // best from there down, unless that is padded to the least height.
            let rows = (row - top + 1).saturating_sub(prices.least_rows) as u32;
            let pixels = (tally.changed * rows).saturating_mul(prices.unit);
            if pixels.saturating_add(below.price) >= best.price {
                break;
            }
        }
        Some(best)
    }

    /// Adds the changes of `row` to the columns, which are emptied first if `afresh`.
    #[inline]
    pub fn gather(&mut self, changes: &Changes<'_>, row: usize, afresh: bool) {
        add(self.columns, changes.row(row), afresh);
    }

    /// The gathered columns, as far as the bounds reach.
    #[inline]
    pub fn gathered(&self, changes: &Changes<'_>) -> &[Word] {
        self.columns.get(..changes.bounds.right.div_ceil(BITS)).unwrap_or_default()
    }
}

/// The words of the map that lie within its bounds.
struct Map<'a> {
    words: &'a [Word],
    pitch: usize,
    top: usize,
    width: usize,
}

impl Map<'_> {
    #[inline]
    fn row(&self, row: usize) -> Option<&[Word]> {
        self.words.get((row - self.top) * self.pitch..)?.get(..self.width)
    }
}

/// Adds `row` to `columns`, which are emptied first if `afresh`. Says whether any column is new.
#[inline]
fn add(columns: &mut [Word], row: &[Word], afresh: bool) -> bool {
    let mut grew = false;
    for (sum, word) in columns.iter_mut().zip(row) {
        let before = if afresh { 0 } else { usize::from_le_bytes(*sum) };
        let after = before | usize::from_le_bytes(*word);
        if afresh || after != before {
            (*sum, grew) = (after.to_le_bytes(), grew || after != before);
        }
    }
    grew
}

/// How the columns of a band form windows.
#[derive(Default)]
struct Tally {
    changed: u32,
    /// The columns in the gaps that are sent.
    filled: u32,
    /// The gaps that are skipped.
    hops: u32,
}

impl Tally {
    /// With gaps of up to `bridged` columns sent.
    #[inline]
    fn of(columns: &[Word], bridged: u32) -> Self {
        // The first window counts as a hop from far away, which is taken off again.
        let mut tally = Self { hops: u32::MAX, ..Self::default() };
        let (mut base, mut end) = (0_u32, u32::MAX / 2);
        for word in columns {
            let word = usize::from_le_bytes(*word);
            let (mut starts, mut lasts) = (word & !(word << 1), word & !(word >> 1));
            while starts != 0 {
                let start = base + starts.trailing_zeros();
                let gap = start.wrapping_sub(end);
                end = base + lasts.trailing_zeros() + 1;
                tally.changed += end - start;
                if gap <= bridged {
                    tally.filled += gap;
                } else {
                    tally.hops = tally.hops.wrapping_add(1);
                }
                (starts, lasts) = (starts & (starts - 1), lasts & (lasts - 1));
            }
            base += usize::BITS;
        }
        tally
    }
}
