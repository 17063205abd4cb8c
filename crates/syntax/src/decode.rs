//! Turns text as editors save it into clean UTF-8.

use std::fmt;

use unicode_normalization::UnicodeNormalization;

use crate::sources::line_and_column;

/// How the characters of a file are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

impl Encoding {
    /// Tells from the first two bytes: a byte-order mark, or the zero half of an ASCII character.
    pub(crate) fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Self::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Self::Utf16 { big_endian: true },
            _ => Self::Utf8,
        }
    }
}

pub(crate) fn utf16_units(bytes: &[u8], big_endian: bool) -> impl Iterator<Item = u16> {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    bytes.as_chunks().0.iter().copied().map(unit)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    CodePage(u8),
    BrokenUtf16,
    Utf32,
    Binary,
}

/// Why bytes are not text. It prints the line, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    fault: Fault,
    /// The text as far as it can be shown, and the fault's place in that.
    pub(crate) text: String,
    pub(crate) offset: usize,
}

impl DecodeError {
    fn new(fault: Fault, before: &str, after: &str) -> Self {
        let before = normalize(before);
        let rest_of_line = after.lines().next().unwrap_or_default();
        Self { fault, offset: before.len(), text: before + rest_of_line }
    }

    /// The line and column of the fault, from 1.
    pub fn position(&self) -> (usize, usize) {
        line_and_column(&self.text, self.offset)
    }

    /// What is wrong.
    pub fn cause(&self) -> String {
        match self.fault {
            Fault::CodePage(byte) => format!(
                "the text is not UTF-8 (byte 0x{byte:02X}): its encoding seems to be a legacy \
                 code page such as Windows-1252 or GBK"
            ),
            Fault::BrokenUtf16 => "the UTF-16 text is damaged or cut short".into(),
            Fault::Utf32 => "the text's encoding is UTF-32".into(),
            Fault::Binary => "this is binary data, not text".into(),
        }
    }

    /// What to do about it.
    pub fn remedy(&self) -> &'static str {
        match self.fault {
            Fault::Binary => "check that this is the right file, and that it is saved as UTF-8",
            _ => "save the file as UTF-8",
        }
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}; {}", self.position().0, self.cause(), self.remedy())
    }
}

impl std::error::Error for DecodeError {}

/// Decodes UTF-8 or UTF-16 to text with no byte-order mark, `\n` line ends and composed accents.
///
/// A legacy code page is refused, because guessing which one it is would change words silently.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    decode_verbatim(bytes).map(|text| normalize(&text))
}

fn decode_verbatim(bytes: &[u8]) -> Result<String, DecodeError> {
    if matches!(bytes, [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]) {
        return Err(DecodeError::new(Fault::Utf32, "", ""));
    }
    let text = match Encoding::detect(bytes) {
        Encoding::Utf16 { big_endian } => from_utf16(bytes, big_endian)?,
        Encoding::Utf8 => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let (before, after) = bytes.split_at(error.utf8_error().valid_up_to());
            if bytes.contains(&0) {
                return DecodeError::new(Fault::Binary, "", "");
            }
            let [before, rest] = [before, after].map(String::from_utf8_lossy);
            DecodeError::new(Fault::CodePage(after[0]), &before, &rest)
        })?,
    };
    match text.find('\0') {
        Some(at) => Err(DecodeError::new(Fault::Binary, &text[..at], &text[at..])),
        None => Ok(text),
    }
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> Result<String, DecodeError> {
    let mut text = String::with_capacity(bytes.len() / 2);
    let broken = |before: &str| DecodeError::new(Fault::BrokenUtf16, before, "\u{fffd}");
    for character in char::decode_utf16(utf16_units(bytes, big_endian)) {
        text.push(character.map_err(|_| broken(&text))?);
    }
    if bytes.len().is_multiple_of(2) { Ok(text) } else { Err(broken(&text)) }
}

pub(crate) fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    if unicode_normalization::is_nfc(&text) { text } else { text.nfc().collect() }
}
