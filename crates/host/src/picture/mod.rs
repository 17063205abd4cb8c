//! Pictures of a panel, and their PNG form.

#[cfg(feature = "tools")]
mod animation;
#[cfg(feature = "tools")]
mod realistic;
#[cfg(feature = "tools")]
mod saving;
mod terminal;

#[cfg(feature = "tools")]
pub use animation::Animation;
#[cfg(feature = "tools")]
pub use realistic::{natural_scale, placement, realistic};
pub use terminal::Terminal;

use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use crate::{Messages, write_file};

/// A picture with 8 bits for each of red, green and blue.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    width: u32,
    height: u32,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// From rows of pixels, top to bottom. Missing ones are black.
    pub fn new(width: u32, height: u32, mut pixels: Vec<[u8; 3]>) -> Self {
        pixels.resize(width as usize * height as usize, [0; 3]);
        Self { width, height, pixels }
    }

    /// From the colour at each column and row.
    pub fn from_fn(width: u32, height: u32, color: impl Fn(u32, u32) -> [u8; 3]) -> Self {
        let mut pixels = Vec::with_capacity(width as usize * height as usize);
        (0..height).for_each(|y| pixels.extend((0..width).map(|x| color(x, y))));
        Self { width, height, pixels }
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Row by row.
    pub fn pixels(&self) -> &[[u8; 3]] {
        &self.pixels
    }

    /// The colour at a column and row, or black outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 3] {
        if x < self.width && y < self.height {
            self.pixels[y as usize * self.width as usize + x as usize]
        } else {
            [0; 3]
        }
    }

    /// Each pixel as a square of this side.
    pub fn scaled(&self, scale: u32) -> Self {
        Self::from_fn(self.width * scale, self.height * scale, |x, y| {
            self.pixel(x / scale, y / scale)
        })
    }

    /// As an 8-bit PNG: grey if every pixel is, and otherwise RGB.
    pub fn to_png(&self) -> Vec<u8> {
        let is_gray = self.pixels.iter().all(|&[red, green, blue]| red == green && green == blue);
        let grays: Vec<u8> =
            if is_gray { self.pixels.iter().map(|pixel| pixel[0]).collect() } else { Vec::new() };
        let (bytes, color) = if is_gray {
            (&grays[..], ExtendedColorType::L8)
        } else {
            (self.pixels.as_flattened(), ExtendedColorType::Rgb8)
        };
        let mut png = Vec::new();
        let encoder =
            PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::Adaptive);
        // Writing to memory fails only for a picture with no pixels, which has no PNG.
        _ = encoder.write_image(bytes, self.width, self.height, color);
        png
    }

    /// Writes a PNG file atomically.
    pub fn save(&self, path: &Path) -> Result<(), Messages> {
        write_file(path, &self.to_png())
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a picture of {}x{}", self.width, self.height)
    }
}
