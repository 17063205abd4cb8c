//! Plays pixplan layouts on a host: loading, values from JSON, emulated panels and their pictures.
//!
//! Internal to pixplan: programs use the `pixplan` crate.

mod bench;
mod data;
mod files;
mod glass;
mod loading;
mod messages;
mod picture;
mod player;
mod repertoire;
mod slides;
mod terminal;

pub use bench::{Bench, DEFAULT_TIME_MS, Region, Traffic};
pub use data::{
    DataError, DataLine, DataLines, Declared, INPUTS, JsonError, Scalar, Schema, Update,
    parse_json, parse_time,
};
pub use files::{NewFile, write_file};
pub use glass::{emulator_for, native_picture, upright_picture};
pub use loading::{Build, Loaded, has_extension, is_plan, load_panel};
pub use messages::{Messages, Place, note};
pub use picture::Picture;
pub use player::{Memory, Player};
pub use slides::slide;
pub use terminal::Terminal;
