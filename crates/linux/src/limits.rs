//! What Linux lets one transfer hold, and what one costs.

use std::time::Duration;

use pixplan_plan::model::panel::BusKind;

use crate::board::Wiring;

/// spidev's `bufsiz` unless the kernel's command line changes it.
const USUAL_BUFSIZ: u32 = 4096;
/// spidev rounds each part of a message up to the DMA alignment, which is 128 on arm64.
const DMA_ALIGNMENT: u32 = 128;
/// i2c-dev refuses longer messages.
const I2C_MESSAGE: u32 = 8192;

/// The time that Linux adds to each transfer. A published logic-analyser capture of back-to-back
/// spidev transfers on a Raspberry Pi shows chip-select idle for 10.7 to 19.3 us between them.
pub const TRANSFER_COST: Duration = Duration::from_micros(15);

impl Wiring {
    /// The most bytes that one transfer may hold on these devices.
    pub(crate) fn max_transfer(&self, bus: BusKind) -> u32 {
        match bus {
            BusKind::Spi { lanes, .. } => {
                let stated = self.spi.iter().filter_map(|spi| spi.max_transfer);
                stated.fold(spi_limit(bufsiz(), lanes > 1), u32::min)
            }
            BusKind::I2c { .. } => {
                self.i2c.iter().filter_map(|i2c| i2c.max_transfer).fold(I2C_MESSAGE, u32::min)
            }
        }
    }

    /// A `max_transfer` that suits these devices, whichever bus and lanes the panel uses.
    pub fn safe_transfer(&self) -> u32 {
        let spi = BusKind::Spi { mode: 0, select_high: false, lanes: 4 };
        let spi = if self.spi.is_empty() { u32::MAX } else { self.max_transfer(spi) };
        let i2c = BusKind::I2c { address: 0 };
        if self.i2c.is_empty() { spi } else { spi.min(self.max_transfer(i2c)) }
    }

    /// The `bus` option that suits the wiring, for panels that have one.
    pub fn bus(&self) -> &'static str {
        if self.spi.is_empty() { "i2c" } else { "spi" }
    }
}

fn bufsiz() -> u32 {
    let text = std::fs::read_to_string("/sys/module/spidev/parameters/bufsiz");
    text.ok().and_then(|text| text.trim().parse().ok()).unwrap_or(USUAL_BUFSIZ)
}

/// A transfer on four lanes has two parts, and its header takes up a whole aligned block.
fn spi_limit(bufsiz: u32, quad: bool) -> u32 {
    (bufsiz / DMA_ALIGNMENT).saturating_sub(quad.into()).max(1) * DMA_ALIGNMENT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_allowed_message_fits_once_spidev_has_rounded_its_parts() {
        for bufsiz in [4096, 5000, 65536] {
            assert!(spi_limit(bufsiz, false).next_multiple_of(128) <= bufsiz);
            assert!(128 + (spi_limit(bufsiz, true) - 4).next_multiple_of(128) <= bufsiz);
        }
        assert_eq!(spi_limit(4096, false), 4096);
    }
}
