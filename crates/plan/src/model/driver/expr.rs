use serde::{Deserialize, Serialize};

pub use crate::driver::Operator;

/// Arithmetic on 32-bit signed integers, worked out as the panel runs. It cannot fail.
///
/// The operators `+ - * / % & | ^ << >>` build expressions and fold constants, as in
/// `(Expr::from(Var::X) + 4) >> 4 | 0x10`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Expr {
    /// A constant.
    Int(i32),
    /// A variable.
    Var(Var),
    /// An operator and its two operands.
    Op(Operator, Box<Expr>, Box<Expr>),
    /// The second if the first is not zero, else the third.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// The entry at an index, counted from zero. An index outside the table takes the nearest end.
    Table(Box<Expr>, Vec<i32>),
}

/// What an [`Expr`] can read.
///
/// Positions are in pixels of the controller's memory, with [`Memory::origin`](super::Memory::origin)
/// added, so a page number is `Y >> 3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Var {
    /// The first column being written. Inside a [`Burst`](super::Burst), that of the next pixel.
    X,
    /// The first row being written. Inside a [`Burst`](super::Burst), that of the next pixel.
    Y,
    /// One past the last column being written.
    Right,
    /// One past the last row being written.
    Bottom,
    /// Inside a [`Burst`](super::Burst): 1 in its first transfer, 0 in those that continue it.
    First,
    /// Inside a [`Channel::coding`](super::Channel::coding): the byte to code.
    Byte,
    /// 1 if this update is full: the old picture is unknown, or a
    /// [`FullRefresh`](super::FullRefresh) is due. Every pixel then counts as changed.
    Full,
    /// How many times the keep-alive has run. Its low bit alternates.
    Beat,
    /// One of 12 notes of what the controller holds, or -1 if unknown. All become unknown before
    /// `power_on`, `wake`, `refresh` and a control that repaints.
    Slot(u8),
    /// The value of the control with this index.
    Control(u8),
}

impl Expr {
    /// `left operator right`, folded if both are constant or one changes nothing.
    pub fn op(operator: Operator, left: impl Into<Self>, right: impl Into<Self>) -> Self {
        use Operator::{Add, Div, Mul, Or, Shl, Shr, Sub, Xor};
        match (operator, left.into(), right.into()) {
            (_, Self::Int(left), Self::Int(right)) => Self::Int(operator.apply(left, right)),
            (Add | Sub | Or | Xor | Shl | Shr, same, Self::Int(0))
            | (Add | Or | Xor, Self::Int(0), same)
            | (Mul | Div, same, Self::Int(1)) => same,
            (_, left, right) => Self::Op(operator, left.into(), right.into()),
        }
    }

    /// `then` if `condition` is not zero, else `otherwise`.
    pub fn select(condition: Self, then: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        match condition {
            Self::Int(0) => otherwise.into(),
            Self::Int(_) => then.into(),
            _ => Self::If(condition.into(), then.into().into(), otherwise.into().into()),
        }
    }

    /// The entry of `table` at `index`.
    pub fn lookup(index: Self, table: Vec<i32>) -> Self {
        match index {
            Self::Int(index) => {
                Self::Int(table.get(index.max(0) as usize).or(table.last()).copied().unwrap_or(0))
            }
            _ => Self::Table(index.into(), table),
        }
    }

    /// The same with each variable for which `value` has an answer replaced, and constants folded.
    pub fn substitute(&self, value: &dyn Fn(Var) -> Option<Self>) -> Self {
        match self {
            Self::Int(_) => self.clone(),
            Self::Var(var) => value(*var).unwrap_or(Self::Var(*var)),
            Self::Op(operator, left, right) => {
                Self::op(*operator, left.substitute(value), right.substitute(value))
            }
            Self::If(condition, then, otherwise) => Self::select(
                condition.substitute(value),
                then.substitute(value),
                otherwise.substitute(value),
            ),
            Self::Table(index, table) => Self::lookup(index.substitute(value), table.clone()),
        }
    }
}

impl Default for Expr {
    fn default() -> Self {
        Self::Int(0)
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        Self::Int(value)
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident),*) => {$(
        impl<T: Into<Expr>> std::ops::$name<T> for Expr {
            type Output = Self;

            fn $method(self, right: T) -> Self {
                Self::op(Operator::$operator, self, right)
            }
        }
    )*};
}

operators!(
    Add add Add, Sub sub Sub, Mul mul Mul, Div div Div, Rem rem Rem,
    BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor, Shl shl Shl, Shr shr Shr
);
