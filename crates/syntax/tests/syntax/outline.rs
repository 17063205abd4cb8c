//! Prints a tree without its spans, with brackets that show its structure.

use pixplan_syntax::{Decl, Expr, ExprKind, Node, Prop, TextPart, Type, TypeKind};

pub fn outline(nodes: &[Node]) -> String {
    join(nodes, "; ", node)
}

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn node(node: &Node) -> String {
    let mut parts = vec![node.literal.as_ref().map_or(node.name.text.clone(), expr)];
    parts.extend(node.ty.iter().map(|t| format!(":{}", ty(t))));
    parts.extend(node.value.iter().map(|value| format!("={}", expr(value))));
    parts.extend(node.args.iter().map(expr));
    parts.extend(node.params.iter().map(|param| format!("param{}", decl(param))));
    parts.extend(node.decls.iter().map(decl));
    parts.extend(node.props.iter().map(prop));
    parts.extend(node.block.iter().map(|block| format!("{{{}}}", outline(block))));
    parts.extend(node.branches.iter().map(self::node));
    parts.join(" ")
}

fn prop(prop: &Prop) -> String {
    format!("{}={}", prop.key.text, expr(&prop.value))
}

fn decl(decl: &Decl) -> String {
    let default = decl.default.as_ref().map_or(String::new(), |value| format!("={}", expr(value)));
    format!("<{}:{}{default}>", decl.name.text, ty(&decl.ty))
}

fn ty(t: &Type) -> String {
    match &t.kind {
        TypeKind::Value(value) => expr(value),
        TypeKind::List { len, item } => {
            format!("[{}*{}]", join(len.as_slice(), "", expr), ty(item))
        }
        TypeKind::Block(nodes) => format!("{{{}}}", outline(nodes)),
    }
}

pub fn expr(e: &Expr) -> String {
    match &e.kind {
        ExprKind::Bool(value) => format!("Bool({value})"),
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Decimal(value) => format!("{value:?}"),
        ExprKind::Quantity(value, unit) => format!("{value}{}", unit.symbol()),
        ExprKind::Size(width, height) => format!("{width}by{height}"),
        ExprKind::Color(channels) => format!("#{:08x}", u32::from_be_bytes(*channels)),
        ExprKind::Text(parts) => format!("'{}'", join(parts, "", part)),
        ExprKind::Name(name) => name.clone(),
        ExprKind::Field(base, field) => format!("{}->{}", expr(base), field.text),
        ExprKind::Index(base, index) => format!("{}[{}]", expr(base), expr(index)),
        ExprKind::Call(name, args) => format!("{}({})", name.text, join(args, ",", expr)),
        ExprKind::List(items) => format!("[{}]", join(items, ",", expr)),
        ExprKind::Record(entries) => format!("{{{}}}", join(entries, ",", prop)),
        ExprKind::Range(first, last) => format!("({}..{})", expr(first), expr(last)),
        ExprKind::Unary(op, operand) => format!("{op:?}({})", expr(operand)),
        ExprKind::Chain(first, links) => {
            let links = join(links, "", |(op, right)| format!("{}{}", op.symbol(), expr(right)));
            format!("({}{links})", expr(first))
        }
        ExprKind::If(arms, otherwise) => {
            let arms = join(arms, "", |(when, then)| format!("{}?{}:", expr(when), expr(then)));
            format!("({arms}{})", expr(otherwise))
        }
    }
}

fn part(part: &TextPart) -> String {
    match part {
        TextPart::Literal(text) => text.clone(),
        TextPart::Hole { value, spec } => {
            format!("<{}|{}>", expr(value), spec.as_ref().map_or("", |spec| &spec.text))
        }
    }
}
