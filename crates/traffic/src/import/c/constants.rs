//! Works out the constant expressions of C.

use std::collections::HashMap;

use pixplan_syntax::Diagnostic;

use super::tokens::{Token, span_of, split_commas};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] = [&["|"], &["^"], &["&"], &["<<", ">>"], &["+", "-"], &["*", "/"]];
/// They leave a number as it is, or turn milliseconds into ticks, which a wait turns back.
const TRANSPARENT_CALLS: &[&str] = &["const", "pdMS_TO_TICKS", "K_MSEC", "uint8_t", "byte"];
const TICK_PERIODS: &[&str] = &["portTICK_PERIOD_MS", "portTICK_RATE_MS"];

/// The names that the code has given to numbers.
#[derive(Default)]
pub(super) struct Constants<'a> {
    /// Nothing for a name with several values, as under `#if`.
    values: HashMap<&'a str, Option<i64>>,
}

impl<'a> Constants<'a> {
    /// Whether `tokens` were a number, which `name` now stands for.
    pub(super) fn define(&mut self, name: &'a str, tokens: &[Token]) -> bool {
        self.evaluate(tokens).map(|value| self.set(name, value)).is_ok()
    }

    pub(super) fn define_enum(&mut self, members: &[Token<'a>]) {
        let mut next = Some(0);
        for member in split_commas(members) {
            let value = member.get(2..).map_or(next, |value| self.evaluate(value).ok());
            value.into_iter().for_each(|value| self.set(member[0].text, value));
            next = value.and_then(|value| value.checked_add(1));
        }
    }

    fn set(&mut self, name: &'a str, value: i64) {
        let known = self.values.entry(name).or_insert(Some(value));
        *known = known.filter(|&known| known == value);
    }

    pub(super) fn byte(&self, tokens: &[Token]) -> Result<u8, Diagnostic> {
        let value = self.evaluate(tokens)?;
        u8::try_from(value).map_err(|_| {
            Diagnostic::error(span_of(tokens), format!("{value} does not fit in a byte"))
        })
    }

    pub(super) fn evaluate(&self, tokens: &[Token]) -> Result<i64, Diagnostic> {
        self.operation(tokens, 0)
    }

    fn operation(&self, tokens: &[Token], level: usize) -> Result<i64, Diagnostic> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand(tokens) };
        let is_operator = |token: &Token| operators.contains(&token.text);
        let mut operands = tokens.split(is_operator).map(|operand| match operand {
            [] => Err(not_constant(tokens)),
            _ => self.operation(operand, level + 1),
        });
        let mut left = operands.next().unwrap_or(Ok(0))?;
        for (operator, right) in tokens.iter().filter(|token| is_operator(token)).zip(operands) {
            left = apply(left, operator.text, right?).ok_or_else(|| not_constant(tokens))?;
        }
        Ok(left)
    }

    fn operand(&self, tokens: &[Token]) -> Result<i64, Diagnostic> {
        let is_cast = |token: &Token| token.text == "(" && token.inner.iter().all(Token::is_word);
        let casts = tokens.iter().take(tokens.len() - 1).take_while(|token| is_cast(token)).count();
        match &tokens[casts..] {
            [group] if group.text == "(" && !group.inner.is_empty() => self.evaluate(&group.inner),
            [name, group] if TRANSPARENT_CALLS.contains(&name.text) && !group.inner.is_empty() => {
                self.evaluate(&group.inner)
            }
            [number] if number.is_number() => {
                integer(number.text).ok_or_else(|| not_constant(tokens))
            }
            [name] if TICK_PERIODS.contains(&name.text) => Ok(1),
            [name] if name.is_word() => match self.values.get(name.text) {
                Some(Some(value)) => Ok(*value),
                Some(None) => Err(Diagnostic::error(
                    name.span,
                    format!("`{}` is given several values", name.text),
                )
                .help("keep only the definition that applies to your module")),
                None => Err(Diagnostic::error(
                    name.span,
                    format!("the value of `{}` is not in this file", name.text),
                )
                .help("paste its `#define` above the code")),
            },
            _ => Err(not_constant(tokens)),
        }
    }
}

fn not_constant(tokens: &[Token]) -> Diagnostic {
    Diagnostic::error(span_of(tokens), "cannot work out this value")
        .help("replace it with a number")
}

fn apply(left: i64, operator: &str, right: i64) -> Option<i64> {
    match operator {
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "&" => Some(left & right),
        "<<" => left.checked_shl(right.try_into().ok()?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        _ => left.checked_div(right),
    }
}

fn integer(text: &str) -> Option<i64> {
    let text = text.to_ascii_lowercase().replace('_', "");
    let text = text.trim_end_matches(['u', 'l']);
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        Some(_) if text.starts_with('0') => (text, 8),
        _ => (text, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}
