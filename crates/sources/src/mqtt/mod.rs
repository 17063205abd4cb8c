//! `from mqtt`: one connection to each broker, kept up for as long as it is wanted.

#[cfg(feature = "readers")]
mod broker;
#[cfg(feature = "readers")]
mod subscription;

use pixplan_syntax::ValueType;

use crate::kind::{BadArguments, Kind, one_argument, property};

pub const MQTT: Kind = Kind {
    name: "mqtt",
    arguments: r#""topic""#,
    doc: "each message; `+`, `#` and `$share/` work",
    properties: &[property(
        "broker",
        ValueType::Text,
        "`\"localhost\"`",
        "The MQTT broker, as `host` or `host:port`.",
    )],
    check: |arguments| {
        let message = "`from mqtt` needs one topic, in quotes";
        let help = Some(r#"write `from mqtt "home/temp" broker="localhost"`"#);
        one_argument(arguments, BadArguments { message, help })
    },
    period: None,
    shared_by: Some("broker"),
    #[cfg(feature = "readers")]
    open: |sources, context| Ok(Box::new(subscription::Subscription::new(sources, context)?)),
    ..Kind::USUAL
};
