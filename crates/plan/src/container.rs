//! The envelope of a binary plan: a header, then tagged sections.

use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::{FeatureName, PlanError, Section, Span, feature};

/// The version of both plan formats that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = 2;

pub(crate) const MAGIC: [u8; 4] = *b"PXPL";

/// The checksum covers everything after the header.
pub(crate) const CHECKED_FROM: usize = size_of::<Header>();

/// The start of a plan of any version.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub magic: [u8; 4],
    pub version: U16,
    pub length: U32,
    pub checksum: U32,
}

/// What stands before each section.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct SectionHead {
    pub tag: U32,
    pub length: U32,
}

/// Names a section, in four letters. A reader that does not know it skips the section if it starts
/// with a small letter, and otherwise refuses the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub(crate) u32);

impl Tag {
    /// The names of the [`feature`]s that the plan needs, with a space between each two.
    pub const NEEDS: Self = Self::new(b"NEED");
    /// What to show.
    pub const SCENE: Self = Self::new(b"SCEN");
    /// Red, green and blue of each colour in the scene's palette.
    pub const PALETTE: Self = Self::new(b"PALT");
    /// How to talk to the panel.
    pub const DRIVER: Self = Self::new(b"DRIV");
    /// RON for tools on a host. A plan for firmware leaves it out.
    pub const HOST: Self = Self::new(b"host");

    const fn new(letters: &[u8; 4]) -> Self {
        Self(u32::from_le_bytes(*letters))
    }

    /// Whether a runtime can do without the section.
    pub fn is_skippable(self) -> bool {
        (self.0 as u8).is_ascii_lowercase()
    }
}

/// A binary plan whose envelope has been checked.
///
/// Sections are looked up when they are needed, so that those which a plan lacks cost no RAM.
#[derive(Clone, Copy, Debug)]
pub struct Sections<'a>(&'a [u8]);

impl<'a> Sections<'a> {
    /// Checks the envelope, and that this release has all that the plan needs. Bytes after the plan's
    /// end are ignored, as a flash slot has them.
    pub fn open(bytes: &'a [u8]) -> Result<Self, PlanError> {
        if !bytes.starts_with(&MAGIC) {
            return Err(PlanError::NotAPlan);
        }
        let header: &Header = Section(bytes).header().ok_or(PlanError::Truncated)?;
        match header.version.get() {
            0 => return Err(PlanError::Corrupt),
            1..=FORMAT_VERSION => {}
            newer => return Err(PlanError::NewerFormat(newer)),
        }
        let bytes = bytes.get(..header.length.get() as usize).ok_or(PlanError::Truncated)?;
        if bytes.get(CHECKED_FROM..).map(checksum) != Some(header.checksum.get()) {
            return Err(PlanError::Corrupt);
        }
        let mut all = Self(bytes).iter();
        loop {
            let letters = all.rest.get(..size_of::<Tag>());
            // The features come first, so one of them is named before a section that it brings.
            let lacking = match all.next() {
                Some((Tag::NEEDS, names)) => feature::first_unknown(names.0),
                Some((Tag::SCENE | Tag::PALETTE | Tag::DRIVER, _)) => None,
                Some((tag, _)) => letters.filter(|_| !tag.is_skippable()),
                None if all.rest.is_empty() => return Ok(Self(bytes)),
                None => return Err(PlanError::Inconsistent),
            };
            if let Some(name) = lacking {
                return Err(PlanError::NeedsFeature(FeatureName::new(name)));
            }
        }
    }

    /// A plan that [`Self::open`] has accepted before, with nothing after its end.
    pub fn reopen(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// Every section, in order.
    #[inline(never)]
    pub fn iter(self) -> SectionIter<'a> {
        let is_format_1 = self.0.get(core::mem::offset_of!(Header, version)) == Some(&1);
        let rest = self.0.get(CHECKED_FROM..).unwrap_or_default();
        SectionIter { plan: self.0, rest, untagged: if is_format_1 { &FORMAT_1_TAGS } else { &[] } }
    }

    /// The section with this tag, which is empty if the plan has none.
    #[inline(never)]
    pub fn get(self, wanted: Tag) -> Section<'a> {
        self.iter().find(|(tag, _)| *tag == wanted).map_or(Section(&[]), |(_, section)| section)
    }

    /// The length of the plan without the sections that firmware skips.
    pub fn firmware_bytes(self) -> usize {
        let all = self.iter();
        let head = if all.untagged.is_empty() { size_of::<SectionHead>() } else { 0 };
        let skipped = all.filter(|(tag, _)| tag.is_skippable());
        skipped.fold(self.0.len(), |left, (_, section)| left.saturating_sub(head + section.0.len()))
    }
}

/// Format 1 has no tags, but a [`Span`] for each of these after its header.
const FORMAT_1_TAGS: [Tag; 3] = [Tag::SCENE, Tag::DRIVER, Tag::HOST];

/// See [`Sections::iter`]. It stops early at a section that overruns the plan.
#[derive(Clone, Debug)]
pub struct SectionIter<'a> {
    plan: &'a [u8],
    rest: &'a [u8],
    /// The sections of format 1 that are still to come.
    untagged: &'static [Tag],
}

impl<'a> Iterator for SectionIter<'a> {
    type Item = (Tag, Section<'a>);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(&tag) = self.untagged.split_off_first() {
            let (span, rest) = Span::ref_from_prefix(self.rest).ok()?;
            let section = Section(self.plan.get(span.range())?);
            self.rest = if self.untagged.is_empty() { &[] } else { rest };
            return Some((tag, section));
        }
        let (head, rest) = SectionHead::ref_from_prefix(self.rest).ok()?;
        let (bytes, rest) = rest.split_at_checked(head.length.get() as usize)?;
        self.rest = rest;
        Some((Tag(head.tag.get()), Section(bytes)))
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
