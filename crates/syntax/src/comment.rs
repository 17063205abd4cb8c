//! Finds the comment that describes a statement.

use crate::{Node, Sources};

impl Sources {
    /// The comment at the end of a statement's first line, or else the comment lines right above it.
    ///
    /// A statement that does not start its line has none.
    pub fn comment(&self, node: &Node) -> Option<String> {
        let text = self.text(node.span.file);
        let before = text.get(..node.span.start as usize)?.trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with('\n') {
            return None;
        }
        let rest_of_line = text.get(node.span.end as usize..)?.lines().next().unwrap_or_default();
        let outside_string =
            |at: &usize| rest_of_line[..*at].matches('"').count().is_multiple_of(2);
        let words = |comment: &'_ str| comment.trim_start_matches('/').trim().to_owned();
        if let Some(at) = rest_of_line.find("//").filter(outside_string) {
            return Some(words(&rest_of_line[at..]));
        }
        let above = before.lines().rev().map_while(|line| line.trim_start().strip_prefix("//"));
        let mut lines: Vec<_> = above.map(words).collect();
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join(" "))
    }
}
