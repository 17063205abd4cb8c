//! Splits C, and code that looks enough like it, into words and bracketed groups.

use pixplan_syntax::limits::MAX_NESTING;
use pixplan_syntax::{Diagnostic, Diagnostics, FileId, Span};

const DIRECTIVES: &[&str] = &[
    "define", "undef", "include", "pragma", "error", "if", "ifdef", "ifndef", "elif", "else",
    "endif",
];

#[derive(Debug)]
pub(super) struct Token<'a> {
    /// A word, a number or a mark. For a group it is the opening bracket.
    pub(super) text: &'a str,
    pub(super) span: Span,
    pub(super) starts_line: bool,
    /// What a group holds.
    pub(super) inner: Vec<Token<'a>>,
}

impl Token<'_> {
    pub(super) fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || first == '_')
    }

    pub(super) fn is_number(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }

    pub(super) fn is_directive(&self) -> bool {
        self.text.starts_with('#')
    }
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens
        .first()
        .zip(tokens.last())
        .map_or(Span::default(), |(first, last)| first.span.to(last.span))
}

/// The parts between commas. A last comma ends nothing.
pub(super) fn split_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    tokens.split(|token| token.text == ",").filter(|part| !part.is_empty()).collect()
}

/// Code copied from a datasheet is often damaged, so brackets and comments that do not close are forgiven.
pub(super) fn tokenize<'a>(
    text: &'a str,
    file: FileId,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Token<'a>>, Diagnostic> {
    let last_comment_end = text.rfind("*/");
    let (mut tokens, mut open): (Vec<Token>, Vec<Token>) = (vec![], vec![]);
    let (mut offset, mut starts_line) = (0, true);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let line_len = || rest.find('\n').unwrap_or(rest.len());
        let skipped = match first {
            '/' if rest.starts_with("/*") && last_comment_end >= Some(offset + 2) => {
                rest[2..].find("*/").map_or(0, |end| end + 4)
            }
            '/' if rest.starts_with("/*") => {
                diagnostics.warning(
                    Span::new(file, offset..offset + 2),
                    "this comment is never closed, and is taken to end with its line",
                );
                line_len()
            }
            '/' if rest.starts_with("//") => line_len(),
            '#' if directive_len(rest).is_none() => line_len(),
            '\\' if rest.starts_with("\\\n") => 2,
            _ if first.is_whitespace() || first == '`' => first.len_utf8(),
            _ => 0,
        };
        starts_line |= first == '\n';
        if skipped > 0 {
            offset += skipped;
            continue;
        }
        let len = token_len(rest, first);
        let token = Token {
            text: &rest[..len],
            span: Span::new(file, offset..offset + len),
            starts_line,
            inner: vec![],
        };
        (offset, starts_line) = (offset + len, false);
        match first {
            '(' | '[' | '{' if open.len() == MAX_NESTING => {
                return Err(Diagnostic::error(
                    token.span,
                    format!("brackets nest deeper than the limit of {MAX_NESTING}"),
                ));
            }
            '(' | '[' | '{' => open.push(token),
            ')' | ']' | '}' => close(&mut open, &mut tokens, token.span),
            _ => open.last_mut().map_or(&mut tokens, |group| &mut group.inner).push(token),
        }
    }
    while let Some(group) = open.last() {
        diagnostics.warning(group.span, format!("this `{}` is never closed", group.text));
        close(&mut open, &mut tokens, Span::new(file, offset..offset));
    }
    Ok(tokens)
}

fn close<'a>(open: &mut Vec<Token<'a>>, top: &mut Vec<Token<'a>>, closer: Span) {
    if let Some(group) = open.pop() {
        let group = Token { span: group.span.to(closer), ..group };
        open.last_mut().map_or(top, |outer| &mut outer.inner).push(group);
    }
}

fn word_len(text: &str, also: &[char]) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && !also.contains(&c))
        .unwrap_or(text.len())
}

/// Anything else after `#` is a Python comment.
fn directive_len(rest: &str) -> Option<usize> {
    let len = word_len(&rest[1..], &[]);
    DIRECTIVES.contains(&&rest[1..=len]).then_some(len + 1)
}

fn token_len(rest: &str, first: char) -> usize {
    match first {
        '#' => directive_len(rest).unwrap_or(1),
        '"' => rest[1..]
            .find(['"', '\n'])
            .map_or(rest.len(), |end| end + 1 + usize::from(rest[1 + end..].starts_with('"'))),
        '0'..='9' => word_len(rest, &['.']),
        '<' | '>' if rest[1..].starts_with(first) => 2,
        _ => word_len(rest, &[]).max(first.len_utf8()),
    }
}
