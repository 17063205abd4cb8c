//! Functions that write a number in the unit that suits its size.

use pixplan_plan::Operator;
use pixplan_plan::compute::NumberFormat;

use super::arguments::Number;
use super::entry::functions;
use crate::eval::dates::duration_sign;
use crate::eval::evaluator::Evaluator;
use crate::value::{Scalar, Text};

functions! {
    /// A size in `B`, `KiB`, `MiB`, `GiB` or `TiB`.
    #[example("bytes(1536)" => "1.5 KiB")]
    fn bytes(&call, count: Number) -> Text {
        scaled(call.eval, &count.shared(), &BYTES)
    }

    /// A number with the prefix `k`, `M`, `G` or `T`, or below 0.1 with `m`, `µ`, `n` or `p`, for a unit to follow.
    #[example("si(1200)" => "1.2 k")]
    fn si(&call, x: Number) -> Text {
        scaled(call.eval, &x.shared(), &PREFIXES)
    }

    /// The two largest of days, hours, minutes and seconds.
    #[example("duration(273600)" => "3d 4h")]
    fn duration(&call, seconds: Number) -> Text {
        let seconds = seconds.shared();
        let total = seconds.unary(Operator::Abs).unary(Operator::Floor).shared();
        let count = |number: Scalar, unit: &str| {
            call.eval.digits(&number, NumberFormat::fixed(0), true).join(&Text::fixed(unit))
        };
        let pair = |(large, first): (i32, &str), (small, second): (i32, &str)| {
            let rest = (total.modulo(large) / small).unary(Operator::Floor);
            count((&total / large).unary(Operator::Floor), first).join(&count(rest, second))
        };
        let placeholder = Text::fixed(&call.eval.placeholder);
        let mut text = Text::select(&total.is_missing(), &placeholder, &count(total.clone(), "s"));
        for (large, small) in
            [((60, "m "), (1, "s")), ((3600, "h "), (60, "m")), ((86_400, "d "), (3600, "h"))]
        {
            text = Text::select(&total.at_least(large.0).holds(), &pair(large, small), &text);
        }
        duration_sign(&seconds).join(&text).resembling("00m 00s".into(), 1)
    }
}

/// A series of units, each `base` times the one before.
struct Units {
    base: f64,
    /// From the plain unit upwards.
    large: &'static [&'static str],
    /// From there downwards. Without any, the plain unit counts whole things.
    small: &'static [&'static str],
}

const BYTES: Units =
    Units { base: 1024.0, large: &[" B", " KiB", " MiB", " GiB", " TiB"], small: &[] };
const PREFIXES: Units =
    Units {
        base: 1000.0, large: &[" ", " k", " M", " G", " T"], small: &[" m", " µ", " n", " p"]
    };

/// A unit takes over where the one before would round to four digits.
const NEXT_UNIT_FROM: f64 = 999.5;

/// The plain unit serves down to here.
const SMALL_BELOW: f64 = 0.1;

fn scaled(eval: &Evaluator, number: &Scalar, units: &Units) -> Text {
    let size = number.unary(Operator::Abs);
    let power = |exponent| (0..exponent).fold(1.0, |power, _| power * units.base);
    let steps = (1..units.large.len()).map(|unit| size.at_least(NEXT_UNIT_FROM * power(unit - 1)));
    let steps = Vec::from_iter(steps);
    let unit = steps.iter().fold(Scalar::from(0), |unit, step| unit + step).shared();
    let divisor = (steps.iter().zip(1..))
        .fold(Scalar::from(1), |smaller, (step, unit)| step.select(power(unit), smaller));
    let mut scaled = (number / divisor).shared();
    // Whatever the range of the number, what is left of it has three digits.
    let most = NEXT_UNIT_FROM.floor();
    scaled.range = scaled.range.map(|(low, high)| (low.max(-most).min(0.0), high.min(most)));
    let has_fraction = unit.at_least(i32::from(units.small.is_empty()));
    let text = with_unit(eval, &scaled, &has_fraction, &unit.otherwise(0), units.large);
    if units.small.is_empty() || number.proven.whole {
        return text;
    }
    let steps = (1..units.small.len()).map(|unit| size.less(NEXT_UNIT_FROM / power(unit + 1)));
    let steps = Vec::from_iter(steps);
    let unit = steps.iter().fold(Scalar::from(0), |unit, step| unit + step);
    let factor = (steps.iter().zip(2..))
        .fold(Scalar::from(units.base), |larger, (step, unit)| step.select(power(unit), larger));
    let small = with_unit(eval, &(number * factor).shared(), &true.into(), &unit, units.small);
    // What would be zero in the smallest unit too is plain zero.
    let is_small = size.less(SMALL_BELOW).and(size.at_least(0.05 / power(units.small.len())));
    text.rarely(&is_small.holds(), &small)
}

/// With a decimal while it has one digit, if it `has_fraction`.
fn with_unit(
    eval: &Evaluator,
    number: &Scalar,
    has_fraction: &Scalar,
    unit: &Scalar,
    names: &[&str],
) -> Text {
    let is_short = number.unary(Operator::Abs).less(9.95).and(has_fraction);
    let whole = eval.digits(number, NumberFormat::fixed(0), true);
    let mut short = number.clone();
    short.range = short.range.map(|(low, high)| (low.max(-9.9), high.min(9.9)));
    let short = eval.digits(&short, NumberFormat::fixed(1), true);
    let unit = Text::word(unit.clone(), names.iter().map(|name| name.to_string()).collect());
    Text::select(&is_short.holds(), &short, &whole).join(&unit)
}
