//! Glyphs drawn as text.

use crate::{
    Error, Result, limits,
    raster::{Raster, level},
};

const LIT: &str = "#Xx*1@█";
const DARK: &str = ". 0_-·\u{a0}";

/// A glyph that a layout draws itself, to add to a font or to replace one of the font's.
///
/// One that is as high as the line fills it; a shorter one stands on the baseline. It advances by
/// its width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CustomGlyph {
    pub(crate) char: char,
    pub(crate) raster: Raster,
}

impl CustomGlyph {
    /// Reads rows of equal length, in which `#` is lit and `.` is dark.
    pub fn new(char: char, rows: &[&str]) -> Result<Self> {
        let width = rows.first().map_or(0, |row| row.chars().count());
        if width == 0 || width.max(rows.len()) > usize::from(limits::FONT_SIZE) {
            return Err(Error::new(
                format!("this glyph is {width}x{} pixels", rows.len()),
                format!("draw 1 to {} rows and columns, such as \".###.\"", limits::FONT_SIZE),
            ));
        }
        let mut levels = Vec::new();
        for (number, row) in (1..).zip(rows) {
            if let Some(stray) = row.chars().find(|&c| !LIT.contains(c) && !DARK.contains(c)) {
                let message = format!("row {number} of this glyph has {stray:?}");
                let help = "draw lit pixels as `#` and dark ones as `.`";
                return Err(Error::new(message, help).at_line(number));
            }
            let length = row.chars().count();
            if length != width {
                let message = format!(
                    "row {number} of this glyph has {length} pixels, but row 1 has {width}"
                );
                return Err(Error::new(message, "pad short rows with `.`").at_line(number));
            }
            levels.extend(row.chars().map(|c| level(LIT.contains(c))));
        }
        Ok(Self { char, raster: Raster::from_fn(width, rows.len(), |x, y| levels[y * width + x]) })
    }
}

/// One glyph of a built-in sheet.
pub struct Drawing {
    pub name: &'static str,
    rows: &'static str,
    column: usize,
}

impl Drawing {
    pub fn raster(&self) -> Raster {
        let rows: Vec<_> =
            self.rows.lines().filter_map(|row| row.split_whitespace().nth(self.column)).collect();
        let width = rows.first().map_or(0, |row| row.len());
        Raster::from_fn(width, rows.len(), |x, y| level(rows[y].as_bytes().get(x) == Some(&b'#')))
    }
}

/// The glyphs of a built-in sheet: paragraphs, each a line of names above drawings side by side.
pub fn sheet(path: &str) -> impl Iterator<Item = Drawing> {
    let paragraphs = builtin_text(path).split("\n\n").filter(|text| !text.starts_with("//"));
    paragraphs.filter_map(|text| text.split_once('\n')).flat_map(|(names, rows)| {
        names.split_whitespace().enumerate().map(move |(column, name)| Drawing {
            name,
            rows,
            column,
        })
    })
}

pub fn builtin_file(path: &str) -> &'static [u8] {
    pixplan_layouts::file(path).expect("the file is built in")
}

pub fn builtin_text(path: &str) -> &'static str {
    str::from_utf8(builtin_file(path)).expect("built-in text is UTF-8")
}
