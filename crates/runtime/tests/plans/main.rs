//! What the plan format can say, and how the runtime reads each version of it.

mod envelope;
mod groups;
mod palette;

use std::convert::Infallible;

use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use pixplan_plan::model;

fn compile(layout: &str) -> model::Plan {
    let compiled =
        pixplan_compiler::Compiler::new().compile_text("a.layout", layout, &Default::default());
    compiled.plan.clone().unwrap_or_else(|| panic!("{}", compiled.report(false)))
}

/// Keeps what is drawn on it, and counts the pixels.
struct Target {
    width: usize,
    pixels: Vec<[u8; 3]>,
    drawn: usize,
}

impl Target {
    fn new((width, height): (u16, u16)) -> Self {
        let width = usize::from(width);
        Self { width, pixels: vec![[1, 2, 3]; width * usize::from(height)], drawn: 0 }
    }
}

impl OriginDimensions for Target {
    fn size(&self) -> Size {
        Size::new(self.width as u32, (self.pixels.len() / self.width) as u32)
    }
}

impl DrawTarget for Target {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<Rgb888>>,
    {
        for Pixel(at, color) in pixels {
            self.pixels[at.y as usize * self.width + at.x as usize] =
                [color.r(), color.g(), color.b()];
            self.drawn += 1;
        }
        Ok(())
    }
}
