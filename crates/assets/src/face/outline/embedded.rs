//! The bitmaps that a TrueType or OpenType font holds for some sizes.

use skrifa::{
    FontRef, GlyphId,
    bitmap::{BitmapData, BitmapFormat, BitmapStrikes},
    raw::TableProvider,
};

use crate::raster::{Raster, level};

/// The bitmaps of one size, enlarged by a whole multiple.
#[derive(Clone, Copy)]
pub struct Embedded {
    index: usize,
    size: u16,
    scale: u16,
    ascent: i32,
    descent: i32,
}

impl Embedded {
    /// Those that come nearest to `size` without passing it, or else the smallest.
    pub fn nearest(font: &FontRef, size: u16) -> Option<Self> {
        let sizes = font.eblc().ok()?.bitmap_sizes().iter().enumerate();
        let all = sizes.filter(|(_, strike)| strike.ppem_y() > 0).map(|(index, strike)| {
            let own = u16::from(strike.ppem_y());
            // Fonts disagree on the sign of the descender.
            let descent = i32::from(strike.hori.descender()).abs();
            let (ascent, descent) = match i32::from(strike.hori.ascender()) {
                ..=0 => (own.into(), descent),
                ascent => (ascent, descent),
            };
            Self { index, size: own, scale: (size / own).max(1), ascent, descent }
        });
        all.min_by_key(|it| (it.size > size, size.abs_diff(it.size * it.scale), it.scale))
    }

    /// Whether they were drawn for just this size.
    pub fn is_for(&self, size: u16) -> bool {
        self.size == size
    }

    /// The line's height above and below the baseline.
    pub fn extent(&self) -> (i32, i32) {
        (self.ascent * i32::from(self.scale), self.descent * i32::from(self.scale))
    }

    pub fn glyph(&self, font: &FontRef, id: GlyphId, smooth: bool) -> Option<Raster> {
        let strike = BitmapStrikes::with_format(font, BitmapFormat::Ebdt)?.get(self.index)?;
        let glyph = strike.get(id)?;
        let BitmapData::Mask(mask) = glyph.data else { return None };
        let advance = glyph.advance? as i32;
        // Only a damaged font has a glyph this far beyond its size, which enlarging would make huge.
        if glyph.width.max(glyph.height).max(advance as u32)
            > super::REACH as u32 * u32::from(self.size)
        {
            return None;
        } else if glyph.width == 0 || glyph.height == 0 {
            return Some(Raster::blank(advance * i32::from(self.scale)));
        }
        let mut coverage = mask.decode(glyph.width, glyph.height).ok()?;
        if !smooth {
            coverage.iter_mut().for_each(|it| *it = level(*it >= 128));
        }
        let (left, top) = (glyph.inner_bearing_x as i32, -glyph.inner_bearing_y as i32);
        let (width, height) = (glyph.width as usize, glyph.height as usize);
        Some(Raster { advance, left, top, width, height, coverage }.enlarged(self.scale))
    }
}
