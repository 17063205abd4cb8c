//! Runs pixplan layouts with live data and hot reload.
//!
//! Internal to pixplan.

mod backoff;
mod care;
mod keeper;
mod log;
mod mailbox;
mod output;
mod reload;
mod session;
mod sources;
mod station;
mod sync;
mod watch;

pub use care::Care;
pub use log::{Backlog, Log};
pub use mailbox::Post;
pub use output::{BoardOutput, EmulatedOutput, Output, read_board};
pub use session::{Exit, Session, Settings, Stop, Target};
pub use sources::{Feeds, Inlet, socket::send as send_settings};
pub use station::Station;
use sync::{lock, wait_until};
pub use watch::{StopWatching, Watcher};
