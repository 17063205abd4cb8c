//! A player joined to an output. However it ends, the panel is left in a safe state.

mod glyphs;
mod player;

pub use player::{Memory, Player};

use std::{
    fs::File,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use crate::{Build, Messages};
use pixplan_bus::{Bus, Event, trace};
use pixplan_plan::model::panel::Panel;
use pixplan_runtime::{Error, Moment};

use crate::{Log, Output};

/// One display. Dropping it powers the panel down, unless it has been told to [`keep`](Self::keep).
pub struct Station {
    /// The running plan. Use [`Self::swap`] to replace it.
    pub player: Player,
    wires: Wires,
    power: Power,
    is_open: bool,
    failed_frames: u32,
    started: Instant,
    /// The brightness in percent from before it was dimmed, and the share that it keeps.
    dimmed: Option<(i32, u8)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Power {
    /// Off, untouched or handed over: not this station's to switch off.
    Released,
    /// In the middle of a frame.
    Unsettled,
    Showing,
}

/// The output, and the trace of what it has carried.
struct Wires {
    output: Box<dyn Output>,
    trace: Option<(trace::Writer<File>, PathBuf)>,
    trace_fault: Option<Messages>,
    log: Log,
}

impl Station {
    /// Opens the output for `build`. Nothing is sent until the first frame.
    pub fn open(
        build: Build,
        mut output: Box<dyn Output>,
        trace: Option<&Path>,
        log: Log,
    ) -> Result<Self, Messages> {
        output.admit(build.panel())?;
        // A plan that was built without a board knows nothing of what a transfer costs on one.
        let own_cost = build.panel().bus.transfer_cost_ns > 0;
        let mut player = Player::new(build, Memory::Ample)?;
        if let Some((bytes, cost)) = output.limits() {
            player.limit_transfers(bytes as usize, (!own_cost).then_some(cost)).map_err(
                |fault| {
                    Messages::error(format_args!(
                        "this board takes {bytes} bytes in a transfer, but {fault}; on SPI, add \
                    spidev.bufsiz=65536 to the kernel's command line"
                    ))
                },
            )?;
        }
        output.open(player.build().panel())?;
        let trace = trace.map(|path| match File::create(path) {
            Ok(file) => Ok((trace::Writer::new(file), path.into())),
            Err(error) => {
                Err(Messages::about(path, format_args!("cannot write the trace: {error}")))
            }
        });
        Ok(Self {
            player,
            wires: Wires { output, trace: trace.transpose()?, trace_fault: None, log },
            power: Power::Released,
            is_open: true,
            failed_frames: 0,
            started: Instant::now(),
            dimmed: None,
        })
    }

    /// The time since it was opened, which is the clock of [`Player::next_wake`].
    pub fn uptime(&self) -> Duration {
        self.started.elapsed()
    }

    /// The present moment, in the system's time zone.
    pub fn now(&self) -> Moment {
        let uptime = Moment::from_millis(self.uptime().as_millis() as u64);
        let now = jiff::Zoned::now();
        uptime.with_clock(now.timestamp().as_millisecond(), now.offset().seconds())
    }

    /// Brings the panel up to date. After an error it is powered down, and the next frame starts it afresh.
    pub fn frame(&mut self) -> Result<(), Messages> {
        let outcome = self.try_frame();
        if outcome.is_ok() {
            (self.power, self.failed_frames) = (Power::Showing, 0);
            self.wires.output.shown(&self.player);
        } else {
            let _ = self.finish();
            self.player.display(|display| display.restart());
            // An adapter that was unplugged comes back as a new device.
            self.failed_frames = self.failed_frames.saturating_add(1);
            self.is_open &= self.failed_frames < 2;
        }
        outcome
    }

    fn try_frame(&mut self) -> Result<(), Messages> {
        if !self.is_open {
            self.wires.output.open(self.player.build().panel())?;
            self.is_open = true;
        }
        self.power = Power::Unsettled;
        // Before, so that a backlight comes on at its level, and after, for a level that follows data.
        self.set_backlight()?;
        self.player.frame(self.now(), &mut self.wires).map_err(explained)?;
        self.set_backlight()
    }

    fn set_backlight(&mut self) -> Result<(), Messages> {
        let percent = self.brightness().clamp(0, 100);
        self.wires.output.dim(((percent * 255 + 50) / 100) as u8)
    }

    fn brightness(&mut self) -> i32 {
        self.player.display(|display| display.control("brightness")).unwrap_or(100)
    }

    /// Keeps only this percentage of the brightness from the next frame on, or all of it again.
    pub fn dim(&mut self, share: Option<u8>) {
        if share == self.dimmed.map(|(_, share)| share) {
            return;
        }
        let full = self.dimmed.map(|(full, _)| full).unwrap_or_else(|| self.brightness());
        self.player.set_control("brightness", share.map_or(full, |share| dimmed(full, share)));
        if share.is_none() {
            self.player.release_control("brightness");
        }
        self.dimmed = share.map(|share| (full, share));
    }

    /// Hands over to a new plan, and says whether the panel must restart. On an error the old plan stays.
    pub fn swap(&mut self, build: Build) -> Result<bool, Messages> {
        self.wires.output.admit(build.panel())?;
        self.dim(None);
        let rewired = !wired_alike(self.player.build().panel(), build.panel());
        let mut old = self.player.swap(build)?;
        let restarts = old.is_some() || rewired;
        if restarts && std::mem::replace(&mut self.power, Power::Released) != Power::Released {
            // If this fails, so will the frame that follows, which reports it.
            let _ = self.wires.power_off(old.as_mut().unwrap_or(&mut self.player));
        }
        self.is_open &= !rewired;
        Ok(restarts)
    }

    /// Leaves the picture on the panel when this ends. A frame that was cut short cannot be kept.
    pub fn keep(&mut self) {
        if self.power == Power::Showing {
            self.power = Power::Released;
        }
    }

    /// Powers the panel down, whoever powered it up.
    pub fn power_off(&mut self) -> Result<(), Messages> {
        self.power = Power::Released;
        self.wires.power_off(&mut self.player)
    }

    fn finish(&mut self) -> Result<(), Messages> {
        if self.power == Power::Released { Ok(()) } else { self.power_off() }
    }

    /// As dropping it, but says whether the power-down or the trace failed.
    pub fn close(mut self) -> Result<(), Messages> {
        self.finish()?;
        self.wires.trace_fault.take().map_or(Ok(()), Err)
    }
}

impl Drop for Station {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

/// Rounded up, since no brightness at all is off rather than dim.
fn dimmed(percent: i32, share: u8) -> i32 {
    (percent * i32::from(share) + 99) / 100
}

/// Whether the devices or the emulator that were opened for one panel suit the other.
fn wired_alike(a: &Panel, b: &Panel) -> bool {
    (a.bus.kind, a.bus.clock_hz, a.glass) == (b.bus.kind, b.bus.clock_hz, b.glass)
        && (&a.pins, &a.video, &a.emulator) == (&b.pins, &b.video, &b.emulator)
}

fn explained(error: Error<Messages>) -> Messages {
    match error {
        Error::Bus(messages) => messages,
        other => Messages::error(other),
    }
}

impl Wires {
    fn power_off(&mut self, player: &mut Player) -> Result<(), Messages> {
        let outcome = player.display(|display| display.power_off(self)).map_err(explained);
        self.record(trace::Writer::flush);
        outcome
    }

    /// A full disk ends the trace, not the display.
    fn record(&mut self, write: impl FnOnce(&mut trace::Writer<File>) -> std::io::Result<()>) {
        if let Some((writer, path)) = &mut self.trace
            && let Err(error) = write(writer)
        {
            self.log.say(format!("warning: {}: the trace ends here: {error}", path.display()));
            self.trace_fault = Some(Messages::about(path, "the trace is incomplete"));
            self.trace = None;
        }
    }
}

impl Bus for Wires {
    type Error = Messages;

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Messages> {
        self.output.send(event, reply)?;
        self.record(|writer| writer.send(event, &mut []));
        Ok(())
    }
}
