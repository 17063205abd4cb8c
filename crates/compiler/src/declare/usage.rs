//! Finds what a layout declares and never uses.

use std::collections::HashSet;

use pixplan_syntax::{
    Diagnostic, Expr, ExprKind, FileId, Node, Severity, TextPart, Type, TypeKind,
};

use super::Outline;
use crate::context::Context;

/// Warns of data that no expression names. It goes by the text, so that it is the same on every
/// panel.
pub fn warn_of_unused_data(cx: &mut Context, statements: &[Node], outline: &Outline, root: FileId) {
    if cx.reporter.diagnostics.has_errors() {
        return;
    }
    let mentioned = mentions(statements);
    let within: HashSet<&str> = mentioned.iter().flat_map(|path| prefixes(path)).collect();
    for name in
        outline.data.iter().filter(|name| name.span.file == root && !name.text.starts_with('_'))
    {
        if !within.contains(name.text.as_str())
            && !prefixes(&name.text).any(|prefix| mentioned.contains(prefix))
        {
            let warning =
                Diagnostic::warning(name.span, format!("the data `{}` is unused", name.text));
            cx.reporter.report(warning.help("show it, remove it, or start its name with `_`"));
        }
    }
}

/// `a`, `a.b` and `a.b.c` for `a.b.c`.
fn prefixes(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('.').map(|(end, _)| &path[..end]).chain([path])
}

/// Reports the errors in the file's own components that nothing calls.
pub fn check_unused_components(cx: &mut Context, root: FileId) {
    let mut unused: Vec<_> =
        cx.components.values().filter(|component| component.span.file == root).cloned().collect();
    unused.sort_by_key(|component| component.span);
    let reported = std::mem::take(cx.reporter.diagnostics);
    for component in unused {
        if !component.used.get() && !cx.reporter.exhausted {
            cx.check_unused(&component);
        }
    }
    let found = std::mem::replace(cx.reporter.diagnostics, reported);
    cx.reporter
        .diagnostics
        .extend(found.into_iter().filter(|found| found.severity == Severity::Error));
}

/// The names and dotted paths in the expressions of `nodes`, other than in tests and sources.
pub fn mentions(nodes: &[Node]) -> HashSet<String> {
    let mut found = HashSet::new();
    nodes.iter().for_each(|node| in_node(node, &mut found));
    found
}

fn in_node(node: &Node, found: &mut HashSet<String>) {
    if node.name.text == "test" {
        return;
    }
    let is_source = |arg: &&Expr| {
        node.name.text == "data" && arg.path().is_some_and(|path| path.starts_with("system."))
    };
    let values = node.args.iter().filter(|arg| !is_source(arg)).chain(&node.value);
    values.chain(node.props.iter().map(|prop| &prop.value)).for_each(|expr| in_expr(expr, found));
    node.ty.iter().for_each(|ty| in_type(ty, found));
    for decl in node.decls.iter().chain(&node.params) {
        in_type(&decl.ty, found);
        decl.default.iter().for_each(|expr| in_expr(expr, found));
    }
    node.children().iter().chain(&node.branches).for_each(|node| in_node(node, found));
}

fn in_type(ty: &Type, found: &mut HashSet<String>) {
    match &ty.kind {
        TypeKind::Value(expr) if expr.name().is_some() => {}
        TypeKind::Value(expr) => in_expr(expr, found),
        TypeKind::List { len, item } => {
            len.iter().for_each(|len| in_expr(len, found));
            in_type(item, found);
        }
        TypeKind::Block(members) => members.iter().for_each(|member| in_node(member, found)),
    }
}

fn in_expr(expr: &Expr, found: &mut HashSet<String>) {
    if let Some(path) = expr.path() {
        found.insert(path);
        return;
    }
    let mut visit = |expr: &Expr| in_expr(expr, found);
    match &expr.kind {
        ExprKind::Text(parts) => parts.iter().for_each(|part| {
            if let TextPart::Hole { value, .. } = part {
                visit(value);
            }
        }),
        ExprKind::Field(inner, _) | ExprKind::Unary(_, inner) => visit(inner),
        ExprKind::Index(a, b) | ExprKind::Range(a, b) => {
            [a, b].into_iter().for_each(|expr| visit(expr))
        }
        ExprKind::Call(_, items) | ExprKind::List(items) => items.iter().for_each(visit),
        ExprKind::Record(members) => members.iter().for_each(|member| visit(&member.value)),
        ExprKind::Chain(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|(_, expr)| expr)).for_each(visit)
        }
        ExprKind::If(arms, otherwise) => {
            arms.iter().flat_map(|(a, b)| [a, b]).chain([&**otherwise]).for_each(visit)
        }
        _ => {}
    }
}
