//! Reads what the panel itself measures.

use pixplan_bus::{Bus, Event, Transfer};

use super::{Power, Runner};
use crate::Messages;

impl Runner {
    /// Reads one of the panel's sensors. There is no value while the panel is off or asleep.
    pub fn read_sensor(&mut self, name: &str) -> Result<Option<f64>, Messages> {
        let is_on = self.player.display(|it| it.driver().power() == pixplan_driver::Power::On);
        let panel = self.player.build().panel();
        let Some(sensor) = panel.sensors.iter().find(|sensor| sensor.name == name) else {
            return Err(Messages::error(format_args!("{} has no such sensor", panel.name)));
        };
        if !is_on || self.power != Power::Showing {
            return Ok(None);
        }
        let transfer = Transfer::new(&sensor.request.0, &[]).with_read(sensor.reads.into());
        let event = match sensor.address {
            Some(address) => Event::I2c { address, transfer },
            None => Event::Spi(transfer),
        };
        let mut reply = vec![0; sensor.reads.into()];
        self.recorder.send(event, &mut reply)?;
        Ok(Some(sensor.value(&reply)))
    }
}
