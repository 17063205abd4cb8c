//! What sets the DCS controllers apart: above all, their commands and how many parameters each takes.

use crate::command::Arity;

/// For commands that vendors' code sends but no datasheet describes.
const UNDOCUMENTED: Arity = (0, u8::MAX);

pub struct Model {
    vendor_arity: fn(u8) -> Option<Arity>,
    /// The low three bits of COLMOD that it accepts.
    pub pixel_formats: &'static [u8],
    /// What commands da, db and dc read.
    pub id: [u8; 3],
    /// Whether b6 holds the SS and GS bits.
    pub has_scan_direction: bool,
    /// Whether b0 holds the byte order of 16-bit pixels.
    pub has_ram_control: bool,
    /// Whether 2a and 2b are known to work only together.
    pub needs_whole_window: bool,
}

impl Model {
    pub fn arity(&self, opcode: u8) -> Option<Arity> {
        (self.vendor_arity)(opcode).or_else(|| standard_arity(opcode))
    }
}

fn standard_arity(opcode: u8) -> Option<Arity> {
    Some(match opcode {
        0x00 | 0x01 | 0x10..=0x13 | 0x20 | 0x21 | 0x28 | 0x29 | 0x2c | 0x34 | 0x38 | 0x39 => (0, 0),
        // Reads, which a full-duplex host follows with bytes of its own.
        0x04 | 0x09..=0x0f | 0x2e | 0xda..=0xdc => (0, 5),
        // Many drivers leave out the tearing mode.
        0x35 => (0, 1),
        0x26 | 0x36 | 0x3a => (1, 1),
        0x37 => (2, 2),
        0x2a | 0x2b | 0x30 => (4, 4),
        0x33 => (6, 6),
        _ => return None,
    })
}

/// The later additions to the standard, which the ST7735 lacks.
fn extended_arity(opcode: u8) -> Option<Arity> {
    Some(match opcode {
        0x3c => (0, 0),
        0x3e | 0x45 | 0x52 | 0x54 | 0x56 | 0x5f => (0, 3),
        0x51 | 0x53 | 0x55 | 0x5e => (1, 1),
        0x44 => (2, 2),
        _ => return None,
    })
}

pub const ST7789: Model = Model {
    vendor_arity: |opcode| {
        Some(match opcode {
            0x68 => (0, 2),
            0xb5 | 0xb7 | 0xba..=0xbe | 0xc0 | 0xc3..=0xc8 | 0xca | 0xd2 | 0xd6 => (1, 1),
            0xe7 | 0xe8 | 0xec => (1, 1),
            // The second byte is always ff, and vendors' code leaves it out.
            0xc2 => (1, 2),
            0xb0 | 0xd0 | 0xfc | 0xfe => (2, 2),
            0xb1 | 0xb3 | 0xc1 | 0xe4 | 0xe9 => (3, 3),
            0xb8 | 0xdf | 0xfa => (4, 4),
            0xb2 => (5, 5),
            0xe0 | 0xe1 => (14, 14),
            0xe2 | 0xe3 => (64, 64),
            _ => return extended_arity(opcode),
        })
    },
    pixel_formats: &[3, 5, 6, 7],
    id: [0x85, 0x85, 0x52],
    has_scan_direction: false,
    has_ram_control: true,
    needs_whole_window: false,
};

pub const ILI9341: Model = Model {
    vendor_arity: |opcode| {
        Some(match opcode {
            0xd2 | 0xd3 => (0, 4),
            0xb0 | 0xb4 | 0xb7..=0xbc | 0xbe | 0xbf | 0xc1 | 0xc7 | 0xf2 | 0xf7 => (1, 1),
            0xc0 => (1, 2),
            0xb1..=0xb3 | 0xc5 | 0xd0 | 0xea => (2, 2),
            // The last of the four bytes matters only to the RGB interface.
            0xb6 => (2, 4),
            0xcf | 0xd1 | 0xe8 | 0xe9 | 0xf6 => (3, 3),
            0xb5 | 0xed => (4, 4),
            0xcb => (5, 5),
            0xe0 | 0xe1 => (15, 15),
            0xe2 => (16, 16),
            0xe3 => (64, 64),
            0x2d => (128, 128),
            0xef => UNDOCUMENTED,
            _ => return extended_arity(opcode),
        })
    },
    pixel_formats: &[5, 6],
    id: [0, 0, 0],
    has_scan_direction: true,
    has_ram_control: false,
    needs_whole_window: false,
};

pub const ST7735: Model = Model {
    vendor_arity: |opcode| {
        Some(match opcode {
            0xde => (0, 1),
            0xb4 | 0xc7 | 0xd1 | 0xd2 | 0xd9 | 0xf0 | 0xf6 => (1, 1),
            // These two grew or shrank between the B, R and S revisions.
            0xc1 | 0xc5 | 0xfc => (1, 2),
            0xc0 => (2, 3),
            0xb6 | 0xc2..=0xc4 | 0xdf => (2, 2),
            0xb1 | 0xb2 => (3, 3),
            0xb3 => (6, 6),
            0xe0 | 0xe1 => (16, 16),
            0x2d => (128, 128),
            _ => return None,
        })
    },
    pixel_formats: &[3, 5, 6],
    id: [0x7c, 0x89, 0xf0],
    has_scan_direction: false,
    has_ram_control: false,
    needs_whole_window: false,
};

pub const GC9A01: Model = Model {
    vendor_arity: |opcode| {
        Some(match opcode {
            0xef | 0xfe => (0, 0),
            0xa7 | 0xb0 | 0xba | 0xc1 | 0xc3 | 0xc4 | 0xc9 | 0xe9 | 0xec | 0xf6 => (1, 1),
            0xe8 => (1, 2),
            0xb6 => (2, 3),
            0xb5 => (2, 4),
            0xf0..=0xf3 => (6, 6),
            0x60..=0x74 | 0x80..=0x8f | 0x90..=0x99 | 0xae | 0xbc..=0xbf | 0xcd => UNDOCUMENTED,
            0xdf | 0xe1 | 0xeb | 0xed | 0xff => UNDOCUMENTED,
            _ => return extended_arity(opcode),
        })
    },
    pixel_formats: &[3, 5, 6],
    id: [0x00, 0x9a, 0x01],
    has_scan_direction: true,
    has_ram_control: false,
    needs_whole_window: true,
};
