//! A layout on an emulated panel, which is brought up to date after every step.

use std::time::Duration;

use jiff::Timestamp;
use pixplan_host::{Bench, Build, Memory, Messages, Picture, Traffic};
use pixplan_runtime::Input;
use serde_json::Value as Json;

/// The wakes of one advance that send an update. After these, only rules and charts see the time pass.
const MAX_UPDATES: u32 = 1_000;
/// Enough for a day of a rule that runs ten times a second.
const MAX_WAKES: u32 = 1_000_000;

/// Why a step failed.
#[derive(Debug)]
pub struct Trouble(pub String);

impl From<Messages> for Trouble {
    fn from(messages: Messages) -> Self {
        let text = messages.to_string();
        Self(text.strip_prefix("error: ").unwrap_or(&text).into())
    }
}

/// A running layout whose clock moves only when it is told to.
pub struct Session {
    bench: Bench,
    traffic: Traffic,
}

impl Session {
    /// Powers the panel up, and shows the layout with its default values.
    pub fn start(build: Build) -> Result<Self, Trouble> {
        let bench = Bench::new(build, Memory::Ample)?;
        let mut session = Self { bench, traffic: Traffic::default() };
        session.step(|_| Ok(()))?;
        Ok(session)
    }

    /// Sets values, all in one update.
    pub fn set(&mut self, values: &[(String, Json)]) -> Result<(), Trouble> {
        self.step(|session| {
            let schema = session.bench.player.build().schema();
            let mut updates = Vec::new();
            for (name, value) in values {
                updates
                    .extend(schema.read(name, value).map_err(|error| Trouble(error.to_string()))?);
            }
            session.bench.player.apply(&updates);
            Ok(())
        })
    }

    /// Sends an input event.
    pub fn press(&mut self, input: Input) -> Result<(), Trouble> {
        self.bench.player.press(input);
        self.step(|_| Ok(()))
    }

    /// Sets the date and time. Timers do not move.
    pub fn set_clock(&mut self, time: Timestamp, utc_offset_s: i32) -> Result<(), Trouble> {
        self.bench.set_clock(time, utc_offset_s);
        self.step(|_| Ok(()))
    }

    /// Lets time pass, stopping wherever the runtime asks to be woken.
    pub fn advance(&mut self, time: Duration) -> Result<(), Trouble> {
        let milliseconds = time.as_millis().try_into().unwrap_or(u64::MAX);
        let end_ms = self.bench.now.uptime_ms.saturating_add(milliseconds);
        self.step(|session| {
            for wake in 0..MAX_WAKES {
                let (sends, now_ms) = (wake < MAX_UPDATES, session.bench.now.uptime_ms);
                let player = &mut session.bench.player;
                let due_ms = match sends {
                    true => player.next_wake(),
                    false => player.display(|display| display.renderer().next_wake()),
                };
                let next_ms = due_ms.unwrap_or(end_ms).max(now_ms.saturating_add(1)).min(end_ms);
                session.bench.pass(next_ms - now_ms);
                if next_ms == end_ms {
                    return Ok(());
                } else if sends {
                    session.update()?;
                } else {
                    session.bench.player.advance(session.bench.now);
                }
            }
            Err(Trouble(format!(
                "the layout's timers run more than {MAX_WAKES} times in this while; advance by less, or set the clock with `now`"
            )))
        })
    }

    /// What the glass shows.
    pub fn picture(&self) -> Picture {
        self.bench.picture()
    }

    /// What the last step's update cost. Of several updates, it is the most by each measure.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// Whether pictures come from an emulator, and so check the bytes sent.
    pub fn is_emulated(&mut self) -> bool {
        self.bench.emulator().is_some()
    }

    /// Warnings about values that could not be shown as given.
    pub fn take_notices(&mut self) -> Vec<String> {
        self.bench.player.take_notices()
    }

    fn step(&mut self, act: impl FnOnce(&mut Self) -> Result<(), Trouble>) -> Result<(), Trouble> {
        self.traffic = Traffic::default();
        act(self)?;
        self.update()
    }

    fn update(&mut self) -> Result<(), Trouble> {
        let sent = self.bench.frame(None);
        let reports = self.bench.take_reports();
        if !reports.is_empty() {
            let panel = &self.bench.player.build().panel().name;
            let rules: Vec<_> = reports
                .iter()
                .map(|report| format!("{} [{}]", report.message, report.rule))
                .collect();
            return Err(Trouble(format!(
                "the traffic breaks a rule of `{panel}`: {}",
                rules.join("; ")
            )));
        }
        let (sent, most) = (sent?, &mut self.traffic);
        most.bytes = most.bytes.max(sent.bytes);
        most.transfers = most.transfers.max(sent.transfers);
        most.time = most.time.max(sent.time);
        Ok(())
    }
}
