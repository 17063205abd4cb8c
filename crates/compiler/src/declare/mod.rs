//! The statements at the top of a file.

mod controls;
mod data;
mod feeds;
mod fonts;
mod screens;
mod tests;
mod text_data;
mod themes;
mod usage;

use std::cell::Cell;
use std::collections::HashSet;
use std::rc::Rc;

use pixplan_syntax::{Diagnostic, Expr, ExprKind, FileId, Name, Node, Span};

pub use controls::controls;
pub use screens::screens;
pub use tests::check_tests;
pub use usage::{check_unused_components, mentions, warn_of_unused_data};

use crate::context::{Component, Context};
use crate::expand::is_constant;
use crate::fault::{Result, advise, fail};
use crate::props::{Props, Vocabulary, settings};
use crate::scope::Scope;
use crate::value::Value;
use crate::widgets;

/// The statements that stand only at the top of a file.
pub const KEYWORDS: &[&str] = &[
    "import",
    "panel",
    "data",
    "component",
    "screen",
    "style",
    "theme",
    "font",
    "glyph",
    "zone",
    "placeholder",
    "control",
    "test",
];

/// The statements that stand there and in blocks too.
const ANYWHERE: &[&str] = &["const", "let", "if", "on", "every"];

const MAX_PARAMETERS: usize = 64;
const MAX_PLACEHOLDER: usize = 16;

/// The statements that wait until everything has been declared.
#[derive(Default)]
pub struct Outline<'a> {
    pub screens: Vec<&'a Node>,
    pub handlers: Vec<&'a Node>,
    pub controls: Vec<&'a Node>,
    pub tests: Vec<&'a Node>,
    pub data: Vec<&'a Name>,
}

/// Declares everything in order, except that data can be used above its declaration.
pub fn declarations<'a>(cx: &mut Context<'a>, statements: &'a [Node], root: FileId) -> Outline<'a> {
    let mut outline = Outline::default();
    let constants = statements.iter().filter(|node| is_constant(node)).flat_map(settings);
    let constants: HashSet<&str> = constants.map(|(name, _)| name.text.as_str()).collect();
    let is_early = |node: &&Node| match node.name.text.as_str() {
        "data" => !usage::mentions(std::slice::from_ref(*node))
            .iter()
            .any(|name| constants.contains(name.as_str())),
        name => {
            name == "placeholder" && node.args.first().is_some_and(|text| text.string().is_ok())
        }
    };
    let (early, rest): (Vec<_>, Vec<_>) = statements.iter().partition(is_early);
    for node in early.into_iter().chain(rest) {
        declare(cx, node, &mut outline, true);
    }
    // The first screen shows at the start, so the layout's own go before any that it imports.
    outline.screens.sort_by_key(|screen| screen.span.file != root);
    outline.tests.retain(|test| test.span.file == root);
    outline
}

fn declare<'a>(cx: &mut Context<'a>, node: &'a Node, outline: &mut Outline<'a>, outermost: bool) {
    let scope = &cx.root_scope();
    cx.attempt(|cx| {
        cx.spend(1, node.span)?;
        match node.name.text.as_str() {
            keyword @ ("panel" | "import" | "test") if !outermost => {
                return fail(node.name.span, format!("`{keyword}` cannot stand in an `if`"));
            }
            "panel" => {}
            "test" => outline.tests.push(node),
            "screen" => outline.screens.push(node),
            "on" | "every" => outline.handlers.push(node),
            "control" => outline.controls.push(node),
            "data" => outline.data.push(data::declare(cx, node, scope)?),
            "const" | "let" => {
                for (name, expr) in constant_pairs(cx, node) {
                    let value =
                        cx.attempt(|cx| cx.eval(expr, scope)).map_or(Value::Broken, Value::shared);
                    cx.attempt(|cx| cx.define(name, value));
                }
            }
            "if" => conditional(cx, node, scope, outline)?,
            "component" => component(cx, node)?,
            "style" => style(cx, node)?,
            "theme" => themes::declare(cx, node, scope)?,
            "font" => fonts::font(cx, node, scope)?,
            "glyph" => fonts::glyph(cx, node)?,
            "zone" => {
                node.check_shape(1, &[], false, cx.reporter.diagnostics);
                cx.zone =
                    Some(cx.zone_named(node.arg(0, "a name such as \"Europe/Berlin\"")?, scope)?);
            }
            "placeholder" => placeholder(cx, node, scope)?,
            _ => return Err(unknown(cx, node).into()),
        }
        Ok(())
    });
}

fn conditional<'a>(
    cx: &mut Context<'a>,
    node: &'a Node,
    scope: &Scope<'a>,
    outline: &mut Outline<'a>,
) -> Result<()> {
    for (condition, body) in node.arms() {
        if let Some(condition) = condition {
            let holds = cx.condition(condition, scope)?;
            if holds.is_live() {
                return advise(
                    condition.span,
                    "outside a screen, an `if` can depend only on the panel and on constants",
                    "write `screen NAME when=(condition)` for a screen that a live value brings up",
                );
            } else if holds.is_false() {
                continue;
            }
        }
        body.iter().for_each(|node| declare(cx, node, outline, false));
        break;
    }
    Ok(())
}

fn constant_pairs<'n>(cx: &mut Context, node: &'n Node) -> Vec<(&'n Name, &'n Expr)> {
    let typed = node.decls.iter().filter_map(|decl| Some((&decl.name, decl.default.as_ref()?)));
    let pairs: Vec<_> = typed.chain(settings(node)).collect();
    if pairs.is_empty() || !node.args.is_empty() {
        let error =
            Diagnostic::error(node.span, format!("write `{} NAME = VALUE`", node.name.text));
        cx.reporter.report(error.help("a calculation stands in parentheses"));
    }
    pairs
        .into_iter()
        .filter(|(name, _)| cx.reporter.ok(check_name(&name.text, name.span, false)).is_some())
        .collect()
}

impl<'a> Context<'a> {
    /// The names and values of a `const` in a block.
    pub fn constants(&mut self, node: &'a Node, scope: &Scope<'a>) -> Vec<(&'a Name, Value)> {
        let pairs = constant_pairs(self, node).into_iter();
        pairs
            .map(|(name, expr)| {
                (name, self.attempt(|cx| cx.eval(expr, scope)).map_or(Value::Broken, Value::shared))
            })
            .collect()
    }

    fn define(&mut self, name: &Name, value: Value) -> Result<()> {
        check_new(name, self.globals.get(&name.text).map(|(_, span)| *span))?;
        self.globals.insert(name.text.clone(), (value, name.span));
        Ok(())
    }
}

/// Fails if the same file has declared `name` already. What an import declared may be replaced.
fn check_new(name: &Name, earlier: Option<Span>) -> Result<()> {
    match earlier.filter(|earlier| earlier.file == name.span.file) {
        Some(earlier) => Err(twice(name, earlier).into()),
        None => Ok(()),
    }
}

fn twice(name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
        .label(earlier, "first declared here")
}

/// Fails if an expression could not spell `name`.
fn check_name(name: &str, span: Span, dotted: bool) -> Result<()> {
    if name.contains('-') {
        return advise(
            span,
            "a hyphen in a name would read as a minus",
            format!("write `{}`", name.replace('-', "_")),
        );
    }
    if name.contains('[') || name.contains('.') && !dotted {
        return fail(span, format!("`{name}` is not a plain name"));
    }
    Ok(())
}

fn component<'a>(cx: &mut Context<'a>, node: &'a Node) -> Result<()> {
    fn has_children(nodes: &[Node]) -> bool {
        nodes.iter().any(|node| {
            node.name.text == "children"
                || has_children(node.children())
                || has_children(&node.branches)
        })
    }
    let (name, params) = node.signature()?;
    let name_text = match &node.args[0].kind {
        ExprKind::Call(name, _) => name.text.as_str(),
        _ => node.args[0].name().unwrap_or_default(),
    };
    if KEYWORDS
        .iter()
        .chain(ANYWHERE)
        .chain(&["for", "children"])
        .any(|keyword| *keyword == name_text)
    {
        return fail(
            name.span,
            format!("`{name_text}` is a keyword, so a component cannot take its name"),
        );
    }
    if node.args.len() > 1
        || !node.props.is_empty()
        || !node.decls.is_empty()
        || node.block.is_none()
    {
        return fail(node.span, "write `component NAME(parameter: type, ...) { ... }`");
    }
    if params.len() > MAX_PARAMETERS {
        return fail(name.span, format!("a component takes at most {MAX_PARAMETERS} parameters"));
    }
    for (position, param) in params.iter().enumerate() {
        let earlier = params[..position].iter().find(|other| other.name.text == param.name.text);
        cx.reporter.ok(check_new(&param.name, earlier.map(|earlier| earlier.name.span)));
        cx.reporter.ok(check_name(&param.name.text, param.name.span, false));
    }
    check_new(&name, cx.components.get(name_text).map(|earlier| earlier.span))?;
    let body = node.children();
    let component = Component {
        name: name_text,
        span: name.span,
        takes_children: has_children(body),
        params,
        body,
        used: Cell::new(false),
    };
    cx.components.insert(name.text, Rc::new(component));
    Ok(())
}

/// The name that the first argument declares.
fn declared_name(node: &Node) -> Result<Name> {
    let name = node.arg(0, "a name")?;
    Ok(Name { text: name.word()?.into(), span: name.span })
}

/// Reports what is not `key=value` on a statement's line or in its block.
fn check_settings(cx: &mut Context, node: &Node, args: usize) {
    let lines = node
        .children()
        .iter()
        .filter(|line| line.value.is_none() || line.block.is_some() || !line.args.is_empty());
    let strays = node
        .args
        .iter()
        .skip(args)
        .map(|arg| arg.span)
        .chain(node.decls.iter().map(|decl| decl.name.span));
    for span in strays.chain(lines.map(|line| line.span)).take(3) {
        let error =
            Diagnostic::error(span, format!("a `{}` holds only `key=value` pairs", node.name.text));
        cx.reporter.report(error.help("write a flag in full, as in `bold=true`"));
    }
}

fn style<'a>(cx: &mut Context<'a>, node: &'a Node) -> Result<()> {
    let name = declared_name(node)?;
    check_settings(cx, node, 1);
    Props::check_style(cx, node, Vocabulary { groups: &widgets::all_groups(), args: 1 });
    check_new(&name, cx.styles.get(&name.text).map(|earlier| earlier.span))?;
    cx.styles.insert(name.text, node);
    Ok(())
}

fn placeholder<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) -> Result<()> {
    node.check_shape(1, &[], false, cx.reporter.diagnostics);
    let written = node.arg(0, "the text to show for a missing value")?;
    cx.placeholder = cx.string(written, scope)?;
    if cx.placeholder.chars().count() > MAX_PLACEHOLDER {
        cx.placeholder.clear();
        return fail(
            written.span,
            format!("a placeholder has at most {MAX_PLACEHOLDER} characters"),
        );
    }
    Ok(())
}

fn unknown(cx: &Context, node: &Node) -> Diagnostic {
    let name = &node.name.text;
    if widgets::kind(name).is_some() || name == "for" || cx.components.contains_key(name) {
        let error =
            Diagnostic::error(node.name.span, format!("`{name}` stands outside any screen"));
        return error.help(format!("put it in one: `screen main {{ {name} ... }}`"));
    }
    let error = Diagnostic::error(node.name.span, format!("a layout has no statement `{name}`"));
    match (&node.value, &node.ty) {
        (Some(_), None) => error.help(format!("declare a constant with `const {name} = ...`")),
        (_, Some(_)) => error.help(format!("declare a live value with `data {name}: ...`")),
        _ => error.did_you_mean(name, KEYWORDS.iter().chain(ANYWHERE)),
    }
}
