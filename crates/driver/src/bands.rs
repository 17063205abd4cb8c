//! Cuts changed rows into the cheapest bands, by dynamic programming.
//!
//! A band pays once for its rows. Its changed columns then form windows, and each gap between them
//! is sent or skipped, whichever is cheaper.

use core::ops::Range;

use pixplan_plan::driver::BAND_BYTES;

use crate::SAVES_FLASH;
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
            // Most changes lie within one word, and a copy of the code for that has no inner loops.
            let best = match map.width {
                1 if !SAVES_FLASH => self.best_band(&Map { width: 1, ..map }, prices, index, count),
                _ => self.best_band(&map, prices, index, count),
            }?;
            self.set(index, best)?;
        }
        Some(())
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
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
            let unit = u64::from(prices.unit);
            let column = unit * (row - top).max(prices.least_rows) as u64;
            // Taller columns are dearer, so a gap that was skipped stays skipped.
            if grew || tally.filled > 0 {
                let is_dearer = column > prices.least.into();
                let bridged = if is_dearer { 0 } else { prices.least / (column as u32).max(1) };
                tally = Tally::of(columns, bridged);
            }
            let price = u64::from(tally.changed + tally.filled) * column
                + u64::from(tally.hops) * u64::from(prices.least)
                + u64::from(prices.most)
                + u64::from(below.price);
            if price <= best.price.into() || best.next == first {
                (best.next, best.price) = (next, price.min(u32::MAX.into()) as u32);
            }
            // A taller band still sends these pixels, and the rest of it costs no less than the
            // best from there down, unless that is padded to the least height.
            let rows = (row - top + 1).saturating_sub(prices.least_rows) as u32;
            if u64::from(tally.changed * rows) * unit + u64::from(below.price) >= best.price.into()
            {
                break;
            }
        }
        Some(best)
    }

    /// Notes the columns that changed in any of some groups.
    #[inline]
    pub fn gather(&mut self, changes: &Changes<'_>, groups: Range<usize>) -> Option<()> {
        let groups = self.groups.get(groups)?;
        for index in changes.bounds.left / BITS..changes.bounds.right.div_ceil(BITS) {
            let mut sum = 0;
            for group in groups {
                let row = Group::unpack(group).row - changes.first;
                sum |= usize::from_le_bytes(*changes.words.get(row * changes.pitch + index)?);
            }
            *self.columns.get_mut(index)? = sum.to_le_bytes();
        }
        Some(())
    }

    /// The gathered columns, as far as the bounds reach. Those before the bounds mean nothing.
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
