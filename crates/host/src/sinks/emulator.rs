//! An emulated panel. It takes no time over waits.

use pixplan_bus::{Bus, Event};
use pixplan_emulator::{Emulator, Report};
use pixplan_plan::model::panel::Panel;

use super::Sink;
use super::terminal::Viewer;
use crate::log::Warnings;
use crate::{Log, Messages, Player, emulator_for};

type Observer = Box<dyn FnMut(&Player, Option<&mut Emulator>) + Send>;

/// The emulator that a panel's file names. Without one, events go nowhere.
#[derive(Default)]
pub struct EmulatorSink {
    emulator: Option<Emulator>,
    observer: Option<Observer>,
}

impl EmulatorSink {
    /// One that calls `observer` after each frame.
    pub fn observed(observer: impl FnMut(&Player, Option<&mut Emulator>) + Send + 'static) -> Self {
        Self { emulator: None, observer: Some(Box::new(observer)) }
    }

    /// One that tells `log` of the rules that the traffic breaks, and that may draw each frame on
    /// standard output.
    pub fn in_terminal(log: Log, draws: bool) -> Self {
        let (viewer, mut warnings) = (draws.then(Viewer::start), Warnings::new(log));
        Self::observed(move |player, mut emulator| {
            if emulator.is_none() {
                let name = &player.build().panel().name;
                let note = format!("{name} has no emulator, so these are the runtime's own pixels");
                warnings.note(Err(note));
            }
            for report in emulator.iter_mut().flat_map(|emulator| emulator.take_reports()) {
                warnings.note(Err(format!("the emulated panel objects: {}", report.message)));
            }
            viewer.iter().for_each(|viewer| viewer.show(player.picture(emulator.as_deref())));
        })
    }
}

impl Sink for EmulatorSink {
    fn admit(&self, panel: &Panel) -> Result<(), Messages> {
        emulator_for(panel).map(drop)
    }

    fn open(&mut self, panel: &Panel) -> Result<(), Messages> {
        self.emulator = emulator_for(panel)?;
        Ok(())
    }

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages> {
        if let Some(emulator) = &mut self.emulator {
            let Ok(()) = emulator.send(event, reply);
        }
        Ok(())
    }

    fn shown(&mut self, player: &Player) {
        if let Some(observer) = &mut self.observer {
            observer(player, self.emulator.as_mut());
        }
    }

    fn emulator(&self) -> Option<&Emulator> {
        self.emulator.as_ref()
    }

    fn take_reports(&mut self) -> Vec<Report> {
        self.emulator.as_mut().map(Emulator::take_reports).unwrap_or_default()
    }
}
