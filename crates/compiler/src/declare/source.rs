//! The `from` clause of a `data` declaration, checked against the entries of `pixplan-sources`.

use pixplan_plan::model::{Setting, Source};
use pixplan_sources::{Gives, KINDS, Kind, PANEL, PROPERTIES, Pattern};
use pixplan_syntax::{Diagnostic, Expr, ExprKind, Name, PropertyDoc, Span, TextPart, ValueType};

use crate::eval::Evaluator;
use crate::fault::{Result, advise, fail};
use crate::properties::Props;
use crate::reporter::Reporter;
use crate::value::{Scalar, Value};

/// The source that a declaration asks for, if any.
pub fn read<'a>(
    eval: &mut Evaluator<'a>,
    props: &Props<'a>,
    name: &Name,
) -> Result<Option<Source>> {
    let given = PROPERTIES.iter().map(|property| property.name).filter(|key| props.has_named(key));
    let (written, args) = match (props.node.args.as_slice(), given.clone().next()) {
        ([from, kind, args @ ..], _) if from.name() == Some("from") => (kind, args),
        ([], None) => return Ok(None),
        ([], Some(key)) => {
            let help = "add one, as in `from file \"...\"`";
            return advise(props.span_named(key), format!("`{key}` needs a source"), help);
        }
        ([stray, ..], _) => {
            return advise(
                stray.span,
                "expected `from` and a source, or `key=value`",
                "write `from system.cpu` or `from file \"...\"`, for example",
            );
        }
    };
    let kind = kind(written)?;
    let words = args.iter().map(|arg| eval.string(arg, &props.scope)).collect::<Result<_>>()?;
    let arguments: Vec<String> = (kind.check)(words).map_err(|bad| {
        bad.help.into_iter().fold(Diagnostic::error(props.node.span, bad.message), Diagnostic::help)
    })?;
    if kind.name == PANEL.name {
        check_sensor(eval, &arguments[0], args[0].span)?;
    }
    if let Some(key) = given.clone().find(|key| kind.property(key).is_none()) {
        return fail(props.span_named(key), format!("`{key}` does not apply to this source"));
    }
    if props.has_named("time_path") && !props.has_named("max_age") {
        let (span, help) = (props.span_named("time_path"), "add one, as in `max_age=10min`");
        return advise(span, "`time_path` needs a `max_age`", help);
    }
    let settings =
        given.filter_map(|key| Some((key.into(), setting(eval, props, kind.property(key)?)?)));
    let properties = settings.collect();
    Ok(Some(Source { name: name.text.clone(), kind: kind.name.into(), arguments, properties }))
}

fn kind(written: &Expr) -> Result<&'static Kind> {
    let name = written.path().unwrap_or_default();
    let error =
        || Diagnostic::error(written.span, format!("{} is not a source", written.describe()));
    let found = pixplan_sources::find(if name == "clock" { "system.clock" } else { &name });
    Ok(found.ok_or_else(|| match name.as_str() {
        "stdin" | "socket" => {
            error().help("leave `from` out: standard input and `pixplan set` can set any data")
        }
        _ => error().suggest(&name, KINDS.iter().map(|kind| kind.name)),
    })?)
}

/// One layout may serve several panels, so a panel without any sensor only gets a warning.
fn check_sensor(eval: &mut Evaluator, name: &str, span: Span) -> Result<()> {
    let (sensors, panel) = (&eval.panel.sensors, &eval.panel.name);
    let message = format!("`{panel}` has no sensor `{name}`");
    if sensors.is_empty() {
        eval.reporter.report(Diagnostic::warning(span, message).help("the data stays missing"));
    } else if sensors.iter().all(|sensor| sensor.name != name) {
        let names = sensors.iter().map(|sensor| &sensor.name);
        return Err(Diagnostic::error(span, message).suggest(name, names).into());
    }
    Ok(())
}

fn setting<'a>(
    eval: &mut Evaluator<'a>,
    props: &Props<'a>,
    property: &PropertyDoc,
) -> Option<Setting> {
    props.named(eval, property.name, |eval, expr, scope| {
        Ok(match property.ty {
            ValueType::Bool => Setting::Bool(eval.switch(expr, scope)?),
            ValueType::Number => Setting::Number(eval.fixed(expr, scope)?),
            ValueType::Whole(low, high) => {
                Setting::Number(eval.whole(expr, low..=high, scope)?.into())
            }
            ValueType::Duration => Setting::Number(eval.milliseconds(expr, scope)?.into()),
            ValueType::Choice(choice) => {
                let words: Vec<_> = choice.words().into_iter().map(|word| (word, word)).collect();
                Setting::Text(eval.choice(expr, &words, scope)?.into())
            }
            ValueType::Text if property.name == "match" => {
                let pattern = eval.string(expr, scope)?;
                check_pattern(expr, &pattern)?;
                Setting::Text(pattern)
            }
            ValueType::Text | ValueType::Color | ValueType::Name(_) | ValueType::Other(_) => {
                Setting::Text(eval.string(expr, scope)?)
            }
        })
    })
}

fn check_pattern(written: &Expr, pattern: &str) -> Result<()> {
    let is_count = |part: &TextPart| matches!(part, TextPart::Hole { value, .. } if matches!(value.kind, ExprKind::Int(_)));
    if matches!(&written.kind, ExprKind::Text(parts) if parts.iter().any(is_count)) {
        let message = "these braces put a number into the pattern, and do not repeat anything";
        return advise(written.span, message, "write the pattern as a raw string: r\"[0-9]{2}\"");
    }
    Pattern::new(pattern).map(drop).or_else(|reason| fail(written.span, reason))
}

/// Gives `value` with what the kind of its source says about it.
pub fn attach(reporter: &mut Reporter, source: &Source, value: Value, type_span: Span) -> Value {
    let gives = pixplan_sources::find(&source.kind).map_or(Gives::Anything, |kind| kind.gives);
    let wanted = match (gives, &value) {
        (Gives::Anything, _)
        | (Gives::Number | Gives::Percentage, Value::Number(_))
        | (Gives::Text, Value::Text(_))
        | (Gives::Time, Value::Time(..)) => None,
        (Gives::Number | Gives::Percentage, _) => Some("number"),
        (Gives::Text, _) => Some("text"),
        (Gives::Time, _) => Some("time"),
    };
    if let Some(wanted) = wanted {
        let message = format!("`{}` has the type `{wanted}`", source.kind);
        reporter.report(Diagnostic::error(type_span, message));
    }
    let is_scaled = source.number("scale").is_some();
    if is_scaled && matches!(value, Value::Text(_) | Value::Bool(_)) {
        let message = format!("`scale` does not apply to {}", value.describe());
        reporter.report(Diagnostic::error(type_span, message));
    }
    match value {
        Value::Number(scalar)
            if gives == Gives::Percentage && !is_scaled && scalar.range.is_none() =>
        {
            Value::Number(Scalar { range: Some((0.0, 100.0)), ..scalar })
        }
        value => value,
    }
}
