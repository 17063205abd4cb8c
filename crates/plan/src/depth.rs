/// The levels or colours that a panel can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "model", derive(serde::Serialize, serde::Deserialize))]
pub enum Depth {
    /// On or off.
    Mono = 1,
    /// Four greys.
    Gray4 = 2,
    /// Sixteen greys.
    Gray16 = 4,
    /// 256 greys.
    Gray256 = 8,
    /// Five bits of red and blue, six of green.
    Rgb565 = 16,
    /// Six bits a channel.
    Rgb666 = 18,
    /// Eight bits a channel.
    Rgb888 = 24,
}

impl Depth {
    /// The depth with this many significant bits a pixel.
    pub const fn from_bits(bits: u8) -> Option<Self> {
        Some(match bits {
            1 => Self::Mono,
            2 => Self::Gray4,
            4 => Self::Gray16,
            8 => Self::Gray256,
            16 => Self::Rgb565,
            18 => Self::Rgb666,
            24 => Self::Rgb888,
            _ => return None,
        })
    }

    /// Significant bits a pixel.
    pub const fn bits(self) -> u8 {
        self as u8
    }

    /// Whether the panel shows colours.
    pub const fn is_color(self) -> bool {
        self.bits() > 8
    }

    /// Bytes a pixel while it is painted.
    ///
    /// One is a grey level, of which the panel takes the high bits (so 0 or 255 when mono), two are
    /// RGB565 with the high byte first, and three are red, green and blue.
    pub const fn tile_bytes(self) -> usize {
        (self.bits() as usize).div_ceil(8)
    }

    /// The painted form of a colour, in the first [`Self::tile_bytes`] bytes.
    pub const fn encode(self, [r, g, b]: [u8; 3]) -> [u8; 3] {
        match self {
            Self::Rgb565 => [r & 0xf8 | g >> 5, (g & 0x1c) << 3 | b >> 3, 0],
            Self::Rgb666 | Self::Rgb888 => [r, g, b],
            // BT.601 weights that sum to 256, so that a grey keeps its level.
            _ => {
                let luma = ((77 * r as u32 + 150 * g as u32 + 29 * b as u32 + 128) >> 8) as u8;
                [if matches!(self, Self::Mono) { replicate(luma, 1) } else { luma }; 3]
            }
        }
    }

    /// What the panel shows for a painted pixel, expanded to 8 bits a channel by bit replication.
    pub const fn decode(self, [a, b, c]: [u8; 3]) -> [u8; 3] {
        match self {
            Self::Rgb565 => [replicate(a, 5), replicate(a << 5 | b >> 3, 6), replicate(b << 3, 5)],
            Self::Rgb666 => [replicate(a, 6), replicate(b, 6), replicate(c, 6)],
            Self::Rgb888 => [a, b, c],
            _ => [replicate(a, self.bits()); 3],
        }
    }

    /// What the panel shows for a colour.
    pub const fn quantize(self, rgb: [u8; 3]) -> [u8; 3] {
        self.decode(self.encode(rgb))
    }
}

/// Repeats the high `bits` of `level` down the byte.
const fn replicate(level: u8, mut bits: u8) -> u8 {
    let mut level = level & (0xff << (8 - bits));
    while bits < 8 {
        level |= level >> bits;
        bits *= 2;
    }
    level
}
