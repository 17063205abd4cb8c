//! Decodes I2C from levels.

use pixplan_bus::{Event, Transfer};

use super::Level;
use super::channels::Channels;
use super::dump::Moment;
use super::timeline::Timeline;
use crate::Problem;

pub(super) struct I2c {
    scl: usize,
    sda: usize,
    last: Option<(bool, bool)>,
    /// Whether a start has come and no stop since.
    started: bool,
    byte: u8,
    bits: u8,
    wants_address: bool,
    message_start: Moment,
    message: Option<Message>,
}

/// A write, a read, or a write and then a read.
struct Message {
    start: Moment,
    address: u8,
    written: Vec<u8>,
    read: Option<u16>,
}

impl I2c {
    pub(super) fn new(channels: &Channels) -> Result<Self, Problem> {
        Ok(Self {
            scl: channels.require("scl")?,
            sda: channels.require("sda")?,
            last: None,
            started: false,
            byte: 0,
            bits: 0,
            wants_address: false,
            message_start: Moment::default(),
            message: None,
        })
    }

    pub(super) fn step(&mut self, now: Moment, levels: &[Level], timeline: &mut Timeline) {
        // The pull-ups hold a released line high.
        let (scl, sda) = (levels[self.scl] != Level::Low, levels[self.sda] != Level::Low);
        let is_known = levels[self.scl] != Level::Open || levels[self.sda] != Level::Open;
        match std::mem::replace(&mut self.last, is_known.then_some((scl, sda))) {
            Some((true, true)) if scl && !sda => {
                self.check_whole_byte(now, timeline);
                (self.started, self.wants_address, self.message_start) = (true, true, now);
            }
            Some((true, false)) if scl && sda => self.stop(now, timeline),
            Some((false, _)) if scl && self.started => self.sample(now, sda, timeline),
            _ => {}
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        !self.started
    }

    pub(super) fn stop(&mut self, now: Moment, timeline: &mut Timeline) {
        self.check_whole_byte(now, timeline);
        self.flush(now.nanos, timeline);
        self.started = false;
    }

    fn check_whole_byte(&mut self, now: Moment, timeline: &mut Timeline) {
        // The clock rises once more before a stop or a repeated start.
        if std::mem::take(&mut self.bits) > 1 {
            timeline.warn(
                now.line,
                || "a transfer ends in the middle of a byte, which is left out".into(),
                "sample at four times the clock or more, and check that SCL and SDA are not swapped",
            );
        }
    }

    fn sample(&mut self, now: Moment, sda: bool, timeline: &mut Timeline) {
        if self.bits < 8 {
            self.byte = self.byte << 1 | u8::from(sda);
            self.bits += 1;
            return;
        }
        self.bits = 0;
        if std::mem::take(&mut self.wants_address) {
            return self.address(now, !sda, timeline);
        }
        match &mut self.message {
            Some(Message { read: Some(count), .. }) => *count = count.saturating_add(1),
            Some(message) => message.written.push(self.byte),
            None => {}
        }
    }

    fn address(&mut self, now: Moment, acknowledged: bool, timeline: &mut Timeline) {
        let (address, read) = (self.byte >> 1, (self.byte & 1 == 1).then_some(0));
        if !acknowledged {
            timeline.warn(
                now.line,
                || format!("no device acknowledged the address 0x{address:02x}"),
                "check the address, the wiring, the pull-ups and that the panel has power",
            );
        }
        match &mut self.message {
            Some(write) if write.address == address && write.read.is_none() && read.is_some() => {
                write.read = read
            }
            _ => {
                self.flush(self.message_start.nanos, timeline);
                self.message =
                    Some(Message { start: self.message_start, address, written: vec![], read });
            }
        }
    }

    fn flush(&mut self, end_nanos: u64, timeline: &mut Timeline) {
        // An address alone is a probe, and tells the panel nothing.
        let message = self.message.take().filter(|m| !m.written.is_empty() || m.read > Some(0));
        if let Some(Message { start, address, written, read }) = message {
            let transfer = Transfer::new(&[], &written).with_read(read.unwrap_or(0));
            timeline.push(start, end_nanos, Event::I2c { address, transfer });
        }
    }
}
