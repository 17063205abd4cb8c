//! A draw target for the tests of the runtime, the compiler and the host.

use std::convert::Infallible;

use embedded_graphics_core::pixelcolor::Rgb888;
use embedded_graphics_core::prelude::*;

/// Keeps what is drawn on it, and counts the pixels.
pub struct Target {
    pub width: usize,
    pub pixels: Vec<[u8; 3]>,
    pub drawn: usize,
}

impl Target {
    pub fn new((width, height): (u16, u16)) -> Self {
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
