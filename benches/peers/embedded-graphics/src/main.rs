//! embedded-graphics on the ssd1306 crate's buffer. The program picks the fields to draw, and flushes
//! after each so that the driver's one changed rectangle stays small.

use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

use common::{ADDRESS, Contender, CountingBus, Scene, TITLE, Values};
use display_interface::{DataFormat, DisplayError, WriteOnlyDataCommand};
use embedded_graphics::mono_font::{MonoTextStyle, MonoTextStyleBuilder, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::BinaryColor::{self, Off, On};
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};
use ssd1306::{Ssd1306, mode::BufferedGraphicsMode, prelude::*};

const STYLE: MonoTextStyle<'static, BinaryColor> =
    MonoTextStyleBuilder::new().font(&FONT_6X10).text_color(On).background_color(Off).build();

/// The tops of the lines of text.
const CPU_Y: i32 = 15;
const MEMORY_Y: i32 = 27;
const TEMPERATURE_Y: i32 = 39;

struct Link(Rc<RefCell<CountingBus>>);

impl Link {
    fn send(&mut self, is_data: bool, bytes: DataFormat<'_>) -> Result<(), DisplayError> {
        let DataFormat::U8(bytes) = bytes else { return Err(DisplayError::InvalidFormatError) };
        self.0.borrow_mut().with_dc(is_data, bytes);
        Ok(())
    }
}

impl WriteOnlyDataCommand for Link {
    fn send_commands(&mut self, bytes: DataFormat<'_>) -> Result<(), DisplayError> {
        self.send(false, bytes)
    }

    fn send_data(&mut self, bytes: DataFormat<'_>) -> Result<(), DisplayError> {
        self.send(true, bytes)
    }
}

struct Status {
    panel: Ssd1306<Link, DisplaySize128x64, BufferedGraphicsMode<DisplaySize128x64>>,
    bus: Rc<RefCell<CountingBus>>,
    style: MonoTextStyle<'static, BinaryColor>,
}

impl Status {
    fn text(&mut self, x: i32, y: i32, text: std::fmt::Arguments<'_>) {
        let mut buffer = [0; 16];
        let mut rest = &mut buffer[..];
        rest.write_fmt(text).unwrap();
        let length = 16 - rest.len();
        let text = str::from_utf8(&buffer[..length]).unwrap();
        Text::with_baseline(text, Point::new(x, y), self.style, Baseline::Top)
            .draw(&mut self.panel)
            .unwrap();
    }

    fn fill(&mut self, x: i32, y: i32, width: u32, height: u32, color: BinaryColor) {
        let area = Rectangle::new(Point::new(x, y), Size::new(width, height));
        self.panel.fill_solid(&area, color).unwrap();
    }

    fn clock(&mut self, values: &Values) {
        let [hours, minutes, seconds] = values.clock();
        self.text(80, 0, format_args!("{hours:02}:{minutes:02}:{seconds:02}"));
    }

    fn percent(&mut self, y: i32, value: u32) {
        self.text(24, y, format_args!("{value:2}"));
    }

    fn bar(&mut self, y: i32, value: u32) {
        let full = (value * 56 + 50) / 100;
        self.fill(70, y + 3, full, 3, On);
        self.fill(70 + full as i32, y + 3, 56 - full, 3, Off);
    }

    fn temperature(&mut self, tenths: u32) {
        self.text(24, TEMPERATURE_Y, format_args!("{}.{}", tenths / 10, tenths % 10));
    }

    fn everything(&mut self, values: &Values) {
        self.panel.clear_buffer();
        // There is no old text to paint over.
        self.style.background_color = None;
        self.text(0, 0, format_args!("{TITLE}"));
        self.clock(values);
        self.fill(0, 12, 128, 1, On);
        for (label, y, value) in [("CPU", CPU_Y, values.cpu), ("MEM", MEMORY_Y, values.memory)] {
            self.text(0, y, format_args!("{label} {value:2}%"));
            Rectangle::new(Point::new(68, y + 1), Size::new(60, 7))
                .into_styled(PrimitiveStyle::with_stroke(On, 1))
                .draw(&mut self.panel)
                .unwrap();
            self.fill(70, y + 3, (value * 56 + 50) / 100, 3, On);
        }
        let tenths = values.temperature;
        self.text(0, TEMPERATURE_Y, format_args!("TMP {}.{}C", tenths / 10, tenths % 10));
        self.text(0, 51, format_args!("{ADDRESS}"));
        self.style = STYLE;
    }

    fn flushed(&mut self, bus: &mut CountingBus, draw: impl FnOnce(&mut Self)) {
        draw(self);
        std::mem::swap(bus, &mut self.bus.borrow_mut());
        self.panel.flush().unwrap();
        std::mem::swap(bus, &mut self.bus.borrow_mut());
    }
}

impl Contender for Status {
    fn show(&mut self, old: Option<&Values>, new: &Values, bus: &mut CountingBus) {
        let Some(old) = old else { return self.repaint(new, bus) };
        if old.seconds != new.seconds {
            self.flushed(bus, |status| status.clock(new));
        }
        for (y, old, new) in [(CPU_Y, old.cpu, new.cpu), (MEMORY_Y, old.memory, new.memory)] {
            if old != new {
                self.flushed(bus, |status| status.percent(y, new));
                self.flushed(bus, |status| status.bar(y, new));
            }
        }
        if old.temperature != new.temperature {
            self.flushed(bus, |status| status.temperature(new.temperature));
        }
    }

    fn repaint(&mut self, values: &Values, bus: &mut CountingBus) {
        self.flushed(bus, |status| status.everything(values));
    }

    fn ram(&self) -> usize {
        size_of_val(&self.panel)
    }
}

fn main() {
    common::main(|scene, _| {
        assert!(scene == Scene::Status, "only the status scene is drawn this way");
        let bus = Rc::<RefCell<CountingBus>>::default();
        let mut panel =
            Ssd1306::new(Link(bus.clone()), DisplaySize128x64, DisplayRotation::Rotate0)
                .into_buffered_graphics_mode();
        panel.init().unwrap();
        Status { panel, bus, style: STYLE }
    });
}
