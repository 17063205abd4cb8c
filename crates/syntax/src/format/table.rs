//! Finds the lines that their author aligned in columns.

use std::collections::{HashMap, HashSet};

use super::lines::{Line, Token};

/// What tokens that line up have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Column {
    level: usize,
    edge: Edge,
    /// Values line up with values, and each mark with its own kind.
    mark: Option<char>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    Left(usize),
    Right(usize),
}

/// Marks the table rows among lines that have no blank line between them.
///
/// Padding is deliberate when different amounts of it lead to the same column.
pub(super) fn mark_rows(paragraph: &mut [Line]) {
    let mut first_gaps = HashMap::new();
    let mut aligned = HashSet::new();
    for (column, gap) in paragraph.iter().flat_map(columns) {
        if *first_gaps.entry(column).or_insert(gap) != gap {
            aligned.insert(column);
        }
    }
    for line in paragraph {
        let is_table_row = columns(line).any(|(column, _)| aligned.contains(&column));
        line.is_table_row = is_table_row;
    }
}

/// Each column that a token of `line` could belong to, with the spaces before that token.
fn columns(line: &Line) -> impl Iterator<Item = (Column, usize)> {
    line.tokens.iter().skip(1).filter(|token| token.written_gap > 0).flat_map(move |token| {
        let mark = token.text.chars().next().filter(|first| "{}=:;,/\\".contains(*first));
        edges(token).map(move |edge| (Column { level: line.level, edge, mark }, token.written_gap))
    })
}

fn edges(token: &Token) -> impl Iterator<Item = Edge> {
    let is_number = token.text.starts_with(|first: char| first.is_ascii_digit());
    let right = is_number.then(|| Edge::Right(token.end_column()));
    right.into_iter().chain([Edge::Left(token.column)])
}
