//! Value change dumps: the waveforms that logic analysers export and viewers show.

mod channels;
mod dump;
mod i2c;
mod reader;
mod spi;
mod timeline;
mod writer;

pub use channels::Assignment;
pub(crate) use reader::Reader;
pub use writer::{Signals, Writer};

/// The four data lanes of SPI. Lane 0 is the only one in ordinary use.
const LANES: [&str; 4] = ["mosi", "io1", "io2", "io3"];
/// Not a wire: it flips at the end of each frame.
const FRAME: &str = "frame";

/// Whether a file that starts so is a VCD. sigrok-cli can put a `META` line first.
pub(crate) fn is_vcd(start: &[u8]) -> bool {
    let start = start.trim_ascii_start();
    start.starts_with(b"$") || start.starts_with(b"META ")
}

/// The level of a wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Low,
    High,
    /// Not driven, or not known yet.
    Open,
}

impl From<bool> for Level {
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

impl Level {
    fn is_high(self) -> Option<bool> {
        (self != Self::Open).then_some(self == Self::High)
    }
}
