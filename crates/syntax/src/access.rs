//! Reads literals of a wanted type out of expressions.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::{Diagnostic, Dimension, Expr, ExprKind, TextPart};

impl Expr {
    /// The word, if this is a single name.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The dotted text, if this is a name or a path such as `system.cpu`.
    pub fn path(&self) -> Option<String> {
        match &self.kind {
            ExprKind::Name(name) => Some(name.clone()),
            ExprKind::Field(base, field) => Some(format!("{}.{}", base.path()?, field.text)),
            _ => None,
        }
    }

    /// The error "expected `what`, found ...".
    pub fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.span, format!("expected {what}, found {}", self.describe()))
    }

    /// What this is, in words.
    pub fn describe(&self) -> String {
        match &self.kind {
            ExprKind::Bool(value) => format!("`{value}`"),
            ExprKind::Int(value) => format!("the number {value}"),
            ExprKind::Decimal(value) => format!("the number {value:?}"),
            ExprKind::Quantity(value, unit) => format!("`{value}{}`", unit.symbol()),
            ExprKind::Size(width, height) => format!("the size {width}x{height}"),
            ExprKind::Color(_) => "a colour".into(),
            ExprKind::Text(_) => "a string".into(),
            ExprKind::List(_) => "a list".into(),
            ExprKind::Record(_) => "a record".into(),
            ExprKind::Range(..) => "a range".into(),
            _ => self.path().map_or("an expression".into(), |path| format!("`{path}`")),
        }
    }

    /// A whole number.
    pub fn int(&self) -> Result<i64, Diagnostic> {
        match self.kind {
            ExprKind::Int(value) => Ok(value),
            _ => Err(self.expected("a whole number")),
        }
    }

    /// A whole number within `range`.
    pub fn int_in<T>(&self, range: RangeInclusive<T>) -> Result<T, Diagnostic>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let value = self.int()?;
        T::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
            let (low, high) = range.into_inner();
            Diagnostic::error(self.span, format!("{value} is out of range"))
                .label(self.span, format!("must be from {low} to {high}"))
        })
    }

    /// A number without a unit.
    pub fn number(&self) -> Result<f64, Diagnostic> {
        match self.kind {
            ExprKind::Int(value) => Ok(value as f64),
            ExprKind::Decimal(value) => Ok(value),
            _ => Err(self.expected("a number")),
        }
    }

    /// `true` or `on`, `false` or `off`.
    pub fn bool(&self) -> Result<bool, Diagnostic> {
        match (&self.kind, self.name()) {
            (ExprKind::Bool(value), _) => Ok(*value),
            (_, Some("on")) => Ok(true),
            (_, Some("off")) => Ok(false),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// A string without holes.
    pub fn string(&self) -> Result<&str, Diagnostic> {
        let ExprKind::Text(parts) = &self.kind else {
            return Err(self.expected("a string in double quotes"));
        };
        match parts.as_slice() {
            [] => Ok(""),
            [TextPart::Literal(text)] => Ok(text),
            _ => Err(Diagnostic::error(self.span, "this string cannot hold `{}` values")
                .help("write `{{` and `}}` for braces, or use a raw string: r\"...\"")),
        }
    }

    /// A name, bare or in quotes.
    pub fn word(&self) -> Result<&str, Diagnostic> {
        match &self.kind {
            ExprKind::Name(name) => Ok(name),
            ExprKind::Text(_) => self.string(),
            _ => Err(self.expected("a name")),
        }
    }

    /// What `choices` pairs with this name.
    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let word = self.word().unwrap_or_default();
        let found = choices.iter().find(|(name, _)| *name == word);
        found.map(|(_, value)| value.clone()).ok_or_else(|| {
            let names = || choices.iter().map(|(name, _)| *name);
            self.expected(&crate::one_of(names())).did_you_mean(word, names())
        })
    }

    /// A width and a height.
    pub fn size(&self) -> Result<(u32, u32), Diagnostic> {
        match self.kind {
            ExprKind::Size(width, height) => Ok((width, height)),
            _ => Err(self.expected("a size such as `128x64`")),
        }
    }

    /// The ends of a range of whole numbers, in the order written.
    pub fn int_range(&self) -> Result<(i64, i64), Diagnostic> {
        match &self.kind {
            ExprKind::Range(first, last) => Ok((first.int()?, last.int()?)),
            _ => Err(self.expected("a range such as `0..63`")),
        }
    }

    /// The items of a list.
    pub fn list(&self) -> Result<&[Expr], Diagnostic> {
        match &self.kind {
            ExprKind::List(items) => Ok(items),
            _ => Err(self.expected("a list such as `[1, 2]`")),
        }
    }

    /// A quantity of `dimension`, in that dimension's counting unit. Zero needs no unit.
    pub fn quantity(&self, dimension: Dimension) -> Result<f64, Diagnostic> {
        match self.kind {
            ExprKind::Int(0) => Ok(0.0),
            ExprKind::Quantity(value, unit) if unit.measure().0 == dimension => {
                Ok(value * unit.measure().1)
            }
            _ => Err(self.expected(dimension.describe())),
        }
    }

    /// A duration.
    pub fn nanoseconds(&self) -> Result<u64, Diagnostic> {
        self.count(self.quantity(Dimension::Time)?)
    }

    /// A frequency.
    pub fn hertz(&self) -> Result<u32, Diagnostic> {
        self.count(self.quantity(Dimension::Frequency)?)
    }

    /// A voltage, which may be negative.
    pub fn millivolts(&self) -> Result<i32, Diagnostic> {
        self.count(self.quantity(Dimension::Voltage)?)
    }

    /// A number of bytes, with or without a unit.
    pub fn bytes(&self) -> Result<u64, Diagnostic> {
        match self.kind {
            ExprKind::Int(value) => self.count(value as f64),
            _ => self.count(self.quantity(Dimension::Memory)?),
        }
    }

    fn count<T: TryFrom<i128>>(&self, value: f64) -> Result<T, Diagnostic> {
        T::try_from(value.round() as i128).map_err(|_| {
            let fault = if value < 0.0 { "is too far below zero" } else { "is too large" };
            let fault =
                if value < 0.0 && T::try_from(-1).is_err() { "cannot be negative" } else { fault };
            Diagnostic::error(self.span, format!("this value {fault}"))
        })
    }
}
