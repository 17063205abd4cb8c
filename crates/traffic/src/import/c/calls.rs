//! Tells what a statement does from the words in its function's name.

use pixplan_syntax::Diagnostic;

use super::constants::Constants;
use super::tokens::{Token, span_of, split_commas};
use crate::import::script::Action;

const COMMAND_WORDS: &[&str] = &[
    "cmd",
    "com",
    "comm",
    "command",
    "commands",
    "reg",
    "register",
    "index",
    "ins",
    "inst",
    "instruction",
    "dcs",
];
const DATA_WORDS: &[&str] = &["data", "dat", "para", "param", "parameter"];
const WAIT_WORDS: &[&str] = &["delay", "sleep", "wait", "dly"];
/// Words that run together with others in names such as `writecom` and `delayms`.
const GLUED_WORDS: &[&str] = &["write", "send", "cmd", "data", "lcd", "oled", "delay", "sleep"];

/// The lower-case words of a name in any of the usual styles.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for character in name.chars() {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if character.is_alphabetic() { character.to_ascii_lowercase() } else { ' ' });
        previous = character;
    }
    let spaced =
        GLUED_WORDS.iter().fold(spaced, |text, word| text.replace(word, &format!(" {word} ")));
    spaced.split_whitespace().map(String::from).collect()
}

fn has_any(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}

pub(super) fn read(statement: &[Token], constants: &Constants) -> Result<Action, Diagnostic> {
    if let Some(level) = reset_level(statement) {
        return Ok(Action::Reset { level });
    }
    let unknown = || {
        Diagnostic::error(span_of(statement), "cannot tell what this does")
            .help("calls are read by their names, such as `write_cmd`, `write_data` and `delay_ms`")
    };
    // Only a receiver may come before the name, as in `tft->writeCommand(1)`.
    let is_path = |tokens: &[Token]| {
        tokens.iter().all(|t| t.is_word() || ["-", ">", ".", ":"].contains(&t.text))
    };
    let [path @ .., name, group] = statement else { return Err(unknown()) };
    if group.text != "(" || !is_path(path) || path.last().is_some_and(Token::is_word) {
        return Err(unknown());
    }
    let mut args = split_commas(&group.inner);
    let mut name_words = words(name.text);
    if has_any(&name_words, WAIT_WORDS) && !has_any(&name_words, COMMAND_WORDS) {
        let [amount] = args[..] else { return Err(unknown()) };
        return wait(&name_words, amount, constants);
    }
    // A last argument may say which it is: `OLED_WR_Byte(0xAE, OLED_CMD)`.
    if !has_any(&name_words, COMMAND_WORDS)
        && !has_any(&name_words, DATA_WORDS)
        && let [_, .., [flag]] = args[..]
        && flag.is_word()
    {
        name_words = words(flag.text);
        args.pop();
    }
    if args.len() > 1 && is_handle(args[0], constants) {
        args.remove(0);
    }
    // u8g2's tables spell these `U8X8_C(..)`, `U8X8_CAA(..)` and `U8X8_A(..)`.
    let short = name.text.strip_prefix("U8X8_").unwrap_or_default();
    let action = if has_any(&name_words, COMMAND_WORDS) || short.trim_end_matches('A') == "C" {
        Action::Command
    } else if has_any(&name_words, DATA_WORDS) {
        Action::Data
    } else if short == "A" {
        Action::Stream
    } else {
        return Err(unknown());
    };
    let bytes = bytes(&args, constants)?;
    if bytes.is_empty() { Err(unknown()) } else { Ok(action(bytes)) }
}

/// Whether an argument is the device rather than a byte. Constants are written in capitals.
fn is_handle(arg: &[Token], constants: &Constants) -> bool {
    let is_variable = |token: &Token| token.is_word() && !token.text.contains(char::is_uppercase);
    let is_named = arg.iter().all(|token| !token.is_number()) && arg.iter().any(is_variable);
    is_named && constants.evaluate(arg).is_err()
}

/// Numbers, and lists such as `(uint8_t[]){1, 2}`, after which a length may follow.
fn bytes(args: &[&[Token]], constants: &Constants) -> Result<Vec<u8>, Diagnostic> {
    let (mut bytes, mut list_len) = (Vec::new(), None);
    for &arg in args {
        if let Some(list) = list(arg) {
            list_len = Some(list.len());
            bytes.extend(
                list.into_iter().map(|item| constants.byte(item)).collect::<Result<Vec<_>, _>>()?,
            );
        } else if let Some(len) = list_len.take() {
            if constants.evaluate(arg)? != len as i64 {
                return Err(Diagnostic::error(
                    span_of(arg),
                    format!("this is not the list's length, {len}"),
                ));
            }
        } else {
            bytes.push(constants.byte(arg)?);
        }
    }
    Ok(bytes)
}

/// The items of a list in brackets or braces, after any cast. A null pointer is an empty list.
pub(super) fn list<'t, 'a>(arg: &'t [Token<'a>]) -> Option<Vec<&'t [Token<'a>]>> {
    match arg {
        [.., last] if last.text == "{" => Some(split_commas(&last.inner)),
        [only] if only.text == "[" => Some(split_commas(&only.inner)),
        [only] if ["NULL", "nullptr"].contains(&only.text) => Some(vec![]),
        _ => None,
    }
}

fn wait(
    name_words: &[String],
    amount: &[Token],
    constants: &Constants,
) -> Result<Action, Diagnostic> {
    let nanos_each = match name_words {
        _ if has_any(name_words, &["us", "micros", "microseconds", "usec"]) => 1e3,
        [unit, _] if unit == "u" => 1e3,
        _ if has_any(name_words, &["ns"]) => 1.0,
        // C's and Python's `sleep` count seconds.
        [only] if only == "sleep" => 1e9,
        [.., unit] if ["s", "sec", "seconds"].contains(&unit.as_str()) => 1e9,
        _ => 1e6,
    };
    let amount = match amount {
        [number]
            if number.text.contains('.')
                && let Ok(value) = number.text.parse() =>
        {
            value
        }
        _ => constants.evaluate(amount)? as f64,
    };
    Ok(Action::Wait { nanos: (amount * nanos_each).round() as u64 })
}

/// The level in `RST = 0`, `LCD_RES_Clr()`, `digitalWrite(PIN_RESET, HIGH)` and the like.
fn reset_level(statement: &[Token]) -> Option<bool> {
    let tokens = || statement.iter().flat_map(|token| std::iter::once(token).chain(&token.inner));
    let all: Vec<_> =
        tokens().filter(|token| token.is_word()).flat_map(|token| words(token.text)).collect();
    // The last token is the level, unless it is the pin: STM32's `GPIO_PIN_RESET` means low.
    let last = tokens().rfind(|token| token.is_word() || token.is_number())?;
    let mentions =
        all.iter().filter(|word| ["rst", "res", "reset"].contains(&word.as_str())).count();
    if mentions <= usize::from(last.text == "GPIO_PIN_RESET")
        || has_any(&all, COMMAND_WORDS)
        || has_any(&all, WAIT_WORDS)
    {
        return None;
    }
    let suffix = last.text.rsplit('_').next()?.to_ascii_lowercase();
    match suffix.as_str() {
        "0" | "low" | "l" | "clr" | "clear" | "false" => Some(false),
        "1" | "high" | "h" | "set" | "true" => Some(true),
        _ => (last.text == "GPIO_PIN_RESET").then_some(false),
    }
}
