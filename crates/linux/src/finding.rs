//! What `pixplan doctor` learns.

use crate::Error;

/// One line of the report, with any advice on further lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Something is as it should be.
    Fine(String),
    /// The panel can start, but may not work as it is meant to.
    Warning(String),
    /// The panel cannot start.
    Fault(String),
}

impl From<Result<String, Error>> for Finding {
    fn from(outcome: Result<String, Error>) -> Self {
        outcome.map_or_else(|error| Self::Fault(error.to_string()), Self::Fine)
    }
}
