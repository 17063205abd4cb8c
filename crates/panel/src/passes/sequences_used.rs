//! Guarantees a warning for a sequence that nothing runs, which is usually a misspelt name.

use std::collections::HashSet;

use pixplan_syntax::{Diagnostic, Diagnostics, Expr, Node, closest};

use super::items_selected::{Items, item_name};
use super::sequences_lowered::STARTED;

pub fn check(layers: &[&Node], items: &Items, diagnostics: &mut Diagnostics) {
    let mut used = HashSet::from(STARTED);
    layers.iter().for_each(|layer| gather(layer, &mut used));
    for item in items.all("sequence").filter(|item| !used.contains(item_name(item.node))) {
        let name = item_name(item.node);
        // A controller may offer sequences for its panels to run.
        let is_offered = layers[item.layer].name.text == "controller";
        if !is_offered || closest(name, STARTED).is_some() {
            let message = format!("nothing runs the sequence `{name}`");
            diagnostics.push(
                Diagnostic::warning(item.node.span, message)
                    .did_you_mean(name, STARTED)
                    .help(format!("the runtime starts only {}", STARTED.join(", "))),
            );
        }
    }
}

/// Adds every name that `node` may run, whatever the options are.
fn gather<'a>(node: &'a Node, used: &mut HashSet<&'a str>) {
    let explicit = node.args.first().and_then(Expr::name).filter(|_| node.name.text == "run");
    used.insert(explicit.unwrap_or(&node.name.text));
    node.children().iter().chain(&node.branches).for_each(|inner| gather(inner, used));
}
