//! Numbers that may be live, with arithmetic that folds constants.

use std::ops::{Add, Div, Mul, Neg, Not, Sub};

use pixplan_plan::Operator;
use pixplan_plan::model::{Kind, Op, Param, Program};
use pixplan_plan::scene::STACK_DEPTH;

use super::{Code, Fields};

/// Longer code becomes a formula, so that nothing grows exponentially when it is repeated.
const MAX_WEIGHT: usize = 48;

/// Longer code becomes a formula once it has a name, since it is then likely to be repeated.
const MAX_SHARED_WEIGHT: usize = 12;

/// Leaves room on the stack for two other operands, and for the marks of a format.
const MAX_DEPTH: usize = STACK_DEPTH - 6;

/// Code that leaves one number.
#[derive(Clone, Debug)]
pub struct Scalar {
    pub code: Code,
    /// The values to expect. It sizes boxes and scales, but nothing enforces it.
    pub range: Option<(f64, f64)>,
    /// A value that it takes, where there is no range to go by.
    pub example: Option<f64>,
    /// Whether to expect whole numbers.
    pub whole: bool,
    /// Whether it can be missing.
    pub may_miss: bool,
}

impl Scalar {
    pub fn missing() -> Self {
        Self::of(Code::constant(Op::Missing))
    }

    /// The number that `op` pushes.
    pub fn live(op: Op, fields: &Fields) -> Self {
        Self::of(Code::live(op, fields))
    }

    /// The number that `code` leaves, about which nothing is known.
    pub fn of(code: Code) -> Self {
        Self { code, range: None, example: None, whole: false, may_miss: true }.within(MAX_WEIGHT)
    }

    /// The same, known to be a whole number from `low` to `high`.
    #[must_use]
    pub fn counting(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), whole: true, ..self }
    }

    /// The same, known never to be missing.
    #[must_use]
    pub fn present(self) -> Self {
        Self { may_miss: false, ..self }
    }

    pub fn constant(&self) -> Option<f64> {
        match self.code.ops.as_slice() {
            [Op::Number(number)] => Some(*number),
            _ => None,
        }
    }

    pub fn is_live(&self) -> bool {
        self.code.fields.is_some()
    }

    pub fn is_true(&self) -> bool {
        self.constant().is_some_and(|number| number != 0.0)
    }

    /// Whether it is false or missing for good.
    pub fn is_false(&self) -> bool {
        !self.is_live() && !self.is_true()
    }

    fn is_always_missing(&self) -> bool {
        self.code.ops == [Op::Missing]
    }

    pub fn field(&self) -> Option<&str> {
        self.code.field()
    }

    pub fn program(&self) -> Program {
        self.code.program()
    }

    pub fn param(&self) -> Param {
        match self.constant() {
            Some(number) => Param::Fixed(number.round() as i64),
            None => Param::Live(self.program()),
        }
    }

    /// The same, made cheap to repeat.
    #[must_use]
    pub fn shared(self) -> Self {
        // A formula would keep its timer running on every screen.
        if self.is_timed() { self } else { self.within(MAX_SHARED_WEIGHT) }
    }

    /// Whether reading it asks the runtime to wake.
    pub fn is_timed(&self) -> bool {
        self.code.ops.iter().any(|op| matches!(op, Op::Clock(_) | Op::Timer(..)))
    }

    fn within(mut self, max_weight: usize) -> Self {
        if (self.code.weight() > max_weight || self.code.depth > MAX_DEPTH)
            && let Some(fields) = self.code.fields.take()
        {
            let name = fields.formula(Kind::Number, self.code.ops);
            self.code = Code::live(Op::Field(name), &fields);
        }
        self
    }

    /// The result of an operation that pops one value and pushes a number.
    #[must_use]
    pub fn then(&self, op: Op, fields: &Fields) -> Self {
        Self::of(Code { fields: Some(fields.clone()), ..self.code.clone().op(op) })
    }

    /// Applies an operator that takes one number.
    #[must_use]
    pub fn unary(&self, operator: Operator) -> Self {
        if self.is_always_missing() {
            return Self::missing();
        }
        if let Some(number) = self.constant() {
            return fold(operator, number, 0.0).into();
        }
        let ends = |(low, high)| ordered(fold(operator, low, 0.0), fold(operator, high, 0.0));
        let (range, whole) = match operator {
            Operator::Abs => (self.range.map(|(low, high)| (0.0, high.max(-low))), self.whole),
            Operator::Sin => (Some((-1.0, 1.0)), false),
            Operator::Not => (Some((0.0, 1.0)), true),
            Operator::Negate => (self.range.and_then(ends), self.whole),
            _ => (self.range.and_then(ends), operator != Operator::Sqrt),
        };
        let may_miss = self.may_miss || operator == Operator::Sqrt;
        Self { range, whole, may_miss, ..Self::of(self.code.clone().op(Op::Apply(operator))) }
    }

    /// Applies an operator that takes two numbers.
    #[must_use]
    pub fn binary(&self, operator: Operator, right: impl Into<Self>) -> Self {
        let right = right.into();
        if let Some(simple) = self.simplified(operator, &right) {
            return simple;
        }
        let code = self.code.clone().then(1, &right.code).op(Op::Apply(operator));
        let divisor_is_safe = right.constant().is_some_and(|number| number != 0.0);
        let may_miss = match operator {
            Operator::Otherwise => right.may_miss,
            Operator::Divide | Operator::Modulo => self.may_miss || !divisor_is_safe,
            _ => self.may_miss || right.may_miss,
        };
        let whole = self.whole && right.whole && operator != Operator::Divide;
        let example = self.example.zip(right.example).map(|(a, b)| fold(operator, a, b));
        Self {
            range: self.range_after(operator, &right),
            example,
            whole,
            may_miss,
            ..Self::of(code)
        }
    }

    fn simplified(&self, operator: Operator, right: &Self) -> Option<Self> {
        use Operator::{Add, And, Divide, Multiply, Or, Otherwise, Subtract};
        Some(match (operator, self.constant(), right.constant()) {
            (Otherwise, ..) if self.is_always_missing() => right.clone(),
            (Otherwise, ..) if !self.may_miss || right.is_always_missing() => self.clone(),
            (_, Some(a), Some(b)) => fold(operator, a, b).into(),
            (And, Some(0.0), _) | (And, _, Some(0.0)) => false.into(),
            (Or, Some(1.0), _) | (Or, _, Some(1.0)) => true.into(),
            (Add | Or, Some(0.0), _) | (Multiply | And, Some(1.0), _) => right.clone(),
            (Add | Subtract | Or, _, Some(0.0)) | (Multiply | Divide | And, _, Some(1.0)) => {
                self.clone()
            }
            _ if !self.is_live() && !right.is_live() => Self::missing(),
            _ => return None,
        })
    }

    fn range_after(&self, operator: Operator, right: &Self) -> Option<(f64, f64)> {
        const ANY: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
        let ((a, b), (c, d)) = (self.range.unwrap_or(ANY), right.range.unwrap_or(ANY));
        match operator {
            // Half a range is kept, since `clamp` supplies the other half next.
            Operator::Min => Some((a.min(c), b.min(d))),
            Operator::Max => Some((a.max(c), b.max(d))),
            Operator::Otherwise => Some((a.min(c), b.max(d))),
            Operator::Modulo if c > 0.0 => Some((0.0, d - f64::from(self.whole && right.whole))),
            Operator::Divide if c <= 0.0 && d >= 0.0 => None,
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide => {
                let first = ordered(fold(operator, a, c), fold(operator, a, d))?;
                let second = ordered(fold(operator, b, c), fold(operator, b, d))?;
                Some((first.0.min(second.0), first.1.max(second.1)))
            }
            _ => None,
        }
    }

    /// The expected range, if it has both ends.
    pub fn bounds(&self) -> Option<(f64, f64)> {
        self.range.filter(|(low, high)| low.is_finite() && high.is_finite())
    }

    /// `yes` if this is true, `no` if it is false, and missing if it is missing.
    #[must_use]
    pub fn select(&self, yes: impl Into<Self>, no: impl Into<Self>) -> Self {
        let (yes, no) = (yes.into(), no.into());
        if !self.is_live() {
            return self.constant().map_or(Self::missing(), |n| if n == 0.0 { no } else { yes });
        }
        if !self.may_miss && yes.code.ops == no.code.ops {
            return yes;
        }
        let code = self.code.clone().then(1, &yes.code).then(2, &no.code);
        let (a, b) = match (yes.is_always_missing(), no.is_always_missing()) {
            (true, _) => (&no, &no),
            (_, true) => (&yes, &yes),
            _ => (&yes, &no),
        };
        Self {
            range: a.range_after(Operator::Otherwise, b),
            whole: a.whole && b.whole,
            may_miss: self.may_miss || yes.may_miss || no.may_miss,
            ..Self::of(code.op(Op::Apply(Operator::Select)))
        }
    }

    /// `yes` if this is true, and `no` if not. Only the one that is chosen asks the runtime to
    /// wake.
    #[must_use]
    pub fn lazily(&self, yes: Self, no: impl Into<Self>) -> Self {
        let no = no.into();
        if !self.is_live() {
            return if self.is_true() { yes } else { no };
        }
        let may_miss = yes.may_miss || no.may_miss;
        Self { may_miss, ..Self::of(self.code.branch(&yes.code, &no.code)) }
    }

    #[must_use]
    pub fn is_missing(&self) -> Self {
        if !self.is_live() || !self.may_miss {
            return self.is_always_missing().into();
        }
        Self::of(self.code.clone().op(Op::Apply(Operator::IsMissing))).present()
    }

    /// Whether this is true. Never missing.
    #[must_use]
    pub fn holds(&self) -> Self {
        self.otherwise(false)
    }

    #[must_use]
    pub fn clamp(&self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.min(high).max(low)
    }
}

macro_rules! binary_methods {
    ($($method:ident = $operator:ident,)*) => {
        impl Scalar {$(
            #[must_use]
            pub fn $method(&self, right: impl Into<Self>) -> Self {
                self.binary(Operator::$operator, right)
            }
        )*}
    };
}

binary_methods! {
    min = Min,
    max = Max,
    modulo = Modulo,
    less = Less,
    at_least = GreaterOrEqual,
    equals = Equal,
    and = And,
    or = Or,
    otherwise = Otherwise,
}

macro_rules! arithmetic {
    ($($name:ident $method:ident = $operator:ident,)*) => {$(
        impl<T: Into<Scalar>> $name<T> for &Scalar {
            type Output = Scalar;
            fn $method(self, right: T) -> Scalar {
                self.binary(Operator::$operator, right)
            }
        }

        impl<T: Into<Scalar>> $name<T> for Scalar {
            type Output = Scalar;
            fn $method(self, right: T) -> Scalar {
                self.binary(Operator::$operator, right)
            }
        }
    )*};
}

arithmetic! {
    Add add = Add,
    Sub sub = Subtract,
    Mul mul = Multiply,
    Div div = Divide,
}

impl Neg for Scalar {
    type Output = Scalar;
    fn neg(self) -> Scalar {
        self.unary(Operator::Negate)
    }
}

impl Not for Scalar {
    type Output = Scalar;
    fn not(self) -> Scalar {
        self.unary(Operator::Not)
    }
}

impl From<f64> for Scalar {
    fn from(number: f64) -> Self {
        if !number.is_finite() {
            return Self::missing();
        }
        // Adding zero turns -0 into 0.
        let code = Code::constant(Op::Number(number + 0.0));
        Self {
            code,
            range: Some((number, number)),
            example: Some(number),
            whole: number.fract() == 0.0,
            may_miss: false,
        }
    }
}

impl From<i32> for Scalar {
    fn from(number: i32) -> Self {
        f64::from(number).into()
    }
}

impl From<bool> for Scalar {
    fn from(value: bool) -> Self {
        f64::from(value).into()
    }
}

impl From<&Scalar> for Scalar {
    fn from(scalar: &Scalar) -> Self {
        scalar.clone()
    }
}

fn ordered(a: f64, b: f64) -> Option<(f64, f64)> {
    (a.is_finite() && b.is_finite()).then(|| (a.min(b), a.max(b)))
}

/// What the runtime would make of an operator. An operator with one operand ignores `b`.
fn fold(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Negate => -a,
        Operator::Abs => a.abs(),
        Operator::Floor => a.floor(),
        Operator::Ceil => a.ceil(),
        Operator::Round => a.round(),
        Operator::Sqrt => a.sqrt(),
        Operator::Sin => ((a % 360.0).to_radians().sin() * 1e4).round() / 1e4,
        Operator::Not => (a == 0.0).into(),
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Modulo => a - b * (a / b).floor(),
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        Operator::Less => (a < b).into(),
        Operator::LessOrEqual => (a <= b).into(),
        Operator::Greater => (a > b).into(),
        Operator::GreaterOrEqual => (a >= b).into(),
        Operator::Equal => (a == b).into(),
        Operator::And => (a != 0.0 && b != 0.0).into(),
        Operator::Or => (a != 0.0 || b != 0.0).into(),
        _ => f64::NAN,
    }
}
