//! JSON as programs really write it.

use std::fmt;

use serde_json::Value as Json;

/// What Python, JavaScript and C print for numbers that JSON cannot hold. Longer ones come first.
const NOT_NUMBERS: [&str; 7] = ["-Infinity", "Infinity", "-nan", "-inf", "NaN", "nan", "inf"];

/// Why text is not JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonError {
    /// From 1.
    pub line: usize,
    /// In characters from the start of its line, from 1.
    pub column: usize,
    /// What is wrong, and what to do.
    pub message: String,
}

impl fmt::Display for JsonError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for JsonError {}

/// Reads JSON, taking `NaN` and `Infinity` as null and no-break spaces as spaces.
pub fn parse_json(text: &str) -> Result<Json, JsonError> {
    serde_json::from_str(text).or_else(|_| {
        let mended = mend(text);
        serde_json::from_str(&mended).map_err(|error| {
            let line = mended.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let column =
                line.char_indices().take_while(|&(at, _)| at < error.column()).count().max(1);
            let reason = error.to_string();
            let reason = reason.split(" at line ").next().unwrap_or_default();
            let remedy = match line.chars().nth(column - 1) {
                Some('“' | '”' | '‘' | '’') => {
                    "these are curly quotes; use straight ones (\")"
                }
                Some('\'') => "JSON takes double quotes",
                Some('{') if reason.starts_with("trailing") => {
                    "a line of data, or what a source gives, holds one value"
                }
                _ => "JSON is written as in {\"level\": 3}",
            };
            let message = format!("this is not JSON ({reason}); {remedy}");
            JsonError { line: error.line().max(1), column, message }
        })
    })
}

fn mend(text: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(text.len()), text);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(char) = rest.chars().next() {
        if !in_string && let Some(word) = NOT_NUMBERS.iter().find(|word| rest.starts_with(**word)) {
            mended += &format!("{:width$}", "null", width = word.len());
            rest = &rest[word.len()..];
            continue;
        }
        let is_odd_space =
            !in_string && matches!(char, '\u{a0}' | '\u{202f}' | '\u{3000}' | '\u{feff}');
        mended.push(if is_odd_space { ' ' } else { char });
        in_string ^= char == '"' && !escaped;
        escaped = in_string && char == '\\' && !escaped;
        rest = &rest[char.len_utf8()..];
    }
    mended
}
