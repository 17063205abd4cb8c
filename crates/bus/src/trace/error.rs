use std::fmt;
use std::ops::Range;

/// Characters kept on each side of a fault, since a line may be a megabyte long.
const CONTEXT: usize = 48;

/// A line of a trace that could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line, from 1.
    pub line: u64,
    /// The character at which the fault starts, from 1.
    pub column: usize,
    /// The line's text, shortened around the fault and with control characters replaced.
    pub text: String,
    /// The character of `text` at which the fault starts, from 1.
    pub text_column: usize,
    /// How many characters of `text` are at fault. At least 1.
    pub width: usize,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub remedy: &'static str,
}

/// A fault within one line, before the line's number is known.
pub(super) struct Fault {
    pub span: Range<usize>,
    pub message: String,
    pub remedy: &'static str,
}

impl Fault {
    pub fn locate(self, line: u64, source: &[u8]) -> ReadError {
        let before = String::from_utf8_lossy(&source[..self.span.start]);
        let column = before.chars().count() + 1;
        let skipped = (column - 1).saturating_sub(CONTEXT);
        let mut text = String::from(if skipped > 0 { "..." } else { "" });
        text.extend(before.chars().skip(skipped).map(printable));
        let text_column = text.chars().count() + 1;
        let culprit = excerpt(&source[self.span.clone()]);
        text.push_str(&culprit);
        if !culprit.ends_with("...") {
            text.push_str(&excerpt(&source[self.span.end..]));
        }
        let width = culprit.chars().count().max(1);
        let Self { message, remedy, .. } = self;
        ReadError { line, column, text, text_column, width, message, remedy }
    }
}

/// The start of `bytes`, safe to print.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    let longest_encoding = 4 * (CONTEXT + 1);
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(longest_encoding)]);
    let mut characters = start.chars();
    let mut text: String = characters.by_ref().take(CONTEXT).map(printable).collect();
    if characters.next().is_some() {
        text.push_str("...");
    }
    text
}

fn printable(character: char) -> char {
    match character {
        '\t' | '\r' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}; {}", self.line, self.column, self.message, self.remedy)
    }
}

impl std::error::Error for ReadError {}
