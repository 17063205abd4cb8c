//! The transfer being built, the pins' levels, and the events that come of them.

use core::ops::Range;

use pixplan_bus::{Event, Transfer};
use pixplan_plan::driver::{Channel, Op, code, var};

use crate::Fault;
use crate::machine::{Machine, Output};
use crate::tables::{NONE, Tables};

/// The kind of the next event. The [`EventBuilder`] has its details.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ready {
    /// There is none yet.
    No,
    Pin,
    /// A wait, or one for an input.
    Pause,
    /// The pause after a transfer.
    Gap,
    Transfer,
    /// The stored bytes go to the place in video memory that variables `A` and `B` name.
    Scanout,
    Frame,
    /// Nothing is left to do.
    Done,
}

/// The level of each pin, where it is known.
pub(crate) type Levels = [Option<bool>; 32];

pub(crate) struct EventBuilder<'a> {
    pub output: Output<'a>,
    pub max_transfer: usize,
    /// The channel of the commands in `output`.
    pub open: Option<&'a Channel>,
    pub levels: Levels,
    /// Set while transfers would reach a panel without power.
    pub muted: bool,
    /// Whether the panel may have the power that its bus needs.
    pub powered: bool,
    /// The pause that the last transfer asks for.
    pub gap_ns: u32,
    /// The check whose reply is awaited.
    pub check: Option<&'a Op>,
    reply: [u8; 4],
    pub pause: Option<&'a Op>,
    /// How much of `output` is the transfer's head. The rest is its body,
    pub head: usize,
    /// unless these bytes of the store are.
    pub stored: Range<usize>,
    pub quad: bool,
    address: u8,
    /// The last pin to change. Its name is kept, since validating text at each toggle adds up.
    pin: (u8, &'a str),
    level: bool,
}

impl<'a> EventBuilder<'a> {
    pub fn new(work: &'a mut [u8], max_transfer: usize) -> Self {
        Self {
            output: Output { bytes: work, bits: 0 },
            max_transfer,
            open: None,
            levels: Levels::default(),
            muted: false,
            powered: true,
            gap_ns: 0,
            check: None,
            reply: [0; 4],
            pause: None,
            head: 0,
            stored: 0..0,
            quad: false,
            address: NONE,
            pin: (NONE, ""),
            level: false,
        }
    }

    /// Drops what is half done, and what is known of the pins.
    pub fn abandon(&mut self) {
        (self.open, self.gap_ns, self.check) = (None, 0, None);
        self.levels = Levels::default();
    }

    /// Takes a pin to a level, unless it is there.
    #[inline]
    pub fn pin(&mut self, tables: &Tables<'a>, pin: u8, level: u8) -> Ready {
        match self.levels.get_mut(usize::from(pin)) {
            Some(known) if *known != Some(level != 0) => *known = Some(level != 0),
            _ => return Ready::No,
        }
        self.level = level != 0;
        if self.pin.0 != pin {
            self.pin = (pin, tables.text(pin.into()));
        }
        Ready::Pin
    }

    /// Whether `bits` more fit in the open transfer.
    #[inline]
    pub fn has_room(&self, channel: &Channel, bits: usize) -> bool {
        // The prefix is counted twice only when there is a suffix, which is rare.
        let rest = if channel.suffix.get() == 0 { 0 } else { channel.frame_bits.get().into() };
        let len = self.output.bits.saturating_add(bits + rest).div_ceil(8);
        len <= self.max_transfer.min(self.output.bytes.len())
    }

    /// Ends the transfer that is open on `channel`.
    #[inline]
    pub fn flush(
        &mut self,
        channel: &Channel,
        machine: &mut Machine,
        tables: &Tables<'a>,
    ) -> Ready {
        machine.call(tables, channel.suffix.get(), &mut self.output);
        (self.open, self.head, self.stored, self.quad) = (None, self.output.len(), 0..0, false);
        if self.muted { Ready::No } else { self.send(channel) }
    }

    /// Sends what has been built on `channel`.
    #[inline]
    pub fn send(&mut self, channel: &Channel) -> Ready {
        (self.gap_ns, self.address, self.powered) = (channel.gap_ns.get(), channel.address, true);
        Ready::Transfer
    }

    /// Expects the reply that a bus that cannot read will then leave in place.
    pub fn expect(&mut self, check: &'a Op, machine: &Machine) {
        self.check = Some(check);
        self.reply = (machine.get(var::A) as u32).to_be_bytes();
    }

    /// Judges the reply to a check.
    pub fn verify(&mut self, check: &Op, machine: &Machine) -> Result<(), Fault> {
        let mask = machine.get(var::B) as u32;
        let (expected, found) =
            (machine.get(var::A) as u32 & mask, u32::from_be_bytes(self.reply) & mask);
        let wrong = Fault::ReadBack { check: check.extra.get(), expected, found };
        if found == expected { Ok(()) } else { Err(wrong) }
    }

    #[inline]
    pub fn pin_event(&self) -> Event<'a> {
        Event::Pin { name: self.pin.1, level: self.level }
    }

    /// Whether the transfer goes on SPI and reads nothing back.
    #[inline]
    pub fn is_spi_write(&self) -> bool {
        self.address == NONE && self.check.is_none()
    }

    /// The transfer, without any read.
    #[inline]
    pub fn transfer<'s>(&'s self, store: &'s [u8]) -> Option<Transfer<'s>> {
        let (head, body) = parts(&self.output, self.head, &self.stored, store)?;
        Some(Transfer::new(head, body).with_quad(self.quad))
    }

    /// The event, and room for its reply.
    #[inline]
    pub fn lend<'s>(
        &'s mut self,
        ready: Ready,
        tables: &Tables<'a>,
        machine: &Machine,
        store: &'s [u8],
    ) -> Option<(Event<'s>, &'s mut [u8])> {
        let event = match ready {
            Ready::Pin => self.pin_event(),
            Ready::Transfer => {
                let (head, body) = parts(&self.output, self.head, &self.stored, store)?;
                let read = self.check.map_or(0, |check| check.target.min(4));
                let transfer =
                    Transfer::new(head, body).with_quad(self.quad).with_read(read.into());
                let event = match self.address {
                    NONE => Event::Spi(transfer),
                    address => Event::I2c { address, transfer },
                };
                return Some((event, &mut self.reply[4 - usize::from(read)..]));
            }
            Ready::Pause => match self.pause? {
                op if op.code == code::AWAIT => Event::Await {
                    name: tables.text(op.target.into()),
                    level: op.source != 0,
                    timeout_ms: op.wide(),
                },
                op => {
                    let unit = if op.target == 0 { 1 } else { 1_000_000 };
                    Event::Wait { nanos: u64::from(op.wide()) * unit }
                }
            },
            Ready::Gap => Event::Wait { nanos: core::mem::take(&mut self.gap_ns).into() },
            Ready::Scanout => Event::Scanout {
                x: machine.get(var::A) as u16,
                y: machine.get(var::B) as u16,
                bytes: store.get(self.stored.clone())?,
            },
            Ready::No | Ready::Frame | Ready::Done => Event::Frame,
        };
        Some((event, &mut []))
    }
}

/// A transfer's head and body.
#[inline]
fn parts<'s>(
    output: &'s Output<'_>,
    head: usize,
    stored: &Range<usize>,
    store: &'s [u8],
) -> Option<(&'s [u8], &'s [u8])> {
    let (head, rest) = output.bytes.get(..output.len())?.split_at_checked(head)?;
    Some((head, if stored.end == 0 { rest } else { store.get(stored.clone())? }))
}
