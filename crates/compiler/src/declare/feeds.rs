//! The `from` clause of a `data` declaration.

use pixplan_plan::model::Feed;
use pixplan_plan::model::feed::{Origin, SYSTEM_FEEDS};
use pixplan_syntax::{Diagnostic, Expr, Name, PropertyDoc, Span, ValueType};

use crate::eval::Evaluator;
use crate::fault::{Result, advise, fail};
use crate::properties::types::{Milliseconds, value_types};
use crate::properties::{Props, properties};
use crate::reporter::Reporter;
use crate::value::{Scalar, Value};

pub const PROPERTIES: &[PropertyDoc] = OWN.all;

properties!(OWN: Own {
    /// How often to read its source.
    every: Milliseconds,
    /// Reads what comes as JSON, and picks one value.
    path: FixedText,
    /// Multiplies a number.
    scale: FixedNumber,
    /// When to kill a command.
    timeout: Milliseconds,
    /// The host of an MQTT broker.
    broker: FixedText,
});

value_types! {
    FixedText: String, ValueType::Text, |eval, expr, scope| eval.string(expr, scope);
    FixedNumber: f64, ValueType::Number, |eval, expr, scope| eval.fixed(expr, scope);
}

const ORIGINS: &[&str] = &["file", "command", "mqtt"];

/// The system values that are percentages.
const PERCENTAGES: &[&str] = &["cpu", "memory", "disk"];

/// The feed that a declaration asks for, if any.
pub fn read<'a>(eval: &mut Evaluator<'a>, props: &Props<'a>, name: &Name) -> Result<Option<Feed>> {
    let node = props.node;
    let (origin, args) = match node.args.as_slice() {
        [from, origin, args @ ..] if from.name() == Some("from") => (origin, args),
        [] => {
            return match PROPERTIES
                .iter()
                .map(|property| property.name)
                .find(|key| props.has_named(key))
            {
                Some(key) => advise(
                    props.span_named(key),
                    format!("`{key}` needs a source"),
                    "add one, as in `from file \"...\"`",
                ),
                None => Ok(None),
            };
        }
        [stray, ..] => {
            return advise(
                stray.span,
                "expected `from` and a source, or `key=value`",
                "write `from system.cpu` or `from file \"...\"`, for example",
            );
        }
    };
    let words =
        args.iter().map(|arg| eval.string(arg, &props.scope)).collect::<Result<Vec<_>>>()?;
    let (every_ms, path) = (props.get(eval, OWN.every), props.get(eval, OWN.path));
    let scale = props.get(eval, OWN.scale);
    let origin = self::origin(eval, props, origin, words)?;
    let fits = [
        ("timeout", matches!(origin, Origin::Command { .. })),
        ("broker", matches!(origin, Origin::Mqtt { .. })),
    ];
    if let Some((key, _)) = fits.iter().find(|(key, fits)| props.has_named(key) && !fits) {
        return fail(props.span_named(key), format!("`{key}` does not apply to this source"));
    }
    Ok(Some(Feed { name: name.text.clone(), origin, every_ms, path, scale }))
}

fn origin<'a>(
    eval: &mut Evaluator<'a>,
    props: &Props<'a>,
    origin: &Expr,
    words: Vec<String>,
) -> Result<Origin> {
    let (written, span) = (origin.path().unwrap_or_default(), props.node.span);
    let system = written.strip_prefix("system.").or((written == "clock").then_some("clock"));
    let is_known = |name: &str| SYSTEM_FEEDS.iter().any(|(known, _)| *known == name);
    match (written.as_str(), system.filter(|name| is_known(name)), words.as_slice()) {
        (_, Some(name), [] | [_]) => {
            Ok(Origin::System { name: name.into(), of: words.first().cloned() })
        }
        (_, Some(name), _) => fail(span, format!("`system.{name}` takes at most one argument")),
        ("file", _, [path]) if !path.is_empty() => Ok(Origin::File(path.clone())),
        ("file", ..) => fail(span, "`from file` needs one path, in quotes"),
        ("mqtt", _, [topic]) if !topic.is_empty() => {
            Ok(Origin::Mqtt { broker: props.get(eval, OWN.broker), topic: topic.clone() })
        }
        ("mqtt", ..) => advise(
            span,
            "`from mqtt` needs one topic, in quotes",
            "write `from mqtt \"home/temp\" broker=\"localhost\"`",
        ),
        ("command", ..) => Ok(Origin::Command {
            words: command(words, span)?,
            timeout_ms: props.get(eval, OWN.timeout),
        }),
        _ => {
            let error =
                Diagnostic::error(origin.span, format!("{} is not a source", origin.describe()));
            let names = SYSTEM_FEEDS.iter().map(|(name, _)| format!("system.{name}"));
            Err(match written.as_str() {
                "stdin" | "socket" => error
                    .help("leave `from` out: standard input and `pixplan set` can set any data"),
                _ => error
                    .suggest(&written, names.chain(ORIGINS.iter().map(|name| name.to_string()))),
            }
            .into())
        }
    }
}

/// A program and its arguments. One string alone is split at its spaces.
fn command(words: Vec<String>, span: Span) -> Result<Vec<String>> {
    match words.as_slice() {
        [line] if line.contains(['|', '&', ';', '<', '>', '$', '`', '"', '\'']) => advise(
            span,
            "no shell runs this command, so its pipes, quotes and variables would not work",
            "give each argument as a string of its own, or put the line in a script",
        ),
        [line] if !line.trim().is_empty() => {
            Ok(line.split_whitespace().map(String::from).collect())
        }
        [program, _, ..] if !program.is_empty() => Ok(words),
        _ => fail(span, "`from command` needs a program, in quotes"),
    }
}

/// `value`, with what its source says about it.
pub fn attach(reporter: &mut Reporter, feed: &Feed, value: Value, type_span: Span) -> Value {
    let system = SYSTEM_FEEDS
        .iter()
        .find(|(known, _)| matches!(&feed.origin, Origin::System { name, .. } if name == known));
    if let Some((name, wanted)) = system.filter(|(_, wanted)| !value.describe().ends_with(wanted)) {
        reporter.report(Diagnostic::error(
            type_span,
            format!("`system.{name}` has the type `{wanted}`"),
        ));
    }
    if feed.scale.is_some() && matches!(value, Value::Text(_) | Value::Bool(_)) {
        reporter.report(Diagnostic::error(
            type_span,
            format!("`scale` does not apply to {}", value.describe()),
        ));
    }
    let is_percentage =
        feed.scale.is_none() && system.is_some_and(|(name, _)| PERCENTAGES.contains(name));
    match value {
        Value::Number(scalar) if is_percentage && scalar.range.is_none() => {
            Value::Number(Scalar { range: Some((0.0, 100.0)), ..scalar })
        }
        value => value,
    }
}
