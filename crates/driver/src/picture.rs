//! Finds what changed, and supplies pixels in the panel's form, with or without a shadow.

use crate::area::{Area, Plane, copy};
use crate::changes::{self, Changes};
use crate::render::{MAX_TILE_BYTES, Renderer};
use crate::{Age, Damage, TileSource};

pub(crate) struct Picture<'a> {
    pub renderer: Renderer<'a>,
    /// The shadow, followed by the old picture if the panel needs that. Without a shadow, the
    /// area that was painted last.
    pub store: &'a mut [u8],
    pub shadow: bool,
    /// What `store` holds, line after line without gaps.
    pub stored: Area,
    pub stored_age: Age,
    pub changes: Changes<'a>,
    /// Rows in a batch of the map.
    pub batch: usize,
}

impl Picture<'_> {
    fn frame_bytes(&self) -> usize {
        self.renderer.grid.lines * self.renderer.grid.line_bytes()
    }

    /// Maps the changes in the next batch of rows, from `first` on, that has any. A shadow takes
    /// them in. Says whether there was one.
    pub fn find_changes(
        &mut self,
        source: &mut dyn TileSource,
        damage: &Damage,
        mut first: usize,
        work: &mut [u8],
    ) -> Option<bool> {
        let (whole, step) = (self.renderer.whole(), self.renderer.grid.line_step);
        while first * step < whole.bottom {
            self.changes.restart(first);
            let bottom = whole.bottom.min((first + self.batch) * step);
            let batch = Area { top: first * step, bottom, ..whole };
            for rect in damage.rects() {
                for piece in self.renderer.pieces {
                    let area = self.renderer.locate(piece, rect);
                    if let Some(area) = area.and_then(|area| area.overlap(&batch)) {
                        self.compare(source, &area, damage.shown_unknown, work)?;
                    }
                }
            }
            if !self.changes.bounds.is_empty() {
                return Some(true);
            }
            first += self.batch;
        }
        Some(false)
    }

    fn compare(
        &mut self,
        source: &mut dyn TileSource,
        area: &Area,
        shown_unknown: bool,
        work: &mut [u8],
    ) -> Option<()> {
        let unit_bytes = self.renderer.grid.unit_bytes;
        let blind = shown_unknown && !self.shadow;
        let room = work.len().min(self.store.len()).min(MAX_TILE_BYTES);
        let units = room.checked_div(unit_bytes)?;
        let mut tile = Area::default();
        while let Some(next) = area.next_tile(&tile, units) {
            tile = next;
            if !blind {
                let age = if self.shadow { Age::Next } else { Age::Shown };
                let stride = tile.width() * unit_bytes;
                self.renderer.render(source, age, &tile, Plane { bytes: work, stride })?;
                self.fetch(source, Age::Next, &tile, &tile)?;
            }
            self.map(&tile, (!blind).then_some(&*work))?;
        }
        Some(())
    }

    /// Marks where `painted` differs from the store, or all of the tile without it.
    #[inline(never)]
    fn map(&mut self, tile: &Area, mut painted: Option<&[u8]>) -> Option<()> {
        let grid = &self.renderer.grid;
        let len = tile.width() * grid.unit_bytes;
        let (column, width, unit) = match grid.addressing.has_whole_lines() {
            true => (0, 1, len),
            false => (tile.left, tile.width(), grid.unit_bytes),
        };
        let (mut at, stride) = painted.map_or((0, 0), |_| self.place(Age::Next, tile));
        let (compare, mut top, mut bottom) = (changes::comparison(unit, len), usize::MAX, 0);
        for line in tile.top..tile.bottom {
            let row = if grid.line_step > 1 { line / grid.line_step } else { line };
            let bits = self.changes.row_mut(row)?;
            if let Some(rest) = &mut painted {
                let (painted, stored) = (rest.split_off(..len)?, self.store.get_mut(at..at + len)?);
                at += stride;
                if !compare(painted, stored, unit, bits, column) {
                    continue;
                }
                if self.shadow {
                    copy(stored, painted);
                }
            } else {
                for done in (0..width).step_by(8) {
                    changes::mark(bits, column + done, (1 << (width - done).min(8)) - 1);
                }
            }
            (top, bottom) = (top.min(row), row + 1);
        }
        if top < bottom {
            self.changes.bounds.include(&Area::new(column, top, width, bottom - top));
        }
        Some(())
    }

    /// Paints all of the shadow, if there is one.
    pub fn paint_shadow(&mut self, source: &mut dyn TileSource) -> Option<()> {
        if self.shadow {
            let out = Plane { bytes: self.store, stride: self.renderer.grid.line_bytes() };
            self.renderer.render(source, Age::Next, &self.stored, out)?;
        }
        Some(())
    }

    /// Notes that the panel now shows the new picture.
    pub fn settle(&mut self) {
        let frame = self.frame_bytes();
        if let (true, Some((new, old))) = (self.shadow, self.store.split_at_mut_checked(frame)) {
            copy(old, new);
        }
    }

    /// Makes sure that the store holds `needed`. If it has to paint, it paints as many lines of
    /// `wanted`, which contains it, as fit.
    #[inline]
    pub fn fetch(
        &mut self,
        source: &mut dyn TileSource,
        age: Age,
        needed: &Area,
        wanted: &Area,
    ) -> Option<()> {
        if self.shadow { Some(()) } else { self.repaint_store(source, age, needed, wanted) }
    }

    #[inline(never)]
    fn repaint_store(
        &mut self,
        source: &mut dyn TileSource,
        age: Age,
        needed: &Area,
        wanted: &Area,
    ) -> Option<()> {
        if self.stored_age == age && self.stored.contains(needed) {
            return Some(());
        }
        let stride = wanted.width() * self.renderer.grid.unit_bytes;
        let bottom = wanted.bottom.min(needed.top + self.store.len().checked_div(stride)?);
        (self.stored, self.stored_age) = (Area { top: needed.top, bottom, ..*wanted }, age);
        self.renderer.render(source, age, &self.stored, Plane { bytes: self.store, stride })?;
        (bottom >= needed.bottom).then_some(())
    }

    /// Where a fetched area starts in the store, and the distance between its lines.
    #[inline]
    pub fn place(&self, age: Age, area: &Area) -> (usize, usize) {
        let unit = self.renderer.grid.unit_bytes;
        let stride = self.stored.width() * unit;
        let start = if self.shadow && age == Age::Shown { self.frame_bytes() } else { 0 };
        let (x, y) = (area.left - self.stored.left, area.top - self.stored.top);
        (start + y * stride + x * unit, stride)
    }
}
