//! pixplan's render plans and their two file formats.
//!
//! Internal to pixplan: programs use the `pixplan` or `pixplan-runtime` crate.
#![cfg_attr(not(feature = "model"), no_std)]

mod choices;
mod depth;
pub mod driver;
#[cfg(feature = "model")]
pub mod model;
mod rect;
pub mod scene;
mod section;

pub use choices::{Align, ChartStyle, DatePart, Input, Operator, Overflow, Since};
pub use depth::Depth;
pub use rect::Rect;
pub use section::{Section, Span};
