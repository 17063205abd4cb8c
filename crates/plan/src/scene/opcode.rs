//! The bytes of a program. Each opcode is followed by the operands named in its description.

/// This plus an [`Operator`](crate::Operator)'s code applies it.
pub const OPERATOR_BASE: u8 = 0x80;

crate::choices::choices! {
    /// See [`model::Op`](crate::model) for what they do.
    Opcode {
        /// `f64`.
        Number = 0,
        /// `i16`.
        SmallNumber = 1,
        /// `u16` length, bytes.
        Text = 2,
        /// `u16` field, for this and the next seven.
        Field = 3,
        Stale = 4,
        Length = 5,
        Item = 6,
        Least = 7,
        Greatest = 8,
        Sum = 9,
        Mean = 10,
        /// `u16` length, then words that each end in 0xff, which UTF-8 never holds.
        Word = 11,
        Screen = 12,
        /// `u32` step.
        Clock = 13,
        /// `u8` since, `u32` step.
        Timer = 14,
        Local = 15,
        /// `u16` zone.
        Zone = 16,
        /// `u8` part.
        Date = 17,
        /// `u16` bytes to skip.
        Skip = 18,
        /// `u16` bytes to skip.
        SkipUnless = 19,
        /// `u16` length, bytes.
        Write = 20,
        WriteText = 21,
        /// `u8` each: precision (0xff for none), plus, zero width, radix.
        WriteNumber = 22,
        /// `u16` field.
        WriteLines = 23,
        Mark = 24,
        /// `u16` width, `u8` align, then the fill as `u16` length and bytes.
        Pad = 25,
        /// `u16` characters.
        Cut = 26,
        Upper = 27,
        Lower = 28,
        /// Pops a condition, and hides the node unless it is true.
        Require = 29,
        /// `u8` slot. Pops a number into the node's state, and hides the node if it is missing.
        Store = 30,
    }

    /// A part of a node's state.
    Slot { X = 0, Y = 1, First = 2, Second = 3, Color = 4, }
}
