//! Something that a panel measures, and how a host reads it.

use serde::{Deserialize, Serialize};

use super::Bytes;
use super::panel::Field;

/// A number that one transfer reads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sensor {
    /// The name in the panel file and in layouts.
    pub name: String,
    /// What it measures, and in which unit.
    pub description: String,
    /// The I2C address. None on SPI.
    pub address: Option<u8>,
    /// The bytes to send.
    pub request: Bytes,
    /// How many bytes to read after them.
    pub reads: u8,
    /// Where the count is in those.
    pub field: Field,
    /// Whether the count is in two's complement.
    pub signed: bool,
    /// What one count is worth.
    pub scale: f64,
    /// The value at a count of zero.
    pub offset: f64,
}

impl Sensor {
    /// What a reply means.
    pub fn value(&self, reply: &[u8]) -> f64 {
        let width = self.field.bits.iter().map(|bits| bits.width()).sum::<u32>().clamp(1, 32);
        let count = i64::from(self.field.get(reply));
        let is_negative = self.signed && count >> (width - 1) != 0;
        (count - (i64::from(is_negative) << width)) as f64 * self.scale + self.offset
    }
}
