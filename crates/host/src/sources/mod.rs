//! Where values come from. Nothing here starts unless `run` or `preview` asks for it.

mod command;
mod feeds;
mod inlet;
mod lines;
mod mqtt;
mod reading;
#[cfg_attr(not(unix), path = "no_socket.rs")]
pub mod socket;
mod system;

pub use feeds::Feeds;
pub use inlet::Inlet;

/// The most that one line, file, output or message may hold.
const LARGEST_INPUT: usize = 1 << 20;
