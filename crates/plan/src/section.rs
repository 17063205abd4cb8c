use zerocopy::little_endian::U32;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

/// A range of bytes in a [`Section`].
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub struct Span {
    /// The offset of the first byte.
    pub start: U32,
    /// The number of bytes.
    pub len: U32,
}

impl Span {
    /// The offsets that it covers.
    #[inline]
    pub fn range(self) -> core::ops::Range<usize> {
        let start = self.start.get() as usize;
        start..start.wrapping_add(self.len.get() as usize)
    }
}

/// One part of a binary plan: a header, then the tables that its [`Span`]s point to.
///
/// No offset is trusted. A span that points outside the section reads as empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Section<'a>(pub &'a [u8]);

impl<'a> Section<'a> {
    /// The record at the start.
    #[inline]
    pub fn header<T: FromBytes + Immutable + KnownLayout + Unaligned>(self) -> Option<&'a T> {
        T::ref_from_prefix(self.0).ok().map(|(header, _)| header)
    }

    /// Whether `span` lies inside the section.
    pub fn contains(self, span: Span) -> bool {
        self.0.get(span.range()).is_some()
    }

    /// The bytes in `span`.
    #[inline]
    pub fn bytes(self, span: Span) -> &'a [u8] {
        self.0.get(span.range()).unwrap_or_default()
    }

    /// The records in `span`.
    #[inline]
    pub fn table<T: FromBytes + Immutable + KnownLayout + Unaligned>(self, span: Span) -> &'a [T] {
        <[T]>::ref_from_prefix(self.bytes(span)).map_or(&[], |(records, _)| records)
    }

    /// The text in `span`.
    pub fn text(self, span: Span) -> &'a str {
        core::str::from_utf8(self.bytes(span)).unwrap_or_default()
    }
}
