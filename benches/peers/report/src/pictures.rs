//! What each contender's bytes make of an emulated panel.

use std::fs::{self, File};
use std::io::BufReader;

use crate::cells::{Contender, Scene};
use crate::programs::{Program, WORK, pixplan};
use crate::{REPORT, Result};

/// A channel that is this far off counts as a different pixel, and not as another way to smooth an edge.
const TOLERANCE: u8 = 128;

/// Between the pictures of a sheet.
const GAP: usize = 8;
const GAP_COLOR: [u8; 3] = [128; 3];

pub struct Picture(Vec<Vec<[u8; 3]>>);

/// Replays a contender's updates, and saves the picture. `layout` starts the panel for a peer.
pub fn take(
    scene: &Scene,
    contender: Contender,
    layout: &str,
    program: &Program,
) -> Result<Picture> {
    let path = format!("{REPORT}/{}-{}.png", scene.name, contender.slug());
    let [start, trace] = ["start", "updates"].map(|name| format!("{WORK}/{name}.trace"));
    program.run(&["picture", &trace])?;
    if !contender.is_pixplan() {
        // The peers send windows, which an SSD1306 takes only in this mode.
        let mode: &[&str] =
            if scene.name == "status" { &["--with", "addressing=horizontal"] } else { &[] };
        pixplan(&[&["render", layout, "--trace", &start, "-o", &path], mode].concat())?;
        fs::write(&trace, fs::read_to_string(start)? + &fs::read_to_string(&trace)?)?;
    }
    let bus: &[&str] = if scene.name == "status" { &["--with", "bus=spi"] } else { &[] };
    pixplan(&[&["replay", &trace, "--panel", scene.panel, "-o", &path], bus].concat())?;
    let picture = Picture::load(&path)?.on_its_side();
    picture.save(&path)?;
    Ok(picture)
}

impl Picture {
    pub fn load(path: &str) -> Result<Self> {
        let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size().ok_or("the picture is too large")?];
        let info = reader.next_frame(&mut bytes)?;
        let pixel = |pixel: &[u8]| *pixel.first_chunk().unwrap_or(&[pixel[0]; 3]);
        let row = |row: &[u8]| row.chunks(info.color_type.samples()).map(pixel).collect();
        Ok(Self(bytes.chunks(info.line_size).map(row).collect()))
    }

    pub fn save(&self, path: &str) -> Result<()> {
        let (width, height) = (self.0[0].len() as u32, self.0.len() as u32);
        let mut encoder = png::Encoder::new(File::create(path)?, width, height);
        encoder.set_color(png::ColorType::Rgb);
        Ok(encoder.write_header()?.write_image_data(self.0.concat().as_flattened())?)
    }

    /// A replay shows the glass as it is made, and every scene is wider than it is high.
    fn on_its_side(self) -> Self {
        let width = self.0[0].len();
        if width >= self.0.len() {
            return self;
        }
        Self((0..width).rev().map(|x| self.0.iter().map(|row| row[x]).collect()).collect())
    }

    /// The percentage of pixels that differ.
    pub fn difference(&self, other: &Self) -> f64 {
        let (these, those) = (self.0.concat(), other.0.concat());
        let differs = |(this, that): &(&[u8; 3], &[u8; 3])| {
            this.iter().zip(*that).any(|(this, that)| this.abs_diff(*that) >= TOLERANCE)
        };
        100.0 * these.iter().zip(&those).filter(differs).count() as f64 / these.len() as f64
    }

    pub fn side_by_side(pictures: &[Self]) -> Self {
        let row = |y: usize| {
            let rows: Vec<&[[u8; 3]]> = pictures.iter().map(|picture| &picture.0[y][..]).collect();
            rows.join(&[GAP_COLOR; GAP][..])
        };
        Self((0..pictures[0].0.len()).map(row).collect())
    }
}
