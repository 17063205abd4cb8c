//! The types of options, fields and parameters.

use pixplan_syntax::{Diagnostic, Dimension, Expr, ExprKind, Node, Span, Type, TypeKind, one_of};

use super::value::renumber;
use super::{Run, Scope, Value, Words};
use crate::limits::{MAX_LIST, MAX_WORDS};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Bool,
    /// Any value.
    Any,
    Range(i64, i64),
    /// A range with a unit, or with decimals.
    Span(f64, f64, Option<Dimension>),
    /// One of some numbers.
    Among(Vec<i64>),
    Words(Words),
    /// Any number of items, or exactly so many.
    List(Option<usize>, Box<Kind>),
}

impl Kind {
    pub fn of(ty: &Type, scope: &Scope) -> Result<Self, Diagnostic> {
        match &ty.kind {
            TypeKind::Block(nodes) => enumeration(nodes, ty.span, scope),
            TypeKind::List { len, item } => {
                let len = len.as_ref().map(|len| scope.int(len, 1..=MAX_LIST)).transpose()?;
                Ok(Self::List(len, Self::of(item, scope)?.into()))
            }
            TypeKind::Value(expr) => match (&expr.kind, expr.name()) {
                (_, Some("bool")) => Ok(Self::Bool),
                (_, Some("number")) => Ok(Self::Any),
                (ExprKind::Range(..) | ExprKind::List(_), _) => Self::numbers(expr, scope),
                _ => Err(expr.expected("a type").help(
                    "types are `bool`, a range such as `0..63`, numbers such as `[1, 4]`, \
                     and words such as `{ slow=0; fast=1 }`",
                )),
            },
        }
    }

    /// A range, or a list of numbers.
    pub fn numbers(expr: &Expr, scope: &Scope) -> Result<Self, Diagnostic> {
        if let ExprKind::Range(least, most) = &expr.kind {
            return range(least, most, scope);
        }
        let numbers = scope.ints(expr, i32::MIN.into()..=u32::MAX.into())?;
        check_count(numbers.len(), expr.span, scope)?;
        Ok(Self::Among(numbers))
    }

    /// The words that have a meaning where a value of this kind is expected.
    pub fn words(&self) -> Option<&Words> {
        match self {
            Self::Words(words) => Some(words),
            Self::List(_, item) => item.words(),
            _ => None,
        }
    }

    /// The least and the greatest number on the wire, if it is a whole number there.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        let ends = |numbers: Vec<i64>| Some((*numbers.iter().min()?, *numbers.iter().max()?));
        match self {
            Self::Bool => Some((0, 1)),
            Self::Range(least, most) => Some((*least, *most)),
            Self::Among(numbers) => ends(numbers.clone()),
            Self::Words(words) => ends(words.iter().map(|(_, number)| *number).collect()),
            _ => None,
        }
    }

    /// Whether `number` stands for one of its values.
    pub fn holds(&self, number: i64) -> bool {
        match self {
            Self::Among(numbers) => numbers.contains(&number),
            Self::Words(words) => words.iter().any(|(_, known)| *known == number),
            _ => self.bounds().is_some_and(|(least, most)| (least..=most).contains(&number)),
        }
    }

    /// Every value, if they are a few words or numbers.
    pub fn choices(&self) -> Vec<String> {
        match self {
            Self::Bool => vec!["false".into(), "true".into()],
            Self::Among(numbers) => numbers.iter().map(i64::to_string).collect(),
            Self::Words(words) => words.iter().map(|(word, _)| word.clone()).collect(),
            _ => Vec::new(),
        }
    }

    /// What it takes, for lists of options.
    pub fn summary(&self) -> String {
        match self {
            Self::Any => "number".into(),
            Self::Range(least, most) => format!("{least}..{most}"),
            Self::Span(least, most, unit) => {
                format!("{}..{}", amount(*least, *unit), amount(*most, *unit))
            }
            Self::List(Some(len), item) => format!("list {len} of {}", item.summary()),
            Self::List(None, item) => format!("list of {}", item.summary()),
            _ => self.choices().join("|"),
        }
    }

    /// What it takes, to follow "must be".
    pub fn requirement(&self) -> String {
        match self {
            Self::Any => "a number".into(),
            Self::Range(..) | Self::Span(..) => {
                format!("from {}", self.summary().replace("..", " to "))
            }
            Self::List(..) => format!("a {}", self.summary()),
            _ => one_of(self.choices()),
        }
    }

    /// Works out `expr` as the value of `name`. A live number passes, to be proven later.
    pub fn read(&self, name: &str, expr: &Expr, scope: &Scope) -> Result<Value, Diagnostic> {
        self.admit(name, &scope.eval_among(expr, self.words())?, expr.span)
    }

    pub fn admit(&self, name: &str, value: &Value, span: Span) -> Result<Value, Diagnostic> {
        let number = value.int().filter(|number| self.holds(*number));
        let admitted = match (self, value) {
            (Self::Any, _) => Some(value.clone()),
            (Self::List(len, kind), _) => {
                let items = value.items().iter().map(|item| kind.admit(name, item, span));
                let items = items.collect::<Result<Vec<_>, _>>()?;
                len.is_none_or(|len| len == items.len()).then(|| Value::List(items.into()))
            }
            (Self::Words(words), Value::Word(..) | Value::Text(_)) => translate(value, words),
            (Self::Span(least, most, unit), _) => match value {
                Value::Measure(amount, found) => (Some(*found) == *unit).then_some(*amount),
                _ => value.real().filter(|number| unit.is_none() || *number == 0.0),
            }
            .filter(|number| (*least..=*most).contains(number))
            .map(|number| amount(number, *unit)),
            _ if value.is_live() => Some(value.clone()),
            (Self::Bool, _) => number.map(|number| Value::Bool(number == 1)),
            (Self::Words(words), _) => words
                .iter()
                .position(|(_, known)| Some(*known) == number)
                .map(|position| Value::Word(words.clone(), Run::Int(position as i32))),
            (_, Value::Bool(_)) if !self.holds(0) || self.holds(2) => None,
            _ => number.map(Value::Int),
        };
        admitted.ok_or_else(|| {
            let message = match (self, value) {
                (Self::Range(..), Value::Int(_)) | (Self::Span(..), Value::Measure(..)) => {
                    format!("{value} is out of range for `{name}`")
                }
                _ if value.is_live() => format!("`{name}` cannot take every value of this"),
                _ => format!("`{name}` cannot be `{value}`"),
            };
            let whole = matches!((self, value), (Self::Range(..), Value::Real(_)));
            let whole = if whole { "a whole number " } else { "" };
            let label = format!("must be {whole}{}", self.requirement());
            Diagnostic::error(span, message).label(span, label)
        })
    }
}

fn amount(number: f64, unit: Option<Dimension>) -> Value {
    unit.map_or(Value::Real(number), |unit| Value::Measure(number, unit))
}

/// The word of `words` that is spelled like `value`.
fn translate(value: &Value, words: &Words) -> Option<Value> {
    let find = |word: &str| words.iter().position(|(known, _)| known == word).map(|at| at as i32);
    let position = match value {
        Value::Word(own, position) if value.is_live() => {
            renumber(position, own.iter().map(|(word, _)| find(word)).collect::<Option<_>>()?)
        }
        _ => Run::Int(find(value.spelling()?)?),
    };
    Some(Value::Word(words.clone(), position))
}

fn range(least: &Expr, most: &Expr, scope: &Scope) -> Result<Kind, Diagnostic> {
    let span = least.span.to(most.span);
    let ends = [scope.eval(least)?, scope.eval(most)?];
    if let [Value::Int(a), Value::Int(b)] = ends {
        return Ok(Kind::Range(a.min(b), a.max(b)));
    }
    let [a, b] = ends.map(|end| match end {
        Value::Measure(amount, dimension) => Some((amount, Some(dimension))),
        _ => Some((end.real()?, None)),
    });
    match a.zip(b) {
        Some(((a, first), (b, second))) if first == second || (a == 0.0 && first.is_none()) => {
            Ok(Kind::Span(a.min(b), a.max(b), second))
        }
        _ => Err(Diagnostic::error(span, "the ends of a range must be numbers with like units")),
    }
}

fn check_count(count: usize, span: Span, scope: &Scope) -> Result<(), Diagnostic> {
    if !(1..=MAX_WORDS).contains(&count) {
        return Err(Diagnostic::error(span, format!("a type has from 1 to {MAX_WORDS} values")));
    }
    scope.env.spend(count, span)
}

fn enumeration(nodes: &[Node], span: Span, scope: &Scope) -> Result<Kind, Diagnostic> {
    check_count(nodes.len(), span, scope)?;
    let mut words: Vec<(String, i64)> = Vec::new();
    for node in nodes {
        let name = &node.name.text;
        let is_plain = node.args.is_empty() && node.props.is_empty() && node.decls.is_empty();
        if !is_plain || node.literal.is_some() || node.ty.is_some() || node.block.is_some() {
            return Err(Diagnostic::error(node.span, "expected `word` or `word=number`")
                .help("words start with a letter, and `;` or a new line separates them"));
        }
        if words.iter().any(|(word, _)| word == name) {
            return Err(Diagnostic::error(node.name.span, format!("`{name}` is given twice")));
        }
        let number = match &node.value {
            Some(expr) => scope.int(expr, 0..=i64::from(i32::MAX))?,
            None => words.last().map_or(0, |(_, number)| number + 1),
        };
        words.push((name.clone(), number));
    }
    Ok(Kind::Words(words.into()))
}
