//! Reads a date and time, wherever one is written: in a layout, on a command line or in data.

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};

/// As seconds this is in the year 5138, so a larger timestamp is in milliseconds.
const MILLISECONDS_FROM: f64 = 1e11;

const EXPECTED: &str = "expected a time such as 2026-01-31T12:00:00Z, or seconds since 1970";

/// Why a date such as `03/04/2026` is refused.
pub const AMBIGUOUS_ORDER: &str = "the day or the month could come first";
/// Why a time that ends in such as `IST` is refused.
pub const AMBIGUOUS_ZONE: &str = "the short name of a zone can stand for several offsets";

/// The ways to write a date other than ISO 8601's that can mean only one thing.
const DATES: &[&str] = &[
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d/%b/%Y", "%b %d %Y",
    "%B %d %Y",
];
const TIMES: &[&str] = &["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

/// A time as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// With the seconds that its offset is ahead of UTC.
    Exact(Timestamp, i32),
    /// Without an offset: what the clocks of some zone show.
    Local(DateTime),
}

/// Reads a time that is in UTC unless it says otherwise. Also gives the seconds that its offset is
/// ahead of UTC.
pub fn parse(text: &str) -> Result<(Timestamp, i32), &'static str> {
    match read(text, None)? {
        Written::Exact(time, offset) => Ok((time, offset)),
        Written::Local(civil) => Ok((in_zone(civil, &TimeZone::UTC).ok_or(EXPECTED)?, 0)),
    }
}

/// Reads a time in a `strftime` format, or else in any of the usual spellings.
pub fn read(text: &str, format: Option<&str>) -> Result<Written, &'static str> {
    let text = text.trim();
    if let Some(format) = format {
        return by_format(text, format).ok_or(EXPECTED);
    }
    if let Some(time) = iso(text).or_else(|| compact(text)) {
        return Ok(time);
    }
    match text.parse() {
        // A year, a month or a date that does not exist, rather than a moment of 1970.
        Ok(_) if matches!(text.len(), 4 | 6 | 8) && starts_with_year(text) => Err(EXPECTED),
        Ok(number) => from_unix(number).map(|(time, offset)| Written::Exact(time, offset)),
        Err(_) => spelled(text),
    }
}

fn exact(civil: DateTime, offset: Offset) -> Option<Written> {
    Some(Written::Exact(offset.to_timestamp(civil).ok()?, offset.seconds()))
}

fn zoned(civil: DateTime, zone: &TimeZone) -> Option<Written> {
    let time = zone.to_zoned(civil).ok()?;
    Some(Written::Exact(time.timestamp(), time.offset().seconds()))
}

fn iso(text: &str) -> Option<Written> {
    let pieces = Pieces::parse(text).ok()?;
    let civil = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    if let Some(offset) = pieces.to_numeric_offset() {
        return exact(civil, offset);
    }
    match pieces.to_time_zone_with(&TimeZoneDatabase::bundled()).ok()? {
        Some(zone) => zoned(civil, &zone),
        None => Some(Written::Local(civil)),
    }
}

/// Whether it is all digits, of which the first could be a year of our time.
fn starts_with_year(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
        && ["19", "20"].iter().any(|it| text.starts_with(it))
}

/// Twelve or fourteen digits, which as milliseconds would be in 1976 or centuries away.
fn compact(text: &str) -> Option<Written> {
    let is_compact = matches!(text.len(), 12 | 14) && starts_with_year(text);
    is_compact.then(|| iso(&format!("{}T{}", &text[..8], &text[8..])))?
}

/// The formats that read a text which was refused as ambiguous.
pub fn formats_for(text: &str) -> Vec<String> {
    let text = text.trim();
    let mark = text.chars().find(|it| "/.-".contains(*it)).unwrap_or('/');
    let dates = ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%Y/%m/%d"];
    let zone = text.rsplit_once(' ').filter(|(_, word)| word.chars().all(char::is_alphabetic));
    let ends = [String::new(), format!(" {}", zone.unwrap_or_default().1)];
    let with_rest = |date: &str| {
        let date = date.replace('/', mark.encode_utf8(&mut [0; 4]));
        let times = ["%I:%M %p", "%I:%M:%S %p", "%H:%M:%S"].iter().chain(TIMES);
        let times = times.flat_map(|time| [" ", ", ", "T"].map(|gap| format!("{date}{gap}{time}")));
        let all =
            times.chain([date.clone()]).flat_map(|it| ends.each_ref().map(|end| it.clone() + end));
        Vec::from_iter(all).into_iter().find(|format| by_format(text, format).is_some())
    };
    dates.into_iter().filter_map(with_rest).collect()
}

fn by_format(text: &str, format: &str) -> Option<Written> {
    let parts = BrokenDownTime::parse(format, text).ok()?;
    if let Some(time) = parts.timestamp() {
        return Some(Written::Exact(time, 0));
    }
    let time = if parts.hour().is_some() { parts.to_time().ok()? } else { Time::midnight() };
    // `%Y` would take the `26` of `3/4/26` for a year of antiquity.
    let civil = parts.to_date().ok().filter(|date| date.year() > 999)?.to_datetime(time);
    match (parts.offset(), parts.iana_time_zone()) {
        (Some(offset), _) => exact(civil, offset),
        (None, Some(name)) => zoned(civil, &zone(name)?),
        (None, None) => Some(Written::Local(civil)),
    }
}

/// Whether a format can read a whole date, tried on one that it writes itself.
pub fn is_format(format: &str) -> bool {
    let sample = Timestamp::UNIX_EPOCH.to_zoned(TimeZone::UTC);
    jiff::fmt::strtime::format(format, &sample).is_ok_and(|text| by_format(&text, format).is_some())
}

/// A weekday, a date, a time and a zone, of which only the date must be there.
fn spelled(text: &str) -> Result<Written, &'static str> {
    let mut words = Vec::from_iter(text.split([' ', ',']).filter(|word| !word.is_empty()));
    let is_weekday =
        |word: &str| ["%a", "%A"].iter().any(|it| BrokenDownTime::parse(it, word).is_ok());
    if words.first().is_some_and(|word| is_weekday(word)) {
        words.remove(0);
    }
    // `date` and C's `ctime` put the year last.
    if words.len() > 3 && words[2].contains(':') && words[words.len() - 1].starts_with(['1', '2']) {
        words[2..].rotate_right(1);
    }
    let text = words.join(" ");
    let Some((date, rest)) =
        prefix(&text, DATES, |parts| parts.to_date().ok().filter(|it| it.year() > 999))
    else {
        let numbers = text.split([' ', 'T']).next().unwrap_or_default().split(['/', '.', '-']);
        let sizes = Vec::from_iter(numbers.map(|it| it.parse::<u16>().map_or(0, |_| it.len())));
        return Err(if matches!(sizes[..], [1 | 2, 1 | 2, 2 | 4]) {
            AMBIGUOUS_ORDER
        } else {
            EXPECTED
        });
    };
    let rest = rest.trim_start_matches([' ', 'T', ':']);
    let (time, rest) =
        prefix(rest, TIMES, |parts| parts.to_time().ok()).unwrap_or((Time::midnight(), rest));
    let (civil, rest) = (date.to_datetime(time), rest.trim());
    let numeric = ["UTC", "GMT"].iter().find_map(|name| rest.strip_prefix(name)).unwrap_or(rest);
    let is_name = |word: &str| word.chars().all(|c| c.is_ascii_alphabetic() || " ()".contains(c));
    match rest {
        "" => Some(Written::Local(civil)),
        "Z" | "UT" | "UTC" | "GMT" => exact(civil, Offset::UTC),
        _ if is_name(rest) => return Err(AMBIGUOUS_ZONE),
        // Go and JavaScript write the zone's name after its offset.
        _ => match prefix(numeric, &["%:z", "%z", "%:::z"], |parts| parts.offset()) {
            Some((offset, name)) => exact(civil, offset).filter(|_| is_name(name)),
            None => zone(rest).and_then(|zone| zoned(civil, &zone)),
        },
    }
    .ok_or(EXPECTED)
}

/// What the format that takes most of `text` reads there, and the rest.
fn prefix<'t, T>(
    text: &'t str,
    formats: &[&str],
    pick: impl Fn(BrokenDownTime) -> Option<T>,
) -> Option<(T, &'t str)> {
    let read = |format| {
        let (parts, length) = BrokenDownTime::parse_prefix(format, text).ok()?;
        Some((pick(parts)?, text.get(length..)?))
    };
    formats.iter().filter_map(read).min_by_key(|(_, rest)| rest.len())
}

/// By the bundled rules, as for `zone`, so that a plan means the same on every machine.
pub fn zone(name: &str) -> Option<TimeZone> {
    TimeZoneDatabase::bundled().get(name).ok()
}

/// When the clocks of a zone show `civil`. Of an hour that they show twice, it is the first.
pub fn in_zone(civil: DateTime, zone: &TimeZone) -> Option<Timestamp> {
    zone.to_timestamp(civil).ok()
}

/// A number of seconds since 1970, or of milliseconds if it is too large for that, with no offset.
pub fn from_unix(number: f64) -> Result<(Timestamp, i32), &'static str> {
    let milliseconds = if number.abs() >= MILLISECONDS_FROM { number } else { number * 1000.0 };
    let time = Timestamp::from_millisecond(milliseconds.round() as i64).ok();
    time.filter(|_| number.is_finite()).map(|time| (time, 0)).ok_or(EXPECTED)
}

/// A time as a field holds it.
pub fn seconds(time: Timestamp) -> f64 {
    time.as_millisecond() as f64 / 1000.0
}
