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

pub(crate) struct Bands<'a> {
    pub groups: &'a mut [[u8; BAND_BYTES]],
    /// The columns that changed in any row of a band.
    pub columns: &'a mut [Word],
}

impl Bands<'_> {
    #[inline]
    pub fn group(&self, index: usize) -> Option<Group> {
        let [a, b, c, d, price @ ..] = *self.groups.get(index)?;
        let (row, next) = (u16::from_le_bytes([a, b]).into(), u16::from_le_bytes([c, d]).into());
        Some(Group { row, next, price: u32::from_le_bytes(price) })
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
        let mut count = 0;
        for row in bounds.top..=bounds.bottom {
            let differs = || changes.row(row).iter().zip(changes.row(row - 1)).any(|(a, b)| a != b);
            if row == bounds.top || row == bounds.bottom || differs() {
                self.set(count, Group { row, next: count, price: 0 })?;
                count += 1;
            }
        }
        for index in (0..count - 1).rev() {
            let best = self.best_band(changes, prices, index, count)?;
            self.set(index, best)?;
        }
        Some(())
    }

    fn best_band(
        &mut self,
        changes: &Changes<'_>,
        prices: &Prices,
        first: usize,
        count: usize,
    ) -> Option<Group> {
        let top = self.group(first)?.row;
        let mut best = Group { row: top, next: first, price: u32::MAX };
        let (mut row, mut changed) = (top, 0_u32);
        for next in first + 1..count {
            let below = self.group(next)?;
            let is_empty = !self.gather(changes, row, row == top);
            row = below.row;
            if is_empty && next == first + 1 {
                return Some(Group { price: below.price, ..best });
            }
            let column = prices.unit.saturating_mul((row - top).max(prices.least_rows) as u32);
            if !is_empty {
                let gaps;
                (changed, gaps) = self.measure(changes, column, prices.least);
                let price = changed.saturating_mul(column).saturating_add(gaps);
                let price = price.saturating_add(prices.most).saturating_add(below.price);
                if price <= best.price {
                    (best.next, best.price) = (next, price);
                }
            }
            // A taller band still sends these pixels, and the rest of it costs no less than the
            // best from there down, unless that is padded to the least height.
            let rows = (row - top + 1).saturating_sub(prices.least_rows) as u32;
            let pixels = changed.saturating_mul(prices.unit).saturating_mul(rows);
            if pixels.saturating_add(below.price) >= best.price {
                break;
            }
        }
        Some(best)
    }

    /// Adds the changes of `row` to `columns`, emptied first if `afresh`. Says whether it has any.
    #[inline]
    pub fn gather(&mut self, changes: &Changes<'_>, row: usize, afresh: bool) -> bool {
        let (keep, mut any) = (if afresh { 0 } else { usize::MAX }, 0);
        for (sum, word) in self.columns.iter_mut().zip(changes.row(row)) {
            let word = usize::from_le_bytes(*word);
            *sum = (usize::from_le_bytes(*sum) & keep | word).to_le_bytes();
            any |= word;
        }
        any != 0
    }

    /// The gathered columns, as far as the bounds reach.
    #[inline]
    pub fn gathered(&self, changes: &Changes<'_>) -> &[Word] {
        self.columns.get(..changes.bounds.right.div_ceil(BITS)).unwrap_or_default()
    }

    /// How many columns are gathered, and the price of the gaps between them.
    #[inline]
    fn measure(&self, changes: &Changes<'_>, column: u32, window: u32) -> (u32, u32) {
        // Gaps are counted in columns so that products stay small.
        let bridged = window / column.max(1);
        let (mut changed, mut filled, mut windows) = (0, 0, 0_u32);
        let (mut base, mut end) = (0_u32, u32::MAX / 2);
        for word in self.gathered(changes) {
            let word = usize::from_le_bytes(*word);
            let (mut starts, mut lasts) = (word & !(word << 1), word & !(word >> 1));
            while starts != 0 {
                let start = base + starts.trailing_zeros();
                let gap = start.wrapping_sub(end);
                end = base + lasts.trailing_zeros() + 1;
                changed += end - start;
                if gap <= bridged {
                    filled += gap;
                } else {
                    windows += 1;
                }
                (starts, lasts) = (starts & (starts - 1), lasts & (lasts - 1));
            }
            base += usize::BITS;
        }
        let hops = windows.saturating_sub(1).saturating_mul(window);
        (changed, filled.saturating_mul(column).saturating_add(hops))
    }
}
