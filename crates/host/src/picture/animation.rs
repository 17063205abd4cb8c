//! Frames as an animated GIF or PNG.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use image::ImageFormat;

use super::saving::format_of;
use crate::{Messages, NewFile, Picture};

/// A PNG states its number of frames first, so they are held until the end. This keeps that to 600 MB.
const MAX_PIXELS: usize = 200_000_000;

/// Browsers slow down a GIF frame that is shorter than this.
const LEAST_GIF_CENTISECONDS: u64 = 2;

/// A file of pictures with the times at which they appear.
pub struct Animation {
    file: NewFile,
    /// Those that are not written yet.
    frames: Vec<(u64, Picture)>,
    is_gif: bool,
    gif: Option<gif::Encoder<Vec<u8>>>,
}

impl Animation {
    /// Starts a GIF or a PNG, as the name says.
    pub fn create(path: &Path) -> Result<Self, Messages> {
        let is_gif = match format_of(path)? {
            ImageFormat::Gif => true,
            ImageFormat::Png => false,
            _ => return Err(Messages::about(path, "an animation must be a .gif or a .png")),
        };
        Ok(Self { file: NewFile::create(path)?, frames: Vec::new(), is_gif, gif: None })
    }

    /// Adds a picture, unless it is the one that already shows.
    pub fn add(&mut self, at_ms: u64, picture: Picture) -> Result<(), Messages> {
        self.frames.pop_if(|(last_ms, _)| *last_ms >= at_ms);
        if !self.is_gif && (self.frames.len() + 1) * picture.pixels().len() > MAX_PIXELS {
            return Err(Messages::error(
                "the animation is too large; use a shorter --animate, a smaller --scale or a .gif",
            ));
        }
        if self.frames.last().is_none_or(|(_, last)| *last != picture) {
            self.frames.push((at_ms, picture));
        }
        // The last frame may yet be replaced, which can lengthen the one before it.
        if self.is_gif && self.frames.len() > 2 {
            self.write_oldest(at_ms)?;
        }
        Ok(())
    }

    /// Puts the file in place. It loops at `end_ms`.
    pub fn finish(mut self, end_ms: u64) -> Result<(), Messages> {
        let path = self.file.path().to_owned();
        let Some((_, first)) = self.frames.first() else {
            return Err(Messages::about(&path, "there is no frame to write"));
        };
        let mut bytes = Vec::new();
        if self.is_gif {
            while !self.frames.is_empty() {
                self.write_oldest(end_ms)?;
            }
            if let Some(gif) = self.gif.take() {
                bytes = gif.into_inner().map_err(|error| Messages::about(&path, error))?;
            }
        } else {
            let ends = self.frames.iter().skip(1).map(|&(at_ms, _)| at_ms).chain([end_ms]);
            let frames = self.frames.iter().zip(ends);
            let frames = frames.map(|((at_ms, it), end_ms)| (it, *at_ms, end_ms.max(*at_ms)));
            write_png(&mut bytes, first, self.frames.len(), frames)
                .map_err(|error| Messages::about(&path, error))?;
        }
        self.file.write_all(&bytes).map_err(|error| self.file.failure(&error))?;
        self.file.commit()
    }

    /// Moves a frame into the GIF. It lasts until the next, or else until `end_ms`.
    fn write_oldest(&mut self, end_ms: u64) -> Result<(), Messages> {
        let (start_ms, picture) = self.frames.remove(0);
        let end_ms = self.frames.first().map_or(end_ms, |&(at_ms, _)| at_ms).max(start_ms);
        let bytes = encode_gif_frame(&mut self.gif, &picture, end_ms / 10 - start_ms / 10)
            .map_err(|error| Messages::about(self.file.path(), error))?;
        self.file.write_all(&bytes).map_err(|error| self.file.failure(&error))
    }
}

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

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

/// The next bytes of a GIF. The first frame makes its encoder.
fn encode_gif_frame(
    encoder: &mut Option<gif::Encoder<Vec<u8>>>,
    picture: &Picture,
    centiseconds: u64,
) -> Outcome<Vec<u8>> {
    let too_large = |_| "a GIF is at most 65,535 pixels a side; use a smaller --scale";
    let width = picture.width().try_into().map_err(too_large)?;
    let height = picture.height().try_into().map_err(too_large)?;
    let encoder = match encoder {
        Some(encoder) => encoder,
        None => {
            let encoder = encoder.insert(gif::Encoder::new(Vec::new(), width, height, &[])?);
            encoder.set_repeat(gif::Repeat::Infinite)?;
            encoder
        }
    };
    let (indexes, palette) = indexed(picture);
    encoder.write_frame(&gif::Frame {
        delay: centiseconds.clamp(LEAST_GIF_CENTISECONDS, u16::MAX.into()) as u16,
        ..gif::Frame::from_palette_pixels(width, height, indexes, palette, None)
    })?;
    Ok(std::mem::take(encoder.get_mut()))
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
