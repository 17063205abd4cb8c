//! JSON Lines that script a headless run: an object for each frame.

use std::io::{BufRead, Read};

use jiff::Timestamp;
use pixplan_runtime::Input;
use pixplan_syntax::DecodeReader;
use serde_json::Value as Json;

use super::{DataError, Schema, Update, parse_json, parse_time};
use crate::{Messages, Place};

/// Far above any real line, and low enough that a file with no line ends cannot exhaust memory.
const MAX_LINE_BYTES: u64 = 16 << 20;

/// The name of each input event.
pub const INPUTS: [(&str, Input); 4] = [
    ("next", Input::Next),
    ("previous", Input::Previous),
    ("select", Input::Select),
    ("back", Input::Back),
];

/// What one line asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DataLine {
    /// Its values.
    pub updates: Vec<Update>,
    /// Its `"now"`, with the seconds that this is ahead of UTC.
    pub now: Option<(Timestamp, i32)>,
    /// Its `"press"`.
    pub press: Option<Input>,
}

/// Reads JSON Lines, stopping at the first bad line.
pub struct DataLines<R> {
    name: String,
    input: DecodeReader<R>,
    line: usize,
}

impl<R: Read> DataLines<R> {
    /// `name` stands for the input in messages.
    pub fn new(name: String, input: R) -> Self {
        Self { name, input: DecodeReader::new(input), line: 0 }
    }

    /// The next line that is not blank.
    pub fn next_line(&mut self, schema: &Schema) -> Result<Option<DataLine>, Messages> {
        loop {
            self.line += 1;
            let mut bytes = Vec::new();
            let read = self.input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes);
            match read.map_err(|error| self.fault("", 1, error))? as u64 {
                0 => return Ok(None),
                MAX_LINE_BYTES => {
                    return Err(self.fault(
                        "",
                        1,
                        "this line is longer than 16 MiB; write one object a line",
                    ));
                }
                _ => {}
            }
            let text = pixplan_syntax::decode(&bytes).map_err(|error| {
                self.fault(
                    &String::from_utf8_lossy(&bytes),
                    error.position().1,
                    format_args!("{}; {}", error.cause(), error.remedy()),
                )
            })?;
            if bytes.trim_ascii().contains(&b'\r') {
                let message =
                    "lines here end in a carriage return alone; save the file with LF or CRLF";
                return Err(self.fault(text.lines().next().unwrap_or_default(), 1, message));
            }
            if !text.trim().is_empty() {
                return self.read(text.trim_end(), schema).map(Some);
            }
        }
    }

    fn read(&self, text: &str, schema: &Schema) -> Result<DataLine, Messages> {
        let Json::Object(object) =
            parse_json(text).map_err(|error| self.fault(text, error.column, &error))?
        else {
            return Err(self.fault(text, 1, "each line must be an object, such as {\"level\": 3}"));
        };
        let at_key = |name: &str, message: &dyn std::fmt::Display| {
            let key =
                format!("\"{}\"", name.rsplit('.').next().unwrap_or(name).trim_end_matches("[]"));
            self.fault(
                text,
                text.find(&key).map_or(1, |at| text[..at].chars().count() + 1),
                message,
            )
        };
        let updates = schema.read_object(&object).map_err(|error| match &error {
            DataError::Unsuitable(name, _) => at_key(name, &error),
            DataError::Unknown(_) => at_key("", &error),
        })?;
        let own = |key: &str| object.get(key).filter(|value| !schema.has(key) && !value.is_null());
        let now = own("now").map(|value| {
            parse_time(&value.as_str().map_or_else(|| value.to_string(), str::to_owned))
        });
        // Other values of `press` are somebody's data, such as a pressure, and as unknown as any.
        let press = own("press").and_then(|value| INPUTS.iter().find(|(name, _)| value == name));
        Ok(DataLine {
            updates,
            now: now.transpose().map_err(|reason| at_key("now", &reason))?,
            press: press.map(|&(_, input)| input),
        })
    }

    fn fault(&self, text: &str, column: usize, message: impl std::fmt::Display) -> Messages {
        Messages::at(Place { file: &self.name, line: self.line, column, text }, message)
    }
}
