//! What an expression is worth.

use std::fmt;
use std::rc::Rc;

use pixplan_syntax::{Diagnostic, Dimension, Span};

use super::Run;

/// The words of an enumeration, each with the number that stands for it on the wire.
pub type Words = Rc<[(String, i64)]>;

/// The words `names`, numbered from 0.
pub fn words<'n>(names: impl IntoIterator<Item = &'n str>) -> Words {
    names.into_iter().map(String::from).zip(0..).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Real(f64),
    /// An amount in its dimension's counting unit.
    Measure(f64, Dimension),
    Size(i64, i64),
    Color([u8; 3]),
    Text(Rc<str>),
    /// Never holds another list.
    List(Rc<[Value]>),
    /// One of some words, by its position among them.
    Word(Words, Run),
    /// A whole number that is known only as the panel runs. Never a constant.
    Live(Run),
    /// A number that takes this many bits on the wire, rather than eight.
    Bits(u8, Run),
}

impl From<Run> for Value {
    fn from(run: Run) -> Self {
        match run {
            Run::Int(value) => Self::Int(value.into()),
            _ => Self::Live(run),
        }
    }
}

impl Value {
    /// The text of a string, or of a word that is fixed.
    pub fn spelling(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Word(words, Run::Int(position)) => Some(&words.get(*position as usize)?.0),
            _ => None,
        }
    }

    /// The whole number that it stands for, if that is fixed.
    pub fn int(&self) -> Option<i64> {
        match self {
            Self::Bool(value) => Some((*value).into()),
            Self::Int(value) => Some(*value),
            Self::Word(words, Run::Int(position)) => Some(words.get(*position as usize)?.1),
            _ => None,
        }
    }

    /// The number that it stands for, if that is fixed and has no unit.
    pub fn real(&self) -> Option<f64> {
        match self {
            Self::Real(value) => Some(*value),
            _ => self.int().map(|value| value as f64),
        }
    }

    pub fn is_live(&self) -> bool {
        matches!(self, Self::Live(run) | Self::Word(_, run) if !matches!(run, Run::Int(_)))
    }

    /// The whole number that it stands for, as the runtime works it out.
    pub fn run(&self, span: Span) -> Result<Run, Diagnostic> {
        match (self, self.int()) {
            // The runtime keeps the low 32 bits, so either reading of them is fine.
            (_, Some(value)) if (i32::MIN.into()..=u32::MAX.into()).contains(&value) => {
                Ok(Run::Int(value as i32))
            }
            (_, Some(value)) => Err(Diagnostic::error(span, format!("{value} needs over 32 bits"))),
            (Self::Live(run), _) => Ok(run.clone()),
            (Self::Word(words, position), _) => {
                Ok(renumber(position, words.iter().map(|(_, number)| *number as i32).collect()))
            }
            _ => Err(self.mismatch("a whole number", span)),
        }
    }

    /// The items of a list, or else the value alone.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// What it costs to copy or to go through.
    pub fn weight(&self) -> usize {
        match self {
            Self::List(items) => items.iter().map(Self::weight).sum(),
            Self::Live(run) | Self::Word(_, run) | Self::Bits(_, run) => terms(run),
            _ => 1,
        }
    }

    /// The error "expected `what`, found ...".
    pub fn mismatch(&self, what: &str, span: Span) -> Diagnostic {
        if self.is_live() {
            let message = format!("expected {what}, found a value that changes as the panel runs");
            return Diagnostic::error(span, message)
                .help("only whole numbers in what is sent may depend on a control or a position");
        }
        let error = Diagnostic::error(span, format!("expected {what}, found `{self}`"));
        match self {
            Self::Real(_) if what.contains("whole") => error.help("round it with `round(...)`"),
            _ => error,
        }
    }
}

/// The size of `run`. Sixteen entries of a table take about the memory of one term.
pub fn terms(run: &Run) -> usize {
    match run {
        Run::Int(_) | Run::Var(_) => 1,
        Run::Op(_, left, right) => terms(left) + terms(right),
        Run::If(condition, then, otherwise) => terms(condition) + terms(then) + terms(otherwise),
        Run::Table(index, table) => terms(index) + 1 + table.len() / 16,
    }
}

/// The entry of `table` at `position`, without the table if it changes nothing.
pub fn renumber(position: &Run, table: Vec<i32>) -> Run {
    if table.iter().copied().eq(0..table.len() as i32) {
        position.clone()
    } else {
        Run::lookup(position.clone(), table)
    }
}

/// The value as a file spells it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Measure(amount, dimension) => {
                let units: &[(f64, &str)] = match dimension {
                    Dimension::Time => {
                        &[(60e9, "min"), (1e9, "s"), (1e6, "ms"), (1e3, "us"), (1.0, "ns")]
                    }
                    Dimension::Frequency => &[(1e6, "MHz"), (1e3, "kHz"), (1.0, "Hz")],
                    Dimension::Voltage => &[(1e3, "V")],
                    _ => &[(1.0, "mA")],
                };
                let fitting = units.iter().find(|(size, _)| amount.abs() >= *size);
                let (size, symbol) = fitting.or(units.last()).unwrap_or(&(1.0, ""));
                (amount / size).fmt(f)?;
                f.write_str(symbol)
            }
            Self::Size(width, height) => write!(f, "{width}x{height}"),
            Self::Color([r, g, b]) => write!(f, "#{r:02x}{g:02x}{b:02x}"),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Bits(width, _) => write!(f, "bits(..., {width})"),
            _ => f.write_str(self.spelling().unwrap_or("...")),
        }
    }
}
