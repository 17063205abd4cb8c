//! Reading a golden, and finding where a picture differs from it.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, ImageReader, Limits};
use pixplan_host::Picture;
use pixplan_plan::MAX_SIDE;

/// Several times the largest panel's picture without compression.
const MAX_GOLDEN_BYTES: u64 = 128 << 20;
const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// What marks a wrong pixel in a diff.
const WRONG: [u8; 3] = [255, 40, 110];

/// What is on disk for a snapshot.
pub enum Golden {
    Missing,
    /// With the reason.
    Corrupt(String),
    Picture(Picture),
}

impl Golden {
    pub fn read(path: &Path) -> Self {
        if matches!(path.try_exists(), Ok(false)) {
            return Self::Missing;
        }
        let bytes = pixplan_syntax::Sources::new().read_bytes(path, MAX_GOLDEN_BYTES);
        let picture = bytes.map_err(|error| error.message).and_then(|bytes| decode(&bytes));
        picture.map_or_else(Self::Corrupt, Self::Picture)
    }
}

fn decode(bytes: &[u8]) -> Result<Picture, String> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(match bytes {
            [] => "it is empty",
            _ if bytes.starts_with(b"version ") => "it is a Git LFS pointer, not a picture",
            _ if bytes.starts_with(b"\x89PNG") => {
                "its first 8 bytes are damaged, as when line ends are converted"
            }
            _ => "it does not start as a PNG does",
        }
        .into());
    }
    let mut cursor = Cursor::new(bytes);
    let mut reader = ImageReader::with_format(&mut cursor, ImageFormat::Png);
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_GOLDEN_BYTES);
    (limits.max_image_width, limits.max_image_height) =
        (Some(MAX_SIDE.into()), Some(MAX_SIDE.into()));
    reader.limits(limits);
    let decoded = reader.decode();
    let image = decoded
        .map_err(|error| format!("decoding stops at byte {}: {error}", cursor.position()))?
        .into_rgba8();
    if let Some((x, y, _)) = image.enumerate_pixels().find(|(_, _, pixel)| pixel[3] != 255) {
        return Err(format!("its pixel at {x},{y} is transparent, which no panel's is"));
    }
    let pixels = image.pixels().map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
    Ok(Picture::new(image.width(), image.height(), pixels))
}

/// Where two pictures differ. Pixels that only one of them has count as different.
pub struct Difference<'p> {
    pub expected: &'p Picture,
    pub actual: &'p Picture,
}

impl Difference<'_> {
    /// The size that covers both.
    pub fn size(&self) -> (u32, u32) {
        let (expected, actual) = (self.expected, self.actual);
        (expected.width().max(actual.width()), expected.height().max(actual.height()))
    }

    pub fn is_wrong(&self, x: u32, y: u32) -> bool {
        let at = |picture: &Picture| {
            (x < picture.width() && y < picture.height()).then(|| picture.pixel(x, y))
        };
        at(self.expected) != at(self.actual)
    }

    /// Row by row.
    pub fn wrong_pixels(&self) -> impl Iterator<Item = (u32, u32)> {
        let (width, height) = self.size();
        let all = (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)));
        all.filter(|&(x, y)| self.is_wrong(x, y))
    }

    pub fn describe(&self) -> String {
        let [was, is] =
            [self.expected, self.actual].map(|one| format!("{}x{}", one.width(), one.height()));
        if was != is {
            return format!("it is {is} instead of {was}");
        }
        let (x, y) = self.wrong_pixels().next().unwrap_or_default();
        let [was, is] = [self.expected, self.actual].map(|picture| {
            let [red, green, blue] = picture.pixel(x, y);
            format!("#{red:02x}{green:02x}{blue:02x}")
        });
        match self.wrong_pixels().count() {
            1 => format!("1 pixel differs, at {x},{y} ({is} instead of {was})"),
            count => format!("{count} pixels differ, the first at {x},{y} ({is} instead of {was})"),
        }
    }

    /// The actual picture in faint grey, with the wrong pixels marked.
    pub fn picture(&self) -> Picture {
        let (width, height) = self.size();
        Picture::from_fn(width, height, |x, y| match self.is_wrong(x, y) {
            true => WRONG,
            false => [self.actual.pixel(x, y).into_iter().max().unwrap_or(0) / 4; 3],
        })
    }
}
