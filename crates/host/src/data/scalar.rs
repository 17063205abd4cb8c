//! One value, read leniently wherever only one reading is possible.

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use pixplan_runtime::{FieldKind, Value};
use serde_json::Value as Json;
use unicode_normalization::UnicodeNormalization;

/// What sensors and home automation send in place of a reading.
const NO_READING: [&str; 8] = ["", "-", "--", "n/a", "none", "null", "unavailable", "unknown"];

/// As seconds this is in the year 5138, so a larger timestamp is in milliseconds.
const MILLISECONDS_FROM: f64 = 1e11;

/// A value that owns its text.
#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    /// No value.
    Missing,
    /// A number, or a time in seconds since 1970.
    Number(f64),
    /// True or false.
    Bool(bool),
    /// Text, with its accents composed.
    Text(String),
}

impl<'v> From<&'v Scalar> for Value<'v> {
    fn from(scalar: &'v Scalar) -> Self {
        match scalar {
            Scalar::Missing => Self::Missing,
            Scalar::Number(number) => Self::Number(*number),
            Scalar::Bool(truth) => Self::Bool(*truth),
            Scalar::Text(text) => Self::Text(text),
        }
    }
}

impl Scalar {
    /// The error completes a sentence that starts with the data's name.
    pub(super) fn read(kind: FieldKind, value: &Json) -> Result<Self, String> {
        let word = value.as_str().map(|text| text.trim().to_lowercase().replace('−', "-"));
        let number = value.as_f64().or_else(|| word.as_deref()?.parse().ok());
        let scalar = match (kind, value, word.as_deref()) {
            (_, Json::Null, _) => Some(Self::Missing),
            (FieldKind::Text, Json::String(text), _) => Some(Self::Text(text.nfc().collect())),
            (FieldKind::Text, Json::Number(_) | Json::Bool(_), _) => {
                Some(Self::Text(value.to_string()))
            }
            (_, _, Some(word)) if NO_READING.contains(&word) => Some(Self::Missing),
            _ if number.is_some_and(|number| !number.is_finite()) => Some(Self::Missing),
            (FieldKind::Number, ..) => number.map(Self::Number),
            (FieldKind::Bool, Json::Bool(truth), _) => Some(Self::Bool(*truth)),
            (FieldKind::Bool, _, Some("true" | "on" | "yes")) => Some(Self::Bool(true)),
            (FieldKind::Bool, _, Some("false" | "off" | "no")) => Some(Self::Bool(false)),
            (FieldKind::Bool, ..) => number
                .filter(|number| [0.0, 1.0].contains(number))
                .map(|number| Self::Bool(number == 1.0)),
            (FieldKind::Time, ..) => {
                let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
                parse_time(&text)
                    .ok()
                    .map(|(time, _)| Self::Number(time.as_millisecond() as f64 / 1000.0))
            }
            _ => None,
        };
        scalar.ok_or_else(|| {
            let wanted = match kind {
                FieldKind::Number if word.is_some_and(|word| word.contains(',')) => {
                    "a number, with a point for decimals and no commas"
                }
                FieldKind::Number => "a number, without a unit",
                FieldKind::Bool => "true or false",
                FieldKind::Time => "a time, such as \"2026-01-31T12:00:00Z\" or seconds since 1970",
                _ => "text",
            };
            format!("takes {wanted}, and was given {}", describe(value))
        })
    }
}

pub(super) fn describe(value: &Json) -> String {
    match value {
        Json::Array(_) => "a list".into(),
        Json::Object(_) => "an object".into(),
        _ => {
            let text = value.to_string();
            text.char_indices()
                .nth(40)
                .map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
        }
    }
}

/// Reads an ISO 8601 date and time, which is in UTC unless it says otherwise, or a Unix timestamp. Also
/// gives the seconds that its offset is ahead of UTC.
pub fn parse_time(text: &str) -> Result<(Timestamp, i32), String> {
    let text = text.trim();
    let read = || -> Option<(Timestamp, i32)> {
        if let Ok(number) = text.parse::<f64>() {
            let milliseconds =
                if number.abs() >= MILLISECONDS_FROM { number } else { number * 1000.0 };
            return Some((
                Timestamp::from_millisecond(milliseconds.round() as i64)
                    .ok()
                    .filter(|_| number.is_finite())?,
                0,
            ));
        }
        let pieces = Pieces::parse(text).ok()?;
        let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        let offset = match (pieces.to_numeric_offset(), pieces.to_time_zone().ok()?) {
            (Some(offset), _) => offset,
            (None, Some(zone)) => zone.to_zoned(civil).ok()?.offset(),
            (None, None) => Offset::UTC,
        };
        Some((offset.to_timestamp(civil).ok()?, offset.seconds()))
    };
    read()
        .ok_or_else(|| "expected a time such as 2026-01-31T12:00:00Z, or seconds since 1970".into())
}
