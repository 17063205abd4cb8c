//! Writes times and durations by `strftime` formats.

use pixplan_plan::model::Op;
use pixplan_plan::{Align, DatePart, Operator};
use pixplan_syntax::{Diagnostic, Name};

use super::evaluator::Evaluator;
use super::format::{Digits, FIGURE_SPACE};
use crate::fault::{Fault, Result};
use crate::value::{Estimate, Growth, Scalar, Text};

const MONTHS: &str =
    "January February March April May June July August September October November December";
const WEEKDAYS: &str = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";

const SHORTHANDS: &[(char, &str)] =
    &[('F', "%Y-%m-%d"), ('T', "%H:%M:%S"), ('R', "%H:%M"), ('D', "%m/%d/%y")];

/// How often the clock must be read for `part` to be right. Zones differ by quarters of an hour.
pub(super) fn step_ms(part: DatePart) -> u32 {
    match part {
        DatePart::Second => 1000,
        DatePart::Minute => 60_000,
        _ => 15 * 60_000,
    }
}

enum Piece {
    Literal(char),
    /// A letter, and the flag between it and its `%`.
    Code(char, Option<char>),
}

fn pieces(format: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut chars = format.chars().peekable();
    while let Some(c) = chars.next() {
        if c != '%' || chars.next_if_eq(&'%').is_some() {
            pieces.push(Piece::Literal(c));
            continue;
        }
        let flag = chars.next_if(|c| "-_0^".contains(*c));
        let letter = chars.next().unwrap_or(' ');
        match SHORTHANDS.iter().find(|(short, _)| *short == letter) {
            Some((_, long)) => pieces.extend(self::pieces(long)),
            None => pieces.push(Piece::Code(letter, flag)),
        }
    }
    pieces
}

fn part_of(letter: char) -> Option<DatePart> {
    Some(match letter {
        'Y' | 'y' => DatePart::Year,
        'm' | 'b' | 'B' => DatePart::Month,
        'd' | 'e' => DatePart::Day,
        'a' | 'A' | 'u' => DatePart::Weekday,
        'j' => DatePart::DayOfYear,
        'H' | 'k' | 'I' | 'l' | 'p' | 'P' => DatePart::Hour,
        'M' => DatePart::Minute,
        'S' => DatePart::Second,
        _ => return None,
    })
}

fn unknown(letter: char, spec: &Name, known: &str) -> Fault {
    let message = format!("`%{letter}` is not part of a format here");
    Diagnostic::error(spec.span, message).help(format!("the parts are {known}")).into()
}

impl Evaluator<'_> {
    /// `time` moved into a zone. If it is the clock, it is read every `step_ms`.
    pub(super) fn local_time(&self, time: &Scalar, zone: Option<u16>, step_ms: u32) -> Scalar {
        let time = match time.code.ops.as_slice() {
            [Op::Clock(_)] => Scalar::live(Op::Clock(step_ms), &self.fields),
            _ => time.clone(),
        };
        time.then(zone.map_or(Op::Local, Op::Zone), &self.fields)
    }

    pub(super) fn date_part(&self, local: &Scalar, part: DatePart) -> Scalar {
        let (low, high) = match part {
            DatePart::Year => (1970, 9999),
            DatePart::Month => (1, 12),
            DatePart::Day => (1, 31),
            DatePart::Weekday => (0, 6),
            DatePart::DayOfYear => (1, 366),
            DatePart::Hour => (0, 23),
            DatePart::Minute | DatePart::Second => (0, 59),
        };
        local.then(Op::Date(part), &self.fields).counting(low.into(), high.into())
    }

    pub(super) fn date(
        &mut self,
        time: &Scalar,
        zone: Option<u16>,
        spec: Option<&Name>,
    ) -> Result<Text> {
        let default = Name { text: "%H:%M".into(), span: Default::default() };
        let spec = spec.unwrap_or(&default);
        self.spend(spec.text.len() * 16, spec.span)?;
        if !spec.text.contains('%') {
            let error = Diagnostic::error(spec.span, "a time needs a format such as `%H:%M`");
            return Err(error.into());
        }
        let pieces = pieces(&spec.text);
        let steps = pieces.iter().filter_map(|piece| match piece {
            Piece::Code(letter, _) => part_of(*letter).map(step_ms),
            Piece::Literal(_) => None,
        });
        let local = self.local_time(time, zone, steps.min().unwrap_or(60_000));
        pieces.iter().try_fold(Text::fixed(""), |text, piece| {
            let next = match *piece {
                Piece::Literal(c) => Text::fixed(&c.to_string()),
                Piece::Code(letter, flag) => {
                    let known = "%Y %y %m %b %B %d %e %j %a %A %u %H %I %p %M %S %F %T %R %D";
                    let part = part_of(letter).ok_or_else(|| unknown(letter, spec, known))?;
                    self.date_piece(&self.date_part(&local, part), letter, flag)
                }
            };
            self.join(&text, &next, spec.span)
        })
    }

    fn date_piece(&self, value: &Scalar, letter: char, flag: Option<char>) -> Text {
        let name = |index: Scalar, names: &str, length: usize| {
            let names = names.split(' ').map(|name| name[..length.min(name.len())].to_owned());
            let upper = |name: String| if flag == Some('^') { name.to_uppercase() } else { name };
            Text::word(index, names.map(upper).collect())
        };
        let hour12 = || (value + 11).modulo(12) + 1;
        match letter {
            'a' => name(value.clone(), WEEKDAYS, 3),
            'A' => name(value.clone(), WEEKDAYS, usize::MAX),
            'b' => name(value - 1, MONTHS, 3),
            'B' => name(value - 1, MONTHS, usize::MAX),
            'p' => name(value.at_least(12), "AM PM", 2),
            'P' => name(value.at_least(12), "am pm", 2),
            'Y' => self.padded(value, 4, flag),
            'y' => self.padded(&value.modulo(100), 2, flag),
            'j' => self.padded(value, 3, flag),
            'u' => self.padded(&(value + 1), 1, flag),
            'I' => self.padded(&hour12(), 2, flag),
            'l' => self.padded(&hour12(), 2, flag.or(Some('_'))),
            'e' | 'k' => self.padded(value, 2, flag.or(Some('_'))),
            _ => self.padded(value, 2, flag),
        }
    }

    /// A whole number of at most `width` digits.
    fn padded(&self, value: &Scalar, width: u8, flag: Option<char>) -> Text {
        let zero_width = if matches!(flag, Some('-' | '_')) { 0 } else { width };
        let mut text = self.digits(value, Digits { zero_width, ..Digits::fixed(0) }, true);
        if value.is_live() {
            let growth = if value.bounds().is_some() { Growth::Never } else { Growth::Rarely };
            let estimate = Estimate::like("0".repeat(width.into()), "0123456789", 0, growth);
            text = Text::written(text.writer(), estimate);
        }
        if flag == Some('_') { text.pad(width.into(), FIGURE_SPACE, Align::End) } else { text }
    }

    /// A number of seconds on a clock face. The largest unit in the format takes all that is left.
    pub(super) fn stopwatch(&mut self, seconds: &Scalar, spec: &Name) -> Result<Text> {
        self.spend(spec.text.len() * 16, spec.span)?;
        let unit = |letter| "SMHd".find(letter).map(|at| [1, 60, 3600, 86_400][at]);
        let pieces = pieces(&spec.text);
        let units: Vec<i32> = Vec::from_iter(pieces.iter().filter_map(|piece| match piece {
            Piece::Code(letter, _) => unit(*letter),
            Piece::Literal(_) => None,
        }));
        let size = seconds.unary(Operator::Abs).shared();
        let sign = match seconds.range {
            Some((low, _)) if low >= 0.0 => Text::fixed(""),
            _ => {
                let sign =
                    Text::select(&seconds.less(0).holds(), &Text::fixed("-"), &Text::fixed(""));
                let estimate = Estimate::like(String::new(), "-", 0, Growth::Rarely);
                if seconds.is_live() { Text::written(sign.writer(), estimate) } else { sign }
            }
        };
        pieces.iter().try_fold(sign, |text, piece| {
            let next = match *piece {
                Piece::Literal(c) => Text::fixed(&c.to_string()),
                Piece::Code(letter, flag) => {
                    let unit =
                        unit(letter).ok_or_else(|| unknown(letter, spec, "%d %H %M %S %T %R"))?;
                    let larger = units.iter().filter(|other| **other > unit).min();
                    let rest = larger.map_or(size.clone(), |larger| size.modulo(*larger));
                    self.padded(&(rest / unit).unary(Operator::Floor), 2, flag)
                }
            };
            self.join(&text, &next, spec.span)
        })
    }
}
