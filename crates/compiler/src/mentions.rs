//! Finds the names that statements mention.

use std::collections::HashSet;

use pixplan_syntax::{Expr, ExprKind, Node, TextPart, Type, TypeKind};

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
