//! Puts the grammar's fault rules into plain words.

use pixplan_grammar::Rule;

use super::{Builder, Built, Pair};
use crate::{Diagnostic, Span};

const BRACE_HELP: &str = "write `{{` and `}}` to show braces";

impl Builder<'_, '_> {
    /// Fails on the first fault under `parent`, as later ones tend to follow from it.
    ///
    /// Blocks are left to [`Self::statements`].
    pub(super) fn check_faults(&self, parent: &Pair) -> Built<()> {
        for pair in parent.clone().into_inner().filter(|pair| pair.as_rule() != Rule::block) {
            self.fault(&pair, parent).map_or(Ok(()), Err)?;
            let inner = self.check_faults(&pair);
            // In `"{"`, the closing quote reads as the start of a string inside the hole.
            if inner.is_err() && pair.as_rule() == Rule::hole && !pair.as_str().ends_with('}') {
                return Err(self.open_hole(&pair));
            }
            inner?;
        }
        Ok(())
    }

    /// The error that `pair` stands for, if it is a fault.
    pub(super) fn fault(&self, pair: &Pair, parent: &Pair) -> Option<Diagnostic> {
        let offset = pair.as_span().start();
        let error = |message: &str| Diagnostic::error(self.at(offset), message);
        Some(match pair.as_rule() {
            Rule::junk | Rule::rest => self.junk(offset, parent),
            Rule::unexpected => self.unexpected(pair, parent),
            Rule::missing => self.missing(offset, parent),
            Rule::unclosed => self.unclosed(parent),
            Rule::bad_hole if !parent.as_str().ends_with('}') => self.open_hole(parent),
            Rule::bad_hole => self.found(offset, "an operator, `:` or `}`").help(BRACE_HELP),
            Rule::lone_brace => {
                error("this `}` has no `{` before it in the string").help(BRACE_HELP)
            }
            Rule::stray_brace => error("this `}` closes nothing"),
            Rule::stray_block => error("this block belongs to no statement"),
            Rule::missing_colon => self.found(offset, "`:` and the value for when it is false"),
            Rule::missing_branch => self.found(offset, "`{` and the value for when it is true"),
            Rule::missing_else => Diagnostic::error(self.span(parent), "this `if` needs an `else`")
                .help("an `if` in an expression must give a value either way"),
            _ => return None,
        })
    }

    fn junk(&self, offset: usize, parent: &Pair) -> Diagnostic {
        let (before, rest) = self.text.split_at(offset);
        let (span, token) = self.token(offset);
        let error = Diagnostic::error(span, format!("unexpected {token}"));
        if rest.starts_with("/*") || rest.starts_with('#') {
            return error.help("a comment starts with `//`");
        }
        if let Some(foreign) = self.foreign_character(offset) {
            return foreign;
        }
        if parent.as_rule() == Rule::file || parent.as_rule() == Rule::block {
            return self.found(offset, "a name to start the statement");
        }
        let after_block =
            |part: Pair| part.as_rule() == Rule::block && part.as_span().end() <= offset;
        if parent.clone().into_inner().any(after_block) {
            return error.help("start a new line after `}`, or write `;`");
        }
        match rest.chars().next().unwrap_or_default() {
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                error.help("a number starts with a digit, as in `0.5`")
            }
            '%' if before.trim_end().ends_with(|c: char| c.is_ascii_digit()) => error
                .help("a unit follows its number without a space; arithmetic goes in parentheses"),
            '+' | '-' | '*' | '/' | '%' | '<' | '>' | '=' | '!' | '&' | '|' | '^' | '?' | '~' => {
                error.help("an expression goes in parentheses, as in `x=(a + 1)` or `if (a > 1)`")
            }
            ',' | '\\' => error.help("to continue on the next line, end this one with `\\`"),
            ')' | ']' => error.label(span, "this closes nothing"),
            first if first.is_alphanumeric() || "\"([".contains(first) => error
                .help("put a space between arguments; a quote inside a string is written `\\\"`"),
            _ => error,
        }
    }

    /// Something stands where a bracket should close.
    fn unexpected(&self, pair: &Pair, parent: &Pair) -> Diagnostic {
        let offset = pair.as_span().start();
        let (closer, wanted) = match parent.as_rule() {
            Rule::group => (')', "an operator or `)`"),
            Rule::call => (')', "`,` or `)`"),
            Rule::signature => (')', "`name: type` or `)`"),
            Rule::list => (']', "`,` or `]`"),
            Rule::index => (']', "an operator or `]`"),
            Rule::record => ('}', "`key=value` or `}`"),
            _ => ('}', "an operator or `}`"),
        };
        let rest = &self.text[offset..];
        let new_line = self.text[..offset].trim_end_matches([' ', '\t']).ends_with('\n');
        let in_list = closer == ']' && !rest.is_empty() && !rest.starts_with('}');
        if (new_line && !in_list) || rest.is_empty() {
            return self.unclosed(parent);
        }
        let error = self.found(offset, wanted);
        match rest.chars().next() {
            Some('=') => error.help("`==` compares; properties stand outside the parentheses"),
            Some(',') if closer == ')' => {
                error.help("arguments are separated by spaces, without parentheses")
            }
            _ if rest[pair.as_str().len()..].starts_with(closer) => error,
            _ => error.label(self.opener(parent), "opened here"),
        }
    }

    fn missing(&self, offset: usize, parent: &Pair) -> Diagnostic {
        if matches!(parent.as_rule(), Rule::annotation | Rule::list_type) {
            return self.found(offset, "a type");
        }
        let error = self.found(offset, "a value");
        let before = &self.text[..offset];
        match self.text[offset..].chars().next() {
            Some('}' | ':') if before.ends_with('{') => {
                error.help(format!("name the value to show, as in `{{level}}`, or {BRACE_HELP}"))
            }
            Some('=') if before.ends_with("..") => error.help("`a..b` includes both ends"),
            Some('.') => error.help("a number starts with a digit, as in `0.5`"),
            Some('-' | '!' | '~') => {
                error.help("an expression goes in parentheses, as in `x=(-a)`")
            }
            _ => error,
        }
    }

    fn unclosed(&self, parent: &Pair) -> Diagnostic {
        let opener = self.opener(parent);
        if parent.as_rule() != Rule::string {
            let message = format!("this `{}` is never closed", &self.text[opener.range()]);
            return Diagnostic::error(opener, message);
        }
        let error = Diagnostic::error(opener, "this string has no closing quote");
        if parent.as_str().contains(['“', '”']) {
            return error.help("a curly quote does not end a string: use the straight quote `\"`");
        }
        error.help("a string ends on the line where it starts; write `\\n` for a line break")
    }

    fn open_hole(&self, hole: &Pair) -> Diagnostic {
        Diagnostic::error(self.opener(hole), "this `{` is never closed in its string")
            .help(BRACE_HELP)
    }

    fn opener(&self, parent: &Pair) -> Span {
        let inside = parent.as_str().find(['(', '[', '{', '"']).unwrap_or(0);
        self.at(parent.as_span().start() + inside)
    }

    fn found(&self, offset: usize, wanted: &str) -> Diagnostic {
        self.foreign_character(offset).unwrap_or_else(|| {
            let (span, token) = self.token(offset);
            Diagnostic::error(span, format!("expected {wanted}, found {token}"))
        })
    }

    /// The word or character at `offset`, and its name in a message.
    fn token(&self, offset: usize) -> (Span, String) {
        let rest = &self.text[offset..];
        let word_len = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let span = match word_len {
            0 => self.at(offset),
            _ => Span::new(self.file, offset..offset + word_len),
        };
        let name = match rest.chars().next() {
            None => "the end of the text".into(),
            Some('\n') => "the end of the line".into(),
            Some('/') if rest.starts_with("//") => "a comment".into(),
            Some(c) if word_len == 0 && !c.is_ascii_graphic() => {
                format!("`{c}` (U+{:04X})", c as u32)
            }
            Some(_) => format!("`{}`", &self.text[span.range()]),
        };
        (span, name)
    }

    /// The error for a character that a word processor or an input method put in.
    fn foreign_character(&self, offset: usize) -> Option<Diagnostic> {
        /// From a full-width form to its ASCII character.
        const FULL_WIDTH_OFFSET: u32 = 0xfee0;
        let character = self.text[offset..].chars().next()?;
        let (name, plain) = match character {
            '“' | '”' | '„' | '‘' | '’' => ("curly quote", '"'),
            '«' | '»' | '「' | '」' => ("typographic quote", '"'),
            '\'' => ("single quote", '"'),
            '–' | '—' | '−' | '‑' => ("typographic dash", '-'),
            '×' => ("multiplication sign", 'x'),
            '！'..='～' => {
                ("full-width character", char::from_u32(character as u32 - FULL_WIDTH_OFFSET)?)
            }
            _ => return None,
        };
        let error = Diagnostic::error(self.at(offset), format!("unexpected {name} `{character}`"));
        Some(error.help(match plain {
            '"' => "strings stand in straight double quotes: `\"`".into(),
            _ => format!("write the plain `{plain}`"),
        }))
    }
}
