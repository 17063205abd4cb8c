//! The kinds of source that a `from` clause can name.
//!
//! Each file holds the [`Kind`] entries of one family, which the compiler checks layouts against and the
//! book lists, and the `Reader` that gets their values. To add a kind, write such a file and put its
//! entry in [`KINDS`].
//!
//! Internal to pixplan: programs use the `pixplan` crate.

mod command;
mod file;
mod kind;
mod mqtt;
mod panel;
mod pattern;
#[cfg(feature = "readers")]
mod reader;
#[cfg(feature = "readers")]
mod route;
mod system;

use pixplan_syntax::PropertyDoc;

pub use kind::{BadArguments, COMMON_PROPERTIES, Gives, Kind};
pub use panel::PANEL;
pub use pattern::Pattern;
#[cfg(feature = "readers")]
pub use reader::{Content, Context, LARGEST_CONTENT, Reader};

/// Every kind, in the order of the book.
pub const KINDS: &[Kind] = &[
    system::CPU,
    system::LOAD,
    system::MEMORY,
    system::DISK,
    system::TEMPERATURE,
    system::UPTIME,
    system::HOSTNAME,
    system::ADDRESS,
    system::ADDRESSES,
    system::CLOCK,
    file::FILE,
    command::COMMAND,
    mqtt::MQTT,
    PANEL,
];

/// The properties of all kinds together.
pub const PROPERTIES: &[PropertyDoc] = &{
    let mut all = [COMMON_PROPERTIES[0]; count_before(KINDS.len())];
    let mut kind = 0;
    all.split_at_mut(COMMON_PROPERTIES.len()).0.copy_from_slice(COMMON_PROPERTIES);
    while kind < KINDS.len() {
        let (_, own) = all.split_at_mut(count_before(kind + 1)).0.split_at_mut(count_before(kind));
        own.copy_from_slice(KINDS[kind].properties);
        kind += 1;
    }
    all
};

/// How many of [`PROPERTIES`] come before those of a kind.
const fn count_before(kind: usize) -> usize {
    match kind {
        0 => COMMON_PROPERTIES.len(),
        _ => count_before(kind - 1) + KINDS[kind - 1].properties.len(),
    }
}

/// The kind with this name.
pub fn find(name: &str) -> Option<&'static Kind> {
    KINDS.iter().find(|kind| kind.name == name)
}
