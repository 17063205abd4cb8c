//! The events that pixplan sends to a panel, and the buses that carry them.
#![cfg_attr(not(feature = "trace"), no_std)]

mod event;
#[cfg(feature = "trace")]
pub mod trace;

pub use event::{Bus, Event, Transfer};
