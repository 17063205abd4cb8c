use embedded_hal::digital::OutputPin;
use embedded_hal_async::{delay::DelayNs, spi::SpiDevice};
use pixplan_runtime::{Hal, Moment};

use crate::{Reading, thermostat};

pub async fn show(
    spi: impl SpiDevice,
    dc: impl OutputPin,
    reset: impl OutputPin,
    delay: impl DelayNs,
    mut next_reading: impl AsyncFnMut() -> Option<Reading>,
) {
    let mut bus = Hal::spi(spi, delay).output("dc", dc).output("reset", reset);
    let mut memory = [0; thermostat::MEMORY];
    let mut ui = thermostat::display(&mut memory).unwrap();
    while let Some((celsius, uptime_ms)) = next_reading().await {
        ui.set_temp(celsius);
        ui.update_async(Moment::from_millis(uptime_ms), &mut bus).await.unwrap();
    }
}
