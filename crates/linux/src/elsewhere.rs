//! Stands in for the devices on other systems, where board files can still be checked.

use pixplan_bus::{Bus, Event};
use pixplan_plan::{Input, model::panel::Panel};

use crate::{Board, Error, Wiring};

/// The open devices of one display. There are none on this system.
pub enum Devices {}

/// A board's input lines. There are none on this system.
pub enum Buttons {}

fn needs_linux() -> Error {
    Error::new("boards need Linux").remedy("use --emulate on this system")
}

impl Devices {
    /// Fails.
    pub fn open(_: &Wiring, _: &Panel) -> Result<Self, Error> {
        Err(needs_linux())
    }

    /// Cannot be called.
    pub fn warning(&self) -> Option<Error> {
        match *self {}
    }

    /// Cannot be called.
    pub fn dim(&mut self, _: u8) -> Result<(), Error> {
        match *self {}
    }
}

impl Bus for Devices {
    type Error = Error;

    fn send(&mut self, _: Event<'_>, _: &mut [u8]) -> Result<(), Error> {
        match *self {}
    }
}

impl Buttons {
    /// Fails.
    pub fn listen(
        _: &Board,
        _: impl FnMut(Result<Input, Error>) + Send + 'static,
    ) -> Result<Self, Error> {
        Err(needs_linux())
    }
}
