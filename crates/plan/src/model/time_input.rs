//! How a host reads the times that it is given.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What a layout says about times that arrive as text. The runtime only ever gets seconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TimeInput {
    /// The IANA name of the zone of those without an offset, unless that is the host's own.
    pub zone: Option<String>,
    /// The `strftime` format of each field that states one.
    pub formats: BTreeMap<String, String>,
}

impl TimeInput {
    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}
