//! Finds the init sequence in C, Arduino or MicroPython code.

mod arrays;
mod calls;
mod constants;
mod tokens;

use pixplan_syntax::{Diagnostic, Diagnostics, FileId, Span, one_of};

use super::script::{Action, Script, unread};
use constants::Constants;
use tokens::{Token, span_of, split_commas};

const CONTROL_WORDS: &[&str] = &["if", "else", "for", "while", "do", "switch"];
const INIT_WORDS: &[&str] = &["init", "setup", "begin"];

/// A function, an array, or the statements outside both.
struct Part<'a> {
    name: &'a str,
    span: Span,
    script: Script,
}

struct Reader<'a> {
    constants: Constants<'a>,
    streams: bool,
    parts: Vec<Part<'a>>,
}

/// The actions of the functions and arrays named in `wanted`, or else of the one that initialises.
pub(super) fn read(
    text: &str,
    file: FileId,
    streams: bool,
    wanted: &[String],
    diagnostics: &mut Diagnostics,
) -> Result<Script, Diagnostic> {
    let tokens = tokens::tokenize(text, file, diagnostics)?;
    let mut reader = Reader { constants: Constants::default(), streams, parts: vec![] };
    let is_bare_table = tokens.first().is_some_and(Token::is_number)
        && tokens.iter().all(|token| token.is_number() || token.text == ",");
    let loose = if is_bare_table {
        arrays::read(&tokens, &reader.constants, streams)
    } else {
        reader.body(&tokens, true)
    };
    let (start, mut parts) = (Span::new(file, 0..0), reader.parts);
    let sends = |script: &Script| {
        script.iter().any(|(_, action)| matches!(action, Action::Command(_) | Action::Stream(_)))
    };

    if !wanted.is_empty() {
        let find = |name: &String| match parts.iter().find(|part| part.name == name) {
            Some(part) => Ok(part.script.clone()),
            None => {
                Err(Diagnostic::error(start, format!("there is no function or array `{name}`"))
                    .suggest(name, parts.iter().map(|part| part.name)))
            }
        };
        return Ok(wanted.iter().map(find).collect::<Result<Vec<_>, _>>()?.concat());
    }
    let is_init =
        |part: &Part| INIT_WORDS.iter().any(|word| part.name.to_lowercase().contains(word));
    // If nothing could be read, the likeliest part is chosen so that its lines are reported.
    if sends(&loose) || parts.iter().any(|part| sends(&part.script)) {
        parts.retain(|part| sends(&part.script));
    }
    let script = if sends(&loose) || parts.is_empty() {
        loose
    } else {
        let mut likely =
            (0..parts.len()).filter(|&index| parts.len() == 1 || is_init(&parts[index]));
        let (Some(index), None) = (likely.next(), likely.next()) else {
            return Err(Diagnostic::error(
                parts[0].span,
                "several functions or arrays could be the init sequence",
            )
            .help(format!(
                "choose {} with `--from NAME`, which may be repeated",
                one_of(parts.iter().map(|part| part.name))
            )));
        };
        parts.remove(index).script
    };
    for Part { name, span, .. } in parts {
        diagnostics.push(
            Diagnostic::warning(span, format!("`{name}` is left out"))
                .help("`--from NAME` chooses what to import, and may be repeated"),
        );
    }
    Ok(script)
}

impl<'a> Reader<'a> {
    fn body(&mut self, mut tokens: &[Token<'a>], is_file: bool) -> Script {
        let mut script = Script::new();
        while !tokens.is_empty() {
            let (statement, rest) = tokens.split_at(statement_len(tokens));
            tokens = rest;
            let statement = statement
                .split_last()
                .filter(|(last, _)| last.text == ";")
                .map_or(statement, |(_, all)| all);
            let Some(first) = statement.first() else { continue };
            let span = span_of(statement);
            if first.text.starts_with("#if") && (!is_file || starts_with_call(tokens)) {
                let skipped;
                (skipped, tokens) = tokens.split_at(conditional_len(tokens));
                let span = span.to(skipped.last().map_or(span, |last| last.span));
                script.push(unread(
                    span,
                    "cannot tell which part of this applies: keep only that part",
                ));
            } else if CONTROL_WORDS.contains(&first.text) {
                script.push(unread(
                    span,
                    format!("cannot follow `{}`: write out what it sends", first.text),
                ));
            } else if !self.declaration(statement, &mut script) {
                script.push((
                    span,
                    calls::read(statement, &self.constants).unwrap_or_else(Action::Unread),
                ));
            }
        }
        script
    }

    /// Takes in a statement that only names something, and tells whether it was one.
    fn declaration(&mut self, statement: &[Token<'a>], script: &mut Script) -> bool {
        let last_word = |tokens: &[Token<'a>]| {
            tokens
                .iter()
                .rfind(|token| token.is_word() && token.text != "PROGMEM")
                .map(|token| (token.text, token.span))
        };
        let equals = statement.iter().position(|token| token.text == "=");
        match (statement, equals) {
            ([define, name, value @ ..], _) if define.text == "#define" => {
                self.constants.define(name.text, value);
            }
            ([first, ..], _)
                if first.is_directive()
                    || ["return", "def", "import", "from"].contains(&first.text) => {}
            _ if statement.iter().take(2).any(|token| token.text == "enum") => {
                statement
                    .iter()
                    .filter(|token| token.text == "{")
                    .for_each(|members| self.constants.define_enum(&members.inner));
            }
            (_, Some(_)) => {
                let mut is_declaration = false;
                for declarator in split_commas(statement) {
                    let Some(equals) = declarator.iter().position(|token| token.text == "=") else {
                        continue;
                    };
                    let (left, value) = (&declarator[..equals], &declarator[equals + 1..]);
                    let Some((name, span)) = last_word(left) else { continue };
                    if let Some(array) = value.last().filter(|last| ["{", "["].contains(&last.text))
                    {
                        let script = arrays::read(&array.inner, &self.constants, self.streams);
                        self.parts.push(Part { name, span, script });
                        is_declaration = true;
                    } else if left.len() > 1 && left.iter().all(Token::is_word)
                        || value.first().is_some_and(|first| first.text == "const")
                    {
                        is_declaration |= self.constants.define(name, value);
                    }
                }
                return is_declaration;
            }
            ([block], _)
                if block.text == "{" && !block.inner.iter().any(|token| token.text == ";") =>
            {
                script.extend(arrays::read(&block.inner, &self.constants, self.streams));
            }
            ([.., name, parameters, body], _) if parameters.text == "(" && body.text == "{" => {
                let script = self.body(&body.inner, false);
                self.parts.push(Part { name: name.text, span: name.span, script });
            }
            ([first, ..], _) if ["typedef", "struct"].contains(&first.text) => {}
            ([.., block], _) if block.text == "{" => script.extend(self.body(&block.inner, false)),
            // A variable or a prototype.
            ([kind, name, ..], _) if kind.is_word() && name.is_word() => {}
            _ => return false,
        }
        true
    }
}

/// A statement ends at `;`, after a function's body, or where the next line cannot be part of it.
fn statement_len(tokens: &[Token]) -> usize {
    let is_control = CONTROL_WORDS.contains(&tokens[0].text) && tokens[0].text != "do";
    let end = tokens.windows(2).enumerate().position(|(index, pair)| {
        let [token, next] = pair else { return true };
        let is_body =
            token.text == "{" && next.is_word() && index > 0 && tokens[index - 1].text == "(";
        let awaits_body = is_control && index <= 1;
        let continues = awaits_body
            || token.text == ","
            || token.text == "="
            || !(next.is_word() || next.is_directive());
        token.text == ";" || is_body || next.starts_line && (tokens[0].is_directive() || !continues)
    });
    end.map_or(tokens.len(), |index| index + 1)
}

/// At the top of a file, an `#if` around anything but calls is an include guard or a choice of constants.
fn starts_with_call(tokens: &[Token]) -> bool {
    matches!(tokens, [name, group, ..] if name.is_word() && group.text == "(")
}

/// The tokens up to and including the `#endif` of an `#if` that has just begun.
fn conditional_len(tokens: &[Token]) -> usize {
    let mut depth = 1;
    let end = tokens.iter().position(|token| {
        depth += i32::from(token.text.starts_with("#if")) - i32::from(token.text == "#endif");
        depth == 0
    });
    end.map_or(tokens.len(), |index| index + 1)
}
