//! Turns values into text, by Rust's format specs.

use pixplan_plan::Align;
use pixplan_plan::model::Op;
use pixplan_syntax::{Diagnostic, Name, Span};

use super::evaluator::Evaluator;
use super::mismatch;
use crate::fault::{Result, advise};
use crate::scope::Scope;
use crate::value::{Estimate, Growth, Scalar, Text, Value};

/// As wide as a digit, so that a padded number keeps its place in any font.
pub const FIGURE_SPACE: char = '\u{2007}';

const MAX_WIDTH: u16 = 255;
const MAX_DECIMALS: u16 = 9;

/// The digits before the point to make room for, when nothing says how many there are.
const USUAL_DIGITS: usize = 3;

/// How a number is written.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub precision: Option<u8>,
    pub plus: bool,
    pub zero_width: u8,
    pub radix: u8,
}

impl Digits {
    pub const PLAIN: Self = Self { precision: None, plus: false, zero_width: 0, radix: 10 };

    pub const fn fixed(precision: u8) -> Self {
        Self { precision: Some(precision), ..Self::PLAIN }
    }

    /// What the runtime would write.
    fn write(self, number: f64) -> String {
        let whole = number.abs().round() as u64;
        let digits = match (self.radix, self.precision) {
            (2, _) => format!("{whole:b}"),
            (8, _) => format!("{whole:o}"),
            (16, _) => format!("{whole:x}"),
            (_, Some(precision)) => format!("{:.*}", precision.into(), number.abs()),
            _ => format!("{:.6}", number.abs()).trim_end_matches('0').trim_end_matches('.').into(),
        };
        let negative = number < 0.0 && digits.contains(|c| !matches!(c, '0' | '.'));
        let sign = if negative { "-" } else { &"+"[..self.plus.into()] };
        let width = usize::from(self.zero_width).saturating_sub(sign.len());
        format!("{sign}{digits:0>width$}")
    }

    fn estimate(self, scalar: &Scalar, sized: bool) -> Estimate {
        let decimals = if self.radix == 10 { self.precision } else { Some(0) };
        let shape = Self { precision: decimals.or(Some(u8::from(!scalar.whole))), ..self };
        let shortest = Self { precision: decimals.or(Some(0)), ..self }.write(0.0);
        let sample = match scalar.bounds() {
            Some((low, high)) if low.abs().max(high.abs()) < 1e15 => {
                [low, high].map(|end| shape.write(end)).into_iter().max_by_key(String::len)
            }
            _ if sized => None,
            _ => Some(shape.write(f64::from(self.radix).powi(USUAL_DIGITS as i32) - 1.0)),
        };
        let example = scalar
            .example
            .filter(|example| example.abs() < 1e15)
            .map(|example| self.write(example));
        let samples = [sample, example.filter(|_| scalar.bounds().is_none())].into_iter().flatten();
        let sample = samples
            .max_by_key(String::len)
            .filter(|sample| sample.len() >= shortest.len())
            .unwrap_or_else(|| shortest.clone());
        let guessed = match scalar.bounds() {
            Some(_) if decimals.is_some() || scalar.whole => 0,
            Some(_) => ".0".len(),
            None => sample.len() - shortest.len(),
        };
        let digits = &"0123456789abcdef"[..self.radix.into()];
        let point = if decimals == Some(0) { "" } else { "." };
        let chars = [digits, "-", point, if self.plus { "+" } else { "" }].concat();
        Estimate::like(sample.replace(|c| digits.contains(c), "0"), &chars, guessed, Growth::Rarely)
    }
}

/// `[[fill]align][+][#][0][width][.precision][type]`
#[derive(Default)]
struct Spec {
    fill: Option<char>,
    align: Option<Align>,
    plus: bool,
    prefixed: bool,
    zero: bool,
    width: u16,
    precision: Option<u16>,
    kind: Option<char>,
}

impl Spec {
    fn parse(text: &str) -> Option<Self> {
        let align = |c| "<^>".find(c).map(|at| [Align::Start, Align::Center, Align::End][at]);
        let (mut spec, mut chars) = (Self::default(), text.chars());
        let mut rest = text;
        let first = chars.next();
        if let Some(side) = chars.next().and_then(align) {
            (spec.fill, spec.align, rest) = (first, Some(side), chars.as_str());
        } else if let Some(side) = first.and_then(align) {
            (spec.align, rest) = (Some(side), &text[1..]);
        }
        let mut take = |flag| rest.strip_prefix(flag).map(|after| rest = after).is_some();
        (spec.plus, spec.prefixed, spec.zero) = (take('+'), take('#'), take('0'));
        let kind = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let numbers = &rest[..rest.len() - kind.len()];
        let (width, precision) =
            numbers.split_once('.').map_or((numbers, None), |(w, p)| (w, Some(p)));
        let count =
            |digits: &str| digits.parse::<u64>().ok().map(|n| n.min(u16::MAX.into()) as u16);
        spec.width = if width.is_empty() { 0 } else { count(width)? };
        if let Some(precision) = precision {
            spec.precision = Some(count(precision)?);
        }
        spec.kind = match kind {
            "" => None,
            "x" | "X" | "b" | "o" => kind.chars().next(),
            _ => return None,
        };
        Some(spec)
    }

    fn pad(&self, text: Text, fill: char, align: Align) -> Text {
        match self.width {
            0 => text,
            width => text.pad(width, self.fill.unwrap_or(fill), self.align.unwrap_or(align)),
        }
    }
}

impl<'a> Evaluator<'a> {
    /// `value` as text. It stands at `span`, and `spec` follows it after a colon.
    pub fn format(
        &mut self,
        value: &Value,
        spec: Option<&Name>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Result<Text> {
        let dated = |spec: &&Name| spec.text.contains('%') && Spec::parse(&spec.text).is_none();
        match (value, spec.filter(dated)) {
            (Value::Time(time, zone), _) => {
                return self.date(time, zone.or(scope.inherited.zone), spec);
            }
            (Value::Number(seconds), Some(spec)) => return self.stopwatch(seconds, spec),
            _ => {}
        }
        let (written, at) = spec.map_or(("", span), |spec| (&spec.text, spec.span));
        let spec = Spec::parse(written).ok_or_else(|| unreadable(written, at))?;
        if spec.width > MAX_WIDTH {
            return advise(at, "this width is too large", format!("the most is {MAX_WIDTH}"));
        }
        let text = match value {
            Value::Number(_) | Value::Percent(_) => {
                let scalar = value.scalar().unwrap_or_else(Scalar::missing);
                return self.format_number(&scalar, &spec, at);
            }
            Value::Bool(scalar) => {
                Text::word(scalar.clone(), ["false".into(), "true".into()].into())
            }
            other => {
                other.text().ok_or_else(|| mismatch("text, a number or a time", other, span))?
            }
        };
        if (spec.plus || spec.prefixed || spec.zero || spec.kind.is_some())
            && value.text().is_some()
        {
            return advise(
                at,
                "this format is for numbers",
                "text takes a width, as in `<8`, and a limit, as in `.8`",
            );
        }
        if written.is_empty() && !text.is_missing().is_true() {
            return Ok(text);
        }
        let text = text.present(&self.placeholder);
        Ok(spec.pad(spec.precision.map_or(text.clone(), |most| text.cut(most)), ' ', Align::Start))
    }

    fn format_number(&self, scalar: &Scalar, spec: &Spec, at: Span) -> Result<Text> {
        if spec.precision.is_some_and(|precision| precision > MAX_DECIMALS) {
            return advise(at, "too many decimals", format!("the most is {MAX_DECIMALS}"));
        }
        let (radix, prefix) = match spec.kind {
            Some('b') => (2, "0b"),
            Some('o') => (8, "0o"),
            Some(_) => (16, "0x"),
            None => (10, ""),
        };
        let prefix = if spec.prefixed { prefix } else { "" };
        let digits = Digits {
            precision: spec.precision.map(|precision| precision as u8),
            plus: spec.plus,
            zero_width: if spec.zero {
                (spec.width as u8).saturating_sub(prefix.len() as u8)
            } else {
                0
            },
            radix,
        };
        let mut text = self.digits(scalar, digits, spec.width > 0);
        if spec.kind == Some('X') {
            text = text.recase(true);
        }
        let text = Text::fixed(prefix).join(&text);
        Ok(if spec.zero { text } else { spec.pad(text, FIGURE_SPACE, Align::End) })
    }

    /// A number as text. If it is `sized`, something else says how much room it needs.
    pub(super) fn digits(&self, scalar: &Scalar, digits: Digits, sized: bool) -> Text {
        let Digits { precision, plus, zero_width, radix } = digits;
        if scalar.is_live() {
            let code =
                scalar.code.clone().op(Op::WriteNumber { precision, plus, zero_width, radix });
            let mut estimate = digits.estimate(scalar, sized);
            if scalar.may_miss && !sized {
                let spare =
                    self.placeholder.chars().count().saturating_sub(estimate.longest().len());
                estimate.reshape(|sample| sample + &"0".repeat(spare));
                estimate.guessed += spare;
            }
            return Text::written(code, estimate);
        }
        let absent = || format!("{:>1$}", self.placeholder, zero_width.into());
        Text::fixed(&scalar.constant().map_or_else(absent, |number| digits.write(number)))
    }
}

fn unreadable(spec: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("`{spec}` is not a format"));
    match spec.strip_suffix(['f', 'd', 's']).filter(|rest| Spec::parse(rest).is_some()) {
        Some(_) => error.help("formats are Rust's: leave out the last letter"),
        None => error.help("write a width and decimals, as in `5.1`, `<8`, `+.2` or `02`"),
    }
}
