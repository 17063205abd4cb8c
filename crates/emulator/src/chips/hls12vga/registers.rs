//! The register table of the HLS12VGA.

use crate::Fact;
use crate::chip::bit;
use crate::context::{Context, report};
use crate::noise::Noise;

const FORMAT: usize = 0x00;
const TEST: usize = 0x1b;
const MIRROR: usize = 0x1c;
const PWM: usize = 0x1d;
const SHIFT_X: usize = 0x1f;
const SHIFT_Y: usize = 0x20;
const BRIGHTNESS: usize = 0x23;

/// The shift that centres the picture among the spare pixels.
const CENTRE: u8 = 8;
/// The highest of the sheet's ten brightness steps.
const TOP_STEP: u8 = 40;

/// Each writable register: its address, its reset value, and the bits that must keep that value.
const WRITABLE: [(usize, u8, u8); 15] = [
    (FORMAT, 0x02, 0xf8),
    (0x01, 0xe0, 0xff),
    (0x02, 0x01, 0xff),
    (0x03, 0x28, 0xff),
    (0x04, 0x14, 0xff),
    (0x1a, 0xff, 0xff),
    (TEST, 0x00, 0x0c),
    (MIRROR, 0x00, 0xe7),
    (PWM, 0xff, 0x00),
    (0x1e, 0x05, 0xff),
    (SHIFT_X, CENTRE, 0x00),
    (SHIFT_Y, CENTRE, 0x00),
    (0x21, 0xff, 0xff),
    (0x22, 0xff, 0xff),
    (BRIGHTNESS, 0xff, 0x00),
];

pub struct Registers([u8; 0x25]);

impl Default for Registers {
    fn default() -> Self {
        let mut values = [0; _];
        for (address, reset, _) in WRITABLE {
            values[address] = reset;
        }
        Self(values)
    }
}

impl Registers {
    pub fn read(&self, register: u8) -> u8 {
        self.0.get(usize::from(register)).copied().unwrap_or(0)
    }

    pub fn write(&mut self, cx: &mut Context, register: u8, value: u8) {
        let address = usize::from(register);
        let Some(&(_, reset, mut kept)) = WRITABLE.iter().find(|entry| entry.0 == address) else {
            return if address < self.0.len() {
                report!(cx, ReadOnly, "register {register:02x} is read-only; remove the write")
            } else {
                report!(cx, UnknownCommand, "there is no register {register:02x}; remove the write")
            };
        };
        match address {
            FORMAT if value & 7 != 2 && !bit(value, 2) => {
                report!(
                    cx,
                    OutOfRange,
                    "{value:02x} is no format; use 02 (GRAY256) or 04 (GRAY16)"
                );
            }
            TEST => _ = cx.at_most("the I2C address choice", (value & 3).into(), 1),
            SHIFT_X | SHIFT_Y => _ = cx.at_most("the picture shift", value.into(), 16),
            // The sheet's five bits cannot hold GRAY16's 64 levels, so bit 2 may be part of them.
            PWM => kept = if self.is_gray16() { 0x03 } else { 0x1f },
            _ => {}
        }
        if (value ^ reset) & kept != 0 {
            let safe = value & !kept | reset & kept;
            report!(
                cx,
                ReservedBits,
                "{value:02x} changes reserved bits of register {register:02x}; write {safe:02x}"
            );
        }
        self.0[address] = value;
    }

    pub fn is_gray16(&self) -> bool {
        bit(self.0[FORMAT], 2)
    }

    pub fn pattern(&self) -> u8 {
        self.0[TEST] >> 4 & 7
    }

    /// Horizontal, then vertical.
    pub fn mirrors(&self) -> (bool, bool) {
        (bit(self.0[MIRROR], 3), bit(self.0[MIRROR], 4))
    }

    /// Pixels right and down.
    pub fn shift(&self) -> (isize, isize) {
        let offset = |address: usize| isize::from(self.0[address].min(16)) - isize::from(CENTRE);
        (offset(SHIFT_X), offset(SHIFT_Y))
    }

    fn duty(&self) -> f32 {
        f32::from(self.0[PWM]) / 255.0
    }

    /// The VCOM current with every pixel fully lit.
    ///
    /// With a tenth lit, the sheet gives 41 mA at the top step and 85 mA at full scale.
    pub fn full_scale_milliamps(&self) -> f32 {
        let (setting, top) = (f32::from(self.0[BRIGHTNESS]), f32::from(TOP_STEP));
        let tenth_lit = if setting <= top {
            41.0 * setting / top
        } else {
            41.0 + (85.0 - 41.0) * (setting - top) / (255.0 - top)
        };
        10.0 * tenth_lit * self.duty()
    }

    pub fn facts(&self) -> [Fact; 4] {
        [
            Fact::new("format", if self.is_gray16() { "GRAY16" } else { "GRAY256" }),
            Fact::new("brightness", format!("{}/255", self.0[BRIGHTNESS])),
            Fact::new("PWM", format!("{:.0}%", 100.0 * self.duty())),
            Fact::new("demura", if bit(self.0[TEST], 7) { "on" } else { "off" }),
        ]
    }

    pub fn upset(&mut self, noise: &mut Noise) {
        self.0[TEST] ^= noise.byte() & 0x70;
        self.0[MIRROR] = noise.byte() & 0x18;
        self.0[SHIFT_X] = noise.below(17) as u8;
        self.0[SHIFT_Y] = noise.below(17) as u8;
        self.0[BRIGHTNESS] = noise.below(TOP_STEP.into()) as u8;
    }
}
