//! `from panel`. Its reader is the host's, since only that can reach the display.

use crate::kind::{BadArguments, Gives, Kind, one_argument};

/// A sensor of the display that shows the layout.
pub const PANEL: Kind = Kind {
    name: "panel",
    arguments: r#""temperature""#,
    doc: "a [sensor](panel-reference.md#sensors) of the panel itself; missing while that sleeps",
    gives: Gives::Number,
    check: |arguments| {
        let message = "`from panel` needs the name of one sensor, in quotes";
        let help = Some("`pixplan panels NAME` lists a panel's sensors");
        one_argument(arguments, BadArguments { message, help })
    },
    missing_on_failure: true,
    ..Kind::USUAL
};
