//! What went wrong, in words. Firmware sends only codes, which saves its flash.

use std::{fmt, io};

use pixplan_plan::{FieldKind, PlanError};
use pixplan_runtime::internal::protocol::{VERSION, reply};

use super::exchange::Reply;

/// Why a device did not take a plan or values.
#[derive(Debug)]
pub enum Error {
    /// The port failed.
    Port(io::Error),
    /// Nothing came back.
    Silent,
    /// Bytes came back, but no reply.
    Garbled,
    /// The firmware speaks this other version of the protocol.
    Version(u32),
    /// The firmware said no for this reason, and runs on as before.
    Refused(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Port(error) => write!(f, "the port failed: {error}; check the cable"),
            Self::Silent => f.write_str(
                "the device does not answer; check the wires and --baud, and that its firmware runs a `Reloader`",
            ),
            Self::Garbled => f.write_str(
                "the device's answers make no sense; check --baud, that its firmware runs a `Reloader` with the true size of its UART's buffer, and that no other program reads the port",
            ),
            Self::Version(version) => write!(
                f,
                "the firmware speaks version {version} of the link, and this pixplan version {VERSION}; use the release that built the firmware"
            ),
            Self::Refused(reason) => write!(f, "the device refused: {reason}"),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(crate) fn refusal(Reply { code, numbers: [first, second], bytes }: Reply) -> Self {
        let name = String::from_utf8_lossy(&bytes);
        let name = pixplan_syntax::printable(&name);
        Self::Refused(match code {
            reply::INCOMPLETE => {
                "part of the upload was lost, as when the device restarts; push again".into()
            }
            reply::TOO_LARGE => format!(
                "this is too large: it needs at least {first} bytes, and a slot has {second}; use fewer fonts and pictures, or give the firmware larger slots"
            ),
            reply::NEEDS_MEMORY => format!(
                "the plan needs {first} bytes of working memory, and the firmware has {second}; give it a larger buffer"
            ),
            reply::NOT_A_PLAN => PlanError::NotAPlan.to_string(),
            reply::NEWER_FORMAT => format!(
                "the plan has the newer format {first}, and the firmware reads up to {second}; flash newer firmware, or push with the release that built it"
            ),
            reply::TRUNCATED => "the plan is truncated; copy or build it again".into(),
            reply::CORRUPT => {
                "the plan is corrupt, as its checksum is wrong; copy or build it again".into()
            }
            reply::INCONSISTENT => PlanError::Inconsistent.to_string(),
            reply::NEEDS_WIDGET => PlanError::NeedsWidget.to_string(),
            reply::NEEDS_FEATURE => format!(
                "the plan needs the feature `{name}`, which the firmware lacks; flash newer firmware, or push with the release that built it"
            ),
            reply::LACKS_DATA => {
                let kind = match FieldKind::from_code(first as u8) {
                    Some(FieldKind::Bool) => "bool",
                    Some(FieldKind::Time) => "time",
                    Some(FieldKind::Text) => "text",
                    _ => "number",
                };
                let list = if second == 0 { "" } else { "list of " };
                format!(
                    "the firmware was built with the data `{name}: {list}{kind}`; declare it so in the layout, or flash new firmware"
                )
            }
            reply::OTHER_SIZE => format!(
                "the plan is for another size of panel than the firmware's {first}x{second}; check the layout's panel"
            ),
            reply::OTHER_BUS => {
                "the plan is for another bus than the firmware's; check the panel's `bus` option"
                    .into()
            }
            reply::OTHER_PIN => format!(
                "the plan uses the pin `{name}`, and the firmware's panel has none; check the layout's panel"
            ),
            reply::NO_SUCH_DATA => {
                format!("its plan has no data `{name}` of that type; push the layout again")
            }
            _ => format!(
                "it gave the reason {code:#04x}; use the release of pixplan that built the firmware"
            ),
        })
    }
}
