//! LVGL's objects. Each lives as long as the program, on its one thread, so the calls are sound.

use std::io::Write;
use std::{fmt, ptr};

use lightvgl_sys::*;

const MAIN: lv_style_selector_t = lv_part_t_LV_PART_MAIN;
const INDICATOR: lv_style_selector_t = lv_part_t_LV_PART_INDICATOR;
const ITEMS: lv_style_selector_t = lv_part_t_LV_PART_ITEMS;

pub const WHITE: u32 = 0xff_ffff;

/// `x`, `y`, width and height.
type Area = [i32; 4];

unsafe fn place(object: *mut lv_obj_t, [x, y, width, height]: Area) -> *mut lv_obj_t {
    unsafe {
        lv_obj_set_pos(object, x, y);
        lv_obj_set_size(object, width, height);
        lv_obj_remove_flag(object, lv_obj_flag_t_LV_OBJ_FLAG_SCROLLABLE);
    }
    object
}

unsafe fn fill(object: *mut lv_obj_t, color: u32, part: lv_style_selector_t) {
    unsafe {
        lv_obj_set_style_bg_color(object, lv_color_hex(color), part);
        lv_obj_set_style_bg_opa(object, 255, part);
    }
}

pub fn screen(background: u32, font: &'static lv_font_t) {
    unsafe {
        let screen = lv_screen_active();
        lv_obj_remove_flag(screen, lv_obj_flag_t_LV_OBJ_FLAG_SCROLLABLE);
        fill(screen, background, MAIN);
        lv_obj_set_style_text_color(screen, lv_color_hex(WHITE), MAIN);
        lv_obj_set_style_text_font(screen, font, MAIN);
    }
}

pub fn rect(area: Area, color: u32) {
    unsafe { fill(place(lv_obj_create(lv_screen_active()), area), color, MAIN) }
}

pub struct Label(*mut lv_obj_t);

impl Label {
    /// It takes the size of its text, so that no more than that is sent.
    pub fn new(x: i32, y: i32) -> Self {
        unsafe {
            let label = lv_label_create(lv_screen_active());
            lv_obj_set_pos(label, x, y);
            lv_label_set_long_mode(label, lv_label_long_mode_t_LV_LABEL_LONG_MODE_CLIP);
            Self(label)
        }
    }

    pub fn with_font(self, font: &'static lv_font_t) -> Self {
        unsafe { lv_obj_set_style_text_font(self.0, font, MAIN) };
        self
    }

    pub fn set(&self, text: fmt::Arguments<'_>) {
        let mut buffer = [0_u8; 64];
        (&mut buffer[..63]).write_fmt(text).unwrap();
        unsafe { lv_label_set_text(self.0, buffer.as_ptr().cast()) }
    }
}

pub enum Bar {
    Widget(*mut lv_obj_t),
    /// A rectangle and its full width, since a bar widget cannot be three pixels thin.
    Thin(*mut lv_obj_t, i32),
}

impl Bar {
    pub fn outlined([x, y, width, height]: Area) -> Self {
        unsafe {
            let outline = place(lv_obj_create(lv_screen_active()), [x, y, width, height]);
            lv_obj_set_style_border_width(outline, 1, MAIN);
            lv_obj_set_style_border_color(outline, lv_color_hex(WHITE), MAIN);
            let level = place(lv_obj_create(lv_screen_active()), [x + 2, y + 2, 0, height - 4]);
            fill(level, WHITE, MAIN);
            Self::Thin(level, width - 4)
        }
    }

    pub fn on_track(area: Area, color: u32, track: u32) -> Self {
        unsafe {
            let bar = place(lv_bar_create(lv_screen_active()), area);
            fill(bar, track, MAIN);
            fill(bar, color, INDICATOR);
            Self::Widget(bar)
        }
    }

    pub fn set(&self, percent: u32) {
        let percent = percent as i32;
        match *self {
            Self::Widget(bar) => unsafe { lv_bar_set_value(bar, percent, false) },
            Self::Thin(level, full) => unsafe {
                lv_obj_set_width(level, (percent * full + 50) / 100)
            },
        }
    }
}

pub struct Chart(*mut lv_obj_t, *mut lv_chart_series_t);

impl Chart {
    pub fn new(area: Area, points: usize, color: u32) -> Self {
        unsafe {
            let chart = place(lv_chart_create(lv_screen_active()), area);
            lv_chart_set_div_line_count(chart, 0, 0);
            lv_chart_set_point_count(chart, points as u32);
            lv_obj_set_style_line_width(chart, 2, ITEMS);
            lv_obj_set_style_width(chart, 0, INDICATOR);
            lv_obj_set_style_height(chart, 0, INDICATOR);
            let axis = lv_chart_axis_t_LV_CHART_AXIS_PRIMARY_Y;
            Self(chart, lv_chart_add_series(chart, lv_color_hex(color), axis))
        }
    }

    pub fn push(&self, value: u8) {
        unsafe { lv_chart_set_next_value(self.0, self.1, value.into()) }
    }
}

pub fn invalidate_screen() {
    unsafe { lv_obj_invalidate(lv_screen_active()) };
}

pub fn refresh(display: *mut lv_display_t, bus: &mut common::CountingBus) {
    unsafe {
        lv_display_set_user_data(display, ptr::from_mut(bus).cast());
        lv_refr_now(display);
    }
}

/// The most of its heap that has been in use.
pub fn heap_peak() -> usize {
    let mut monitor = crate::fonts::zeroed();
    unsafe { lv_mem_monitor(&mut monitor) };
    monitor.max_used
}
