use core::fmt;

/// Why the driver cannot start or go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The plan contradicts itself.
    Damaged,
    /// The panel needs [`Routines`](crate::Routines) that were left out of the program.
    LeftOut,
    /// The working memory is too small.
    Memory {
        /// The least that works, in bytes.
        needed: usize,
    },
    /// The bus cannot carry a transfer that the panel needs in one piece.
    TransferLimit {
        /// The least limit that works, in bytes.
        needed: usize,
    },
    /// The panel gave a wrong answer.
    ReadBack {
        /// Which check failed.
        check: u16,
        /// The bits that matter, as they should be.
        expected: u32,
        /// The same bits as they were read.
        found: u32,
    },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged => f.write_str("the plan's panel section is damaged; build it again"),
            Self::LeftOut => {
                f.write_str("the plan's panel needs code that this program was built without")
            }
            Self::Memory { needed } => {
                write!(f, "the panel needs at least {needed} bytes of working memory")
            }
            Self::TransferLimit { needed } => {
                write!(f, "the panel needs transfers of {needed} bytes; raise the bus's limit")
            }
            Self::ReadBack { expected, found, .. } => write!(
                f,
                "the panel answered {found:#04x} instead of {expected:#04x}; \
                 check its wiring and power"
            ),
        }
    }
}

impl core::error::Error for Fault {}
