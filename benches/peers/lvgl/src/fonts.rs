//! The scenes' fonts in the form that LVGL draws fastest: eight bits a pixel, used in place.
//!
//! Firmware would have these tables in flash, so they are not counted as RAM.

use std::ops::RangeInclusive;

use ab_glyph::{Font, FontRef, ScaleFont};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::FONT_6X10;
use embedded_graphics::prelude::Point;
use lightvgl_sys::*;

const ASCII: RangeInclusive<char> = ' '..='~';

#[derive(Default)]
struct Glyph {
    advance: u32,
    left: i32,
    /// Above the baseline.
    bottom: i32,
    width: usize,
    coverage: Vec<u8>,
}

/// X11's misc-fixed, as embedded-graphics has it.
pub fn fixed_6x10() -> &'static lv_font_t {
    let glyph = |char| {
        let index = FONT_6X10.glyph_mapping.index(char) as i32;
        let corner = Point::new(index % 16 * 6, index / 16 * 10);
        let is_lit = |x, y| FONT_6X10.image.pixel(corner + Point::new(x, y)).unwrap().is_on();
        let lit =
            || (0..10).flat_map(|y| (0..6).map(move |x| (x, y))).filter(|&(x, y)| is_lit(x, y));
        let (Some(left), Some(right), Some((_, top)), Some((_, bottom))) =
            (lit().map(|p| p.0).min(), lit().map(|p| p.0).max(), lit().next(), lit().next_back())
        else {
            return Glyph { advance: 6, ..Glyph::default() };
        };
        let rows = (top..=bottom).flat_map(|y| (left..=right).map(move |x| (x, y)));
        let coverage = rows.map(|(x, y)| 255 * u8::from(is_lit(x, y))).collect();
        Glyph { advance: 6, left, bottom: 7 - bottom, width: (right - left + 1) as usize, coverage }
    };
    assemble(ASCII.map(glyph), 10, 2)
}

/// pixplan's `sans`, with an em of `size` pixels.
pub fn sans(size: f32) -> &'static lv_font_t {
    let face =
        FontRef::try_from_slice(include_bytes!("../../../../layouts/fonts/sans.ttf")).unwrap();
    let font = face.as_scaled(size * face.height_unscaled() / face.units_per_em().unwrap());
    let glyph = |char| {
        let advance = font.h_advance(font.glyph_id(char)).round() as u32;
        let Some(outline) = font.outline_glyph(font.scaled_glyph(char)) else {
            return Glyph { advance, ..Glyph::default() };
        };
        let bounds = outline.px_bounds();
        let width = bounds.width() as usize;
        let mut coverage = vec![0; width * bounds.height() as usize];
        outline.draw(|x, y, part| coverage[y as usize * width + x as usize] = (part * 255.0) as u8);
        Glyph { advance, left: bounds.min.x as i32, bottom: -bounds.max.y as i32, width, coverage }
    };
    let (ascent, descent) = (font.ascent().round() as i32, -font.descent().round() as i32);
    assemble(ASCII.map(glyph), ascent + descent, descent)
}

fn assemble(glyphs: impl Iterator<Item = Glyph>, height: i32, descent: i32) -> &'static lv_font_t {
    let (mut bitmaps, mut records) = (Vec::new(), Vec::new());
    // LVGL reserves the first record.
    for glyph in [Glyph::default()].into_iter().chain(glyphs) {
        let mut record: lv_font_fmt_txt_glyph_dsc_t = zeroed();
        record.set_bitmap_index(bitmaps.len() as u32);
        record.set_adv_w(glyph.advance * 16);
        record.box_w = glyph.width as u8;
        record.box_h = (glyph.coverage.len() / glyph.width.max(1)) as u8;
        (record.ofs_x, record.ofs_y) = (glyph.left as i8, glyph.bottom as i8);
        records.push(record);
        bitmaps.extend(glyph.coverage);
    }
    let map = lv_font_fmt_txt_cmap_t {
        range_start: (*ASCII.start()).into(),
        range_length: ASCII.count() as u16,
        glyph_id_start: 1,
        type_: lv_font_fmt_txt_cmap_type_t_LV_FONT_FMT_TXT_CMAP_FORMAT0_TINY,
        ..zeroed()
    };
    let mut tables = lv_font_fmt_txt_dsc_t {
        glyph_bitmap: bitmaps.leak().as_ptr(),
        glyph_dsc: records.leak().as_ptr(),
        cmaps: Box::leak(Box::new(map)),
        stride: 1,
        ..zeroed()
    };
    tables.set_cmap_num(1);
    tables.set_bpp(8);
    let mut font = lv_font_t {
        get_glyph_dsc: Some(lv_font_get_glyph_dsc_fmt_txt),
        get_glyph_bitmap: Some(lv_font_get_bitmap_fmt_txt),
        line_height: height,
        base_line: descent,
        dsc: Box::into_raw(Box::new(tables)).cast(),
        ..zeroed()
    };
    font.set_static_bitmap(1);
    Box::leak(Box::new(font))
}

/// One of LVGL's records, as C's `{0}` makes it.
pub(crate) fn zeroed<T>() -> T {
    // SAFETY: it is used only for records of numbers and nullable pointers.
    unsafe { std::mem::zeroed() }
}
