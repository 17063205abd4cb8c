//! The reader of `from panel`, which has the display's own thread make each read between two frames.

use pixplan_sources::{Content, Reader};

use super::Sender;

/// One sensor of one display.
#[derive(Clone)]
pub struct Sensor {
    pub display: Sender,
    pub name: String,
}

impl PartialEq for Sensor {
    fn eq(&self, other: &Self) -> bool {
        self.display.is(&other.display) && self.name == other.name
    }
}

impl Reader for Sensor {
    fn read(&mut self) -> Result<Content, String> {
        let name = self.name.clone();
        let read = self.display.inspect(move |runner| {
            runner.read_sensor(&name).map_err(|fault| fault.reason().to_owned())
        });
        Ok(Content::Json(read.transpose()?.flatten().into()))
    }
}
