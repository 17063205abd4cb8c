//! The transfer being built, the pins' levels, and the events that come of them.

use pixplan_bus::{Event, Transfer};
use pixplan_plan::driver::{Channel, Op, code, var};

use crate::Fault;
use crate::machine::{Machine, Output};
use crate::tables::{NONE, Tables};

/// An event whose bytes are not yet borrowed.
#[derive(Clone, Copy)]
pub(crate) enum Ready<'a> {
    /// A pin and its new level.
    Pin(u8, bool),
    /// A wait, or one for an input.
    Pause(&'a Op),
    Gap(u32),
    /// The built transfer, of which `head` bytes come first. The body is in the store if it has a
    /// place there.
    Transfer {
        address: u8,
        quad: bool,
        read: u8,
        head: usize,
        stored: (usize, usize),
    },
    /// These bytes of the store go to the place in video memory that variables `A` and `B` name.
    Scanout(usize, usize),
    Frame,
    /// Nothing is left to do.
    Done,
}

pub(crate) struct Wire<'a> {
    pub output: Output<'a>,
    pub max_transfer: usize,
    /// The channel of the commands in `output`, or [`NONE`].
    pub open: u8,
    /// The pins whose levels are known, and those that are high.
    pub known: u32,
    pub high: u32,
    /// Set while transfers would reach a panel without power.
    pub muted: bool,
    /// Whether the panel may have the power that its bus needs.
    pub powered: bool,
    /// The pause that the last transfer asks for.
    pub gap_ns: u32,
    /// The check whose reply is awaited.
    pub check: Option<&'a Op>,
    reply: [u8; 4],
    /// The last pin's name, since validating text for each toggle of `dc` adds up.
    named: (u8, &'a str),
}

impl<'a> Wire<'a> {
    pub fn new(work: &'a mut [u8], max_transfer: usize) -> Self {
        Self {
            output: Output { bytes: work, bits: 0 },
            max_transfer,
            open: NONE,
            known: 0,
            high: 0,
            muted: false,
            powered: true,
            gap_ns: 0,
            check: None,
            reply: [0; 4],
            named: (NONE, ""),
        }
    }

    /// Drops what is half done, and what is known of the pins.
    pub fn abandon(&mut self) {
        (self.open, self.known, self.gap_ns, self.check) = (NONE, 0, 0, None);
    }

    /// The event that takes a pin to a level, unless it is there.
    #[inline]
    pub fn pin(&mut self, pin: u8, level: u8) -> Option<Ready<'a>> {
        let bit = 1_u32.checked_shl(pin.into())?;
        let high = if level != 0 { self.high | bit } else { self.high & !bit };
        if high == self.high && self.known & bit != 0 {
            return None;
        }
        (self.high, self.known) = (high, self.known | bit);
        Some(Ready::Pin(pin, level != 0))
    }

    /// Whether `bits` more fit in an open transfer on `channel`.
    #[inline]
    pub fn has_room(&self, index: u8, channel: &Channel, bits: usize) -> bool {
        // The prefix is counted twice only when there is a suffix, which is rare.
        let rest = if channel.suffix.get() == 0 { 0 } else { channel.frame_bits.get().into() };
        let len = self.output.bits.saturating_add(bits + rest).div_ceil(8);
        self.open == index && len <= self.max_transfer.min(self.output.bytes.len())
    }

    /// Ends the open transfer, if there is one.
    #[inline]
    pub fn flush(&mut self, machine: &mut Machine, tables: &Tables<'a>) -> Option<Ready<'a>> {
        let channel = tables.channels.get(usize::from(core::mem::replace(&mut self.open, NONE)))?;
        machine.call(tables, channel.suffix.get(), &mut self.output);
        (!self.muted).then(|| self.send(channel, false, self.output.len(), (0, 0)))
    }

    /// The event for what has been built on `channel`.
    #[inline]
    pub fn send(
        &mut self,
        channel: &Channel,
        quad: bool,
        head: usize,
        stored: (usize, usize),
    ) -> Ready<'a> {
        (self.gap_ns, self.powered) = (channel.gap_ns.get(), true);
        Ready::Transfer { address: channel.address, quad, read: 0, head, stored }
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

    /// The event, and room for its reply.
    #[inline]
    pub fn lend<'s>(
        &'s mut self,
        ready: Ready<'a>,
        tables: &Tables<'a>,
        machine: &Machine,
        store: &'s [u8],
    ) -> Option<(Event<'s>, &'s mut [u8])> {
        let event = match ready {
            Ready::Pin(pin, level) => {
                if self.named.0 != pin {
                    self.named = (pin, tables.text(pin.into()));
                }
                Event::Pin { name: self.named.1, level }
            }
            Ready::Pause(op) if op.code == code::AWAIT => Event::Await {
                name: tables.text(op.target.into()),
                level: op.source != 0,
                timeout_ms: op.wide(),
            },
            Ready::Pause(op) => {
                let unit = if op.target == 0 { 1 } else { 1_000_000 };
                Event::Wait { nanos: u64::from(op.wide()) * unit }
            }
            Ready::Gap(nanos) => Event::Wait { nanos: nanos.into() },
            Ready::Transfer { address, quad, read, head, stored: (start, end) } => {
                let (head, built) =
                    self.output.bytes.get(..self.output.len())?.split_at_checked(head)?;
                let body = if start < end { store.get(start..end)? } else { built };
                let transfer = Transfer::new(head, body).with_quad(quad).with_read(read.into());
                let event = match address {
                    NONE => Event::Spi(transfer),
                    _ => Event::I2c { address, transfer },
                };
                return Some((event, self.reply.get_mut(4_usize.checked_sub(read.into())?..)?));
            }
            Ready::Scanout(start, end) => Event::Scanout {
                x: machine.get(var::A) as u16,
                y: machine.get(var::B) as u16,
                bytes: store.get(start..end)?,
            },
            Ready::Frame | Ready::Done => Event::Frame,
        };
        Some((event, &mut []))
    }
}
