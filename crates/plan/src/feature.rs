//! The features that a plan may need beyond those of format 1.
//!
//! A plan names those that it uses, and a runtime refuses a name that it does not know. So a new
//! feature is free to add sections, shapes, operators, packings or flags, or to lengthen records.

use core::fmt;

/// Nodes that move and are clipped together.
pub const GROUPS: &str = "groups";
/// A paint format with a palette.
pub const PALETTE: &str = "palette";

/// Whether this release has the feature.
pub(crate) fn is_known(name: &[u8]) -> bool {
    [GROUPS, PALETTE]
        .iter()
        .chain(crate::scene::PROGRAM_FEATURES)
        .any(|known| known.as_bytes() == name)
}

/// The name of a feature that a plan needs, cut to 15 characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FeatureName([u8; 15]);

impl FeatureName {
    /// The name that a plan gives. It is shown to people, so only printable ASCII is kept.
    #[doc(hidden)]
    pub fn new(name: &[u8]) -> Self {
        let mut kept = [b' '; 15];
        for (to, &byte) in kept.iter_mut().zip(name) {
            *to = if byte.is_ascii_graphic() { byte } else { b'?' };
        }
        Self(kept)
    }

    /// The name.
    pub fn as_str(&self) -> &str {
        core::str::from_utf8(self.0.trim_ascii_end()).unwrap_or_default()
    }
}

impl fmt::Debug for FeatureName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
