//! LVGL, with each widget set only when its value changes.

mod fonts;
mod panel;
mod widgets;

use common::{ADDRESS, CAPTION_LINES, Contender, CountingBus, HISTORY, Scene, TITLE, Values};
use lightvgl_sys::{lv_display_t, lv_init};
use widgets::{Bar, Chart, Label, WHITE};

struct Lvgl {
    display: *mut lv_display_t,
    buffer_bytes: usize,
    clock: Label,
    body: Body,
}

enum Body {
    Numbers { meters: [(Label, Bar); 2], temperature: Label, chart: Option<Chart> },
    Caption([Label; CAPTION_LINES]),
}

fn status() -> (Label, Body) {
    widgets::screen(0, fonts::fixed_6x10());
    Label::new(0, 0).set(format_args!("{TITLE}"));
    widgets::rect([0, 12, 128, 1], WHITE);
    Label::new(0, 51).set(format_args!("{ADDRESS}"));
    let meters = [15, 27].map(|y| (Label::new(0, y), Bar::outlined([68, y + 1, 60, 7])));
    (Label::new(80, 0), Body::Numbers { meters, temperature: Label::new(0, 39), chart: None })
}

fn dashboard() -> (Label, Body) {
    widgets::screen(0x101418, fonts::sans(16.0));
    widgets::rect([0, 0, 320, 29], 0x203040);
    Label::new(10, 5).set(format_args!("{TITLE}"));
    let meter = |y| (Label::new(170, y), Bar::on_track([170, y + 22, 140, 14], 0x38b8f8, 0x304050));
    let body = Body::Numbers {
        meters: [44, 94].map(meter),
        temperature: Label::new(20, 62).with_font(fonts::sans(48.0)),
        chart: Some(Chart::new([10, 160, 300, 70], HISTORY, 0x48d880)),
    };
    (Label::new(240, 5), body)
}

fn hud() -> (Label, Body) {
    widgets::screen(0, fonts::sans(28.0));
    let lines = std::array::from_fn(|line| Label::new(20, 260 + 40 * line as i32));
    (Label::new(20, 20), Body::Caption(lines))
}

impl Contender for Lvgl {
    fn show(&mut self, old: Option<&Values>, new: &Values, bus: &mut CountingBus) {
        let changed = |number: fn(&Values) -> u32| old.is_none_or(|old| number(old) != number(new));
        if changed(|values| values.seconds) {
            let [hours, minutes, seconds] = new.clock();
            self.clock.set(format_args!("{hours:02}:{minutes:02}:{seconds:02}"));
        }
        match &self.body {
            Body::Numbers { meters, temperature, chart } => {
                let set_meter = |(label, bar): &(Label, Bar), name: &str, value: u32| {
                    label.set(format_args!("{name} {value}%"));
                    bar.set(value);
                };
                if changed(|values| values.cpu) {
                    set_meter(&meters[0], "CPU", new.cpu);
                }
                if changed(|values| values.memory) {
                    set_meter(&meters[1], "MEM", new.memory);
                }
                if changed(|values| values.temperature) {
                    let (whole, tenths) = (new.temperature / 10, new.temperature % 10);
                    match chart {
                        Some(_) => temperature.set(format_args!("{whole}.{tenths}")),
                        None => temperature.set(format_args!("TMP {whole}.{tenths}C")),
                    }
                }
                if let Some(chart) = chart {
                    let fresh = old.map_or(HISTORY, |old| new.samples - old.samples);
                    new.history[HISTORY - fresh..].iter().for_each(|&point| chart.push(point));
                }
            }
            Body::Caption(labels) => {
                for (index, (label, line)) in labels.iter().zip(&new.lines).enumerate() {
                    if old.is_none_or(|old| old.lines[index] != *line) {
                        label.set(format_args!("{line}"));
                    }
                }
            }
        }
        widgets::refresh(self.display, bus);
    }

    fn repaint(&mut self, _: &Values, bus: &mut CountingBus) {
        widgets::invalidate_screen();
        widgets::refresh(self.display, bus);
    }

    fn ram(&self) -> usize {
        self.buffer_bytes + widgets::heap_peak()
    }
}

fn main() {
    common::main(|scene, _| {
        // SAFETY: this runs once, before any other call to LVGL.
        let (display, buffer_bytes) = unsafe {
            lv_init();
            panel::create(scene)
        };
        let (clock, body) = match scene {
            Scene::Status => status(),
            Scene::Dashboard => dashboard(),
            Scene::Hud => hud(),
        };
        Lvgl { display, buffer_bytes, clock, body }
    });
}
