//! Numbers, quantities, sizes and colours.

use super::Built;
use crate::{Diagnostic, ExprKind, Span, Unit};

/// No number may be larger than the largest whole one, however it is written.
const LARGEST: f64 = i64::MAX as f64;

pub(super) fn number(written: &str, span: Span) -> Built<ExprKind> {
    let text = written.replace('_', "");
    let malformed = || Diagnostic::error(span, format!("`{written}` is not a number"));
    let too_large = || {
        Diagnostic::error(span, "this number is out of range")
            .label(span, format!("the limit is {}", i64::MAX))
    };
    let whole = |digits: &str, radix| {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(malformed());
        }
        i64::from_str_radix(digits, radix).map_err(|_| too_large())
    };

    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => return whole(digits, 16).map(ExprKind::Int),
        Some(("0b", digits)) => return whole(digits, 2).map(ExprKind::Int),
        _ => {}
    }
    let (digits, suffix) = text.split_at(decimal_len(&text));
    if let Some(height) = suffix.strip_prefix('x') {
        let side = |digits: &str| digits.parse::<u32>().ok();
        return side(digits).zip(side(height)).map(|(w, h)| ExprKind::Size(w, h)).ok_or_else(
            || {
                Diagnostic::error(span, format!("`{written}` is not a size")).help(format!(
                    "a size is two whole numbers up to {}, such as `128x64`",
                    u32::MAX
                ))
            },
        );
    }
    if suffix.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return whole(digits, 10).map(ExprKind::Int);
    }
    let value: f64 = digits.parse().map_err(|_| malformed())?;
    if value > LARGEST {
        return Err(too_large());
    }
    match Unit::SYMBOLS.iter().find(|(symbol, _)| *symbol == suffix) {
        Some(&(_, unit)) => Ok(ExprKind::Quantity(value, unit)),
        None if suffix.is_empty() => Ok(ExprKind::Decimal(value)),
        None if suffix.starts_with('.') => Err(malformed()),
        None => Err(unknown_unit(&text, suffix, span)),
    }
}

/// The length of the digits, fraction and exponent that `text` starts with.
fn decimal_len(text: &str) -> usize {
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut len = digits(0);
    for marks in [&["."][..], &["e-", "e+", "E-", "E+", "e", "E"]] {
        if let Some(mark) = marks.iter().find(|mark| text[len..].starts_with(*mark))
            && let more @ 1.. = digits(len + mark.len())
        {
            len += mark.len() + more;
        }
    }
    len
}

fn unknown_unit(text: &str, suffix: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error(span, format!("unknown unit `{suffix}`"));
    let symbols = || Unit::SYMBOLS.iter().map(|(symbol, _)| *symbol).filter(|s| s.is_ascii());
    let hex = text.trim_end_matches(['h', 'H']);
    match symbols().find(|symbol| symbol.eq_ignore_ascii_case(suffix)) {
        Some(symbol) => error.help(format!("did you mean `{symbol}`?")),
        None if hex.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            let hex = hex.strip_prefix('0').filter(|_| hex.len() == 3).unwrap_or(hex);
            error.help(format!("a hexadecimal number is written `0x{hex}`"))
        }
        None => error.help(format!("the units are {}", symbols().collect::<Vec<_>>().join(" "))),
    }
}

pub(super) fn color(text: &str, span: Span) -> Built<ExprKind> {
    let digits: Option<Vec<u8>> = text[1..].chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
    let channels: Vec<u8> = match digits {
        Some(digits) if matches!(digits.len(), 3 | 4) => digits.iter().map(|d| d * 0x11).collect(),
        Some(digits) if matches!(digits.len(), 6 | 8) => {
            digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()
        }
        _ => {
            return Err(Diagnostic::error(span, format!("`{text}` is not a colour"))
                .help("a colour is `#rgb`, `#rrggbb` or `#rrggbbaa`; a comment starts with `//`"));
        }
    };
    Ok(ExprKind::Color(std::array::from_fn(|i| channels.get(i).copied().unwrap_or(u8::MAX))))
}
