//! Tidies indentation and spacing. Line breaks and comments stay where the author put them.

mod lines;
mod table;

use std::iter;

use crate::parse::matched_file;
use crate::{Diagnostics, FileId, Sources, parse};
use lines::{Line, Token};

const INDENT: &str = "  ";
/// Two levels, so that a continued line does not look like a child.
const CONTINUATION_LEVELS: usize = 2;

/// The file in standard form, with the same tree and comments. A file with faults is refused.
pub fn format(sources: &Sources, file: FileId) -> Result<String, Diagnostics> {
    let mut diagnostics = Diagnostics::new();
    parse(sources, file, &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    let mut lines = lines::split(matched_file(sources, file)?, sources.text(file));
    drop_needless_blanks(&mut lines);
    indent(&mut lines);
    lines.split_mut(|line| line.tokens.is_empty()).for_each(table::mark_rows);

    let mut text = String::new();
    for line in &lines {
        text.extend(iter::repeat_n(INDENT, line.level));
        for (index, token) in line.tokens.iter().enumerate() {
            let gap = if line.is_table_row { token.written_gap } else { token.gap };
            text.extend(iter::repeat_n(' ', if index == 0 { 0 } else { gap }));
            text.push_str(token.text);
        }
        text.push('\n');
    }
    Ok(text)
}

/// Leaves one blank line of several, and none at the ends of the file or of a block.
fn drop_needless_blanks(lines: &mut Vec<Line>) {
    let mut kept: Vec<Line> = Vec::with_capacity(lines.len());
    let mut after_blank = false;
    for line in lines.drain(..) {
        let Some(first) = line.tokens.first() else {
            after_blank = true;
            continue;
        };
        let last = kept.last().and_then(|line| line.tokens.last());
        if after_blank && !first.closes() && last.is_some_and(|token| !token.opens()) {
            kept.push(Line::default());
        }
        kept.push(line);
        after_blank = false;
    }
    *lines = kept;
}

fn indent(lines: &mut [Line]) {
    // For each open bracket, the level of the statement or line that opened it.
    let mut open: Vec<usize> = Vec::new();
    let mut continued = false;
    for line in lines {
        let mut level = match (open.last(), line.tokens.first()) {
            (Some(&level), Some(first)) if first.closes() => level,
            (Some(&level), Some(_)) => level + 1,
            _ => 0,
        };
        let is_continuation = continued && !line.tokens.is_empty();
        line.level = level + if is_continuation { CONTINUATION_LEVELS } else { 0 };
        for token in &line.tokens {
            if token.opens() {
                open.push(level);
            } else if token.closes() {
                level = open.pop().unwrap_or(0);
            }
        }
        continued = line.tokens.iter().any(Token::continues);
    }
}
