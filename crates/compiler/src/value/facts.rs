//! Follows ranges through operators.

use pixplan_plan::Operator;
use pixplan_plan::compute::{Gives, Reach};

/// Up to here, arithmetic on whole numbers is exact.
pub const EXACT_UP_TO: f64 = (1_u64 << 52) as f64;

/// What can be said of a number before it has a value.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Its least and greatest values. Either end may be infinite.
    pub range: Option<(f64, f64)>,
    pub whole: bool,
    pub may_miss: bool,
}

impl Facts {
    pub const UNKNOWN: Self = Self { range: None, whole: false, may_miss: true };

    /// The ends of the range, within those of all numbers.
    pub fn ends(self) -> (f64, f64) {
        let (low, high) = self.range.unwrap_or((f64::MIN, f64::MAX));
        (low.max(f64::MIN), high.min(f64::MAX))
    }

    /// The greatest distance from zero.
    pub fn magnitude(self) -> f64 {
        let (low, high) = self.ends();
        high.max(-low)
    }

    /// What to expect of the result of `operator`, leaving overflow aside.
    pub fn expected(operator: Operator, operands: &[Self]) -> Self {
        let signature = operator.signature();
        let values = &operands[operands.len().saturating_sub(2)..];
        let (first, last) = (values[0], values[values.len() - 1]);
        let ends = |facts: Self| facts.range.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        let ((a, b), (c, d)) = (ends(first), ends(last));
        let whole = match signature.gives {
            Gives::Number => false,
            Gives::Whole | Gives::Bool => true,
            Gives::Same => first.whole && last.whole,
        };
        let unsafe_divisor = c != d || c == 0.0;
        let (range, can_fail) = match signature.reach {
            Reach::Unknown => (None, true),
            Reach::Between(low, high) => (Some((low, high)), false),
            Reach::Monotonic => (corners(operator, operands.iter().copied().map(ends)), false),
            Reach::Partial => (corners(operator, operands.iter().copied().map(ends)), true),
            Reach::Quotient if c <= 0.0 && d >= 0.0 => (None, true),
            Reach::Quotient => (corners(operator, [(a, b), (c, d)].into_iter()), unsafe_divisor),
            Reach::Remainder => ((c > 0.0).then(|| (0.0, d - f64::from(whole))), unsafe_divisor),
            Reach::Magnitude => (first.range.map(|_| (0.0, b.max(-a))), false),
            // Half a range is kept, since `clamp` supplies the other half next.
            Reach::Lesser => (Some((a.min(c), b.min(d))), false),
            Reach::Greater => (Some((a.max(c), b.max(d))), false),
            Reach::Either => (Some((a.min(c), b.max(d))), false),
        };
        let may_miss = match operator {
            Operator::IsMissing => false,
            Operator::Otherwise => first.may_miss && last.may_miss,
            _ => can_fail || operands.iter().any(|facts| facts.may_miss),
        };
        Self { range, whole, may_miss }
    }

    /// What is certain of the result of `operator`, given what is certain of its operands.
    pub fn proven(operator: Operator, operands: &[Self]) -> Self {
        let finite: Vec<_> =
            operands.iter().map(|o| Self { range: Some(o.ends()), ..*o }).collect();
        let mut facts = Self::expected(operator, &finite);
        if let (Reach::Remainder, [a, b]) = (operator.signature().reach, operands) {
            // A rounded quotient can leave a remainder outside its range.
            let is_small = a.magnitude().max(b.magnitude()) <= EXACT_UP_TO * b.ends().0.min(1.0);
            facts.range = match facts.whole {
                true => facts.range.filter(|_| is_small),
                false => is_small.then_some((-EXACT_UP_TO, 2.0 * EXACT_UP_TO)),
            };
        }
        // The only other way to have no range is to overflow.
        facts.may_miss |= facts.range.is_none();
        facts
    }
}

/// The least and the greatest result for the ends of `ranges`, unless one is missing.
fn corners(
    operator: Operator,
    ranges: impl Iterator<Item = (f64, f64)> + Clone,
) -> Option<(f64, f64)> {
    let none = (f64::INFINITY, f64::NEG_INFINITY);
    (0..1 << operator.operands()).try_fold(none, |(least, greatest), corner| {
        let mut operands = [0.0; 3];
        for (index, (low, high)) in ranges.clone().enumerate() {
            operands[index] = if corner >> index & 1 == 0 { low } else { high };
        }
        let result = operator.apply(operands, |_| None);
        (!result.is_nan()).then(|| (least.min(result), greatest.max(result)))
    })
}
