//! Runs pixplan layouts on a host.
//!
//! Internal to pixplan: programs use the `pixplan` crate.

mod backoff;
mod bench;
mod data;
mod files;
mod glass;
mod loading;
mod log;
mod messages;
mod picture;
pub mod push;
mod reload;
mod run;
mod runner;
mod sinks;
mod slides;
mod sources;
mod sync;
mod watch;

pub use bench::{Bench, DEFAULT_TIME_MS, Region, Traffic};
pub use data::{
    DataError, DataLine, DataLines, Declared, INPUTS, JsonError, Scalar, Schema, Update,
    parse_json, parse_time,
};
pub use files::{NewFile, write_file};
pub use glass::{emulator_for, native_picture, upright_picture};
pub use loading::{Build, Loaded, has_extension, is_plan, load_panel};
pub use log::{Backlog, Log};
pub use messages::{Messages, Place, note};
pub use picture::{Animation, Picture, Terminal, natural_scale, placement, realistic};
pub use run::{Care, Exit, Post, Session, Settings, Stop, Target};
pub use runner::{Memory, Player, Station};
pub use sinks::{BoardOutput, EmulatedOutput, Output, read_board};
pub use slides::slide;
pub use sources::{Feeds, Inlet, socket::send as send_settings};
use sync::{lock, wait_until};
pub use watch::{StopWatching, Watcher};
