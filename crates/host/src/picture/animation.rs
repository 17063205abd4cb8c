//! Frames as an animated GIF or PNG.

use std::collections::HashMap;
use std::path::Path;

use crate::{Messages, Picture, has_extension, write_file};

/// Frames are held until the end, as a PNG states their number first. This keeps that to 600 MB.
const MAX_PIXELS: usize = 200_000_000;

/// Browsers slow down a GIF frame that is shorter than this.
const LEAST_GIF_CENTISECONDS: u64 = 2;

/// Pictures with the times at which they appear.
#[derive(Default)]
pub struct Animation {
    frames: Vec<(u64, Picture)>,
}

impl Animation {
    /// Adds a picture, unless it is the one that already shows.
    pub fn add(&mut self, at_ms: u64, picture: Picture) -> Result<(), Messages> {
        self.frames.pop_if(|(last_ms, _)| *last_ms >= at_ms);
        if (self.frames.len() + 1) * picture.pixels().len() > MAX_PIXELS {
            return Err(Messages::error(
                "the animation is too large; use a shorter --animate or a smaller --scale",
            ));
        }
        if self.frames.last().is_none_or(|(_, last)| *last != picture) {
            self.frames.push((at_ms, picture));
        }
        Ok(())
    }

    /// Writes a GIF if the path ends in `.gif`, and otherwise a PNG. It loops at `end_ms`.
    pub fn save(&self, path: &Path, end_ms: u64) -> Result<(), Messages> {
        let Some((_, first)) = self.frames.first() else {
            return Err(Messages::about(path, "there is no frame to write"));
        };
        let ends = self.frames.iter().skip(1).map(|&(at_ms, _)| at_ms).chain([end_ms]);
        let frames = self
            .frames
            .iter()
            .zip(ends)
            .map(|((at_ms, picture), end_ms)| (picture, *at_ms, end_ms.max(*at_ms)));
        let mut bytes = Vec::new();
        let written = match has_extension(path, "gif") {
            true => write_gif(&mut bytes, first, frames),
            false => write_png(&mut bytes, first, self.frames.len(), frames),
        };
        written.map_err(|error| Messages::about(path, error))?;
        write_file(path, &bytes)
    }
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn write_png<'p>(
    out: &mut Vec<u8>,
    first: &Picture,
    count: usize,
    frames: impl Iterator<Item = (&'p Picture, u64, u64)>,
) -> Outcome {
    let mut encoder = png::Encoder::new(out, first.width(), first.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_animated(count.try_into()?, 0)?;
    let mut writer = encoder.write_header()?;
    for (picture, start_ms, end_ms) in frames {
        match u16::try_from(end_ms - start_ms) {
            Ok(milliseconds) => writer.set_frame_delay(milliseconds, 1000)?,
            Err(_) => writer
                .set_frame_delay(((end_ms - start_ms) / 1000).try_into().unwrap_or(u16::MAX), 1)?,
        }
        writer.write_image_data(picture.pixels().as_flattened())?;
    }
    Ok(writer.finish()?)
}

fn write_gif<'p>(
    out: &mut Vec<u8>,
    first: &Picture,
    frames: impl Iterator<Item = (&'p Picture, u64, u64)>,
) -> Outcome {
    let too_large = |_| "a GIF is at most 65,535 pixels a side; use a smaller --scale";
    let (width, height) = (
        first.width().try_into().map_err(too_large)?,
        first.height().try_into().map_err(too_large)?,
    );
    let mut encoder = gif::Encoder::new(out, width, height, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    for (picture, start_ms, end_ms) in frames {
        let (indexes, palette) = indexed(picture);
        let delay =
            (end_ms / 10 - start_ms / 10).clamp(LEAST_GIF_CENTISECONDS, u16::MAX.into()) as u16;
        encoder.write_frame(&gif::Frame {
            delay,
            ..gif::Frame::from_palette_pixels(width, height, indexes, palette, None)
        })?;
    }
    Ok(())
}

/// Exact if the picture has at most 256 colours, as any mono or grey panel's has. Otherwise low bits are
/// dropped until it has, which unlike an adaptive palette does not flicker from frame to frame.
fn indexed(picture: &Picture) -> (Vec<u8>, Vec<u8>) {
    let attempt = |dropped: u8| {
        let (mut known, mut palette, mut last) = (HashMap::new(), Vec::new(), None);
        let index = |pixel: &[u8; 3]| {
            let key = pixel.map(|level| level >> dropped);
            if last.is_none_or(|(own, _)| own != key) {
                let next = known.len();
                let index = *known.entry(key).or_insert_with(|| {
                    palette
                        .extend(key.map(|level| (u32::from(level) * 255 / (255 >> dropped)) as u8));
                    next
                });
                last = Some((key, u8::try_from(index).ok()?));
            }
            last.map(|(_, index)| index)
        };
        Some((picture.pixels().iter().map(index).collect::<Option<_>>()?, palette))
    };
    // Two bits a channel always fit.
    (0..=6).find_map(attempt).unwrap_or_default()
}
