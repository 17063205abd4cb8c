//! The part of a source that gets its values.

use std::path::Path;

use pixplan_plan::model::Source;

/// The most that one line, file, output or message may hold.
pub const LARGEST_CONTENT: usize = 1 << 20;

/// The list of sources is never empty.
pub(crate) type Open = fn(&[Source], &Path) -> Result<Box<dyn Reader>, String>;

/// What a reader got. The host applies `path` and `scale`, and checks it against the data's type.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// Text in any encoding, which may hold a number or JSON.
    Bytes(Vec<u8>),
    /// A value whose type is settled.
    Json(serde_json::Value),
}

/// Gets the values of one or more sources. It has a thread of its own, so it may block.
pub trait Reader: Send {
    /// Reads once, or waits for the next message. After an error it is called again, a little later.
    fn read(&mut self) -> Result<Content, String>;

    /// Whether what was last read is for this one of its sources.
    fn concerns(&self, _source: &Source) -> bool {
        true
    }

    /// Something that ends a read that is under way, from another thread.
    fn canceller(&self) -> Box<dyn FnOnce() + Send> {
        Box::new(|| ())
    }
}

impl<F: FnMut() -> Result<Content, String> + Send> Reader for F {
    fn read(&mut self) -> Result<Content, String> {
        self()
    }
}
