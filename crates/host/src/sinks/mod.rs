//! Where a display's bus events go.

mod board;
mod emulated;
mod viewer;

use crate::{Messages, Player};
pub use board::{BoardOutput, read_board};
pub use emulated::EmulatedOutput;
use pixplan_bus::Event;
use pixplan_compiler::Options;
use pixplan_plan::model::panel::Panel;

/// A board, an emulator, or a stand-in for either.
pub trait Output: Send {
    /// How to compile the layout at `path` for it, given what the command line asks for.
    fn options(&self, asked: Options, _is_plan: bool) -> Options {
        asked
    }

    /// The most bytes in a transfer, and the nanoseconds that each costs beyond its bytes.
    fn limits(&self) -> Option<(u32, u32)> {
        None
    }

    /// Whether it could drive `panel`. No device is touched.
    fn admit(&self, _panel: &Panel) -> Result<(), Messages> {
        Ok(())
    }

    /// Lets go of whatever it holds, and gets ready for `panel`.
    fn open(&mut self, panel: &Panel) -> Result<(), Messages>;

    /// As [`Bus::send`](pixplan_bus::Bus::send).
    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages>;

    /// Sets a dimmable backlight, from 0 to 255.
    fn dim(&mut self, _brightness: u8) -> Result<(), Messages> {
        Ok(())
    }

    /// Hears that `player` has completed a frame.
    fn shown(&mut self, _player: &Player) {}
}
