//! The registers of the FM03131A: its own sheet's, and the rest from the SVGA060 that it matches.

use super::video::Format;
use crate::Fact;
use crate::chip::bit;
use crate::context::{Context, report};
use crate::noise::Noise;

const REVISION: u8 = 0x00;
const INPUT: u8 = 0x01;
const STEREO: u8 = 0x02;
const SAV_OFFSET: u8 = 0x05;
const BRIGHTNESS: u8 = 0x08;
const CONTRAST: u8 = 0x09;
const POWER: u8 = 0x0f;
const DISPLAY: u8 = 0x10;
const MARGINS: u8 = 0x11;
const CATHODE: u8 = 0x19;
const TEMPERATURE: u8 = 0x1d;
const GAMMA: u8 = 0x20;
const COLOUR_OFFSET: u8 = 0x44;
const PATTERN: u8 = 0x4a;

const NEUTRAL: u8 = 0x80;
/// The columns and rows of pixels.
const ARRAY: [usize; 2] = [804, 604];
/// What the sensor reads at 25 °C.
const ROOM_TEMPERATURE: u8 = 138;

/// The reset value of a register, and the bits of it that are unused.
fn describe(register: u8) -> Option<(u8, u8)> {
    Some(match register {
        INPUT => (0x34, 0x80),
        STEREO => (0x00, 0xd8),
        SAV_OFFSET => (0x01, 0xfc),
        BRIGHTNESS | CONTRAST | 0x16 => (NEUTRAL, 0),
        POWER => (0x00, 0x60),
        DISPLAY => (0x04, 0xf8),
        0x11..=0x14 => (0x02, 0),
        0x17 => (0x01, 0),
        CATHODE => (0xff, 0),
        TEMPERATURE => (ROOM_TEMPERATURE, 0),
        0x20..=0x41 => {
            let point = u16::from((register - GAMMA) / 2) * 0x20;
            let unused = if register == 0x41 { 0xfc } else { register % 2 * 0xfe };
            (point.to_le_bytes()[usize::from(register % 2)], unused)
        }
        0x44..=0x49 => (register % 2, register % 2 * 0xfe),
        0x4b => (0x02, 0),
        0x4c => (0x03, 0),
        0x4d => (0x07, 0),
        REVISION | 0x03 | 0x04 | 0x06 | 0x07 | 0x18 | PATTERN => (0x00, 0),
        _ => return None,
    })
}

pub struct Registers([u8; 256]);

impl Default for Registers {
    fn default() -> Self {
        Self(std::array::from_fn(|register| describe(register as u8).map_or(0, |(reset, _)| reset)))
    }
}

/// The settings of the built-in test pattern.
pub struct Pattern {
    pub kind: u8,
    pub width: usize,
    pub space: usize,
    pub colour: u8,
}

impl Registers {
    pub fn read(&self, register: u8) -> u8 {
        self.0[usize::from(register)]
    }

    pub fn write(&mut self, cx: &mut Context, register: u8, value: u8) {
        let Some((_, unused)) = describe(register) else {
            return report!(cx, UnknownCommand, "there is no register {register:02x}; remove it");
        };
        if value & unused != 0 {
            let safe = value & !unused;
            report!(
                cx,
                ReservedBits,
                "{value:02x} sets unused bits of register {register:02x}; write {safe:02x}"
            );
        }
        match register {
            REVISION | TEMPERATURE => {
                return report!(
                    cx,
                    ReadOnly,
                    "register {register:02x} is read-only; remove the write"
                );
            }
            INPUT => check_input(cx, value),
            BRIGHTNESS | CONTRAST if value > NEUTRAL => report!(
                cx,
                VideoWrap,
                "with {value:02x} in register {register:02x}, bright pixels wrap round to dark; \
                 stay at 80 or below, and brighten with register 19"
            ),
            CATHODE if value < 0x20 => report!(
                cx,
                OutOfRange,
                "{value:02x} in register 19 can overheat the display; use 20 to ff"
            ),
            PATTERN => _ = cx.at_most("the test pattern", value.into(), 6),
            _ => {}
        }
        self.0[usize::from(register)] = value & !unused;
    }

    pub fn format(&self) -> Format {
        Format::from_code(self.read(INPUT) >> 4).unwrap_or(Format::Rgb)
    }

    fn sync_mode(&self) -> u8 {
        self.read(INPUT) >> 2 & 3
    }

    pub fn has_embedded_sync(&self) -> bool {
        self.sync_mode() == 0
    }

    pub fn doubles_lines(&self) -> bool {
        self.read(INPUT) & 3 == 3
    }

    pub fn is_stereo(&self) -> bool {
        bit(self.read(STEREO), 5)
    }

    pub fn takes_frame(&self, eye_pin: bool) -> bool {
        bit(self.read(STEREO), 2) == eye_pin
    }

    pub fn is_asleep(&self) -> bool {
        bit(self.read(POWER), 7)
    }

    /// Whether the display is on, and its DAC, DAC buffer and VCOM generator are powered.
    pub fn shines(&self) -> bool {
        !self.is_asleep() && self.read(POWER) & 0b1110 == 0 && !bit(self.read(DISPLAY), 2)
    }

    /// Horizontal, then vertical.
    pub fn flips(&self) -> (bool, bool) {
        (bit(self.read(DISPLAY), 0), bit(self.read(DISPLAY), 1))
    }

    /// How many pixels late each line is sampled. Only embedded sync has a start-of-video code.
    pub fn sampling_delay(&self) -> isize {
        if self.has_embedded_sync() { isize::from(self.read(SAV_OFFSET)) - 1 } else { 0 }
    }

    /// How far each margin reaches into a centred picture of this size: left, right, top and bottom.
    pub fn insets(&self, size: [usize; 2]) -> [isize; 4] {
        std::array::from_fn(|side| {
            let centred = (ARRAY[side / 2] - size[side / 2]) / 2;
            isize::from(self.read(MARGINS + side as u8)) - centred as isize
        })
    }

    pub fn pattern(&self) -> Option<Pattern> {
        let [kind, width, space, colour] = [0, 1, 2, 3].map(|index| self.read(PATTERN + index));
        let (width, space) = (width.max(1).into(), space.into());
        (1..=6).contains(&kind).then_some(Pattern { kind, width, space, colour })
    }

    fn word(&self, register: u8) -> i32 {
        u16::from_le_bytes([self.read(register), self.read(register + 1)]).into()
    }

    /// What each input level of a channel becomes: contrast, brightness, gamma, then its offset.
    pub fn transfer_curve(&self, channel: u8) -> [u8; 256] {
        let [brightness, contrast] = [BRIGHTNESS, CONTRAST].map(|it| i32::from(self.read(it)));
        let offset = self.word(COLOUR_OFFSET + 2 * channel) - 0x100;
        std::array::from_fn(|input| {
            // The carry is dropped, so overflow wraps. Underflow is not described.
            let scaled = (input as i32 * contrast / 128) & 0xff;
            let level = (scaled + brightness - 128).max(0) as u8;
            let [low, high] = [0, 1].map(|next| self.word(GAMMA + 2 * (level / 16 + next)));
            let nine_bits = low + (high - low) * i32::from(level % 16) / 16 + offset;
            (nine_bits / 2).clamp(0, 255) as u8
        })
    }

    pub fn facts(&self) -> [Fact; 6] {
        const SYNC: [&str; 4] =
            ["embedded", "external with DE", "undefined", "external without DE"];
        const SCAN: [&str; 4] = ["progressive", "interlaced", "undefined", "pseudo-interlaced"];
        let stereo = self.read(STEREO);
        let active = |index| if bit(stereo, index) { "low" } else { "high" };
        let eye = match self.is_stereo() {
            true => format!("refreshes while eye is {}", u8::from(bit(stereo, 2))),
            false => "off".into(),
        };
        [
            Fact::new("format", self.format().name()),
            Fact::new("sync", SYNC[usize::from(self.sync_mode())]),
            Fact::new("sync polarity", format!("HS active {}, VS active {}", active(0), active(1))),
            Fact::new("scan", SCAN[usize::from(self.read(INPUT) & 3)]),
            Fact::new("3D", eye),
            Fact::new("brightness", format!("cathode {:02x} (ff is darkest)", self.read(CATHODE))),
        ]
    }

    pub fn upset(&mut self, noise: &mut Noise) {
        self.0[usize::from(BRIGHTNESS)] = noise.byte();
        self.0[usize::from(CONTRAST)] = noise.byte();
        self.0[usize::from(DISPLAY)] ^= noise.byte() & 3;
    }
}

fn check_input(cx: &mut Context, value: u8) {
    let (field, choices) = if Format::from_code(value >> 4 & 7).is_none() {
        ("format", "0 to 4 in bits 6 to 4")
    } else if value >> 2 & 3 == 2 {
        ("sync mode", "0, 1 or 3 in bits 3 and 2")
    } else if value & 3 == 2 {
        ("scan mode", "0, 1 or 3 in bits 1 and 0")
    } else {
        return;
    };
    report!(cx, UndefinedMode, "{value:02x} in register 01 is an undefined {field}; use {choices}");
}
