//! Avago HCMS-29xx: a chain of ICs, each a shift register behind four 5x7 LED characters.

use std::collections::VecDeque;
use std::time::Duration;

use pixplan_bus::Transfer;

use crate::chip::{Chip, ResetPin, bit};
use crate::context::{Context, report};
use crate::noise::Noise;
use crate::picture::level;
use crate::{Channels, Fact, Glass, Module, Picture, SetupError};

const IC_COLUMNS: usize = 20;
const ROWS: usize = 7;
/// Oscillator cycles on, out of 512, for each PWM code.
const CYCLES_ON: [u8; 16] = [0, 1, 2, 3, 4, 5, 7, 9, 11, 14, 18, 22, 28, 36, 48, 60];
/// The peak current of each code, which is not in order.
const PEAK_MILLIAMPS: [f32; 4] = [9.3, 6.4, 4.0, 12.8];

pub struct Hcms29xx {
    glass: Glass,
    /// One byte for each column, from the far end of the chain (top left) to its input.
    dots: VecDeque<u8>,
    /// In the same order as `dots`.
    ics: Vec<Ic>,
    blanked: bool,
    uneven_reported: bool,
}

#[derive(Clone, Copy, Default)]
struct Ic {
    /// The last control byte shifted in, latched or not.
    shifted: u8,
    word0: u8,
    word1: u8,
}

impl Ic {
    fn is_awake(self) -> bool {
        bit(self.word0, 6)
    }

    fn cycles_on(self) -> u8 {
        CYCLES_ON[usize::from(self.word0 & 0x0f)]
    }

    fn is_simultaneous(self) -> bool {
        bit(self.word1, 0)
    }

    /// Shifts a control byte in, and gives the byte that the next IC sees.
    fn shift(&mut self, byte: u8) -> u8 {
        let earlier = std::mem::replace(&mut self.shifted, byte);
        if self.is_simultaneous() { byte } else { earlier }
    }

    fn latch(&mut self) {
        *(if bit(self.shifted, 7) { &mut self.word1 } else { &mut self.word0 }) = self.shifted;
    }
}

impl Hcms29xx {
    pub fn new(module: Module) -> Result<Self, SetupError> {
        let glass = module.glass.tiled(IC_COLUMNS as u16, ROWS as u16)?;
        let columns = usize::from(glass.width) * usize::from(glass.height) / ROWS;
        Ok(Self {
            glass,
            dots: Noise::memory(columns).into(),
            ics: vec![Ic::default(); columns / IC_COLUMNS],
            blanked: false,
            uneven_reported: false,
        })
    }

    fn control(&mut self, cx: &mut Context, bytes: impl Iterator<Item = u8>) {
        for byte in bytes {
            if bit(byte, 7) && byte & 0x7c != 0 {
                report!(
                    cx,
                    ReservedBits,
                    "control word 1 is {byte:02x}; keep its bits 6 to 2 zero"
                );
            }
            self.ics.iter_mut().rev().fold(byte, |byte, ic| ic.shift(byte));
        }
        self.ics.iter_mut().for_each(Ic::latch);
    }

    /// A fact about every IC, given once if they agree.
    fn fact(&self, name: &'static str, describe: impl Fn(Ic) -> String) -> Fact {
        let values: Vec<_> = self.ics.iter().copied().map(describe).collect();
        let agree = values.iter().all(|value| *value == values[0]);
        Fact::new(name, if agree { values[0].clone() } else { values.join(", ") })
    }
}

impl Chip for Hcms29xx {
    fn reset_pin(&self) -> Option<ResetPin> {
        Some(ResetPin { pulse: Duration::from_nanos(50), recovery: Duration::ZERO })
    }

    fn enter_reset(&mut self, _cx: &mut Context) {
        self.ics.fill(Ic::default());
    }

    fn pin(&mut self, _cx: &mut Context, name: &str, level: bool) {
        if name == "blank" {
            self.blanked = level;
        }
    }

    fn spi(&mut self, cx: &mut Context, transfer: Transfer<'_>, reply: &mut [u8]) {
        cx.refuse_read(reply);
        if cx.is_control() {
            return self.control(cx, transfer.bytes());
        }
        for byte in transfer.bytes() {
            self.dots.pop_front();
            self.dots.push_back(byte);
        }
    }

    fn inspect(&mut self, cx: &mut Context) {
        let uneven = self.ics.iter().any(|ic| ic.word0 != self.ics[0].word0);
        if uneven && !self.uneven_reported {
            let count = self.ics.len();
            report!(
                cx,
                UnevenChain,
                "the {count} ICs differ in brightness or sleep; \
                 in serial mode, send the control word once for each of them"
            );
        }
        self.uneven_reported = uneven;
    }

    fn glass(&self) -> Picture {
        let width = usize::from(self.glass.width);
        Picture::scan(self.glass, Channels::Grey, width, |y, row| {
            for (column, pixel) in (y / ROWS * width..).zip(row) {
                let ic = self.ics[column / IC_COLUMNS];
                let shines = !self.blanked && ic.is_awake() && ic.cycles_on() > 0;
                *pixel = level(shines && bit(self.dots[column], y % ROWS));
            }
        })
    }

    fn status(&self) -> Vec<Fact> {
        let awake = if self.blanked { "blanked" } else { "on" };
        let peak = |ic: Ic| PEAK_MILLIAMPS[usize::from(ic.word0 >> 4 & 3)];
        let either = |flag, yes: &str, no: &str| String::from(if flag { yes } else { no });
        vec![
            self.fact("state", |ic| either(ic.is_awake(), awake, "asleep")),
            self.fact("brightness", |ic| format!("{:.0}%", f32::from(ic.cycles_on()) / 0.6)),
            self.fact("peak current", |ic| format!("{:.1} mA", peak(ic))),
            self.fact("control mode", |ic| either(ic.is_simultaneous(), "simultaneous", "serial")),
            self.fact("oscillator prescaler", |ic| either(bit(ic.word1, 1), "8", "1")),
        ]
    }

    fn is_powered_down(&self) -> bool {
        !self.ics.iter().any(|ic| ic.is_awake())
    }

    fn upset(&mut self, noise: &mut Noise) {
        noise.fill(self.dots.make_contiguous());
        for ic in &mut self.ics {
            (ic.word0, ic.word1) = (noise.byte() & 0x7f, noise.byte() & 3);
        }
    }
}
