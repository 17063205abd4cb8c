//! Turns changed pixels into the cheapest bus events for a panel, without a heap.
//!
//! Internal to pixplan: programs use the `pixplan` or `pixplan-runtime` crate.
#![no_std]

mod damage;
mod source;

pub use damage::Damage;
pub use source::{Age, Source, Tile};
