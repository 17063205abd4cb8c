//! `data`: the values that come from outside.

use std::collections::BTreeMap;
use std::rc::Rc;

use pixplan_plan::model::{Field, Kind, Literal, Op};
use pixplan_syntax::{Diagnostic, Expr, ExprKind, Name, Node, Span, Type, TypeKind};

use super::text_data::text;
use super::{check_name, feeds, twice};
use crate::context::Context;
use crate::eval::Evaluator;
use crate::eval::mismatch;
use crate::fault::{Result, advise, fail};
use crate::limits::MAX_ITEMS;
use crate::props::{Props, Vocabulary};
use crate::scope::Scope;
use crate::test_block::parse_time;
use crate::value::{Fields, List, Scalar, Text, Value};

const PROPS: &[&str] = &["stale", "range", "min", "max", "chars", "choices", "keep"];

/// The items of a list that does not say how many it holds.
const USUAL_ITEMS: usize = 16;

const MAX_PATH_PARTS: usize = 16;

/// Where a value stands in a declaration.
#[derive(Clone)]
struct Place {
    name: String,
    /// The capacity of the list that it is part of.
    list: Option<u16>,
    stale_ms: Option<u32>,
    /// Its value at the start, or one for each item of that list.
    initial: Vec<Value>,
    initial_span: Span,
}

pub fn declare<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) -> Result<&'a Name> {
    let decl =
        node.decl().map_err(|error| error.help("write `data level: number = 3`, for example"));
    let decl = decl.inspect_err(|_| poison(cx, node))?;
    let name = &decl.name;
    let value = cx.attempt(|cx| {
        check_name(&name.text, name.span, true)?;
        if name.text.split('.').count() > MAX_PATH_PARTS {
            return fail(name.span, format!("a name has at most {MAX_PATH_PARTS} parts"));
        }
        if node.block.is_some() {
            return fail(node.span, "members follow a colon, as in `data wind: { speed: number }`");
        }
        let props = Props::new(
            cx,
            node,
            Vocabulary { groups: &[PROPS, feeds::PROPS], args: usize::MAX },
            scope,
        );
        let place = Place {
            name: name.text.clone(),
            list: None,
            stale_ms: None,
            initial: vec![],
            initial_span: name.span,
        };
        let feed = cx.attempt(|cx| feeds::read(cx, &props, name)).flatten();
        let value =
            typed(cx, &decl.ty, decl.default.as_ref().or(node.value.as_ref()), &props, place)?;
        Ok(match feed {
            Some(feed) => feeds::attach(cx, feed, value, decl.ty.span),
            None => value,
        })
    });
    insert(cx, name, value.unwrap_or(Value::Broken))?;
    Ok(name)
}

/// Keeps the uses of a malformed declaration from being errors too.
fn poison(cx: &mut Context, node: &Node) {
    let bare = node.args.first().and_then(Expr::name).into_iter();
    for name in bare.chain(node.props.first().map(|prop| prop.key.text.as_str())).take(1) {
        cx.globals.entry(name.into()).or_insert((Value::Broken, node.span));
    }
}

/// Adds `value` to the globals, inside records for each part of its name.
fn insert(cx: &mut Context, name: &Name, value: Value) -> Result<()> {
    let mut parts = name.text.split('.').take(MAX_PATH_PARTS);
    let root = parts.next().unwrap_or_default();
    let empty = || Value::Record(Rc::default());
    let (slot, earlier) = cx.globals.entry(root.into()).or_insert_with(|| (empty(), name.span));
    let mut slot: &mut Value = slot;
    for part in parts {
        let Value::Record(members) = slot else { return Err(twice(name, *earlier).into()) };
        slot = Rc::make_mut(members).entry(part.into()).or_insert_with(empty);
    }
    if !matches!(slot, Value::Record(members) if members.is_empty()) {
        return Err(twice(name, *earlier).into());
    }
    *slot = value;
    Ok(())
}

/// Adds the fields of a value of type `ty`, and gives the value that reads them.
fn typed<'a>(
    cx: &mut Context<'a>,
    ty: &'a Type,
    default: Option<&Expr>,
    props: &Props<'a>,
    mut place: Place,
) -> Result<Value> {
    cx.spend(place.name.len() + place.initial.len(), ty.span)?;
    place.stale_ms = props.milliseconds(cx, "stale").or(place.stale_ms);
    if let Some(default) = default {
        if place.list.is_some() {
            return advise(
                default.span,
                "a member of a list has no value of its own",
                "give the whole list its first items",
            );
        }
        let value = match default.bool() {
            Ok(switch) => Value::Bool(switch.into()),
            Err(_)
                if default.name().is_some_and(|name| !cx.knows(name, &props.scope))
                    && props.has("choices") =>
            {
                Value::Text(Text::fixed(default.word()?))
            }
            Err(_) => cx.eval(default, &props.scope)?,
        };
        (place.initial, place.initial_span) = (vec![value], default.span);
    }
    match &ty.kind {
        TypeKind::Value(kind) => scalar(cx, kind, props, place),
        TypeKind::List { len, item } => list(cx, len.as_ref(), item, props, place),
        TypeKind::Block(members) => record(cx, members, ty.span, &props.scope, &place),
    }
}

fn list<'a>(
    cx: &mut Context<'a>,
    len: Option<&Expr>,
    item: &'a Type,
    props: &Props<'a>,
    mut place: Place,
) -> Result<Value> {
    if place.list.is_some() {
        return fail(item.span, "a list cannot hold lists");
    }
    place.initial = match place.initial.pop() {
        Some(Value::List(List::Written(items))) => items.to_vec(),
        None | Some(Value::Missing) => vec![],
        Some(other) => return Err(mismatch("a list such as `[1, 2]`", &other, place.initial_span)),
    };
    let stated = len.map(|len| cx.whole(len, 1..=MAX_ITEMS.into(), &props.scope)).transpose()?;
    let capacity = stated.map_or(place.initial.len().max(USUAL_ITEMS), |len| len as usize) as u16;
    if place.initial.len() > capacity.into() {
        return fail(
            place.initial_span,
            format!("this list has {} items, and holds only {capacity}", place.initial.len()),
        );
    }
    place.list = Some(capacity);
    if matches!(item.kind, TypeKind::Block(_)) {
        place.name += "[]";
    }
    let item = Rc::new(typed(cx, item, None, props, place)?);
    Ok(Value::List(List::Held { item, capacity, fields: cx.fields.clone() }))
}

fn record<'a>(
    cx: &mut Context<'a>,
    members: &'a [Node],
    span: Span,
    scope: &Scope<'a>,
    place: &Place,
) -> Result<Value> {
    // Members that share a line follow the first as its arguments, and its properties are theirs
    // too.
    let mut record = BTreeMap::new();
    for line in members {
        let Some(first) = &line.ty else {
            return advise(
                line.name.span,
                "this member needs a type",
                format!("write `{}: number`, for example", line.name.text),
            );
        };
        let props = Props::of_member(cx, line, Vocabulary { groups: &[PROPS], args: 0 }, scope);
        let others = line.decls.iter().map(|decl| (&decl.name, &decl.ty, decl.default.as_ref()));
        for (name, ty, default) in
            [(&line.name, first, line.value.as_ref())].into_iter().chain(others)
        {
            check_name(&name.text, name.span, false)?;
            let part = |whole: &Value| match whole {
                Value::Record(given) => {
                    Ok(given.get(&name.text).cloned().unwrap_or(Value::Missing))
                }
                Value::Missing => Ok(Value::Missing),
                other => {
                    Err(mismatch("a record such as `{ a=1; b=2 }`", other, place.initial_span))
                }
            };
            let initial = place.initial.iter().map(part).collect::<Result<_>>()?;
            let inner =
                Place { name: format!("{}.{}", place.name, name.text), initial, ..place.clone() };
            if record.insert(name.text.clone(), typed(cx, ty, default, &props, inner)?).is_some() {
                return fail(name.span, format!("`{}` is declared twice", name.text));
            }
        }
    }
    let given = place.initial.iter().flat_map(|value| match value {
        Value::Record(given) => given.keys().collect(),
        _ => vec![],
    });
    if let Some(stray) = given.into_iter().find(|name| !record.contains_key(*name)) {
        let error =
            Diagnostic::error(place.initial_span, format!("there is no member called `{stray}`"));
        return Err(error.suggest(stray, record.keys()).into());
    }
    if record.is_empty() {
        return fail(span, "a record needs at least one member");
    }
    Ok(Value::Record(Rc::new(record)))
}

fn scalar<'a>(cx: &mut Context<'a>, kind: &Expr, props: &Props<'a>, place: Place) -> Result<Value> {
    let initial = place.initial.iter().filter_map(|value| value.scalar()?.constant());
    let example = initial.max_by(|a, b| a.abs().total_cmp(&b.abs()));
    let read = Scalar { example, ..Scalar::live(Op::Field(place.name.clone()), &cx.fields) };
    let name = match &kind.kind {
        ExprKind::Call(name, args) if args.len() == 1 && name.text == "text" => "text",
        ExprKind::Range(..) => "number",
        _ => kind.name().unwrap_or_default(),
    };
    let (value, stored, takes): (_, _, &[&str]) = match name {
        "number" => {
            (Value::Number(ranged(cx, kind, props, read)?), Kind::Number, &["range", "min", "max"])
        }
        "text" => (
            Value::Text(text(cx, kind, props, &place.name)?),
            Kind::Text { bytes: 0, keep_end: false },
            &["max", "chars", "choices", "keep"],
        ),
        "bool" => (Value::Bool(read), Kind::Bool, &[]),
        "time" => (Value::Time(read, None), Kind::Time, &[]),
        _ => return Err(unknown_type(kind, name).into()),
    };
    for key in PROPS[1..].iter().filter(|key| {
        props.has(key)
            && !takes.contains(key)
            && props.node.decls.len() <= usize::from(props.node.ty.is_none())
    }) {
        cx.reporter.report(Diagnostic::error(
            props.span(key),
            format!("`{key}` does not apply to {}", value.describe()),
        ));
    }
    let initial = place
        .initial
        .iter()
        .map(|given| literal(&value, given, place.initial_span))
        .collect::<Result<Vec<_>>>()?;
    let initial = match place.list {
        Some(_) if initial.contains(&None) => {
            return fail(
                place.initial_span,
                format!("every item needs a value for `{}`", place.name),
            );
        }
        _ => initial.into_iter().flatten().collect(),
    };
    cx.fields.add(Field {
        initial,
        stale_ms: place.stale_ms,
        ..Fields::plain(&place.name, stored, place.list)
    });
    Ok(value)
}

fn unknown_type(kind: &Expr, name: &str) -> Diagnostic {
    let error = Diagnostic::error(kind.span, format!("expected a type, found {}", kind.describe()));
    match name {
        "int" | "integer" | "float" | "double" | "f32" | "f64" | "i32" | "u32" | "u8" => {
            error.help("did you mean `number`?")
        }
        "string" | "str" | "String" => error.help("did you mean `text`?"),
        "list" | "array" | "" => {
            error.help("write `list 10 of number` for a list, or `{ name: text }` for a record")
        }
        _ => error.suggest(name, ["number", "text", "bool", "time"]),
    }
}

/// `given` as the first value of a field that reads as `like`.
fn literal(like: &Value, given: &Value, span: Span) -> Result<Option<Literal>> {
    let text = given.text().and_then(|text| text.constant().map(String::from));
    Ok(Some(match (like, given, text) {
        (_, Value::Missing, _) => return Ok(None),
        (Value::Time(..), _, Some(text)) => {
            Literal::Number(parse_time(&text, span)?.0.as_second() as f64)
        }
        (Value::Text(_), _, Some(text)) => Literal::Text(text),
        (Value::Time(..), Value::Number(scalar), _) => {
            Literal::Number(Evaluator::known(scalar, span)?)
        }
        _ if !given.agrees_with(like) => return Err(mismatch(like.describe(), given, span)),
        _ => match given.scalar().filter(|scalar| !scalar.is_live()) {
            Some(scalar) => Literal::Number(Evaluator::known(&scalar, span)?),
            None => {
                return advise(
                    span,
                    "a first value cannot depend on live values",
                    "use `const` for a value that is computed from others",
                );
            }
        },
    }))
}

fn ranged<'a>(
    cx: &mut Context<'a>,
    kind: &Expr,
    props: &Props<'a>,
    read: Scalar,
) -> Result<Scalar> {
    let (mut low, mut high) = props.scale(cx);
    if let ExprKind::Range(..) = kind.kind {
        (low, high) = Some(cx.ends(kind, &props.scope)?).unzip();
    }
    let Some(high) = high else { return Ok(read) };
    let (low, high) = (
        Evaluator::known(&low.unwrap_or(0.into()), kind.span)?,
        Evaluator::known(&high, kind.span)?,
    );
    if low >= high {
        return fail(props.node.span, format!("the range {low}..{high} does not go upwards"));
    }
    let whole =
        matches!(kind.kind, ExprKind::Range(..)) && low.fract() == 0.0 && high.fract() == 0.0;
    Ok(Scalar { range: Some((low, high)), whole, ..read })
}
