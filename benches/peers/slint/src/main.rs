//! Slint's software renderer on a reused frame buffer, which its paths need.

mod heap;

use std::fmt::Write;
use std::rc::Rc;

use common::{CAPTION_LINES, Contender, CountingBus, Scene, Values};
use slint::platform::software_renderer::{
    MinimalSoftwareWindow, PhysicalRegion, PremultipliedRgbaColor, RepaintBufferType, Rgb565Pixel,
    SoftwareRenderer, TargetPixel,
};
use slint::platform::{Platform, WindowAdapter};
use slint::{Model, PhysicalSize, PlatformError, SharedString, VecModel, format};

slint::include_modules!();

struct Bare(Rc<MinimalSoftwareWindow>);

impl Platform for Bare {
    fn create_window_adapter(&self) -> Result<Rc<dyn WindowAdapter>, PlatformError> {
        Ok(self.0.clone())
    }
}

/// The hud is white on black, so one channel is its grey.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
struct Gray(u8);

impl TargetPixel for Gray {
    fn blend(&mut self, color: PremultipliedRgbaColor) {
        self.0 = (u16::from(self.0) * u16::from(!color.alpha) / 255) as u8 + color.green;
    }

    fn from_rgb(_: u8, green: u8, _: u8) -> Self {
        Self(green)
    }
}

enum Ui {
    Dashboard(Dashboard, Vec<Rgb565Pixel>),
    Hud(Hud, Rc<VecModel<SharedString>>, Vec<Gray>),
}

struct Slint {
    window: Rc<MinimalSoftwareWindow>,
    ui: Ui,
}

impl Slint {
    fn new(scene: Scene) -> Self {
        heap::restart();
        let (width, height) = scene.size();
        let window = MinimalSoftwareWindow::new(RepaintBufferType::ReusedBuffer);
        slint::platform::set_platform(Box::new(Bare(window.clone()))).unwrap();
        let ui = match scene {
            Scene::Dashboard => {
                Ui::Dashboard(Dashboard::new().unwrap(), vec![Rgb565Pixel(0); width * height])
            }
            Scene::Hud => {
                let lines = Rc::new(VecModel::from(vec![SharedString::new(); CAPTION_LINES]));
                let hud = Hud::new().unwrap();
                hud.set_lines(lines.clone().into());
                Ui::Hud(hud, lines, vec![Gray(0); width * height])
            }
            Scene::Status => panic!("Slint has no one-bit output"),
        };
        window.set_size(PhysicalSize::new(width as u32, height as u32));
        window.show().unwrap();
        Self { window, ui }
    }
}

impl Ui {
    fn render(&mut self, renderer: &SoftwareRenderer, bus: &mut CountingBus) {
        match self {
            Self::Dashboard(_, frame) => {
                let width = Scene::Dashboard.size().0;
                for [left, top, right, bottom] in edges(&renderer.render(frame, width)) {
                    let row = |y| bytemuck::cast_slice(&frame[y * width..][left..right]);
                    let ends = |from: usize, to: usize| [from as u16, to as u16 - 1];
                    bus.st7789_window(ends(left, right), ends(top, bottom), (top..bottom).map(row));
                }
            }
            Self::Hud(_, _, frame) => {
                let width = Scene::Hud.size().0;
                let region = renderer.render(frame, width);
                // Rectangles come from the top down. Those that touch share one run of rows.
                let mut rects = edges(&region).peekable();
                while let Some([_, top, _, mut bottom]) = rects.next() {
                    while let Some(next) = rects.next_if(|next| next[1] <= bottom) {
                        bottom = bottom.max(next[3]);
                    }
                    let pixels = bytemuck::cast_slice(&frame[top * width..bottom * width]);
                    bus.hls12vga_rows([top as u16, bottom as u16 - 1], pixels);
                }
            }
        }
    }
}

/// The left, top, right and bottom of each rectangle.
fn edges(region: &PhysicalRegion) -> impl Iterator<Item = [usize; 4]> {
    region.iter().map(|(corner, size)| {
        let (left, top) = (corner.x as usize, corner.y as usize);
        [left, top, left + size.width as usize, top + size.height as usize]
    })
}

/// The chart as path commands, in the units of its view box.
fn path(history: &[u8]) -> SharedString {
    let mut commands = String::with_capacity(10 * history.len());
    for (index, &value) in history.iter().enumerate() {
        let verb = if index == 0 { 'M' } else { 'L' };
        _ = write!(commands, "{verb}{} {}", index * 10, 135 - u32::from(value) * 135 / 100);
    }
    commands.into()
}

impl Contender for Slint {
    fn show(&mut self, old: Option<&Values>, new: &Values, bus: &mut CountingBus) {
        let clock = old.is_none_or(|old| old.seconds != new.seconds).then(|| {
            let [hours, minutes, seconds] = new.clock();
            format!("{hours:02}:{minutes:02}:{seconds:02}")
        });
        match &self.ui {
            Ui::Dashboard(dashboard, _) => {
                if let Some(clock) = clock {
                    dashboard.set_clock(clock);
                }
                if old.is_none_or(|old| old.samples != new.samples) {
                    dashboard.set_cpu(new.cpu as i32);
                    dashboard.set_memory(new.memory as i32);
                    let tenths = new.temperature;
                    dashboard.set_temperature(format!("{}.{}", tenths / 10, tenths % 10));
                    dashboard.set_chart(path(&new.history));
                }
            }
            Ui::Hud(hud, lines, _) => {
                if let Some(clock) = clock {
                    hud.set_clock(clock);
                }
                for (index, line) in new.lines.iter().enumerate() {
                    if old.is_none_or(|old| old.lines[index] != *line) {
                        lines.set_row_data(index, line.into());
                    }
                }
            }
        }
        self.window.draw_if_needed(|renderer| self.ui.render(renderer, bus));
    }

    fn repaint(&mut self, _: &Values, bus: &mut CountingBus) {
        self.window.request_redraw();
        self.window.draw_if_needed(|renderer| {
            renderer.set_repaint_buffer_type(RepaintBufferType::NewBuffer);
            self.ui.render(renderer, bus);
        });
    }

    fn ram(&self) -> usize {
        heap::peak()
    }
}

fn main() {
    common::main(|scene, _| Slint::new(scene));
}
