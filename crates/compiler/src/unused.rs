//! Finds data that a layout declares and never uses.

use std::collections::HashSet;

use pixplan_syntax::{Diagnostic, FileId, Name, Node};

use crate::mentions::mentions;
use crate::reporter::Reporter;

/// Warns of data that no expression names. It goes by the text, so that it is the same on every
/// panel.
pub fn warn_of_unused_data(
    statements: &[Node],
    data: &[&Name],
    root: FileId,
    reporter: &mut Reporter,
) {
    if reporter.diagnostics.has_errors() {
        return;
    }
    let mentioned = mentions(statements);
    let within: HashSet<&str> = mentioned.iter().flat_map(|path| prefixes(path)).collect();
    for name in data.iter().filter(|name| name.span.file == root && !name.text.starts_with('_')) {
        if !within.contains(name.text.as_str())
            && !prefixes(&name.text).any(|prefix| mentioned.contains(prefix))
        {
            let warning =
                Diagnostic::warning(name.span, format!("the data `{}` is unused", name.text));
            reporter.report(warning.help("show it, remove it, or start its name with `_`"));
        }
    }
}

/// `a`, `a.b` and `a.b.c` for `a.b.c`.
fn prefixes(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('.').map(|(end, _)| &path[..end]).chain([path])
}
