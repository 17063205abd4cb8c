//! A player wired to an emulated panel, with a clock that moves only when it is told to.

use std::convert::Infallible;
use std::time::Duration;

use jiff::Timestamp;
use pixplan_bus::trace::OwnedEvent;
use pixplan_bus::{Bus, Event};
use pixplan_driver::Cost;
use pixplan_emulator::{Emulator, Report};
use pixplan_plan::Rect;
use pixplan_runtime::Moment;

use crate::{Build, DataLine, Memory, Messages, Picture, Player, emulator_for, upright_picture};

/// The time until one is given: 2026-01-15T10:08:42Z, whose digits all differ enough to judge a clock by.
pub const DEFAULT_TIME_MS: i64 = 1_768_471_722_000;

/// What one frame put on the wires.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// Bytes written to the bus or to video memory.
    pub bytes: u64,
    /// Chip-select assertions and I2C writes.
    pub transfers: u64,
    /// At the panel's clock, with transfer costs and waits.
    pub time: Duration,
}

/// One write of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// The parts of the upright picture that it sent.
    pub areas: Vec<Rect>,
    /// What that took, addressing included.
    pub traffic: Traffic,
}

/// A layout on an emulated panel.
pub struct Bench {
    /// The running plan.
    pub player: Player,
    /// The time of the next frame.
    pub now: Moment,
    emulator: Option<Emulator>,
}

struct Tap<'t> {
    emulator: Option<&'t mut Emulator>,
    record: Option<&'t mut Vec<OwnedEvent>>,
    cost: Option<Cost>,
    traffic: Traffic,
}

impl Bus for Tap<'_> {
    type Error = Infallible;

    fn send(&mut self, event: Event<'_>, reply: &mut [u8]) -> Result<(), Infallible> {
        if let Some(transfer) = event.transfer() {
            self.traffic.transfers += 1;
            self.traffic.bytes += transfer.written() as u64;
        } else if let Event::Scanout { bytes, .. } = event {
            self.traffic.bytes += bytes.len() as u64;
        }
        self.traffic.time += Duration::from_nanos(self.cost.map_or(0, |cost| cost.nanos(&event)));
        if let Some(record) = &mut self.record {
            record.push(event.into());
        }
        self.emulator.as_mut().map_or(Ok(()), |emulator| emulator.send(event, reply))
    }
}

impl Bench {
    /// Starts a plan on a panel that is still off.
    pub fn new(build: Build, memory: Memory) -> Result<Self, Messages> {
        let emulator = emulator_for(build.panel())?;
        Ok(Self {
            player: Player::new(build, memory)?,
            now: Moment::default().with_clock(DEFAULT_TIME_MS, 0),
            emulator,
        })
    }

    /// The emulated controller. Without one, pictures are the runtime's own.
    pub fn emulator(&mut self) -> Option<&mut Emulator> {
        self.emulator.as_mut()
    }

    /// Sets the date and time, as correcting a clock does. Timers are not affected.
    pub fn set_clock(&mut self, time: Timestamp, utc_offset_s: i32) {
        self.now = self.now.with_clock(time.as_millisecond(), utc_offset_s);
    }

    /// Moves timers and the clock on together.
    pub fn pass(&mut self, milliseconds: u64) {
        self.now.uptime_ms = self.now.uptime_ms.saturating_add(milliseconds);
        self.now.unix_ms =
            self.now.unix_ms.map(|unix_ms| unix_ms.saturating_add_unsigned(milliseconds));
    }

    /// Does what a line of data asks. Timers move on by as much as its `now` moves the clock forward.
    pub fn play(&mut self, line: &DataLine) {
        if let Some((time, utc_offset_s)) = line.now {
            let ahead_ms =
                self.now.unix_ms.map_or(0, |unix_ms| time.as_millisecond().saturating_sub(unix_ms));
            self.pass(ahead_ms.try_into().unwrap_or(0));
            self.set_clock(time, utc_offset_s);
        }
        self.player.apply(&line.updates);
        if let Some(input) = line.press {
            self.player.press(input);
        }
    }

    /// Sends a frame, and appends its events to `record` if there is one.
    pub fn frame(&mut self, record: Option<&mut Vec<OwnedEvent>>) -> Result<Traffic, Messages> {
        let cost = self.player.build().cost;
        let mut tap =
            Tap { emulator: self.emulator.as_mut(), record, cost, traffic: Traffic::default() };
        self.player.frame(self.now, &mut tap).map_err(Messages::error)?;
        Ok(tap.traffic)
    }

    /// Sends a frame, and also says which parts of the picture it sent.
    pub fn frame_by_region(&mut self) -> Result<(Traffic, Vec<Region>), Messages> {
        let (cost, now) = (self.player.build().cost, self.now);
        let mut tap = Tap {
            emulator: self.emulator.as_mut(),
            record: None,
            cost,
            traffic: Traffic::default(),
        };
        let (mut regions, mut before) = (Vec::<Region>::new(), Traffic::default());
        let sent = self.player.display(|display| {
            display.update_watched(now, &mut tap, |driver, tap| {
                let (mut areas, before) = (Vec::new(), std::mem::replace(&mut before, tap.traffic));
                driver.sending(&mut |area| areas.push(area));
                if !areas.is_empty() && regions.last().is_none_or(|region| region.areas != areas) {
                    regions.push(Region { areas: areas.clone(), traffic: Traffic::default() });
                }
                if let Some(Region { traffic, .. }) =
                    regions.last_mut().filter(|_| !areas.is_empty())
                {
                    traffic.bytes += tap.traffic.bytes - before.bytes;
                    traffic.transfers += tap.traffic.transfers - before.transfers;
                    traffic.time += tap.traffic.time - before.time;
                }
            })
        });
        sent.map(|()| (tap.traffic, regions)).map_err(Messages::error)
    }

    /// Hands over to a new plan. The panel is replaced only if the new plan starts it differently.
    pub fn swap(&mut self, build: Build) -> Result<(), Messages> {
        let emulator = emulator_for(build.panel())?;
        if self.player.swap(build)?.is_some() {
            self.emulator = emulator;
        }
        Ok(())
    }

    /// What the panel shows, upright as the layout has it.
    pub fn picture(&self) -> Picture {
        match &self.emulator {
            Some(emulator) => upright_picture(emulator, self.player.build().panel()),
            None => self.player.own_picture(&mut ()),
        }
    }

    /// The rules that the traffic has broken since the last call.
    pub fn take_reports(&mut self) -> Vec<Report> {
        self.emulator.as_mut().map(Emulator::take_reports).unwrap_or_default()
    }
}
