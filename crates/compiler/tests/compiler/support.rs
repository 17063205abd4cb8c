//! Compiles layouts and runs their plans.

use std::convert::Infallible;

use embedded_graphics_core::pixelcolor::Rgb888;
use embedded_graphics_core::prelude::*;
use pixplan_compiler::{Compiled, Compiler, Options};
use pixplan_plan::model::{Plan, Scene};
use pixplan_runtime::{Input, Moment, Renderer, Value};

pub const MONO: &str = "hs12864g19a";
pub const COLOUR: &str = "st7789-240x320";

/// 2026-03-01 14:05:09 UTC, a Sunday.
pub const NOW_MS: i64 = 1_772_373_909_000;

pub fn on(panel: &str) -> Options {
    Options { panel: Some(panel.into()), ..Options::default() }
}

pub fn compile(text: &str, options: &Options) -> Compiled {
    Compiler::new().compile_text("test.layout", text, options)
}

/// The plan of a layout that has no errors.
pub fn plan(text: &str, options: &Options) -> Plan {
    let compiled = compile(text, options);
    let report = compiled.report(false);
    compiled.plan.unwrap_or_else(|| panic!("{report}"))
}

pub fn scene(text: &str) -> Scene {
    plan(text, &on(MONO)).scene
}

/// A running plan.
pub struct Run {
    pub renderer: Renderer<'static>,
    pub uptime_ms: u64,
}

impl Run {
    pub fn new(text: &str) -> Self {
        Self::on(MONO, text)
    }

    pub fn on(panel: &str, text: &str) -> Self {
        let bytes = plan(text, &on(panel)).package().unwrap().bytes.leak();
        let plan = pixplan_runtime::Plan::new(bytes).unwrap();
        let renderer = Renderer::new(plan, vec![0; plan.renderer_memory()].leak()).unwrap();
        let mut run = Self { renderer, uptime_ms: 0 };
        run.wait(0);
        run
    }

    pub fn wait(&mut self, milliseconds: u64) -> &mut Self {
        self.uptime_ms += milliseconds;
        self.renderer.advance(self.now());
        self
    }

    pub fn set<'v>(&mut self, name: &str, value: impl Into<Value<'v>>) -> &mut Self {
        self.renderer.set(name, value).unwrap();
        self.wait(0)
    }

    pub fn press(&mut self, inputs: &[Input]) -> &mut Self {
        for input in inputs {
            self.renderer.press(*input);
            self.wait(0);
        }
        self
    }

    /// The picture, row by row.
    pub fn pixels(&mut self) -> Vec<Rgb888> {
        let (width, height) = self.renderer.plan().size();
        let size = Size::new(width.into(), height.into());
        let mut glass =
            Glass { size, pixels: vec![Rgb888::BLACK; (size.width * size.height) as usize] };
        self.renderer.redraw();
        let Ok(()) = self.renderer.draw(self.now(), &mut glass);
        glass.pixels
    }

    fn now(&self) -> Moment {
        Moment::from_millis(self.uptime_ms).with_clock(NOW_MS + self.uptime_ms as i64, 0)
    }
}

struct Glass {
    size: Size,
    pixels: Vec<Rgb888>,
}

impl OriginDimensions for Glass {
    fn size(&self) -> Size {
        self.size
    }
}

impl DrawTarget for Glass {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        for Pixel(point, color) in pixels {
            self.pixels[(point.y * self.size.width as i32 + point.x) as usize] = color;
        }
        Ok(())
    }
}
