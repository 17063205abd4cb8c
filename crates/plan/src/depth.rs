/// How many bits of each pixel a panel stores. It is all that packing needs to know of a
/// [`PaintFormat`](crate::PaintFormat), which says what the bits mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "model", derive(serde::Serialize, serde::Deserialize))]
pub enum Depth {
    /// On or off.
    Mono = 1,
    /// Four levels.
    Gray4 = 2,
    /// Sixteen levels.
    Gray16 = 4,
    /// 256 levels.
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

    /// Whether a pixel has a red, a green and a blue channel.
    pub const fn has_channels(self) -> bool {
        self.bits() > 8
    }

    /// Bytes a pixel while it is painted.
    ///
    /// Of one, the panel takes the high bits. Two are RGB565 with the high byte first, and three are
    /// red, green and blue.
    pub const fn pixel_bytes(self) -> usize {
        (self.bits() as usize).div_ceil(8)
    }
}
