//! The commands of the SSD1680, other than writes to memory.

use super::{BRIEF, NEW, OLD, ROW_BYTES, ROWS, Settings, Ssd1680};
use crate::chip::bit;
use crate::command::Arity;
use crate::context::Context;
use crate::noise::Noise;
use crate::picture::level;

/// The voltages of one of a waveform's tables: one byte for each of twelve groups.
const TABLE: usize = 12;

pub fn arity(opcode: u8) -> Option<Arity> {
    Some(match opcode {
        0x08 | 0x0a | 0x12 | 0x20 | 0x24 | 0x26 | 0x27 | 0x28 | 0x2a | 0x30 | 0x31 | 0x34 => (0, 0),
        0x1b | 0x2d | 0x2e | 0x2f | 0x35 | 0x36 | 0x7f => (0, 0),
        0x03 | 0x10 | 0x11 | 0x15 | 0x18 | 0x22 | 0x29 | 0x2c | 0x39 | 0x3c | 0x3f => (1, 1),
        0x41 | 0x46 | 0x47 | 0x4e => (1, 1),
        0x14 => (0, 1),
        0x1a | 0x21 | 0x4f => (1, 2),
        0x0f | 0x2b | 0x44 => (2, 2),
        0x01 | 0x04 | 0x1c => (3, 3),
        0x0c => (3, 4),
        0x09 | 0x45 => (4, 4),
        0x37 | 0x38 => (10, 10),
        // Vendors' tables carry six bytes for other registers, and some drivers send them along.
        0x32 => (153, 159),
        _ => return None,
    })
}

/// Whether a waveform treats a pixel according to its old value as well as its new one.
///
/// The first four tables are for old and new values of 00, 01, 10 and 11.
fn is_differential(waveform: &[u8]) -> bool {
    waveform[..2 * TABLE] != waveform[2 * TABLE..4 * TABLE]
}

impl Ssd1680 {
    pub(super) fn run(&mut self, cx: &mut Context) {
        let Some(opcode) = self.command.opcode() else { return };
        let bytes: [u8; 4] = self.command.first();
        let column = |at: usize| usize::from(bytes[at] & 0x3f);
        let row = |at: usize| usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1] & 1]));
        let (settings, value) = (&mut self.settings, bytes[0]);
        match opcode {
            0x01 => {
                settings.gates = cx.at_most("the last gate", row(0), ROWS - 1) + 1;
                settings.gates_reversed = bit(bytes[2], 0);
            }
            0x10 => {
                self.asleep = value & 3 != 0;
                let forgets = value & 3 == 3;
                let mut noise = Noise::new(self.full_refreshes);
                self.banks.iter_mut().filter(|_| forgets).for_each(|bank| noise.fill(bank));
            }
            0x11 => settings.entry_mode = value & 7,
            0x12 => {
                *settings = Settings::default();
                self.stay_busy(cx, BRIEF);
            }
            0x20 => self.activate(cx),
            0x21 => settings.bank_options = value,
            0x22 => settings.sequence = value,
            0x32 => settings.differential = is_differential(self.command.parameters()),
            0x41 => settings.read_bank = usize::from(value & 1),
            0x44 => (settings.x.start, settings.x.end) = (column(0), column(1)),
            0x45 => (settings.y.start, settings.y.end) = (row(0), row(2)),
            0x46 | 0x47 => {
                fill_with_squares(&mut self.banks[if opcode == 0x47 { NEW } else { OLD }], value);
                self.stay_busy(cx, BRIEF);
            }
            0x4e => settings.x.at = column(0),
            0x4f => settings.y.at = row(0),
            _ => {}
        }
    }

    pub(super) fn answer(&mut self, reply: &mut [u8]) {
        match (self.command.opcode(), reply) {
            (Some(0x1b), [degrees, ..]) => *degrees = 25,
            (Some(0x2f), [chip_id, ..]) => *chip_id = 0x01,
            (Some(0x27), [_dummy, bytes @ ..]) => {
                let bank = &self.banks[self.settings.read_bank];
                bytes.fill_with(|| self.settings.next_address().map_or(0, |address| bank[address]));
            }
            _ => {}
        }
    }
}

/// The regular pattern of commands 46 and 47. With the largest steps, it clears a bank.
fn fill_with_squares(bank: &mut [u8], setting: u8) {
    let (height, width_in_bytes) = (8 << (setting >> 4 & 7), 1 << (setting & 7));
    for (address, byte) in bank.iter_mut().enumerate() {
        let square = address / ROW_BYTES / height + address % ROW_BYTES / width_in_bytes;
        *byte = level(bit(setting, 7) == square.is_multiple_of(2));
    }
}
