//! The items of a menu.

use pixplan_plan::model::Action;
use pixplan_syntax::{Diagnostic, Expr, Node, Span};

use super::cursor::Cursor;
use crate::context::Context;
use crate::eval::mismatch;
use crate::expand::is_constant;
use crate::fault::{Result, advise};
use crate::props::{Props, Vocabulary};
use crate::scope::Scope;
use crate::value::{Scalar, Text, Value};
use crate::widgets::meter::declared_range;

const ITEM: Vocabulary =
    Vocabulary { groups: &[&["value", "icon", "edit", "step", "min", "max", "range"]], args: 1 };

pub struct Entry {
    pub icon: Option<Text>,
    pub label: Text,
    pub value: Option<Text>,
    /// Whether the conditions around it hold.
    pub shown: Scalar,
    /// How many entries show before it.
    pub position: Scalar,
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
    scope: &Scope<'a>,
    span: Span,
) -> Result<Entry> {
    let [icon, label, value] = parts;
    let label = match (label, cx.lookup("item", span, scope)?) {
        (Some(label), _) => cx.shown(label, scope)?,
        (None, Value::Record(members)) => {
            let example = members.keys().next().map_or("name", String::as_str);
            return advise(
                span,
                "the items of this list are records",
                format!("say what to show, as in `label=item.{example}`"),
            );
        }
        (None, item) => cx.format(&item, None, span, scope)?,
    };
    let icon = icon.as_ref().map(|icon| cx.icon(icon, scope)).transpose()?;
    let value = value.as_ref().map(|value| cx.shown(value, scope)).transpose()?;
    Ok(Entry { icon, value, ..Entry::new(label, span) })
}

/// The actions in a block, which may stand in an `on select` block of their own.
pub fn actions<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) -> Vec<Action> {
    match node.children() {
        [on] if on.name.text == "on" && on.args.first().and_then(Expr::name) == Some("select") => {
            on.check_shape(1, &[], true, cx.reporter.diagnostics);
            cx.actions(on.children(), scope)
        }
        nodes => cx.actions(nodes, scope),
    }
}

/// The entries of a block of `item` statements, with any `if` and `for` among them.
pub fn written<'a>(
    cx: &mut Context<'a>,
    nodes: &'a [Node],
    scope: &Scope<'a>,
    cursor: &Cursor,
) -> Vec<Entry> {
    let mut entries = Vec::new();
    gather(cx, nodes, &Scope { shown: true.into(), ..scope.clone() }, cursor, &mut entries);
    entries
}

fn gather<'a>(
    cx: &mut Context<'a>,
    nodes: &'a [Node],
    scope: &Scope<'a>,
    cursor: &Cursor,
    out: &mut Vec<Entry>,
) {
    let scope = cx.with_constants(nodes, scope);
    for node in nodes.iter().filter(|node| !is_constant(node)) {
        cx.attempt(|cx| {
            let scope = &cx.enter(node, &scope)?;
            match node.name.text.as_str() {
                "if" => {
                    for (shown, body) in cx.arms(node, scope) {
                        gather(
                            cx,
                            body,
                            &Scope { shown: scope.shown.and(shown), ..scope.clone() },
                            cursor,
                            out,
                        );
                    }
                }
                "for" => cx.turns(node, scope, |cx, _, scope| {
                    gather(cx, node.children(), scope, cursor, out)
                })?,
                "item" => {
                    let position =
                        out.last().map_or(0.into(), |last| (&last.position + &last.shown).shared());
                    out.push(item(cx, node, scope, cursor, position)?);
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
    scope: &Scope<'a>,
    cursor: &Cursor,
    position: Scalar,
) -> Result<Entry> {
    let props = Props::new(cx, node, ITEM, scope);
    let label = node.arg(0, "a label")?;
    let mut entry = Entry {
        icon: props.expr(cx, "icon", |cx, expr, scope| cx.icon(expr, scope)),
        value: props.expr(cx, "value", |cx, expr, scope| cx.shown(expr, scope)),
        shown: scope.shown.holds(),
        position,
        actions: actions(cx, node, scope),
        ..Entry::new(cx.shown(label, scope)?, label.span)
    };
    if let Some(target) = props.expr(cx, "edit", |cx, expr, scope| cx.eval(expr, scope)) {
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
    let mut shown = cx.format(target, None, span, &props.scope)?;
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
            let mut change = |value: Scalar| {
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
