//! Plain SPI and I2C: linux-embedded-hal's devices, behind the same [`Hal`] that firmware uses.

use std::io;

use embedded_hal::{i2c, spi};
use linux_embedded_hal::i2cdev::linux::LinuxI2CError;
use linux_embedded_hal::{Delay, I2CError, I2cdev, SPIError, SpidevDevice};
use pixplan_bus::hal::Hal;
use pixplan_bus::{Bus, Event, Transfer};

/// A device that keeps the kernel's reason for a failure. [`Hal`] passes on only its kind, and the
/// remedy depends on the reason.
pub struct Device<D> {
    pub inner: D,
    errno: Option<i32>,
}

impl<D> Device<D> {
    pub fn new(inner: D) -> Self {
        Self { inner, errno: None }
    }

    fn reason(&mut self, error: pixplan_bus::hal::Error) -> io::Error {
        self.errno.take().map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
    }
}

/// The transfer in one part. On I2C a second would be a message without its control byte. On SPI it
/// would be a pause, and is rounded up against spidev's limit.
fn joined<'t>(transfer: Transfer<'t>, buffer: &'t mut Vec<u8>) -> Transfer<'t> {
    if transfer.head.is_empty() || transfer.body.is_empty() {
        return transfer;
    }
    buffer.clear();
    buffer.extend_from_slice(transfer.head);
    buffer.extend_from_slice(transfer.body);
    Transfer::new(buffer, &[])
}

impl Device<SpidevDevice> {
    pub fn send(&mut self, transfer: Transfer<'_>, reply: &mut [u8]) -> io::Result<()> {
        let sent =
            Hal::spi(&mut *self, Delay).send(Event::Spi(joined(transfer, &mut Vec::new())), reply);
        sent.map_err(|error| self.reason(error))
    }
}

impl Device<I2cdev> {
    pub fn send(
        &mut self,
        address: u8,
        transfer: Transfer<'_>,
        reply: &mut [u8],
    ) -> io::Result<()> {
        let buffer = &mut Vec::new();
        let event = Event::I2c { address, transfer: joined(transfer, buffer) };
        Hal::i2c(&mut *self, Delay).send(event, reply).map_err(|error| self.reason(error))
    }
}

impl spi::ErrorType for Device<SpidevDevice> {
    type Error = SPIError;
}

impl spi::SpiDevice for Device<SpidevDevice> {
    fn transaction(&mut self, parts: &mut [spi::Operation<'_, u8>]) -> Result<(), SPIError> {
        self.inner.transaction(parts).inspect_err(|error| self.errno = error.inner().raw_os_error())
    }
}

impl i2c::ErrorType for Device<I2cdev> {
    type Error = I2CError;
}

impl i2c::I2c for Device<I2cdev> {
    fn transaction(
        &mut self,
        address: u8,
        parts: &mut [i2c::Operation<'_>],
    ) -> Result<(), I2CError> {
        self.inner.transaction(address, parts).inspect_err(|error| {
            self.errno = match error.inner() {
                LinuxI2CError::Errno(errno) => Some(*errno),
                LinuxI2CError::Io(error) => error.raw_os_error(),
            };
        })
    }
}
