//! The fonts that need no file.

use std::sync::{Arc, OnceLock};

use pixplan_plan::PaintFormat;

use super::{Face, Source, matrix};
use crate::art::builtin_file;

const NAMES: [&str; 19] = [
    "4x6",
    "5x7",
    "5x8",
    "6x10",
    "6x13",
    "6x13-bold",
    "7x13",
    "7x13-bold",
    "8x13",
    "8x13-bold",
    "8x16",
    "9x15",
    "9x15-bold",
    "10x20",
    "12x24",
    "16x32",
    "sans",
    "sans-bold",
    "seven-segment",
];

/// The names that [`Face::builtin`] knows.
pub fn builtin_fonts() -> impl Iterator<Item = &'static str> {
    NAMES.into_iter()
}

impl Face {
    /// The built-in face with this name, in any letter case.
    pub fn builtin(name: &str) -> Option<Self> {
        static LOADED: [OnceLock<Face>; NAMES.len()] = [const { OnceLock::new() }; NAMES.len()];
        let index = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Some(LOADED[index].get_or_init(|| load(NAMES[index])).clone())
    }
}

fn load(name: &str) -> Face {
    let extension = match name {
        "5x7" => return Face::new(name, Source::Bitmap(Arc::new(matrix::font()))),
        "seven-segment" => return Face::new(name, Source::Segments),
        "sans" | "sans-bold" => "ttf",
        _ => "pcf.gz",
    };
    let bytes = builtin_file(&format!("fonts/{name}.{extension}"));
    Face::from_bytes(name, bytes.to_vec(), 0).expect("built-in fonts are valid")
}

/// The built-in font that suits a panel, and its size if it is scalable. `cell` is the size of a
/// character on a display that is made of separate ones.
pub fn default_font(
    width: u16,
    height: u16,
    format: PaintFormat,
    cell: Option<(u16, u16)>,
) -> (&'static str, Option<u16>) {
    let smooth = format.shades() >= 16;
    match (cell, width.min(height)) {
        (Some((5.., 7..)), _) => ("5x7", None),
        (Some(_), _) | (_, ..8) => ("4x6", None),
        (_, ..20) => ("5x8", None),
        (_, ..=128) => ("6x10", None),
        (_, ..200) if smooth => ("sans", Some(14)),
        (_, ..400) if smooth => ("sans", Some(16)),
        (_, _) if smooth => ("sans", Some(28)),
        (_, ..200) => ("7x13", None),
        (_, ..400) => ("8x16", None),
        (_, _) => ("12x24", None),
    }
}
