//! pixplan's render plans and their two file formats.
//!
//! Internal to pixplan: programs use the `pixplan` or `pixplan-runtime` crate.
#![cfg_attr(not(feature = "model"), no_std)]

mod depth;
pub mod driver;
#[cfg(feature = "model")]
pub mod model;
mod rect;
mod section;

pub use depth::Depth;
pub use rect::Rect;
pub use section::{Section, Span};
