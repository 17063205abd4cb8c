//! Reads the items of lists.

use std::collections::BTreeMap;
use std::rc::Rc;

use pixplan_plan::Operator;
use pixplan_plan::compute::arithmetic::to_index;
use pixplan_plan::model::Op;

use super::code::Code;
use super::fields::Fields;
use super::scalar::Scalar;
use super::text::Text;
use super::typed::{List, Value};

impl List {
    /// The most items that it can have.
    pub fn capacity(&self) -> usize {
        match self {
            Self::Written(items) => items.len(),
            Self::Held { capacity, .. } => (*capacity).into(),
        }
    }

    /// Every item that it can have, if they are numbers.
    pub fn scalars(&self) -> impl Iterator<Item = Scalar> {
        (0..self.capacity()).filter_map(|index| self.item(&(index as f64).into()).scalar())
    }

    pub fn length(&self) -> Scalar {
        match self {
            Self::Written(items) => (items.len() as f64).into(),
            Self::Held { item, capacity, fields } => {
                length(item, fields).present().counting(0.0, (*capacity).into())
            }
        }
    }

    /// The item at `index`, which is missing if there is none.
    pub fn item(&self, index: &Scalar) -> Value {
        match self {
            Self::Written(items) => match index.constant() {
                Some(index) => items.get(to_index(index)).cloned().unwrap_or(Value::Missing),
                None => pick(items, index),
            },
            Self::Held { item, fields, .. } => read(item, index, fields),
        }
    }

    /// An item that shows the type of all.
    pub fn sample(&self) -> Value {
        match self {
            Self::Written(items) => {
                let typed = items.iter().find(|item| !matches!(item, Value::Missing));
                typed.cloned().unwrap_or(Value::Missing)
            }
            Self::Held { item, .. } => Value::clone(item),
        }
    }

    /// The list of one member of each item, if the items are records that have it.
    pub fn member(&self, name: &str) -> Option<Self> {
        let member = |item: &Value| match item {
            Value::Record(members) => members.get(name).cloned(),
            _ => None,
        };
        Some(match self {
            Self::Written(items) => Self::Written(items.iter().map(member).collect::<Option<_>>()?),
            Self::Held { item, capacity, fields } => Self::Held {
                item: member(item)?.into(),
                capacity: *capacity,
                fields: fields.clone(),
            },
        })
    }

    /// The field that holds it, and a description of an item, unless the items are records.
    pub fn field(&self) -> Option<(String, &Value)> {
        match self {
            Self::Held { item, .. } => Some((item.field()?, item)),
            Self::Written(_) => None,
        }
    }
}

fn length(item: &Value, fields: &Fields) -> Scalar {
    match item {
        // The members of a record are set together, so any one of them will do.
        Value::Record(members) => members.values().next().map_or(0.into(), |m| length(m, fields)),
        _ => item.field().map_or(0.into(), |name| Scalar::live(Op::Length(name), fields)),
    }
}

fn read(item: &Value, index: &Scalar, fields: &Fields) -> Value {
    let code =
        |name| Code { fields: Some(fields.clone()), ..index.code.clone().op(Op::Item(name)) };
    match (item, item.field(), item.scalar()) {
        (Value::Record(members), ..) => {
            let member = |(name, value): (&String, _)| (name.clone(), read(value, index, fields));
            Value::Record(Rc::new(members.iter().map(member).collect()))
        }
        (Value::Text(text), Some(name), _) => {
            Value::Text(Text::held(code(name), text.estimate.clone()))
        }
        (_, Some(name), Some(Scalar { range, example, whole, .. })) => {
            item.with_scalar(Scalar { range, example, whole, ..Scalar::of(code(name)) })
        }
        _ => Value::Missing,
    }
}

/// One of `items`, by a live index.
fn pick(items: &[Value], index: &Scalar) -> Value {
    let word = |item: &Value| Some(item.text()?.constant()?.to_owned());
    if let Some(words) = items.iter().map(word).collect() {
        return Value::Text(Text::word(index.clone(), words));
    }
    if let Some(Value::Record(first)) = items.first() {
        let list = List::Written(items.into());
        let member = |name: &String| Some((name.clone(), list.member(name)?.item(index)));
        return Value::Record(Rc::new(first.keys().filter_map(member).collect::<BTreeMap<_, _>>()));
    }
    let index =
        if index.proven.whole { index.clone() } else { index.unary(Operator::Floor) }.shared();
    items.iter().enumerate().rev().fold(Value::Missing, |later, (position, item)| {
        Value::select(&index.equals(position as f64), item, &later).unwrap_or(later)
    })
}
