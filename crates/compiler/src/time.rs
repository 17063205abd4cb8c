//! Reads a date and time, wherever one is written: in a layout, on a command line or in data.

use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZoneDatabase};

/// As seconds this is in the year 5138, so a larger timestamp is in milliseconds.
const MILLISECONDS_FROM: f64 = 1e11;

const EXPECTED: &str = "expected a time such as 2026-01-31T12:00:00Z, or seconds since 1970";

/// Reads an ISO 8601 date and time, which is in UTC unless it says otherwise, or else a Unix timestamp.
/// Also gives the seconds that its offset is ahead of UTC.
pub fn parse(text: &str) -> Result<(Timestamp, i32), &'static str> {
    let text = text.trim();
    let Ok(pieces) = Pieces::parse(text) else {
        return from_unix(text.parse().map_err(|_| EXPECTED)?);
    };
    let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    let time = || {
        let offset = match pieces.to_numeric_offset() {
            Some(offset) => offset,
            // The bundled rules, as for `zone`, so that a plan is the same on every machine.
            None => match pieces.to_time_zone_with(&TimeZoneDatabase::bundled())? {
                Some(zone) => zone.to_zoned(civil)?.offset(),
                None => Offset::UTC,
            },
        };
        offset.to_timestamp(civil).map(|time| (time, offset.seconds()))
    };
    time().map_err(|_: jiff::Error| EXPECTED)
}

/// The same for a number of seconds since 1970, or of milliseconds if it is too large for that.
pub fn from_unix(number: f64) -> Result<(Timestamp, i32), &'static str> {
    let milliseconds = if number.abs() >= MILLISECONDS_FROM { number } else { number * 1000.0 };
    let time = Timestamp::from_millisecond(milliseconds.round() as i64).ok();
    time.filter(|_| number.is_finite()).map(|time| (time, 0)).ok_or(EXPECTED)
}

/// A time as a field holds it.
pub fn seconds(time: Timestamp) -> f64 {
    time.as_millisecond() as f64 / 1000.0
}
