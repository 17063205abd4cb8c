use serde::{Deserialize, Serialize};

use super::{Expr, is_default};

/// One step of a program. Pins and channels are indices into the [`Driver`](super::Driver)'s lists.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Step {
    /// Sets an output to a physical level, unless it is known to be there.
    Pin(u8, bool),
    /// Pauses for this many nanoseconds.
    Wait(u64),
    /// Waits for an input.
    Await {
        /// The input.
        pin: u8,
        /// The physical level that ends the wait.
        level: bool,
        /// When to give up.
        timeout_ms: u32,
    },
    /// Sends the low byte of each value on a channel.
    Send(u8, Vec<Expr>),
    /// Sends one byte many times, as to clear memory that the picture does not cover.
    Fill {
        /// A channel that is a stream.
        channel: u8,
        /// The byte.
        byte: u8,
        /// How many times.
        count: u16,
    },
    /// Ends the transfer that a stream has open.
    Flush,
    /// Sends bytes and reads a reply in one transfer. A wrong reply is a fault.
    Check {
        /// What the fault calls it, such as the register's name.
        name: String,
        /// The channel.
        channel: u8,
        /// The bytes to send.
        send: Vec<Expr>,
        /// How many bytes to read, 1 to 4. The first is the most significant.
        read: u8,
        /// The bits that matter.
        mask: u32,
        /// What they must be.
        expect: Expr,
    },
    /// Runs the first steps if the condition is not zero, else the second.
    If(Expr, Vec<Step>, Vec<Step>),
    /// Runs `steps` and sets the slot to `key`, unless the slot already holds `key`.
    ///
    /// This is how addressing is left out. Give each part that can be sent alone a slot: the page,
    /// each nibble of the column, a window's columns (`X | Right << 16`) and its rows.
    Hold {
        /// The [`Var::Slot`](super::Var::Slot).
        slot: u8,
        /// What `steps` make the controller hold. Never negative.
        key: Expr,
        /// The commands.
        steps: Vec<Step>,
    },
    /// Sets a slot: after [`Step::Pixels`] to where the pointer has moved, or to -1 for unknown.
    Set(u8, Expr),
    /// Makes every slot unknown, as after a reset or a command that moves the pointer.
    Forget,
    /// Sends the whole picture by running `update`. Only in `power_on`, `wake` and `refresh`.
    Paint,
    /// Covers the changed pixels with areas, and runs `steps` for each. Only in `update`.
    ///
    /// The areas are chosen by what the steps of the first such pass cost.
    Write {
        /// Addresses the area and sends it with [`Step::Pixels`] or [`Step::Scanout`].
        steps: Vec<Step>,
        /// Whether to send the whole picture, however little changed.
        #[serde(default, skip_serializing_if = "is_default")]
        whole: bool,
        /// Whether to send the picture that is on the glass, for e-paper that forgets it. In a full
        /// update it is the new picture.
        #[serde(default, skip_serializing_if = "is_default")]
        old: bool,
    },
    /// Sends the area's pixels, line by line, in transfers of their own. Only in a [`Step::Write`].
    Pixels(Burst),
    /// Writes each line of the area to video memory. Only in a [`Step::Write`].
    Scanout {
        /// The column in video memory, usually `X`.
        x: Expr,
        /// The row in video memory, usually `Y`.
        y: Expr,
    },
}

/// The low bits of a value, sent high bit first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field(
    /// How many bits, 1 to 32.
    pub u8,
    /// The value.
    pub Expr,
);

/// How pixels travel.
///
/// Each transfer is the channel's prefix, `header`, lines, `trailer` and the channel's suffix. The
/// channel's coding applies to the pixels alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Burst {
    /// The channel.
    pub channel: u8,
    /// Starts each transfer. It may hold an address, since `X` and `Y` follow the pixels.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub header: Vec<Field>,
    /// Comes before each line. A line with a header or a trailer is never cut.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub line_header: Vec<Field>,
    /// Comes after each line.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub line_trailer: Vec<Field>,
    /// Ends each transfer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trailer: Vec<Field>,
    /// Where one transfer may end and the next begin.
    pub split: Split,
    /// The fewest bytes of pixels in a transfer. Needs [`Addressing::Rows`](super::Addressing::Rows).
    #[serde(skip_serializing_if = "is_default")]
    pub least_bytes: u32,
    /// Whether all that follows the header goes on four lanes.
    #[serde(skip_serializing_if = "is_default")]
    pub quad: bool,
}

/// Where a [`Burst`] may be cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Split {
    /// Between any two addressable columns.
    #[default]
    Columns,
    /// Between lines.
    Lines,
    /// Nowhere.
    Never,
    /// Between lines, with the whole write run for each part. Needs
    /// [`Addressing::Rows`](super::Addressing::Rows), and must be the driver's only burst.
    Areas,
}
