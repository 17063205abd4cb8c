//! Where the changes that a layout itself makes to its data go.
//!
//! To add an output, write a file that implements [`Output`], and name it here.

#[cfg(feature = "tools")]
mod background;
mod json_lines;

#[cfg(feature = "tools")]
pub(crate) use background::Background;
pub use json_lines::JsonLines;

use crate::Messages;

/// A new value that a rule or a menu gave to a piece of data. A value that was received is never one.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    /// The data's name.
    pub name: String,
    /// Null if it was made missing.
    pub value: serde_json::Value,
}

/// Takes each change, in the order in which they were made. In a run it has a thread of its own, so it
/// may block.
pub trait Output: Send {
    /// Passes a change on. One that fails is reported, and is not tried again.
    fn deliver(&mut self, change: &Change) -> Result<(), Messages>;

    /// Hears that no more will come.
    fn finish(self: Box<Self>) -> Result<(), Messages> {
        Ok(())
    }
}
