//! Strings, their escapes and their holes.

use pixplan_grammar::Rule;

use super::{Builder, Built, Pair, next};
use crate::{Diagnostic, ExprKind, TextPart};

impl Builder<'_, '_> {
    pub(super) fn string(&mut self, pair: Pair, depth: &mut usize) -> Built<ExprKind> {
        let mut parts = Vec::with_capacity(1);
        for piece in pair.into_inner() {
            match piece.as_rule() {
                Rule::hole => {
                    let mut inner = piece.into_inner();
                    let value = self.separate(next(&mut inner))?.under(depth);
                    parts.push(TextPart::Hole { value, spec: inner.next().map(|s| self.name(&s)) });
                }
                Rule::escape => append(&mut parts, self.escape(&piece)?.encode_utf8(&mut [0; 4])),
                _ => append(&mut parts, piece.as_str()),
            }
        }
        Ok(ExprKind::Text(parts))
    }

    pub(super) fn raw_string(&self, pair: &Pair) -> Built<ExprKind> {
        let text = pair.as_str();
        let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
        let Some(content) = inside("r\"", "\"").or(inside("r#\"", "\"#")) else {
            return Err(Diagnostic::error(self.span(pair), "this string has no closing quote"));
        };
        let parts = (!content.is_empty()).then(|| TextPart::Literal(content.into()));
        Ok(ExprKind::Text(parts.into_iter().collect()))
    }

    fn escape(&self, pair: &Pair) -> Built<char> {
        let (text, span) = (pair.as_str(), self.span(pair));
        if let Some(digits) = text.strip_prefix("\\u{").and_then(|rest| rest.strip_suffix('}')) {
            let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            return character.ok_or_else(|| {
                Diagnostic::error(span, format!("`{text}` is not a Unicode character"))
            });
        }
        Ok(match text {
            "{{" => '{',
            "}}" => '}',
            "\\n" => '\n',
            "\\t" => '\t',
            "\\r" => '\r',
            "\\0" => '\0',
            "\\\\" => '\\',
            "\\\"" => '"',
            "\\'" => '\'',
            _ => {
                return Err(Diagnostic::error(span, format!("unknown escape `{text}`"))
                    .help(r#"the escapes are \n, \t, \", \\ and \u{b0}; in a path, write `/`"#));
            }
        })
    }
}

fn append(parts: &mut Vec<TextPart>, text: &str) {
    match parts.last_mut() {
        Some(TextPart::Literal(literal)) => literal.push_str(text),
        _ => parts.push(TextPart::Literal(text.into())),
    }
}
