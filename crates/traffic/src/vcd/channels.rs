//! Works out which channel of a capture was clipped to which wire.

use std::str::FromStr;

use pixplan_syntax::one_of;

use super::dump::Channel;
use crate::Problem;

/// Names for the same wire, as printed on modules and in datasheets. The likeliest come first.
const SYNONYMS: &[&[&str]] = &[
    &["sck", "scl", "sclk", "clk", "clock"],
    &[
        "mosi", "sda", "sdi", "din", "sdin", "copi", "pico", "io0", "sio0", "si", "sid", "dio",
        "data",
    ],
    &["cs", "ss", "ce", "cs0", "ce0", "csel", "chipselect", "load", "enable"],
    &["dc", "rs", "a0", "cd"],
    &["reset", "rst", "res"],
    &["backlight", "bl", "blk", "led"],
    &["io1", "sio1", "miso", "sdo"],
    &["io2", "sio2"],
    &["io3", "sio3"],
];
/// Words that say what a wire belongs to, not what it does.
const OWNERS: &[&str] =
    &["spi", "qspi", "i2c", "lcd", "oled", "tft", "epd", "display", "disp", "pin"];
/// More would not fit in a message.
const MAX_LISTED: usize = 20;

/// `WIRE=CHANNEL`: says which channel of a capture carries a wire, as in `sck=D0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    wire: String,
    channel: String,
}

impl FromStr for Assignment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (wire, channel) =
            text.split_once('=').ok_or("expected WIRE=CHANNEL, such as sck=D0")?;
        Ok(Self { wire: wire.trim().into(), channel: channel.trim().into() })
    }
}

pub(super) struct Channels<'a> {
    all: &'a [Channel],
    assigned: Vec<(&'a str, &'a Channel)>,
    line: u64,
}

impl<'a> Channels<'a> {
    /// `signals` are all that the decoder may ask for, and `line` is where the header ends.
    pub(super) fn new(
        all: &'a [Channel],
        assignments: &'a [Assignment],
        signals: &[&str],
        line: u64,
    ) -> Result<Self, Problem> {
        let mut channels = Self { all, assigned: vec![], line };
        for Assignment { wire, channel } in assignments {
            if !signals.iter().any(|known| synonyms(known).contains(&plain(wire))) {
                let message = format!("`--channel` names `{wire}`, which this panel does not have");
                return Err(Problem::new(line, message, format!("name {}", one_of(signals))));
            }
            let Some(found) = all.iter().find(|known| plain(&known.name) == plain(channel)) else {
                let message = format!("the capture has no channel `{channel}`");
                return Err(Problem::new(line, message, format!("name {}", channels.names())));
            };
            channels.assigned.push((wire, found));
        }
        Ok(channels)
    }

    /// The index of the levels of `wire`, if it was captured.
    pub(super) fn find(&self, wire: &str) -> Option<usize> {
        self.lookup(&synonyms(wire))
    }

    /// Whether some channel goes by exactly this name.
    pub(super) fn has(&self, name: &str) -> bool {
        self.lookup(&[name.into()]).is_some()
    }

    pub(super) fn require(&self, wire: &str) -> Result<usize, Problem> {
        self.find(wire).ok_or_else(|| {
            let example = self.all.first().map_or("D0", |channel| &channel.name);
            let remedy = format!(
                "say which of {} it is, as in `--channel \"{wire}={example}\"`",
                self.names()
            );
            Problem::new(self.line, format!("no channel is named like `{wire}`"), remedy)
        })
    }

    fn lookup(&self, names: &[String]) -> Option<usize> {
        let assigned = self.assigned.iter().rev().find(|(wire, _)| names.contains(&plain(wire)));
        let is_free =
            |channel: &&Channel| self.assigned.iter().all(|(_, taken)| taken.wire != channel.wire);
        let guess = || {
            let named =
                |name| self.all.iter().filter(is_free).find(|channel| goes_by(&channel.name, name));
            names.iter().map(String::as_str).find_map(named)
        };
        assigned.map(|(_, channel)| *channel).or_else(guess).map(|channel| channel.wire)
    }

    fn names(&self) -> String {
        one_of(self.all.iter().take(MAX_LISTED).map(|channel| &channel.name))
    }
}

fn synonyms(wire: &str) -> Vec<String> {
    let own = plain(wire);
    let group = SYNONYMS.iter().find(|group| group.contains(&own.as_str())).copied();
    std::iter::once(own).chain(group.unwrap_or_default().iter().map(|&name| name.into())).collect()
}

fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether `channel` is `name`, give or take its owner and a mark for "active low".
fn goes_by(channel: &str, name: &str) -> bool {
    let channel = plain(channel);
    let unowned = OWNERS.iter().filter_map(|owner| channel.strip_prefix(owner));
    let unowned = unowned.map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    unowned.chain([channel.as_str()]).any(|text| {
        [Some(text), text.strip_prefix('n'), text.strip_suffix(['n', 'b', 'x'])]
            .contains(&Some(name))
    })
}
