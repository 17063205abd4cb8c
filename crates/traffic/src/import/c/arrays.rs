//! Reads the layouts in which drivers keep their init tables.

use pixplan_syntax::{Diagnostic, Span};

use super::calls;
use super::constants::Constants;
use super::tokens::{Token, span_of, split_commas};
use crate::import::script::{Action, Script, unread, wait_ms};

/// In a parameter count, the bit that asks for a delay.
const DELAY_FLAG: u8 = 0x80;

type Cell = (Span, u8);

/// `streams` says that the controller takes parameters just as it takes commands.
pub(super) fn read(array: &[Token], constants: &Constants, streams: bool) -> Script {
    let items = split_commas(array);
    if items.iter().any(|item| item[0].text == "{") {
        return rows(&items, constants);
    }
    let is_macro =
        |item: &&[Token]| item.len() == 2 && item[0].is_word() && constants.evaluate(item).is_err();
    if items.iter().any(is_macro) {
        let is_framing =
            |item: &[Token]| item[0].text.ends_with("_TRANSFER") || item[0].text.ends_with("_END");
        let items = items.into_iter().filter(|item| !is_framing(item));
        return items
            .map(|item| {
                (span_of(item), calls::read(item, constants).unwrap_or_else(Action::Unread))
            })
            .collect();
    }
    // A dump of bytes may have no commas.
    let is_dump = |item: &[Token]| item.iter().all(Token::is_number);
    let items: Vec<_> = items
        .iter()
        .flat_map(|item| item.chunks(if is_dump(item) { 1 } else { item.len() }))
        .collect();
    let cells: Vec<_> = items.iter().map(|item| (span_of(item), constants.byte(item))).collect();
    let known: Option<Vec<Cell>> =
        cells.iter().map(|(span, byte)| Some((*span, *byte.as_ref().ok()?))).collect();
    let line_starts: Vec<_> =
        items.iter().filter(|item| item[0].starts_line).map(|item| item[0].span.start).collect();
    match known.as_deref().map(|cells| (cells, counted(cells))) {
        // A plain stream can pass for a counted table by chance, but not line for line.
        Some((_, Some(script))) if !streams || fills_lines(&script, &line_starts) => script,
        Some((cells, _)) if !streams => vec![unknown_layout(span_of(array), cells)],
        _ => {
            let cells = cells.into_iter().filter(|(_, byte)| streams || byte.is_err());
            cells
                .map(|(span, byte)| {
                    (span, byte.map_or_else(Action::Unread, |byte| Action::Stream(vec![byte])))
                })
                .collect()
        }
    }
}

fn fills_lines(script: &Script, line_starts: &[u32]) -> bool {
    let starts = || script.iter().filter(|(_, action)| matches!(action, Action::Command(_)));
    starts().count() > 2 && starts().all(|(span, _)| line_starts.binary_search(&span.start).is_ok())
}

fn unknown_layout(span: Span, cells: &[Cell]) -> (Span, Action) {
    let error = Diagnostic::error(
        span,
        format!("cannot tell the commands from their parameters in these {} bytes", cells.len()),
    )
    .help("a flat table is read as `command, count, parameters...`, and its counts must add up")
    .help("otherwise write each command as a row: `{0x3A, {0x55}}`");
    (span, Action::Unread(error))
}

/// Where a counted table keeps the length of a delay.
#[derive(Clone, Copy)]
enum Delay {
    /// In the byte after the parameters, where 255 means 500 ms.
    Follows,
    /// Nowhere: it is always 150 ms.
    Fixed,
}

/// `command, count, parameters...`, after the number of commands or before a zero, as Adafruit has them.
fn counted(cells: &[Cell]) -> Option<Script> {
    let ((_, first), (_, last)) = (cells.first()?, cells.last()?);
    let commands = |script: &Script| {
        script.iter().filter(|(_, action)| matches!(action, Action::Command(_))).count()
    };
    let announced = entries(&cells[1..], Delay::Follows)
        .filter(|script| commands(script) == usize::from(*first));
    let terminated = || entries(&cells[..cells.len() - 1], Delay::Fixed).filter(|_| *last == 0);
    announced.or_else(terminated).or_else(|| entries(cells, Delay::Follows))
}

fn entries(mut cells: &[Cell], delay: Delay) -> Option<Script> {
    let mut script = Script::new();
    while let [(start, opcode), rest @ ..] = cells {
        let (&(count_span, count), rest) = rest.split_first()?;
        let (parameters, mut rest) = rest.split_at_checked((count & !DELAY_FLAG).into())?;
        let bytes = std::iter::once(*opcode).chain(parameters.iter().map(|(_, byte)| *byte));
        let span = start.to(parameters.last().map_or(count_span, |(span, _)| *span));
        script.push((span, Action::Command(bytes.collect())));
        match delay {
            _ if count & DELAY_FLAG == 0 => {}
            Delay::Fixed => script.push((span, wait_ms(150))),
            Delay::Follows => {
                let (&(span, milliseconds), after) = rest.split_first()?;
                script.push((
                    span,
                    wait_ms(if milliseconds == u8::MAX { 500 } else { milliseconds.into() }),
                ));
                rest = after;
            }
        }
        cells = rest;
    }
    Some(script)
}

/// A struct for each command.
fn rows(items: &[&[Token]], constants: &Constants) -> Script {
    let mut script = Script::new();
    for item in items {
        let span = span_of(item);
        match calls::list(item).map(|fields| row(&fields, constants)) {
            Some(Ok(Some(actions))) => {
                script.extend(actions.into_iter().map(|action| (span, action)))
            }
            Some(Err(error)) => script.push((span, Action::Unread(error))),
            _ => {
                script.push(unread(span, "expected a row such as `{command, {parameters}, count}`"))
            }
        }
    }
    script
}

fn row(fields: &[&[Token]], constants: &Constants) -> Result<Option<Vec<Action>>, Diagnostic> {
    let is_named = |field: &[Token], word| {
        field.iter().any(|token| token.text.to_ascii_uppercase().contains(word))
    };
    let milliseconds = |field| constants.evaluate(field).map(|ms| wait_ms(ms.max(0) as u64));
    let (opcode, list, count, delay) = match *fields {
        [flag, ..] if is_named(flag, "END_OF") => return Ok(Some(vec![])),
        [flag, amount, ..] if is_named(flag, "DELAY") => {
            return Ok(Some(vec![milliseconds(amount)?]));
        }
        [opcode, second, ref rest @ ..] => match (calls::list(second), rest) {
            (Some(list), [] | [_] | [_, _]) => {
                (opcode, list, rest.first().copied(), rest.get(1).copied())
            }
            (None, [third] | [third, _]) if let Some(list) = calls::list(third) => {
                (opcode, list, Some(second), rest.get(1).copied())
            }
            // A register and its value.
            (None, []) => (opcode, vec![second], None, None),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    let count = count.map(|count| constants.byte(count)).transpose()?;
    // ESP-IDF's tables end with a count of 0xFF, and wait 100 ms where the count's top bit is set.
    if count == Some(u8::MAX) {
        return Ok(Some(vec![]));
    }
    let len = count.map_or(list.len(), |count| (count & !DELAY_FLAG).into());
    let Some(parameters) = list.get(..len) else {
        return Err(Diagnostic::error(
            span_of(opcode),
            format!("this row counts {len} parameters, and lists {}", list.len()),
        ));
    };
    let bytes = std::iter::once(&opcode).chain(parameters).map(|field| constants.byte(field));
    let mut actions = vec![Action::Command(bytes.collect::<Result<_, _>>()?)];
    actions.extend(count.filter(|count| count & DELAY_FLAG != 0).map(|_| wait_ms(100)));
    actions.extend(delay.map(milliseconds).transpose()?.filter(|wait| *wait != wait_ms(0)));
    Ok(Some(actions))
}
