use crate::Reading;

use embedded_hal::{delay::DelayNs, digital::OutputPin, spi::SpiDevice};
use pixplan_runtime::{Hal, Moment};

pixplan_runtime::include_layout!(pub thermostat);

pub fn show(
    spi: impl SpiDevice,
    dc: impl OutputPin,
    reset: impl OutputPin,
    delay: impl DelayNs,
    readings: impl Iterator<Item = Reading>,
) {
    let mut bus = Hal::spi(spi, delay).output("dc", dc).output("reset", reset);
    let mut memory = [0; thermostat::MEMORY];
    let mut ui = thermostat::display(&mut memory).unwrap();
    for (celsius, uptime_ms) in readings {
        ui.set_temp(celsius);
        ui.update(Moment::from_millis(uptime_ms), &mut bus).unwrap();
    }
}
