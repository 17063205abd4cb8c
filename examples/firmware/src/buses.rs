//! SSI0 and I2C0. The panels here are only written to.

use embedded_hal::digital::OutputPin;
use embedded_hal::{i2c, spi};

use crate::{Output, Register};

/// SSI0, with the display's chip-select.
pub struct Spi(Output);

impl Spi {
    const FORMAT: Register = Register(0x4000_8000);
    const CONTROL: Register = Register(0x4000_8004);
    const DATA: Register = Register(0x4000_8008);
    const STATUS: Register = Register(0x4000_800c);

    const EIGHT_BITS: u32 = 7;
    const ENABLE: u32 = 1 << 1;
    const RECEIVED: u32 = 1 << 2;

    pub fn take() -> Self {
        Self::FORMAT.write(Self::EIGHT_BITS);
        Self::CONTROL.write(Self::ENABLE);
        Self(Output::select())
    }
}

impl spi::ErrorType for Spi {
    type Error = spi::ErrorKind;
}

impl spi::SpiDevice for Spi {
    fn transaction(&mut self, parts: &mut [spi::Operation<'_, u8>]) -> Result<(), Self::Error> {
        let Ok(()) = self.0.set_high();
        let outcome = parts.iter().try_for_each(|part| {
            let spi::Operation::Write(bytes) = part else { return Err(spi::ErrorKind::Other) };
            for &byte in *bytes {
                Self::DATA.write(byte.into());
                while Self::STATUS.read() & Self::RECEIVED == 0 {}
                Self::DATA.read();
            }
            Ok(())
        });
        let Ok(()) = self.0.set_low();
        outcome
    }
}

/// I2C0, as a master.
pub struct I2c(());

impl I2c {
    const ADDRESS: Register = Register(0x4002_0000);
    const COMMAND: Register = Register(0x4002_0004);
    const DATA: Register = Register(0x4002_0008);
    const CONFIGURATION: Register = Register(0x4002_0020);

    const MASTER: u32 = 1 << 4;
    const RUN: u32 = 1 << 0;
    const START: u32 = 1 << 1;
    const STOP: u32 = 1 << 2;
    const BUSY: u32 = 1 << 0;
    const FAILED: u32 = 1 << 1;

    pub fn take() -> Self {
        Self::CONFIGURATION.write(Self::MASTER);
        Self(())
    }

    fn run(command: u32) -> Result<(), i2c::ErrorKind> {
        Self::COMMAND.write(command);
        while Self::COMMAND.read() & Self::BUSY != 0 {}
        if Self::COMMAND.read() & Self::FAILED == 0 { Ok(()) } else { Err(i2c::ErrorKind::Bus) }
    }
}

impl i2c::ErrorType for I2c {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for I2c {
    fn transaction(
        &mut self,
        address: u8,
        parts: &mut [i2c::Operation<'_>],
    ) -> Result<(), Self::Error> {
        Self::ADDRESS.write(u32::from(address) << 1);
        let mut start = Self::START;
        let outcome = parts.iter().try_for_each(|part| {
            let i2c::Operation::Write(bytes) = part else { return Err(i2c::ErrorKind::Other) };
            bytes.iter().try_for_each(|&byte| {
                Self::DATA.write(byte.into());
                Self::run(Self::RUN | core::mem::take(&mut start))
            })
        });
        Self::COMMAND.write(Self::STOP);
        while Self::COMMAND.read() & Self::BUSY != 0 {}
        outcome
    }
}
