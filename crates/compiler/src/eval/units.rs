//! Writes numbers in the unit that suits their size.

use pixplan_plan::Operator;

use super::evaluator::Evaluator;
use super::format::Digits;
use crate::value::{Estimate, Growth, Scalar, Text};

impl Evaluator<'_> {
    /// `512 B`, `1.5 KiB`, `20 MiB`.
    pub(super) fn byte_size(&self, count: &Scalar) -> Text {
        self.scaled(count, 1024.0, &[" B", " KiB", " MiB", " GiB", " TiB"], true)
    }

    /// `950 `, `1.2 k`, `35 M`, for a unit to follow.
    pub(super) fn si_prefixed(&self, number: &Scalar) -> Text {
        self.scaled(number, 1000.0, &[" ", " k", " M", " G", " T"], false)
    }

    fn scaled(&self, number: &Scalar, base: f64, units: &[&str], counts: bool) -> Text {
        let size = number.unary(Operator::Abs);
        // A unit takes over where the one before would round to four digits.
        let steps =
            (0..units.len() as i32 - 1).map(|power| size.at_least(999.5 * base.powi(power)));
        let steps: Vec<_> = steps.collect();
        let unit = steps.iter().fold(Scalar::from(0), |unit, step| unit + step).shared();
        let divisor = steps
            .iter()
            .zip(1..)
            .fold(Scalar::from(1), |smaller, (step, power)| step.select(base.powi(power), smaller));
        let scaled = (number / divisor).shared();
        let small = scaled.unary(Operator::Abs).less(9.95).and(unit.at_least(i32::from(counts)));
        let [short, long] =
            [0, 1].map(|decimals| self.digits(&scaled, Digits::fixed(decimals), true));
        let digits = Text::select(&small.holds(), &long, &short);
        let unit =
            Text::word(unit.otherwise(0), units.iter().map(|unit| unit.to_string()).collect());
        digits.join(&unit)
    }

    /// The two largest units: `3d 4h`, `4h 12m`, `12m 5s`, `5s`.
    pub(super) fn duration(&self, seconds: &Scalar) -> Text {
        let total = seconds.unary(Operator::Abs).unary(Operator::Floor).shared();
        let count = |scalar: Scalar, unit: &str| {
            self.digits(&scalar, Digits::fixed(0), true).join(&Text::fixed(unit))
        };
        let pair = |(large, first): (i32, &str), (small, second): (i32, &str)| {
            let rest = (total.modulo(large) / small).unary(Operator::Floor);
            count((&total / large).unary(Operator::Floor), first).join(&count(rest, second))
        };
        let mut text = Text::select(
            &total.is_missing(),
            &Text::fixed(&self.placeholder),
            &count(total.clone(), "s"),
        );
        for (large, small) in
            [((60, "m "), (1, "s")), ((3600, "h "), (60, "m")), ((86_400, "d "), (3600, "h"))]
        {
            text = Text::select(&total.at_least(large.0).holds(), &pair(large, small), &text);
        }
        let sign = Text::select(&seconds.less(0).holds(), &Text::fixed("-"), &Text::fixed(""));
        let text = sign.join(&text);
        match text.constant() {
            Some(_) => text,
            None => resampled(&text, "00m 00s"),
        }
    }
}

/// `text`, known to look like `sample`.
fn resampled(text: &Text, sample: &str) -> Text {
    let estimate =
        Estimate::like(sample.into(), &String::from_iter(&text.estimate.chars), 1, Growth::Rarely);
    let code = text.writer();
    Text::written(code, estimate)
}
