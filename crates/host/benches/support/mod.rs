//! A run on an emulated panel, which tells when each frame is complete.

use std::{
    fs,
    path::PathBuf,
    sync::mpsc::{Receiver, Sender, channel},
    time::Duration,
};

use pixplan_bus::{Bus, Event};
use pixplan_emulator::Emulator;
use pixplan_host::{Log, Output, Session, Settings, Stop, Target};
use pixplan_host::{Messages, Player, emulator_for};
use pixplan_linux::TRANSFER_COST;
use pixplan_plan::model::panel::Panel;

struct Timed {
    emulator: Option<Emulator>,
    hertz: u32,
    on_wire: Duration,
    frames: Sender<Frame>,
}

pub struct Frame {
    /// How long its transfers would take at the panel's clock.
    pub on_wire: Duration,
    /// Tells one plan from another.
    plan: u64,
}

impl Output for Timed {
    fn open(&mut self, panel: &Panel) -> Result<(), Messages> {
        (self.emulator, self.hertz) = (emulator_for(panel)?, panel.bus.clock_hz);
        Ok(())
    }

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages> {
        let bits = match event {
            Event::Spi(transfer) => 8 * transfer.written(),
            Event::I2c { transfer, .. } => 9 * (1 + transfer.written()),
            _ => 0,
        };
        if bits > 0 {
            self.on_wire += TRANSFER_COST + Duration::from_secs(bits as u64) / self.hertz;
        }
        self.emulator.iter_mut().for_each(|emulator| _ = emulator.send(event, reply));
        Ok(())
    }

    fn shown(&mut self, player: &Player) {
        let plan = std::ptr::from_ref(player.build().package()).addr() as u64;
        let _ = self.frames.send(Frame { on_wire: std::mem::take(&mut self.on_wire), plan });
    }
}

pub struct Run {
    #[allow(dead_code, reason = "only one of the benchmarks sets values")]
    pub session: Session,
    frames: Receiver<Frame>,
    plan: u64,
    text: String,
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Run {
    /// Runs a copy of a layout that needs no other file.
    pub fn start(text: String, settings: Settings) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("main.layout");
        fs::write(&path, &text).unwrap();
        let (sender, frames) = channel();
        let output =
            Box::new(Timed { emulator: None, hertz: 1, on_wire: Duration::ZERO, frames: sender });
        let target =
            Target { path: path.clone(), options: Default::default(), output, trace: None };
        let settings = Settings { log: Log::new(|_| {}), ..settings };
        let mut session = Session::prepare(vec![target], settings, Stop::default()).unwrap();
        session.start();
        let mut run = Self { session, frames, plan: 0, text, path, _folder: folder };
        run.plan = run.frame().plan;
        run
    }

    pub fn frame(&self) -> Frame {
        self.frames.recv_timeout(Duration::from_secs(30)).expect("a frame")
    }

    /// Puts a digit before the last text and saves as editors do, then waits for the new plan's frame.
    pub fn edit(&mut self, count: usize) -> Frame {
        let saving = self.path.with_extension("tmp");
        let (before, after) = self.text.rsplit_once("text \"").expect("a text to edit");
        fs::write(&saving, format!("{before}text \"{}{after}", count % 10)).unwrap();
        fs::rename(saving, &self.path).unwrap();
        loop {
            let frame = self.frame();
            if std::mem::replace(&mut self.plan, frame.plan) != frame.plan {
                assert!(!frame.on_wire.is_zero(), "the edit changed no pixel");
                return frame;
            }
        }
    }
}
