//! `component`.

use pixplan_syntax::{Decl, ExprKind, Node, Span};

use crate::fault::{Result, fail};
use crate::reporter::Reporter;
use crate::statement::{StatementDoc, check_name, check_new};

const MAX_PARAMETERS: usize = 64;

pub const COMPONENT: StatementDoc = StatementDoc::new(
    &["component"],
    "component name(...) { }",
    "Declares a [component](language.md#components).",
);

pub const CHILDREN: StatementDoc = StatementDoc::new(
    &["children"],
    "children",
    "Marks where a component puts the block of its caller.",
);

pub struct Component<'a> {
    pub name: &'a str,
    pub span: Span,
    pub takes_children: bool,
    pub params: &'a [Decl],
    pub body: &'a [Node],
}

/// `keywords` are the statements whose names it cannot take.
pub fn read<'a>(
    reporter: &mut Reporter,
    node: &'a Node,
    keywords: &[StatementDoc],
) -> Result<Component<'a>> {
    fn has_children(nodes: &[Node]) -> bool {
        nodes.iter().any(|node| {
            CHILDREN.is(node) || has_children(node.children()) || has_children(&node.branches)
        })
    }
    let (name, params) = node.signature()?;
    let name_text = match &node.args[0].kind {
        ExprKind::Call(name, _) => name.text.as_str(),
        _ => node.args[0].name().unwrap_or_default(),
    };
    if keywords.iter().any(|keyword| keyword.names.contains(&name_text)) {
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
        reporter.ok(check_new(&param.name, earlier.map(|earlier| earlier.name.span)));
        reporter.ok(check_name(&param.name.text, param.name.span, false));
    }
    let body = node.children();
    Ok(Component {
        name: name_text,
        span: name.span,
        takes_children: has_children(body),
        params,
        body,
    })
}
