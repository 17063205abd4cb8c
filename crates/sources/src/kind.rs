//! What the compiler, the book and a host know about a kind of source.

use std::time::Duration;

use pixplan_plan::model::Source;
use pixplan_syntax::{PropertyDoc, ValueType};

/// One word that can follow `from`.
pub struct Kind {
    /// As a layout writes it.
    pub name: &'static str,
    /// Its arguments, as the book shows them.
    pub arguments: &'static str,
    /// What it gives, in Markdown.
    pub doc: &'static str,
    /// Those that it takes besides [`COMMON_PROPERTIES`].
    pub properties: &'static [PropertyDoc],
    /// The type of its value.
    pub gives: Gives,
    /// Checks the arguments of a layout, and gives them as the plan holds them.
    pub check: fn(Vec<String>) -> Result<Vec<String>, BadArguments>,
    /// How often it is read without `every`. None if its values come by themselves.
    pub period: Option<Duration>,
    /// Sources that agree in this property share one reader. Without one, only those that read the very
    /// same thing do.
    pub shared_by: Option<&'static str>,
    /// Whether it needs `--allow-commands`.
    pub runs_programs: bool,
    /// Whether its data is missing as soon as it fails, rather than once it is stale.
    pub missing_on_failure: bool,
    /// Makes the reader of some sources that share one.
    #[cfg(feature = "readers")]
    pub open: crate::reader::Open,
}

/// The type that a kind's data must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    /// Text or JSON, which is read as whatever the data is.
    Anything,
    /// A number.
    Number,
    /// A number from 0 to 100.
    Percentage,
    /// Text.
    Text,
    /// A time.
    Time,
}

/// Why a kind refuses its arguments.
#[derive(Debug)]
pub struct BadArguments {
    /// What is wrong.
    pub message: &'static str,
    /// What to do about it, if the message does not say.
    pub help: Option<&'static str>,
}

/// The properties that every kind takes.
pub const COMMON_PROPERTIES: &[PropertyDoc] = &[
    property("every", ValueType::Duration, "", "How often to read."),
    property(
        "path",
        ValueType::Text,
        "",
        "Reads the content as JSON, and picks one value, as `list[0].temp` or the JSON Pointer `/dust/PM2.5` does.",
    ),
    property(
        "match",
        ValueType::Text,
        "",
        "Picks the first group of a regular expression, after any `path`.",
    ),
    property("scale", ValueType::Number, "", "Multiplies a number."),
    property(
        "max_age",
        ValueType::Duration,
        "",
        "It is missing once the content itself is this old.",
    ),
    property(
        "time_path",
        ValueType::Text,
        "",
        "Where the content's JSON says when it was made, for `max_age`.",
    ),
];

pub(crate) const fn property(
    name: &'static str,
    ty: ValueType,
    default: &'static str,
    doc: &'static str,
) -> PropertyDoc {
    PropertyDoc { name, ty, live: false, default, doc }
}

impl Kind {
    /// What an entry says unless it says otherwise.
    pub(crate) const USUAL: Self = Self {
        name: "",
        arguments: "",
        doc: "",
        properties: &[],
        gives: Gives::Anything,
        check: Ok,
        period: Some(Duration::from_secs(1)),
        shared_by: None,
        runs_programs: false,
        missing_on_failure: false,
        #[cfg(feature = "readers")]
        open: |_, _| Err("this kind has no reader".into()),
    };

    /// The property of this name, if the kind takes it.
    pub fn property(&self, name: &str) -> Option<&'static PropertyDoc> {
        COMMON_PROPERTIES.iter().chain(self.properties).find(|property| property.name == name)
    }

    /// A property of a source that is a string, or else the default that its entry shows.
    pub fn text<'s>(&self, source: &'s Source, name: &str) -> Option<&'s str> {
        source
            .text(name)
            .or_else(|| self.property(name)?.default.strip_prefix("`\"")?.strip_suffix("\"`"))
    }
}

/// Passes exactly one argument that is not empty.
pub(crate) fn one_argument(
    arguments: Vec<String>,
    otherwise: BadArguments,
) -> Result<Vec<String>, BadArguments> {
    if matches!(&arguments[..], [one] if !one.is_empty()) { Ok(arguments) } else { Err(otherwise) }
}
