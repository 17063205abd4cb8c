//! The owned form of a plan: what the compiler builds and a `.ron` file stores.

mod bitmap;
mod bytes;
pub mod driver;
pub mod panel;
mod writer;

pub use bitmap::{Direction, Font, Frame, Glyph, Kern, Picture, PlacedLine};
pub use bytes::Bytes;
pub use writer::{Invalid, Writer};
