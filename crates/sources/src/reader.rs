//! The part of a source that gets its values.

use std::path::PathBuf;
use std::time::SystemTime;

use pixplan_plan::model::Source;

/// The most that one line, file, output or message may hold.
pub const LARGEST_CONTENT: usize = 1 << 20;

/// The list of sources is never empty.
pub(crate) type Open = fn(&[Source], &Context) -> Result<Box<dyn Reader>, String>;

/// What a reader knows besides its own sources.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Context {
    /// Where relative paths start.
    pub folder: PathBuf,
    /// Each value that its kind's `shared_by` property has in this process, such as every broker.
    pub peers: Vec<String>,
}

/// What a reader got. The host applies `path`, `match` and `scale`, and checks it against the data's type.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// Text in any encoding, which may hold a number or JSON.
    Bytes(Vec<u8>),
    /// A value whose type is settled.
    Json(serde_json::Value),
    /// Why the sources that this concerns get nothing. The reader goes on for its others.
    Fault(String),
}

/// Gets the values of one or more sources. It has a thread of its own, so it may block.
pub trait Reader: Send {
    /// Reads once, or waits for the next message. After an error it is called again, a little later.
    fn read(&mut self) -> Result<Content, String>;

    /// Whether what was last read is for this one of its sources.
    fn concerns(&self, _source: &Source) -> bool {
        true
    }

    /// When what was last read was made, if that can be known.
    fn made_at(&self) -> Option<SystemTime> {
        Some(SystemTime::now())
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
