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
    /// A reader that does not know it skips the section if it starts with a small letter, and
    /// otherwise refuses the plan.
    pub tag: [u8; 4],
    pub length: U32,
}

pub(crate) mod tag {
    pub const NEEDS: [u8; 4] = *b"NEED";
    pub const SCENE: [u8; 4] = *b"SCEN";
    pub const PALETTE: [u8; 4] = *b"PALT";
    pub const DRIVER: [u8; 4] = *b"DRIV";
    pub const HOST: [u8; 4] = *b"host";
}

/// The parts of a binary plan. Those that it does not have are empty.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Sections<'a> {
    /// The names of the [`feature`]s that it needs, with a space between each two.
    pub needs: Section<'a>,
    /// What to show.
    pub scene: Section<'a>,
    /// Red, green and blue of each colour in the scene's palette.
    pub palette: Section<'a>,
    /// How to talk to the panel.
    pub driver: Section<'a>,
    /// RON for tools on a host. A plan for firmware leaves it out.
    pub host: Section<'a>,
    /// The length of the plan without the sections that firmware skips.
    pub firmware_bytes: usize,
}

impl<'a> Sections<'a> {
    /// Checks the envelope, and that this release has all that the plan needs. Bytes after the plan's
    /// end are ignored, as a flash slot has them.
    pub fn open(bytes: &'a [u8]) -> Result<Self, PlanError> {
        if !bytes.starts_with(&MAGIC) {
            return Err(PlanError::NotAPlan);
        }
        let header: &Header = Section(bytes).header().ok_or(PlanError::Truncated)?;
        let version = header.version.get();
        if version > FORMAT_VERSION {
            return Err(PlanError::NewerFormat(version));
        }
        let bytes = bytes.get(..header.length.get() as usize).ok_or(PlanError::Truncated)?;
        let body = bytes.get(CHECKED_FROM..).filter(|body| checksum(body) == header.checksum.get());
        let mut sections = Self { firmware_bytes: bytes.len(), ..Self::default() };
        match (version, body) {
            (0, _) | (_, None) => return Err(PlanError::Corrupt),
            (1, Some(body)) => sections.read_spans(bytes, body).ok_or(PlanError::Inconsistent)?,
            (_, Some(body)) => sections.read_tagged(body)?,
        }
        Ok(sections)
    }

    /// Format 1 has the places of three fixed sections.
    fn read_spans(&mut self, bytes: &'a [u8], body: &[u8]) -> Option<()> {
        let spans: &[Span; 3] = Section(body).header()?;
        for (section, span) in
            [&mut self.scene, &mut self.driver, &mut self.host].iter_mut().zip(spans)
        {
            section.0 = bytes.get(span.range())?;
        }
        self.firmware_bytes -= self.host.0.len();
        Some(())
    }

    fn read_tagged(&mut self, mut body: &'a [u8]) -> Result<(), PlanError> {
        while !body.is_empty() {
            let (head, rest) =
                SectionHead::ref_from_prefix(body).or(Err(PlanError::Inconsistent))?;
            let bytes;
            (bytes, body) =
                rest.split_at_checked(head.length.get() as usize).ok_or(PlanError::Inconsistent)?;
            let is_skippable = head.tag[0].is_ascii_lowercase();
            if is_skippable {
                self.firmware_bytes -= size_of::<SectionHead>() + bytes.len();
            }
            match head.tag {
                tag::NEEDS => {
                    self.needs.0 = bytes;
                    if let Some(name) = self.needs().find(|name| !feature::is_known(name)) {
                        return Err(PlanError::NeedsFeature(FeatureName::new(name)));
                    }
                }
                tag::SCENE => self.scene.0 = bytes,
                tag::PALETTE => self.palette.0 = bytes,
                tag::DRIVER => self.driver.0 = bytes,
                tag::HOST => self.host.0 = bytes,
                _ if is_skippable => {}
                tag => return Err(PlanError::NeedsFeature(FeatureName::new(&tag))),
            }
        }
        Ok(())
    }

    /// The names of the features that it needs.
    pub fn needs(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.needs.0.split(|&byte| byte == b' ').filter(|name| !name.is_empty())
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
