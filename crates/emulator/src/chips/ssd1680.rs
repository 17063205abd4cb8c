//! Solomon SSD1680: a 176x296 e-paper controller with two banks of memory, on black and white glass.

mod commands;

use std::time::Duration;

use pixplan_bus::Transfer;

use crate::chip::{Chip, ResetPin, bit, no_such_output};
use crate::command::Command;
use crate::context::{Context, report};
use crate::noise::Noise;
use crate::picture::{level, mirror};
use crate::window::Axis;
use crate::{Channels, Fact, Glass, Module, Picture, SetupError};

const ROW_BYTES: usize = 22;
const ROWS: usize = 296;
const NEW: usize = 0;
const OLD: usize = 1;

/// How long the chip is taken to be busy, for drivers that wait instead of watching the pin.
const BRIEF: Duration = Duration::from_millis(10);
const PARTIAL_REFRESH: Duration = Duration::from_millis(300);
const FULL_REFRESH: Duration = Duration::from_secs(2);

pub struct Ssd1680 {
    glass: Glass,
    banks: [Vec<u8>; 2],
    /// What the glass holds, laid out like a bank. It needs no power.
    ink: Vec<u8>,
    command: Command,
    settings: Settings,
    busy_until: Duration,
    asleep: bool,
    full_refreshes: u64,
    partials_since_full: u64,
}

/// What both kinds of reset set.
struct Settings {
    x: Axis,
    y: Axis,
    entry_mode: u8,
    gates: usize,
    gates_reversed: bool,
    /// Command 21's first byte: how each bank is bypassed or inverted.
    bank_options: u8,
    /// Command 22's byte: the steps that command 20 runs.
    sequence: u8,
    /// Whether the waveform in use drives only pixels that differ between the banks.
    differential: bool,
    read_bank: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            x: Axis::with_modulus(ROW_BYTES, 1 << 6),
            y: Axis::with_modulus(ROWS, 1 << 9),
            entry_mode: 0x03,
            gates: ROWS,
            gates_reversed: false,
            bank_options: 0,
            sequence: 0xff,
            differential: false,
            read_bank: NEW,
        }
    }
}

impl Settings {
    /// The index into a bank of the address counter, which then moves on.
    fn next_address(&mut self) -> Option<usize> {
        let Self { x, y, entry_mode, .. } = self;
        let address = (x.at < ROW_BYTES && y.at < ROWS).then_some(y.at * ROW_BYTES + x.at);
        let mut axes = [(x, bit(*entry_mode, 0)), (y, bit(*entry_mode, 1))];
        if bit(*entry_mode, 2) {
            axes.reverse();
        }
        let [(inner, inner_upwards), (outer, outer_upwards)] = axes;
        if inner.step(inner_upwards) {
            outer.step(outer_upwards);
        }
        address
    }
}

impl Ssd1680 {
    pub fn new(module: Module) -> Result<Self, SetupError> {
        let mut noise = Noise::new(0);
        let [new, old, ink] = [(); 3].map(|()| {
            let mut bytes = vec![0; ROW_BYTES * ROWS];
            noise.fill(&mut bytes);
            bytes
        });
        Ok(Self {
            glass: module.glass.within(8 * ROW_BYTES, ROWS)?,
            banks: [new, old],
            ink,
            command: Command::default(),
            settings: Settings::default(),
            busy_until: Duration::ZERO,
            asleep: false,
            full_refreshes: 0,
            partials_since_full: 0,
        })
    }

    fn stay_busy(&mut self, cx: &Context, time: Duration) {
        self.busy_until = cx.now.saturating_add(time);
    }

    fn start(&mut self, cx: &mut Context, opcode: u8) {
        if cx.now < std::mem::take(&mut self.busy_until) {
            report!(
                cx,
                Busy,
                "command {opcode:02x} comes while the chip is busy; add `await busy 0`"
            );
        }
        if self.command.start(cx, opcode, commands::arity(opcode)) {
            self.run(cx);
        }
    }

    fn write(&mut self, cx: &mut Context, bank: usize, transfer: Transfer<'_>) {
        let mut missed = false;
        for byte in transfer.bytes() {
            match self.settings.next_address() {
                Some(address) => self.banks[bank][address] = byte,
                None => missed = true,
            }
        }
        if missed {
            report!(
                cx,
                OutsideMemory,
                "data falls outside the memory of 22 bytes by 296 rows; \
                 check the window (44, 45), the counters (4e, 4f) and the entry mode (11)"
            );
        }
    }

    /// Runs the steps chosen by command 22.
    fn activate(&mut self, cx: &mut Context) {
        let sequence = self.settings.sequence;
        let (loads_waveform, mode_2, displays) =
            (bit(sequence, 4), bit(sequence, 3), bit(sequence, 2));
        if loads_waveform {
            self.settings.differential = mode_2;
        }
        if !displays {
            return self.stay_busy(cx, BRIEF);
        }
        let partial = mode_2 || self.settings.differential;
        let stale = self.refresh(partial);
        if partial {
            self.partials_since_full += 1;
        } else {
            (self.full_refreshes, self.partials_since_full) = (self.full_refreshes + 1, 0);
        }
        if partial && stale > 0 {
            report!(
                cx,
                StaleBank,
                "bank 26 differs from the glass in {stale} pixels, which a partial refresh leaves \
                 wrong or ghosted; write the old picture to 26 first, or do a full refresh"
            );
        }
        self.stay_busy(cx, if partial { PARTIAL_REFRESH } else { FULL_REFRESH });
    }

    /// Drives the glass, and counts its pixels that the old bank had wrong.
    fn refresh(&mut self, partial: bool) -> u32 {
        let Settings { gates, gates_reversed, bank_options, .. } = self.settings;
        let read = |bank: usize, address: usize| match bank_options >> (4 * bank) & 0x0c {
            0 => self.banks[bank][address],
            8 => !self.banks[bank][address],
            _ => 0,
        };
        let span = |start: u16, length: u16| usize::from(start)..usize::from(start + length);
        let mut visible = [0u8; ROW_BYTES];
        span(self.glass.x, self.glass.width).for_each(|x| visible[x / 8] |= 0x80 >> (x % 8));
        let mut stale = 0;
        for gate in span(self.glass.y, self.glass.height).filter(|&gate| gate < gates) {
            let start = mirror(gate, gates, gates_reversed) * ROW_BYTES;
            for (x, ink) in self.ink[gate * ROW_BYTES..][..ROW_BYTES].iter_mut().enumerate() {
                let (new, old) = (read(NEW, start + x), read(OLD, start + x));
                let driven = if partial { new ^ old } else { 0xff };
                stale += ((*ink ^ old) & visible[x]).count_ones();
                *ink = *ink & !driven | new & driven;
            }
        }
        stale
    }
}

impl Chip for Ssd1680 {
    fn reset_pin(&self) -> Option<ResetPin> {
        Some(ResetPin { pulse: Duration::from_micros(1), recovery: Duration::ZERO })
    }

    fn enter_reset(&mut self, _cx: &mut Context) {
        (self.settings, self.command) = Default::default();
        (self.asleep, self.busy_until) = (false, Duration::ZERO);
    }

    fn await_input(&mut self, cx: &mut Context, name: &str, level: bool) {
        match (name, level) {
            ("busy", false) if self.asleep => {
                report!(cx, EndlessAwait, "busy stays high in deep sleep; pulse reset first");
            }
            ("busy", false) => self.busy_until = Duration::ZERO,
            ("busy", true) if self.asleep || cx.now < self.busy_until => {}
            ("busy", true) => report!(cx, EndlessAwait, "busy is low when idle; await level 0"),
            _ => no_such_output(cx, name),
        }
    }

    fn spi(&mut self, cx: &mut Context, transfer: Transfer<'_>, reply: &mut [u8]) {
        if self.asleep {
            return report!(cx, DeepSleep, "the transfer is lost in deep sleep; pulse reset first");
        }
        match (cx.is_data(), self.command.opcode()) {
            (false, _) => transfer.bytes().for_each(|opcode| self.start(cx, opcode)),
            (true, Some(0x24)) => self.write(cx, NEW, transfer),
            (true, Some(0x26)) => self.write(cx, OLD, transfer),
            (true, _) => {
                for byte in transfer.bytes() {
                    if self.command.push(cx, byte) {
                        self.run(cx);
                    }
                }
            }
        }
        self.answer(reply);
    }

    fn finish(&mut self, cx: &mut Context) {
        self.command.check_complete(cx);
    }

    fn glass(&self) -> Picture {
        Picture::scan(self.glass, Channels::Grey, 8 * ROW_BYTES, |y, row| {
            for (x, pixel) in row.iter_mut().enumerate() {
                let white = bit(self.ink[y * ROW_BYTES + x / 8], 7 - x % 8);
                *pixel = level(white != self.glass.inverted);
            }
        })
    }

    fn status(&self) -> Vec<Fact> {
        vec![
            Fact::new("state", if self.asleep { "deep sleep" } else { "awake" }),
            Fact::new("full refreshes", self.full_refreshes),
            Fact::new("partial refreshes since", self.partials_since_full),
        ]
    }

    fn is_powered_down(&self) -> bool {
        self.asleep
    }

    fn upset(&mut self, noise: &mut Noise) {
        self.banks.iter_mut().for_each(|bank| noise.fill(bank));
        self.settings.x.upset(noise, ROW_BYTES);
        self.settings.y.upset(noise, ROWS);
        self.settings.entry_mode = noise.byte() & 7;
    }
}
