//! Writing a picture in the format that its file's name asks for.

use std::path::Path;

use image::codecs::{bmp::BmpEncoder, jpeg::JpegEncoder};
use image::{ExtendedColorType::Rgb8, ImageFormat};

use crate::{Animation, Messages, Picture, has_extension, write_file};

/// Single pixels are what these pictures are for.
const JPEG_QUALITY: u8 = 100;

/// PNG for a name of no known format.
pub(super) fn format_of(path: &Path) -> Result<ImageFormat, Messages> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png};
    let others = ["svg", "pdf", "eps", "xbm", "xpm", "heic", "jxl", "mp4", "webm"];
    match ImageFormat::from_path(path) {
        Ok(format @ (Bmp | Gif | Jpeg | Png)) => Ok(format),
        Err(_) if !others.iter().any(|other| has_extension(path, other)) => Ok(Png),
        _ => {
            let reason =
                "pixplan cannot write this format; end the name in .png, .gif, .bmp or .jpg";
            Err(Messages::about(path, reason))
        }
    }
}

impl Picture {
    /// Writes a PNG, GIF, BMP or JPEG file, as its name says.
    pub fn save_as_named(self, path: &Path) -> Result<(), Messages> {
        let (mut bytes, pixels) = (Vec::new(), self.pixels.as_flattened());
        let encoded =
            match format_of(path)? {
                ImageFormat::Bmp => {
                    BmpEncoder::new(&mut bytes).encode(pixels, self.width, self.height, Rgb8)
                }
                ImageFormat::Jpeg => JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
                    .encode(pixels, self.width, self.height, Rgb8),
                ImageFormat::Gif => {
                    let mut still = Animation::create(path)?;
                    return still.add(0, self).and_then(|()| still.finish(0));
                }
                _ => return self.save(path),
            };
        encoded.map_err(|error| Messages::about(path, error))?;
        write_file(path, &bytes)
    }
}
