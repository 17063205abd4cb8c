//! Lines that a board keeps on for as long as its display is open.

use std::time::Duration;

use super::gpio::Gpio;
use crate::{Error, board};

pub struct Holds {
    lines: Vec<(Gpio, Duration)>,
    /// How many of them are on.
    on: usize,
}

impl Holds {
    /// Takes the lines, but leaves their levels alone.
    pub fn open(holds: &[board::Hold]) -> Result<Self, Error> {
        let lines = holds.iter().map(|hold| Ok((Gpio::output(&hold.line)?, hold.wait)));
        Ok(Self { lines: lines.collect::<Result<_, Error>>()?, on: 0 })
    }

    /// Switches on those that are not on yet, in their order.
    pub fn switch_on(&mut self) -> Result<(), Error> {
        while let Some((line, wait)) = self.lines.get_mut(self.on) {
            line.set(true)?;
            std::thread::sleep(*wait);
            self.on += 1;
        }
        Ok(())
    }
}
