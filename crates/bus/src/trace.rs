//! The trace text format: one [`Event`](crate::Event) a line.
//!
//! ```
//! use pixplan_bus::{Bus, trace};
//!
//! let text = "pin dc 0\nspi AEA2  # display off, bias\nframe\n";
//! let mut writer = trace::Writer::new(Vec::new());
//! for event in trace::Reader::new(text.as_bytes()) {
//!     writer.send(event?.as_event(), &mut [])?;
//! }
//! assert_eq!(writer.into_inner()?, b"pin dc 0\nspi aea2\nframe\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod owned;
mod parse;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use error::ReadError;
pub use owned::OwnedEvent;
pub use reader::Reader;
pub use writer::Writer;
