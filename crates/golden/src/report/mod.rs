//! Saying what came of a run: in the terminal, as a folder with a web page, and as JUnit XML.

mod folder;
mod html;
mod junit;
mod text;

use std::fmt::Write as _;

pub use folder::REPORT_FOLDER;
pub use text::Printed;

/// Text that stays text in HTML and XML, between tags or in a quoted attribute.
fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for char in text.chars() {
        match char {
            '&' | '<' | '>' | '"' | '\'' => _ = write!(escaped, "&#{};", u32::from(char)),
            '\n' | '\t' => escaped.push(char),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.extend(char.escape_unicode()),
            _ => escaped.push(char),
        }
    }
    escaped
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
