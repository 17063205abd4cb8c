use crate::{Messages, Player, emulator_for, upright_picture};
use pixplan_bus::{Bus, Event};
use pixplan_emulator::Emulator;
use pixplan_plan::model::panel::Panel;

use super::{Output, viewer::Viewer};
use crate::{Log, log::Complaints};

/// An emulated panel, drawn on standard output. It takes no time over waits.
pub struct EmulatedOutput {
    emulator: Option<Emulator>,
    viewer: Viewer,
    complaints: Complaints,
}

impl EmulatedOutput {
    /// Rules that the traffic breaks go to `log`.
    pub fn new(log: Log) -> Self {
        Self { emulator: None, viewer: Viewer::start(), complaints: Complaints::new(log) }
    }
}

impl Output for EmulatedOutput {
    fn admit(&self, panel: &Panel) -> Result<(), Messages> {
        emulator_for(panel).map(drop)
    }

    fn open(&mut self, panel: &Panel) -> Result<(), Messages> {
        self.emulator = emulator_for(panel)?;
        if self.emulator.is_none() {
            let note =
                format!("{} has no emulator, so these are the runtime's own pixels", panel.name);
            self.complaints.note(Err(note));
        }
        Ok(())
    }

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages> {
        if let Some(emulator) = &mut self.emulator {
            let Ok(()) = emulator.send(event, reply);
        }
        Ok(())
    }

    fn shown(&mut self, player: &Player) {
        let Some(emulator) = &mut self.emulator else {
            return self.viewer.show(player.own_picture(&mut ()));
        };
        for report in emulator.take_reports() {
            self.complaints.note(Err(format!("the emulated panel objects: {}", report.message)));
        }
        self.viewer.show(upright_picture(emulator, player.build().panel()));
    }
}
