//! What is wrong with a capture.

use std::fmt;

/// An error or a warning about a file that is read as a stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The line, from 1.
    pub line: u64,
    /// The character in the line, from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
}

impl Problem {
    pub(crate) fn new(line: u64, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { line, column: 1, message: message.into(), remedy: remedy.into() }
    }
}

impl From<pixplan_bus::trace::ReadError> for Problem {
    fn from(error: pixplan_bus::trace::ReadError) -> Self {
        Self { column: error.column, ..Self::new(error.line, error.message, error.remedy) }
    }
}

/// `LINE:COLUMN: message; remedy`, to follow a file name and a colon.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = pixplan_syntax::printable(&format!("{}; {}", self.message, self.remedy));
        write!(f, "{}:{}: {text}", self.line, self.column)
    }
}

impl std::error::Error for Problem {}
