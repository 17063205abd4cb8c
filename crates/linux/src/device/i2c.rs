//! I2C through i2c-dev.

use std::{
    io,
    path::{Path, PathBuf},
};

use linux_embedded_hal::I2cdev;
use pixplan_bus::Transfer;
use rustix::io::Errno;

use super::hal::Device;
use crate::Error;

const ENABLE: &str = "turn I2C on (on a Raspberry Pi: `sudo raspi-config nonint do_i2c 0`; \
    elsewhere: `sudo modprobe i2c-dev`)";

/// One chip on an adapter.
pub struct I2c {
    device: Device<I2cdev>,
    path: PathBuf,
    address: u8,
    place: String,
}

impl I2c {
    pub fn open(path: &Path, address: u8, place: &str) -> Result<Self, Error> {
        // Naming the address now finds a kernel driver that holds it before any rail is on.
        let claim = |mut device: I2cdev| {
            device.set_slave_address(address.into()).map(|()| Device::new(device))
        };
        let device = I2cdev::new(path).and_then(claim).map_err(|error| {
            let error = io::Error::from(error);
            match Errno::from_io_error(&error) {
                Some(Errno::BUSY) => busy(path, address),
                _ => Error::opening(path, &error, ENABLE),
            }
            .at(place)
        })?;
        Ok(Self { device, path: path.into(), address, place: place.into() })
    }

    pub fn transfer(&mut self, transfer: Transfer<'_>, reply: &mut [u8]) -> Result<(), Error> {
        let sent = self.device.send(self.address, transfer, reply);
        sent.map_err(|error| self.explain(transfer, &error))
    }

    fn explain(&self, transfer: Transfer<'_>, error: &io::Error) -> Error {
        let (path, address, bytes) = (self.path.display(), self.address, transfer.written());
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
