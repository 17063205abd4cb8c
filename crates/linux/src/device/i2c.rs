//! I2C through i2c-dev.

use std::{
    io,
    path::{Path, PathBuf},
};

use linux_embedded_hal::i2cdev::{
    core::{I2CMessage, I2CTransfer},
    linux::{LinuxI2CDevice, LinuxI2CMessage},
};
use pixplan_bus::Transfer;
use rustix::io::Errno;

use crate::Error;

const ENABLE: &str = "turn I2C on (on a Raspberry Pi: `sudo raspi-config nonint do_i2c 0`; \
    elsewhere: `sudo modprobe i2c-dev`)";

/// One chip on an adapter.
pub struct I2c {
    device: LinuxI2CDevice,
    path: PathBuf,
    address: u8,
    place: String,
    joined: Vec<u8>,
}

impl I2c {
    pub fn open(path: &Path, address: u8, place: &str) -> Result<Self, Error> {
        let device = LinuxI2CDevice::new(path, address.into()).map_err(|error| {
            let error = io::Error::from(error);
            match Errno::from_io_error(&error) {
                Some(Errno::BUSY) => busy(path, address),
                _ => Error::opening(path, &error, ENABLE),
            }
            .at(place)
        })?;
        Ok(Self { device, path: path.into(), address, place: place.into(), joined: Vec::new() })
    }

    pub fn transfer(&mut self, transfer: Transfer<'_>, reply: &mut [u8]) -> Result<(), Error> {
        // Two writes would be two messages, and the second would lack its control byte.
        self.joined.clear();
        self.joined.extend(transfer.bytes());
        let count = if reply.is_empty() { 1 } else { 2 };
        let mut messages = [LinuxI2CMessage::write(&self.joined), LinuxI2CMessage::read(reply)];
        match self.device.transfer(&mut messages[..count]) {
            Ok(done) if done as usize == count => Ok(()),
            Ok(_) => Err(self.explain(&Errno::IO.into())),
            Err(error) => Err(self.explain(&error.into())),
        }
    }

    fn explain(&self, error: &io::Error) -> Error {
        let (path, address, bytes) = (self.path.display(), self.address, self.joined.len());
        let problem = format!("sending {bytes} bytes to {address:#04x} on {path} failed: {error}");
        let remedy = match Errno::from_io_error(error) {
            Some(Errno::OPNOTSUPP | Errno::INVAL) => {
                "the adapter may take only short messages: give this `i2c` max_transfer=32".into()
            }
            _ => format!(
                "check power, SDA and SCL; `i2cdetect -y {}` shows which addresses answer",
                adapter_number(&self.path)
            ),
        };
        Error::new(problem).at(&self.place).remedy(remedy)
    }
}

fn adapter_number(path: &Path) -> &str {
    path.to_str().and_then(|path| path.rsplit_once('-')).map_or("N", |(_, number)| number)
}

fn busy(path: &Path, address: u8) -> Error {
    let link = format!("/sys/bus/i2c/devices/{}-{address:04x}/driver", adapter_number(path));
    let driver = std::fs::read_link(link).unwrap_or_default();
    let driver = driver.file_name().unwrap_or_default().display();
    let path = path.display();
    Error::new(format!("{address:#04x} on {path} is busy: the kernel driver \"{driver}\" holds it"))
        .remedy("remove the overlay that loads that driver")
}
