//! What transfers cost, found by running the plan's own programs without sending anything.
//!
//! Prices are in sixteenths of the time that a byte takes.

use pixplan_plan::driver::{Addressing, Burst, Grid, code, var};

use crate::area::Area;
use crate::events::EventBuilder;
use crate::machine::{Machine, Output, Slots};
use crate::tables::{NONE, Tables};

const PER_BIT: u32 = 2;

/// Dearer than any frame's pixels are likely to be, and low enough for sums not to overflow.
const MAX_PRICE: u32 = 1 << 26;

/// Units to send in one write: the lines of `area`, less `skip` units at the start and `short` at
/// the end. Only runs that wrap leave any out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Write {
    pub area: Area,
    pub skip: usize,
    pub short: usize,
}

impl From<Area> for Write {
    fn from(area: Area) -> Self {
        Self { area, skip: 0, short: 0 }
    }
}

impl Write {
    /// Tells programs where the write is.
    #[inline]
    pub fn announce(&self, machine: &mut Machine, tables: &Tables<'_>, grid: &Grid) {
        let memory = &tables.header.memory;
        let x = |column: usize| i32::from(memory.x.get()) + (column * grid.unit_width) as i32;
        let y = |line: usize| i32::from(memory.y.get()) + (line * grid.line_height) as i32;
        machine.set(var::X, x(self.area.left + self.skip));
        machine.set(var::Y, y(self.area.top));
        machine.set(var::RIGHT, x(self.area.right - self.short));
        machine.set(var::BOTTOM, y(self.area.bottom));
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prices {
    /// The price of 2^32 nanoseconds.
    rate: u32,
    /// A transfer, without its bytes.
    transfer: u32,
    /// One bit of the map of changes.
    pub unit: u32,
    /// All the pixels of the picture.
    pub frame: u32,
    /// A write when the controller holds nothing.
    pub most: u32,
    /// The cheapest write that follows another further along the same lines.
    pub least: u32,
    /// Areas are this many rows high at least,
    pub least_rows: usize,
    /// and a multiple of that if the transfers are too short to be cut unevenly.
    pub in_multiples: bool,
}

impl Prices {
    #[inline(never)]
    pub fn new(
        machine: &mut Machine,
        tables: &Tables<'_>,
        grid: &Grid,
        events: &EventBuilder<'_>,
        transfer_ns: u32,
    ) -> Self {
        let header = tables.header;
        let on_i2c = header.address != NONE;
        // 16 * 2^32 / 10^9 for each clock of a byte, with 24 more bits.
        let per_hertz: u64 = if on_i2c { 128_102_389 } else { 144_115_188 };
        let rate = (u64::from(header.clock_hz.get()) * per_hertz) >> 24;
        let mut prices = Self { rate: rate.min(u32::MAX.into()) as u32, ..Self::default() };
        prices.transfer = prices.of_nanos(transfer_ns) + if on_i2c { 8 * PER_BIT } else { 0 };

        let whole_lines = grid.addressing.has_whole_lines();
        let least_lines = usize::from(header.memory.least_lines.get());
        prices.least_rows = least_lines.div_ceil(grid.line_step.max(1));
        if let Some(burst) = tables.bursts.first() {
            let bytes = if whole_lines { grid.line_bytes() } else { grid.unit_bytes };
            let around = if whole_lines { burst.line_bits.get().into() } else { 0 };
            let bits = bytes * usize::from(burst.byte_bits) + around;
            let fit = |len: usize| {
                len.saturating_mul(8).saturating_sub(burst.frame_bits.get().into()) / bits.max(1)
            };
            prices.in_multiples =
                fit(events.max_transfer) < header.memory.forced_lines.get().into();
            let alone = bits as u32 * PER_BIT / if burst.quad != 0 { 4 } else { 1 };
            // Each unit bears its share of the transfers into which long writes are split.
            let split = prices.of_burst(tables, burst);
            let unit = |len| alone + (split as usize / fit(len).max(1)) as u32;
            let units = if whole_lines { grid.lines } else { grid.lines * grid.columns };
            prices.frame = unit(events.max_transfer).saturating_mul(units as u32);
            // A narrow window is gathered in working memory, which may be what splits it.
            let work = events.output.bytes.len();
            let gathers = grid.addressing == Addressing::Windows && fit(work) < units;
            let len = if gathers { events.max_transfer.min(work) } else { events.max_transfer };
            prices.unit = unit(len).saturating_mul(grid.line_step as u32).clamp(1, MAX_PRICE);
        }

        let mut held = Slots::default();
        held.copy_from_slice(machine.slots());
        machine.forget();
        let mut write = |column: usize| {
            let one = Area::new(column, 0, 1, grid.line_step).into();
            prices.of_write(machine, tables, grid, header.first_write.get().into(), &one)
        };
        // Of two short hops, one at most crosses into another part of a split address.
        let (most, hops) = (write(0), [write(2), write(4)]);
        machine.slots().copy_from_slice(&held);
        (prices.most, prices.least) = (most, hops[0].min(hops[1]).min(most));
        prices
    }

    fn of_nanos(&self, nanos: u32) -> u32 {
        (((u64::from(nanos) * u64::from(self.rate) + (1 << 31)) >> 32) as u32).min(MAX_PRICE)
    }

    /// A transfer on a channel, with the gap after it.
    fn of_transfer(&self, tables: &Tables<'_>, channel: u8, frame_bits: Option<u16>) -> u32 {
        tables.channels.get(usize::from(channel)).map_or(0, |channel| {
            let bits = frame_bits.unwrap_or(channel.frame_bits.get());
            self.transfer + u32::from(bits) * PER_BIT + self.of_nanos(channel.gap_ns.get())
        })
    }

    fn of_burst(&self, tables: &Tables<'_>, burst: &Burst) -> u32 {
        self.of_transfer(tables, burst.channel, Some(burst.frame_bits.get()))
    }

    /// The write at `program` for `write`, without its pixels. The slots change as if it were sent.
    #[inline(never)]
    pub fn of_write(
        &self,
        machine: &mut Machine,
        tables: &Tables<'_>,
        grid: &Grid,
        mut at: usize,
        write: &Write,
    ) -> u32 {
        write.announce(machine, tables, grid);
        let (mut total, mut open) = (0, NONE);
        while let Some((op, index)) = machine.run_aside(tables, at, &mut Output::default()) {
            at = index + 1;
            let joins = core::mem::replace(&mut open, NONE) == op.target && op.source != 0;
            total += match op.code {
                code::END => break,
                code::BEGIN => {
                    open = op.target;
                    let start = if joins { 0 } else { self.of_transfer(tables, op.target, None) };
                    start + u32::from(op.extra.get()) * PER_BIT
                }
                code::WAIT if op.target == 0 => self.of_nanos(op.wide()),
                code::PIXELS => tables
                    .bursts
                    .get(usize::from(op.target))
                    .map_or(0, |burst| self.of_burst(tables, burst)),
                _ => 0,
            };
            total = total.min(MAX_PRICE);
        }
        total
    }

    /// The last of `writes` after the others. The slots stay as they are.
    #[inline(never)]
    pub fn of_last(
        &self,
        machine: &mut Machine,
        tables: &Tables<'_>,
        grid: &Grid,
        program: usize,
        writes: &[Write],
    ) -> u32 {
        let mut held = Slots::default();
        held.copy_from_slice(machine.slots());
        let mut price = 0;
        for write in writes {
            price = self.of_write(machine, tables, grid, program, write);
        }
        machine.slots().copy_from_slice(&held);
        price
    }
}
