//! The items of a menu.

use pixplan_plan::model::Action;
use pixplan_syntax::{Diagnostic, Expr, Node, Span};

use super::cursor::Cursor;
use crate::context::Context;
use crate::env::Env;
use crate::eval::mismatch;
use crate::expand::is_constant;
use crate::fault::{Result, advise};
use crate::props::{Props, Vocabulary};
use crate::value::{Term, Text, Value};
use crate::widgets::meter::declared_range;

const ITEM: Vocabulary =
    Vocabulary { groups: &[&["value", "icon", "edit", "step", "min", "max", "range"]], args: 1 };

pub struct Entry {
    pub icon: Option<Text>,
    pub label: Text,
    pub value: Option<Text>,
    /// Whether the conditions around it hold.
    pub shown: Term,
    /// How many entries show before it.
    pub position: Term,
    /// What `select` does.
    pub actions: Vec<Action>,
    /// What `previous` and `next` do while it is being edited.
    pub edit: Option<[Action; 2]>,
    pub span: Span,
}

impl Entry {
    fn new(label: Text, span: Span) -> Self {
        Self {
            icon: None,
            label,
            value: None,
            shown: true.into(),
            position: 0.into(),
            actions: vec![],
            edit: None,
            span,
        }
    }
}

/// The entry for the `item` of a list, from the expressions for its icon, label and value.
pub fn from_item<'a>(
    cx: &mut Context<'a>,
    parts: &[Option<Expr>; 3],
    env: &Env<'a>,
    span: Span,
) -> Result<Entry> {
    let [icon, label, value] = parts;
    let label = match (label, cx.lookup("item", span, env)?) {
        (Some(label), _) => cx.shown(label, env)?,
        (None, Value::Record(members)) => {
            let example = members.keys().next().map_or("name", String::as_str);
            return advise(
                span,
                "the items of this list are records",
                format!("say what to show, as in `label=item.{example}`"),
            );
        }
        (None, item) => cx.format(&item, None, span, env)?,
    };
    let icon = icon.as_ref().map(|icon| cx.icon(icon, env)).transpose()?;
    let value = value.as_ref().map(|value| cx.shown(value, env)).transpose()?;
    Ok(Entry { icon, value, ..Entry::new(label, span) })
}

/// The actions in a block, which may stand in an `on select` block of their own.
pub fn actions<'a>(cx: &mut Context<'a>, node: &'a Node, env: &Env<'a>) -> Vec<Action> {
    match node.children() {
        [on] if on.name.text == "on" && on.args.first().and_then(Expr::name) == Some("select") => {
            on.check_shape(1, &[], true, cx.diagnostics);
            cx.actions(on.children(), env)
        }
        nodes => cx.actions(nodes, env),
    }
}

/// The entries of a block of `item` statements, with any `if` and `for` among them.
pub fn written<'a>(
    cx: &mut Context<'a>,
    nodes: &'a [Node],
    env: &Env<'a>,
    cursor: &Cursor,
) -> Vec<Entry> {
    let mut entries = Vec::new();
    gather(cx, nodes, &Env { shown: true.into(), ..env.clone() }, cursor, &mut entries);
    entries
}

fn gather<'a>(
    cx: &mut Context<'a>,
    nodes: &'a [Node],
    env: &Env<'a>,
    cursor: &Cursor,
    out: &mut Vec<Entry>,
) {
    let env = cx.with_constants(nodes, env);
    for node in nodes.iter().filter(|node| !is_constant(node)) {
        cx.attempt(|cx| {
            let env = &cx.enter(node, &env)?;
            match node.name.text.as_str() {
                "if" => {
                    for (shown, body) in cx.arms(node, env) {
                        gather(
                            cx,
                            body,
                            &Env { shown: env.shown.and(shown), ..env.clone() },
                            cursor,
                            out,
                        );
                    }
                }
                "for" => {
                    cx.turns(node, env, |cx, _, env| gather(cx, node.children(), env, cursor, out))?
                }
                "item" => {
                    let position =
                        out.last().map_or(0.into(), |last| (&last.position + &last.shown).shared());
                    out.push(item(cx, node, env, cursor, position)?);
                }
                other => {
                    let error = Diagnostic::error(
                        node.name.span,
                        format!("a menu holds `item` lines, not `{other}`"),
                    );
                    return Err(error.help("write `item \"Name\" { show other_screen }`").into());
                }
            }
            Ok(())
        });
    }
}

fn item<'a>(
    cx: &mut Context<'a>,
    node: &'a Node,
    env: &Env<'a>,
    cursor: &Cursor,
    position: Term,
) -> Result<Entry> {
    let props = Props::new(cx, node, ITEM, env);
    let label = node.arg(0, "a label")?;
    let mut entry = Entry {
        icon: props.expr(cx, "icon", Context::icon),
        value: props.expr(cx, "value", Context::shown),
        shown: env.shown.holds(),
        position,
        actions: actions(cx, node, env),
        ..Entry::new(cx.shown(label, env)?, label.span)
    };
    if let Some(target) = props.expr(cx, "edit", Context::eval) {
        edit(cx, &props, &target, cursor, &mut entry)?;
    }
    Ok(entry)
}

/// Makes `entry` show and change the data `target`.
fn edit<'a>(
    cx: &mut Context<'a>,
    props: &Props<'a>,
    target: &Value,
    cursor: &Cursor,
    entry: &mut Entry,
) -> Result<()> {
    let span = props.span("edit");
    let mut shown = cx.format(target, None, span, &props.env)?;
    match target {
        Value::Bool(switch) => {
            shown = Text::word(switch.clone(), ["Off".into(), "On".into()].into());
            entry.actions.insert(0, cx.assignment(target, &Value::Bool(!switch.holds()), span)?);
        }
        Value::Text(text) => {
            let choices = text
                .field()
                .and_then(|field| cx.fields.text_rules(field, |rules| rules.choices.clone()));
            let Some(choices) = choices else {
                return advise(
                    span,
                    "a menu can edit text only among choices",
                    "declare them, as in `choices=[\"Auto\", \"Off\"]`",
                );
            };
            let next = (text.position(&choices) + 1).otherwise(0).modulo(choices.len() as i32);
            entry
                .actions
                .insert(0, cx.assignment(target, &Value::Text(Text::word(next, choices)), span)?);
        }
        Value::Number(number) => {
            let (low, high) = props.scale(cx);
            let usual = declared_range(number).unwrap_or((0.0, 100.0));
            let (low, high) = (low.unwrap_or(usual.0.into()), high.unwrap_or(usual.1.into()));
            let step = props.number(cx, "step").unwrap_or(1.into());
            let mut change = |value: Term| {
                cx.assignment(
                    target,
                    &Value::Number(value.otherwise(&low).clamp(&low, &high)),
                    span,
                )
            };
            entry.edit = Some([change(number - &step)?, change(number + &step)?]);
        }
        other => return Err(mismatch("a number, a bool or text with choices", other, span)),
    }
    let shown = entry.value.take().unwrap_or(shown);
    entry.value = Some(match entry.edit {
        Some(_) => {
            let editing = cursor.editing().equals(&entry.position);
            let mark = |mark: &str| Text::select(&editing, &Text::fixed(mark), &Text::fixed(""));
            mark("<").join(&shown).join(&mark(">"))
        }
        None => shown,
    });
    Ok(())
}
