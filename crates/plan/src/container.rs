//! The envelope of a binary plan.

use core::fmt;

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{Section, Span};

/// The version of both plan formats that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = 1;

pub(crate) const MAGIC: [u8; 4] = *b"PXPL";

/// What a binary plan takes besides its sections.
pub const ENVELOPE_BYTES: usize = size_of::<Header>();

/// The checksum covers everything after itself.
pub(crate) const CHECKED_FROM: usize = core::mem::offset_of!(Header, scene);

#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 4],
    pub version: U16,
    pub length: U32,
    pub checksum: U32,
    pub scene: Span,
    pub driver: Span,
    pub host: Span,
}

/// Why a plan was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlanError {
    /// The bytes do not start as a binary plan does.
    NotAPlan,
    /// It was written in this newer version of the format.
    NewerFormat(u16),
    /// Its end is missing.
    Truncated,
    /// Its checksum is wrong.
    Corrupt,
    /// Its parts contradict each other.
    Inconsistent,
    /// It needs this many bytes of working memory, and was given fewer.
    NeedsMemory(usize),
    /// It uses a widget that was left out of this program.
    NeedsWidget,
}

impl fmt::Display for PlanError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAPlan => f.write_str("this is not a plan; make one with `pixplan build`"),
            Self::NewerFormat(version) => write!(
                f,
                "the plan has format version {version}, and this pixplan reads up to {FORMAT_VERSION}; upgrade it, or build the plan with this release"
            ),
            Self::Truncated => f.write_str("the plan is cut short; copy or build it again"),
            Self::Corrupt => f.write_str("the plan's checksum is wrong; copy or build it again"),
            Self::Inconsistent => {
                f.write_str("the plan's parts contradict each other; build it again")
            }
            Self::NeedsMemory(bytes) => {
                write!(f, "the plan needs {bytes} bytes of working memory; give it a larger buffer")
            }
            Self::NeedsWidget => f.write_str(
                "the plan uses a widget that this program left out; build it with every widget",
            ),
        }
    }
}

impl core::error::Error for PlanError {}

/// The three parts of a binary plan.
#[derive(Clone, Copy, Debug)]
pub struct Sections<'a> {
    /// What to show.
    pub scene: Section<'a>,
    /// How to talk to the panel.
    pub driver: Section<'a>,
    /// RON for tools on a host. A plan for firmware leaves it out.
    pub host: Section<'a>,
}

impl<'a> Sections<'a> {
    /// Checks the envelope. Bytes after the plan's end are ignored, as a flash slot has them.
    pub fn open(bytes: &'a [u8]) -> Result<Self, PlanError> {
        if !bytes.starts_with(&MAGIC) {
            return Err(PlanError::NotAPlan);
        }
        let header: &Header = Section(bytes).header().ok_or(PlanError::Truncated)?;
        match header.version.get() {
            0 => return Err(PlanError::Corrupt),
            FORMAT_VERSION => {}
            newer => return Err(PlanError::NewerFormat(newer)),
        }
        let bytes = bytes.get(..header.length.get() as usize).ok_or(PlanError::Truncated)?;
        if bytes.get(CHECKED_FROM..).map(checksum) != Some(header.checksum.get()) {
            return Err(PlanError::Corrupt);
        }
        let section =
            |span: Span| bytes.get(span.range()).map(Section).ok_or(PlanError::Inconsistent);
        Ok(Self {
            scene: section(header.scene)?,
            driver: section(header.driver)?,
            host: section(header.host)?,
        })
    }
}

/// The CRC-32 of zlib and Ethernet.
pub fn checksum(bytes: &[u8]) -> u32 {
    #[cfg(feature = "model")]
    return crc32fast::hash(bytes);
    #[cfg(not(feature = "model"))]
    checksum_without_table(bytes)
}

/// Slow, but a table would cost firmware a kilobyte of flash to save milliseconds once.
#[cfg(any(test, not(feature = "model")))]
fn checksum_without_table(bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| crc >> 1 ^ (crc & 1).wrapping_neg() & 0xedb8_8320;
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

/// Makes the checksum of a changed plan right again, so that tests can reach the checks behind it.
#[cfg(feature = "model")]
pub fn reseal(bytes: &mut [u8]) {
    let Some(sum) = bytes.get(CHECKED_FROM..).map(checksum) else { return };
    if let Ok((header, _)) = Header::mut_from_prefix(bytes) {
        header.checksum.set(sum);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn firmware_and_host_compute_the_standard_check_value() {
        assert_eq!(super::checksum_without_table(b"123456789"), 0xcbf4_3926);
        assert_eq!(super::checksum(b"123456789"), 0xcbf4_3926);
    }
}
