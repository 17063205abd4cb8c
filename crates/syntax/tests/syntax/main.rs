//! Tests of the syntax crate through its interface.

mod accessors;
mod encodings;
mod errors;
mod files;
mod formatting;
mod limits;
mod outline;
mod trees;

use pixplan_syntax::{Diagnostics, Node, Sources, parse};

/// The tree of `text`, or its diagnostics as printed.
fn parsed(text: &str) -> Result<Vec<Node>, String> {
    let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::new());
    let file = sources.add("test.layout", text);
    let nodes = parse(&sources, file, &mut diagnostics);
    if diagnostics.is_empty() { Ok(nodes) } else { Err(diagnostics.render(&sources, false)) }
}

fn tree(text: &str) -> Vec<Node> {
    parsed(text).unwrap_or_else(|errors| panic!("{errors}"))
}
