//! Where a host gets values from. Only `run`, and `preview` on request, ever start a feed.

use serde::{Deserialize, Serialize};

/// The `from` clause of a `data` declaration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Feed {
    /// The name of the data that it sets. A record or a list takes JSON.
    pub name: String,
    /// Where the value comes from.
    pub origin: Origin,
    /// How often to read it, if not as often as suits the origin.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub every_ms: Option<u32>,
    /// Picks the value out of JSON, such as `main.temp`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    /// Multiplies a number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scale: Option<f64>,
}

/// Where a [`Feed`] reads.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Origin {
    /// `system.NAME`, with a mount point, sensor or interface where that makes sense.
    System {
        /// One of [`SYSTEM_FEEDS`].
        name: String,
        /// Which one, if there are several.
        of: Option<String>,
    },
    /// A file's content. A relative path starts at the folder of the layout or plan.
    File(String),
    /// A program's output. No shell is involved.
    Command {
        /// The program and its arguments.
        words: Vec<String>,
        /// When to give up on it.
        timeout_ms: Option<u32>,
    },
    /// The messages on an MQTT topic.
    Mqtt {
        /// `host` or `host:port`.
        broker: Option<String>,
        /// The topic.
        topic: String,
    },
}

/// The names that follow `system.`, each with the type of its value.
pub const SYSTEM_FEEDS: &[(&str, &str)] = &[
    ("address", "text"),
    ("addresses", "text"),
    ("clock", "time"),
    ("cpu", "number"),
    ("disk", "number"),
    ("hostname", "text"),
    ("load", "number"),
    ("memory", "number"),
    ("temperature", "number"),
    ("uptime", "number"),
];
