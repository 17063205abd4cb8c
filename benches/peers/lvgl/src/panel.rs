//! LVGL's display for each panel: partial mode, with areas rounded to what the panel can address.

use std::slice;

use common::{CountingBus, Scene};
use lightvgl_sys::*;

/// A one-bit buffer starts with its palette.
const PALETTE_BYTES: usize = 8;

const MONO_BYTES: usize = 128 * 64 / 8;

/// Creates the display, and gives the bytes of its buffers. Its user data must point to a [`CountingBus`]
/// whenever it refreshes.
pub unsafe fn create(scene: Scene) -> (*mut lv_display_t, usize) {
    let (width, height) = scene.size();
    let (format, bytes, flush, round): (_, _, lv_display_flush_cb_t, lv_event_cb_t) = match scene {
        Scene::Status => (
            lv_color_format_t_LV_COLOR_FORMAT_I1,
            PALETTE_BYTES + MONO_BYTES,
            Some(flush_pages),
            Some(round_to_pages),
        ),
        Scene::Dashboard => {
            (lv_color_format_t_LV_COLOR_FORMAT_RGB565, 24 * width * 2, Some(flush_window), None)
        }
        Scene::Hud => (
            lv_color_format_t_LV_COLOR_FORMAT_L8,
            48 * width,
            Some(flush_rows),
            Some(round_to_rows),
        ),
    };
    let buffer = vec![0_u64; bytes.div_ceil(8)].leak().as_mut_ptr().cast();
    unsafe {
        let display = lv_display_create(width as i32, height as i32);
        lv_display_set_color_format(display, format);
        let partial = lv_display_render_mode_t_LV_DISPLAY_RENDER_MODE_PARTIAL;
        lv_display_set_buffers(display, buffer, std::ptr::null_mut(), bytes as u32, partial);
        lv_display_set_flush_cb(display, flush);
        if round.is_some() {
            let event = lv_event_code_t_LV_EVENT_INVALIDATE_AREA;
            lv_display_add_event_cb(display, round, event, std::ptr::null_mut());
        }
        (display, bytes)
    }
}

unsafe extern "C" fn round_to_pages(event: *mut lv_event_t) {
    let area = unsafe { &mut *lv_event_get_param(event).cast::<lv_area_t>() };
    *area = lv_area_t { x1: area.x1 & !7, y1: area.y1 & !7, x2: area.x2 | 7, y2: area.y2 | 7 };
}

unsafe extern "C" fn round_to_rows(event: *mut lv_event_t) {
    let area = unsafe { &mut *lv_event_get_param(event).cast::<lv_area_t>() };
    (area.x1, area.x2) = (0, Scene::Hud.size().0 as i32 - 1);
}

/// Hands `send` the bus, the area and its pixels, of so many bits each.
unsafe fn flush(
    display: *mut lv_display_t,
    area: *const lv_area_t,
    pixels: *const u8,
    bits: i32,
    send: impl FnOnce(&mut CountingBus, lv_area_t, &[u8]),
) {
    unsafe {
        let area = *area;
        let bytes = (area.x2 - area.x1 + 1) * (area.y2 - area.y1 + 1) * bits / 8;
        let bus = &mut *lv_display_get_user_data(display).cast::<CountingBus>();
        send(bus, area, slice::from_raw_parts(pixels, bytes as usize));
        lv_display_flush_ready(display);
    }
}

unsafe extern "C" fn flush_pages(display: *mut lv_display_t, area: *const lv_area_t, at: *mut u8) {
    let send = |bus: &mut CountingBus, area: lv_area_t, rows: &[u8]| {
        let stride = (area.x2 - area.x1 + 1) as usize / 8;
        let mut pages = [[0; 8]; MONO_BYTES / 8];
        for (rows, page) in rows.chunks(8 * stride).zip(pages.chunks_mut(stride)) {
            for (x, columns) in page.iter_mut().enumerate() {
                *columns = transpose(std::array::from_fn(|y| rows[y * stride + x]));
            }
        }
        let ends = ([area.x1 as u8, area.x2 as u8], [area.y1 as u8 / 8, area.y2 as u8 / 8]);
        bus.ssd1306_window(ends.0, ends.1, &pages.as_flattened()[..rows.len()]);
    };
    unsafe { flush(display, area, at.add(PALETTE_BYTES), 1, send) }
}

/// Eight rows, the leftmost pixel high, become eight columns, the top pixel low.
fn transpose(rows: [u8; 8]) -> [u8; 8] {
    let mut bits = u64::from_le_bytes(rows);
    for (shift, mask) in [(7, 0x00aa_00aa_00aa_00aa), (14, 0xcccc_0000_cccc), (28, 0xf0f0_f0f0)] {
        let swapped = (bits ^ bits >> shift) & mask;
        bits ^= swapped ^ swapped << shift;
    }
    bits.to_be_bytes()
}

unsafe extern "C" fn flush_window(display: *mut lv_display_t, area: *const lv_area_t, at: *mut u8) {
    let send = |bus: &mut CountingBus, area: lv_area_t, pixels: &[u8]| {
        let [left, right, top, bottom] = [area.x1, area.x2, area.y1, area.y2].map(|at| at as u16);
        bus.st7789_window([left, right], [top, bottom], [pixels]);
    };
    unsafe { flush(display, area, at, 16, send) }
}

unsafe extern "C" fn flush_rows(display: *mut lv_display_t, area: *const lv_area_t, at: *mut u8) {
    let send = |bus: &mut CountingBus, area: lv_area_t, pixels: &[u8]| {
        bus.hls12vga_rows([area.y1 as u16, area.y2 as u16], pixels);
    };
    unsafe { flush(display, area, at, 8, send) }
}
