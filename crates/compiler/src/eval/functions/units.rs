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
        scaled(call.eval, &count.shared(), 1024.0, &[" B", " KiB", " MiB", " GiB", " TiB"], true)
    }

    /// A number with the prefix `k`, `M`, `G` or `T`, for a unit to follow.
    #[example("si(1200)" => "1.2 k")]
    fn si(&call, x: Number) -> Text {
        scaled(call.eval, &x.shared(), 1000.0, &[" ", " k", " M", " G", " T"], false)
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

/// What `counts` has no fraction in its smallest unit.
fn scaled(eval: &Evaluator, number: &Scalar, base: f64, units: &[&str], counts: bool) -> Text {
    let size = number.unary(Operator::Abs);
    let power = |exponent| (0..exponent).fold(1.0, |power, _| power * base);
    // A unit takes over where the one before would round to four digits.
    let steps = Vec::from_iter((1..units.len()).map(|unit| size.at_least(999.5 * power(unit - 1))));
    let unit = steps.iter().fold(Scalar::from(0), |unit, step| unit + step).shared();
    let divisor = (steps.iter().zip(1..))
        .fold(Scalar::from(1), |smaller, (step, unit)| step.select(power(unit), smaller));
    let scaled = (number / divisor).shared();
    let small = scaled.unary(Operator::Abs).less(9.95).and(unit.at_least(i32::from(counts)));
    let [short, long] =
        [0, 1].map(|decimals| eval.digits(&scaled, NumberFormat::fixed(decimals), true));
    let unit = Text::word(unit.otherwise(0), units.iter().map(|unit| unit.to_string()).collect());
    Text::select(&small.holds(), &long, &short).join(&unit)
}
