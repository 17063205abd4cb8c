//! What expressions evaluate to: constants, or code that the runtime runs.

mod code;
mod estimate;
mod fields;
mod list;
mod scalar;
mod text;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use code::Code;
pub use estimate::{Estimate, Growth};
pub use fields::{Fields, TextRules, weight, written_bytes};
pub use list::List;
pub use scalar::Scalar;
pub use text::Text;

/// A typed value.
#[derive(Clone, Debug)]
pub enum Value {
    /// Durations are numbers of seconds.
    Number(Scalar),
    /// A share of some length. Where no length is meant, it is the number before the sign.
    Percent(f64),
    Bool(Scalar),
    /// Seconds since 1970, and the index of the zone to show it in.
    Time(Scalar, Option<u16>),
    /// `0xTTRRGGBB`, as a node takes it.
    Color(Scalar),
    Text(Text),
    List(List),
    Record(Rc<BTreeMap<String, Value>>),
    /// The word `missing`, which has every type.
    Missing,
    /// Stands for a name whose definition has an error.
    Broken,
}

impl Value {
    /// The type, for messages.
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Number(_) | Self::Percent(_) => "a number",
            Self::Bool(_) => "a bool",
            Self::Time(..) => "a time",
            Self::Color(_) => "a colour",
            Self::Text(_) => "text",
            Self::List(_) => "a list",
            Self::Record(_) => "a record",
            Self::Missing | Self::Broken => "`missing`",
        }
    }

    /// The number that stands for a number, a bool, a time or a colour.
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::Number(scalar)
            | Self::Bool(scalar)
            | Self::Time(scalar, _)
            | Self::Color(scalar) => Some(scalar.clone()),
            Self::Percent(number) => Some((*number).into()),
            Self::Missing => Some(Scalar::missing()),
            _ => None,
        }
    }

    /// A value of the same type that `scalar` stands for.
    pub fn with_scalar(&self, scalar: Scalar) -> Self {
        match self {
            Self::Bool(_) => Self::Bool(scalar),
            Self::Time(_, zone) => Self::Time(scalar, *zone),
            Self::Color(_) => Self::Color(scalar),
            _ => Self::Number(scalar),
        }
    }

    pub fn text(&self) -> Option<Text> {
        match self {
            Self::Text(text) => Some(text.clone()),
            Self::Missing => Some(Text::missing()),
            _ => None,
        }
    }

    /// Whether the two can stand in the same place.
    pub fn agrees_with(&self, other: &Self) -> bool {
        matches!(self, Self::Missing)
            || matches!(other, Self::Missing)
            || self.describe() == other.describe()
    }

    /// The field that this reads, if it does nothing else.
    pub fn field(&self) -> Option<String> {
        match self {
            Self::Text(text) => text.field().map(String::from),
            _ => self.scalar()?.field().map(String::from),
        }
    }

    /// Whether it is missing now.
    pub fn is_missing(&self) -> Option<Scalar> {
        match self {
            Self::Text(text) => Some(text.is_missing()),
            _ => Some(self.scalar()?.is_missing()),
        }
    }

    /// `yes` if `condition` is true and `no` if it is false, provided that their types agree.
    pub fn select(condition: &Scalar, yes: &Self, no: &Self) -> Option<Self> {
        let typed = if matches!(yes, Self::Missing) { no } else { yes };
        if !yes.agrees_with(no) {
            return None;
        }
        Some(match typed {
            Self::Missing => Self::Missing,
            Self::Text(_) => Self::Text(Text::select(condition, &yes.text()?, &no.text()?)),
            // A missing colour would hide the very placeholder that says why.
            Self::Color(_) => Self::Color(condition.holds().select(yes.scalar()?, no.scalar()?)),
            _ => typed.with_scalar(condition.select(yes.scalar()?, no.scalar()?)),
        })
    }

    /// The same value, made cheap to repeat.
    pub fn shared(self) -> Self {
        match self.scalar() {
            Some(scalar) if scalar.is_live() => self.with_scalar(scalar.shared()),
            _ => self,
        }
    }
}
