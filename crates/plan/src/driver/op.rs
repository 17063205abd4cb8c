use zerocopy::little_endian::{I16, U16};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// One instruction. Its *operand* is `(variable[source] + add) >> shift`.
///
/// Jumps only go forward, so every program ends.
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Op {
    /// One of [`code`].
    pub code: u8,
    /// The variable, pin, channel or size that the code names.
    pub target: u8,
    /// The operand's variable.
    pub source: u8,
    /// The operand's shift.
    pub shift: u8,
    /// The operand's constant.
    pub add: I16,
    /// A distance, an index or a length.
    pub extra: U16,
}

impl Op {
    /// `add` and `extra` as the low and high halves of one number.
    #[inline]
    pub fn wide(&self) -> u32 {
        u32::from(self.add.get() as u16) | u32::from(self.extra.get()) << 16
    }
}

/// What an [`Op`] does. Those below [`END`](code::END) only compute.
pub mod code {
    /// Appends the byte `operand | extra`.
    pub const BYTE: u8 = 0;
    /// Appends the low two bytes of the operand, high byte first.
    pub const WORD: u8 = 1;
    /// Appends the low `target` bits of the operand.
    pub const BITS: u8 = 2;
    /// Sets `target` to the operand.
    pub const LOAD: u8 = 3;
    /// Sets `target` to the operand's bits that are in `extra`.
    pub const MASK: u8 = 4;
    /// Sets `target` to the operand's bits and those of a variable shifted left. The low byte of
    /// `extra` is the variable, and the high byte the shift.
    pub const JOIN: u8 = 5;
    /// Sets `target` to the wide number.
    pub const WIDE: u8 = 6;
    /// Sets `target` to `target` and the operand, joined by the operator numbered `extra`.
    pub const COMPUTE: u8 = 7;
    /// Sets `target` to the operand's entry in the table at span `extra`.
    pub const TABLE: u8 = 8;
    /// Skips `extra` instructions if the operand is zero.
    pub const UNLESS: u8 = 9;
    /// Skips `extra` instructions if the operand is negative.
    pub const BELOW: u8 = 10;
    /// Skips `extra` instructions if `target` equals the operand, and otherwise makes it so.
    pub const HOLD: u8 = 11;
    /// Makes every slot unknown.
    pub const FORGET: u8 = 12;
    /// Ends the program.
    pub const END: u8 = 13;
    /// Makes room for `extra` bits on channel `target`: in the open transfer if `source` is not zero
    /// and they fit, or else in a new one. Then appends the byte `add` if `shift` is not zero.
    pub const BEGIN: u8 = 14;
    /// Appends the low `source` bits of variable `A` to channel `target`, `extra` times.
    pub const FILL: u8 = 15;
    /// Ends the open transfer by reading `target` bytes, which must equal variable `A` in the bits
    /// of variable `B`. Span `extra` is the check's name.
    pub const CHECK: u8 = 16;
    /// Ends the open transfer, as all the codes below do first.
    pub const FLUSH: u8 = 17;
    /// Sets pin `target` to level `source`.
    pub const PIN: u8 = 18;
    /// Waits for the wide number of nanoseconds, or of milliseconds if `target` is not zero.
    pub const WAIT: u8 = 19;
    /// Waits for pin `target` to reach level `source`, for the wide number of milliseconds at most.
    pub const AWAIT: u8 = 20;
    /// Runs the update program on the whole picture.
    pub const PAINT: u8 = 21;
    /// Runs the next `extra` instructions for each area: of the whole picture if `target` is not
    /// zero, and of the old one if `source` is not zero.
    pub const WRITE: u8 = 22;
    /// Sends the area as burst `target` says.
    pub const PIXELS: u8 = 23;
}

/// The numbers of the variables. The model's `Var` says what they mean.
#[expect(missing_docs, reason = "named after what the model documents")]
pub mod var {
    pub const ZERO: u8 = 0;
    pub const X: u8 = 1;
    pub const Y: u8 = 2;
    pub const RIGHT: u8 = 3;
    pub const BOTTOM: u8 = 4;
    pub const FIRST: u8 = 5;
    pub const BYTE: u8 = 6;
    pub const FULL: u8 = 7;
    pub const BEAT: u8 = 8;
    /// The first value that a program hands to the driver.
    pub const A: u8 = 9;
    /// The second.
    pub const B: u8 = 10;
    pub const SLOTS: core::ops::Range<u8> = 12..24;
    /// Parts of the expression being worked out.
    pub const TEMPORARIES: core::ops::Range<u8> = 24..48;
    pub const CONTROLS: core::ops::Range<u8> = 48..64;
    /// A power of two, so that a mask keeps any number in range.
    pub const COUNT: usize = 64;
}
