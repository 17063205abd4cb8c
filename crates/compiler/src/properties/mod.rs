//! Properties: their typed entries, their types, and those that a statement is given.

mod entry;
mod given;
pub mod types;

pub(crate) use entry::properties;
pub use entry::{FromLiteral, OrDefault, Property, Read, Type, spelling};
pub use given::{ALIASES, Accepted, Props, Scale, Styles};
