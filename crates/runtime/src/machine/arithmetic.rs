//! Operators on numbers. They use only the basic IEEE operations, which every machine rounds alike.

use pixplan_plan::Operator;

/// From here on, an `f64` has no fraction.
const WHOLE_FROM: f64 = (1_u64 << 52) as f64;

/// The sine of a right angle, in [`sine`]'s result.
pub const SINE_ONE: i32 = 1 << 15;

/// The sine of each whole degree of a quarter turn, and one more for interpolating at its end.
const SINES: [u16; 92] = {
    let mut table = [0; 92];
    let mut degree = 0;
    while degree < table.len() {
        let angle = degree as f64 * core::f64::consts::PI / 180.0;
        let (mut sum, mut term, mut power) = (0.0, angle, 1.0);
        while power < 20.0 {
            sum += term;
            term *= -angle * angle / ((power + 1.0) * (power + 2.0));
            power += 2.0;
        }
        table[degree] = (sum * SINE_ONE as f64 + 0.5) as u16;
        degree += 1;
    }
    table
};

/// The sine of an angle in thousandths of a degree.
pub fn sine(millidegrees: i32) -> i32 {
    let angle = millidegrees.rem_euclid(360_000) as u32;
    let in_half = angle % 180_000;
    let in_quarter = in_half.min(180_000 - in_half);
    let at = |degree: u32| SINES.get(degree as usize).map_or(0, |&sine| i32::from(sine));
    let (below, above) = (at(in_quarter / 1000), at(in_quarter / 1000 + 1));
    let sine = below + ((above - below) * (in_quarter % 1000) as i32 + 500) / 1000;
    if angle < 180_000 { sine } else { -sine }
}

pub fn is_true(value: f64) -> bool {
    value.abs() > 0.0
}

/// A position in a list. A missing or negative number gives one that no list has.
pub fn to_index(value: f64) -> usize {
    if value >= 0.0 { value as i64 as u64 } else { u64::MAX }.try_into().unwrap_or(usize::MAX)
}

pub fn to_integer(value: f64) -> Option<i64> {
    (!value.is_nan()).then(|| round(value) as i64)
}

pub fn floor(value: f64) -> f64 {
    if value.abs() < WHOLE_FROM {
        let whole = value as i64 as f64;
        if whole > value { whole - 1.0 } else { whole }
    } else {
        value
    }
}

pub fn round(value: f64) -> f64 {
    let below = floor(value.abs());
    (if value.abs() - below >= 0.5 { below + 1.0 } else { below }).copysign(value)
}

fn modulo(a: f64, b: f64) -> f64 {
    a - b * floor(a / b)
}

fn square_root(value: f64) -> f64 {
    if value <= 0.0 {
        return if value == 0.0 { 0.0 } else { f64::NAN };
    }
    // Halving the exponent is within 7%, and each step of Newton's method doubles the correct digits.
    let guess = f64::from_bits((value.to_bits() >> 1) + (1023 << 51));
    (0..5).fold(guess, |root, _| (root + value / root) * 0.5)
}

pub fn apply(operator: Operator, a: f64, b: f64, c: f64) -> f64 {
    use Operator::*;
    match operator {
        IsMissing => return a.is_nan().into(),
        Otherwise => return if a.is_nan() { b } else { a },
        Select if !a.is_nan() => return if is_true(a) { b } else { c },
        And if a == 0.0 || b == 0.0 => return 0.0,
        Or if is_true(a) || is_true(b) => return 1.0,
        _ if a.is_nan() || b.is_nan() => return f64::NAN,
        _ => {}
    }
    let result = match operator {
        Negate => -a,
        Abs => a.abs(),
        Floor => floor(a),
        Ceil => -floor(-a),
        Round => round(a),
        Sqrt => square_root(a),
        Sin => {
            let sine = sine(round(modulo(a, 360.0) * 1000.0) as i64 as i32);
            round(f64::from(sine * 10_000) / f64::from(SINE_ONE)) / 10_000.0
        }
        Not => (a == 0.0).into(),
        Add => a + b,
        Subtract => a - b,
        Multiply => a * b,
        Divide => a / b,
        Modulo => modulo(a, b),
        Min if a < b => a,
        Max if a > b => a,
        Min | Max => b,
        Less => (a < b).into(),
        LessOrEqual => (a <= b).into(),
        Greater => (a > b).into(),
        GreaterOrEqual => (a >= b).into(),
        Equal => (a == b).into(),
        And => 1.0,
        Or => 0.0,
        IsMissing | Otherwise | Select | TextLength | TextEqual | Contains => f64::NAN,
    };
    if result.is_finite() { result } else { f64::NAN }
}
