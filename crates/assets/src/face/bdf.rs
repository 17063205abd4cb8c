//! Adobe's Glyph Bitmap Distribution Format.

use std::borrow::Cow;

use super::bitmap::{Bitmaps, Entry, Shape};
use crate::{Error, Result, limits};

/// The file as text, if it is BDF. Only comments and names may be outside ASCII.
pub fn text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = rest.as_chunks().0.iter().copied().map(unit);
        Cow::Owned(char::decode_utf16(units).map(|char| char.unwrap_or('?')).collect())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest),
        _ if bytes.trim_ascii_start().first().is_some_and(|byte| b"SC".contains(byte)) => {
            String::from_utf8_lossy(bytes)
        }
        _ => return None,
    };
    let first = text.lines().map(str::trim).find(|line| !is_blank(line))?;
    first.starts_with("STARTFONT").then_some(text)
}

fn is_blank(line: &str) -> bool {
    line.is_empty() || line.starts_with("COMMENT")
}

pub fn parse(text: &str) -> Result<Bitmaps> {
    let mut lines = Lines { rest: text.lines(), number: 0 };
    let (font, charset) = read_font(&mut lines).map_err(|error| error.at_line(lines.number))?;
    font.finish(&charset)
}

struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Lines<'a> {
    /// The next line's first word, and the rest of it.
    fn next(&mut self) -> Result<(&'a str, &'a str)> {
        for line in self.rest.by_ref().map(str::trim) {
            self.number += 1;
            if !is_blank(line) {
                return Ok(line.split_once(char::is_whitespace).unwrap_or((line, "")));
            }
        }
        Err(Error::new("the font ends before `ENDFONT`", "it is cut short: copy it again"))
    }
}

fn read_font(lines: &mut Lines) -> Result<(Bitmaps, String)> {
    let mut font = Bitmaps::default();
    let (mut bounds, mut advance, mut ascent, mut descent) = (None, None, None, None);
    let (mut registry, mut encoding) = ("", "");
    loop {
        let (keyword, rest) = match lines.next() {
            // Some converters stop after the last glyph.
            Err(_) if !font.glyphs.is_empty() => break,
            line => line?,
        };
        match keyword {
            "FONTBOUNDINGBOX" => bounds = Some(shape(keyword, rest)?),
            "FONT_ASCENT" => ascent = Some(number(keyword, rest)?),
            "FONT_DESCENT" => descent = Some(number(keyword, rest)?),
            "DWIDTH" => advance = Some(number(keyword, rest)?),
            "CHARSET_REGISTRY" => registry = rest.trim().trim_matches('"'),
            "CHARSET_ENCODING" => encoding = rest.trim().trim_matches('"'),
            "STARTCHAR" => read_glyph(lines, &mut font, bounds, advance)?,
            "BITMAP" | "ENDCHAR" => return Err(lacks("STARTCHAR", keyword)),
            "ENDFONT" => break,
            _ => {}
        }
    }
    let lacks_height = || lacks("FONTBOUNDINGBOX", "ENDFONT");
    font.ascent = ascent.or(bounds.map(|all| -all.top)).ok_or_else(lacks_height)?;
    font.descent = descent.or(bounds.map(|all| all.top + all.height)).ok_or_else(lacks_height)?;
    Ok((font, format!("{registry}-{encoding}")))
}

fn read_glyph(
    lines: &mut Lines,
    font: &mut Bitmaps,
    mut bounds: Option<Shape>,
    mut advance: Option<i32>,
) -> Result<()> {
    let mut code = None;
    let end = loop {
        let (keyword, rest) = lines.next()?;
        match keyword {
            "ENCODING" => code = Some(number(keyword, rest)?),
            "DWIDTH" => advance = Some(number(keyword, rest)?),
            "BBX" => bounds = Some(shape(keyword, rest)?),
            "BITMAP" | "ENDCHAR" => break keyword,
            "STARTCHAR" | "ENDFONT" => return Err(lacks("ENDCHAR", keyword)),
            _ => {}
        }
    };
    let code = code.ok_or_else(|| lacks("ENCODING", end))?;
    let bounds = bounds.ok_or_else(|| lacks("BBX", end))?;
    let mut shape = Shape { advance: advance.unwrap_or(bounds.width), ..bounds };
    if !shape.is_sane() {
        return Err(out_of_range("DWIDTH"));
    }
    let (offset, stride) = (font.bits.len(), (shape.width as usize).div_ceil(8));
    if end == "BITMAP" {
        read_rows(lines, &mut font.bits, stride, shape.height)?;
    } else {
        shape.height = 0;
    }
    // A glyph that no character maps to has the code -1.
    if let Some(char) = u32::try_from(code).ok().and_then(char::from_u32) {
        font.glyphs.push(Entry { char, shape, offset, stride });
    }
    Ok(())
}

fn read_rows(lines: &mut Lines, bits: &mut Vec<u8>, stride: usize, height: i32) -> Result<()> {
    let mut count = 0;
    loop {
        let (row, rest) = lines.next()?;
        if row == "ENDCHAR" {
            break;
        }
        let is_hex = rest.is_empty() && row.bytes().all(|byte| byte.is_ascii_hexdigit());
        if !is_hex || row.len() < 2 * stride {
            return Err(Error::new(
                format!("expected `ENDCHAR` or a row of {} hex digits", 2 * stride),
                "a row has two digits for every 8 pixels of the width in `BBX`",
            ));
        }
        bits.extend((0..stride).flat_map(|i| u8::from_str_radix(&row[2 * i..][..2], 16)));
        count += 1;
    }
    // Editors write a spare row for an empty glyph.
    if count != height && stride > 0 && height > 0 {
        let message = format!("this glyph has {count} rows, but its `BBX` says {height}");
        return Err(Error::new(message, "correct one of them"));
    }
    Ok(())
}

fn numbers<const N: usize>(keyword: &str, text: &str) -> Result<[i32; N]> {
    let words = text.split_whitespace().take(N);
    let numbers: Vec<i32> = words.map_while(|word| word.trim_matches('"').parse().ok()).collect();
    numbers.try_into().map_err(|_| {
        let wanted = if N == 1 { "a whole number".into() } else { format!("{N} whole numbers") };
        Error::new(format!("`{keyword}` needs {wanted}"), "correct the line")
    })
}

fn number(keyword: &str, text: &str) -> Result<i32> {
    numbers(keyword, text).map(|[number]| number)
}

fn shape(keyword: &str, text: &str) -> Result<Shape> {
    let [width, height, left, bottom] = numbers(keyword, text)?;
    let top = bottom.saturating_add(height).saturating_neg();
    let shape = Shape { advance: 0, left, top, width, height };
    if shape.is_sane() { Ok(shape) } else { Err(out_of_range(keyword)) }
}

fn out_of_range(keyword: &str) -> Error {
    let help = format!("sizes run from 0 to {} pixels", limits::FONT_SIZE);
    Error::new(format!("`{keyword}` is out of range"), help)
}

fn lacks(wanted: &str, found: &str) -> Error {
    Error::new(format!("expected `{wanted}` before `{found}`"), "add the missing line")
}
