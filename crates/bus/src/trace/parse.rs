//! One line of a trace to one event.

use std::ops::Range;

use super::OwnedEvent;
use super::error::{Fault, excerpt};
use crate::{Event, Transfer};

const EVENTS: &str = "a line starts with pin, wait, await, spi, i2c, scanout or frame";
const PIN: &str = "write it like `pin reset 0`";
const WAIT: &str = "write it like `wait 10us`, in ns, us or ms";
const AWAIT: &str = "write it like `await busy 0`";
const SPI: &str =
    "write hex without spaces, like `spi aea2`, `spi 32002c00 quad ffee` or `spi 7923 read 1`";
const I2C: &str = "write a 7-bit address and hex without spaces, like `i2c 3c 00ae`";
const SCANOUT: &str = "write a decimal column and row, then hex, like `scanout 8 2 ff0000`";
const FRAME: &str = "`frame` stands alone on its line";

/// Whether the line holds nothing but spaces and a comment.
pub(super) fn is_blank(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start().first(), None | Some(b'#'))
}

pub(super) fn event(line: &[u8]) -> Result<OwnedEvent, Fault> {
    let end = line.iter().position(|&byte| byte == b'#').unwrap_or(line.len());
    let mut words = Words { line: &line[..end], last: 0..0, remedy: EVENTS };
    type Parser = fn(&mut Words<'_>) -> Result<OwnedEvent, Fault>;
    let (remedy, parse): (_, Parser) = match words.expect("an event")? {
        b"pin" => (PIN, pin),
        b"wait" => (WAIT, wait),
        b"await" => (AWAIT, await_input),
        b"spi" => (SPI, spi),
        b"i2c" => (I2C, i2c),
        b"scanout" => (SCANOUT, scanout),
        b"frame" => (FRAME, |_| Ok(Event::Frame.into())),
        _ => return Err(words.reject("is not an event")),
    };
    words.remedy = remedy;
    let event = parse(&mut words)?;
    match words.next() {
        Some(_) => Err(words.reject("was not expected here")),
        None => Ok(event),
    }
}

fn pin(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    Ok(Event::Pin { name: words.name()?, level: words.level()? }.into())
}

fn await_input(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    Ok(Event::Await { name: words.name()?, level: words.level()?, timeout_ms: 0 }.into())
}

fn wait(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    let word = words.expect("a length of time")?;
    let (number, unit) = word.split_at(word.len().saturating_sub(2));
    let unit_nanos = match unit {
        b"ns" => 1,
        b"us" => 1_000,
        b"ms" => 1_000_000,
        _ => return Err(words.reject("does not end in ns, us or ms")),
    };
    let mut parts = number.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(b"0"));
    if !is_decimal(whole) || !is_decimal(fraction) {
        return Err(words.reject("is not a length of time"));
    }
    let places = std::iter::successors(Some(unit_nanos / 10), |place| Some(place / 10));
    let part = fraction.iter().zip(places).map(|(digit, place)| u64::from(digit - b'0') * place);
    let nanos = decimal(whole)
        .and_then(|whole| whole.checked_mul(unit_nanos)?.checked_add(part.sum()))
        .ok_or_else(|| words.reject("is too long a wait"))?;
    Ok(Event::Wait { nanos }.into())
}

fn spi(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    let head = words.optional_hex()?;
    let quad = words.accept(b"quad");
    let body = if quad { words.optional_hex()? } else { Vec::new() };
    let transfer = Transfer::new(&head, &body).with_quad(quad).with_read(words.read_count()?);
    Ok(Event::Spi(transfer).into())
}

fn i2c(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    let address = match *words.expect("an address")? {
        [low] => nibble(low),
        [high, low] => nibble(high).zip(nibble(low)).map(|(high, low)| high << 4 | low),
        _ => None,
    };
    let address = match address {
        Some(address @ ..0x80) => address,
        Some(_) => return Err(words.reject("is above 7f, so it may include the read/write bit")),
        None => return Err(words.reject("is not an address of two hex digits")),
    };
    let bytes = words.optional_hex()?;
    let transfer = Transfer::new(&[], &bytes).with_read(words.read_count()?);
    Ok(Event::I2c { address, transfer }.into())
}

fn scanout(words: &mut Words<'_>) -> Result<OwnedEvent, Fault> {
    let (x, y) = (words.number("a column")?, words.number("a row")?);
    Ok(Event::Scanout { x, y, bytes: &words.hex()? }.into())
}

struct Words<'a> {
    line: &'a [u8],
    /// The word most recently taken.
    last: Range<usize>,
    remedy: &'static str,
}

impl<'a> Words<'a> {
    fn peek(&self) -> Range<usize> {
        let rest = self.line[self.last.end..].trim_ascii_start();
        let start = self.line.len() - rest.len();
        start..start + rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len())
    }

    fn next(&mut self) -> Option<&'a [u8]> {
        let span = Some(self.peek()).filter(|span| !span.is_empty())?;
        self.last = span.clone();
        Some(&self.line[span])
    }

    fn accept(&mut self, keyword: &[u8]) -> bool {
        &self.line[self.peek()] == keyword && self.next().is_some()
    }

    fn expect(&mut self, what: &str) -> Result<&'a [u8], Fault> {
        self.next().ok_or_else(|| Fault {
            span: self.last.end..self.last.end,
            message: format!("{what} is missing"),
            remedy: self.remedy,
        })
    }

    /// Blames the word most recently taken.
    fn reject(&self, why: &str) -> Fault {
        let message = format!("`{}` {why}", excerpt(&self.line[self.last.clone()]));
        Fault { span: self.last.clone(), message, remedy: self.remedy }
    }

    fn name(&mut self) -> Result<&'a str, Fault> {
        let name = str::from_utf8(self.expect("a pin's name")?).ok();
        name.filter(|name| !name.contains(char::is_control))
            .ok_or_else(|| self.reject("is not a pin's name"))
    }

    fn level(&mut self) -> Result<bool, Fault> {
        match self.expect("the level")? {
            b"0" => Ok(false),
            b"1" => Ok(true),
            _ => Err(self.reject("is not 0 or 1")),
        }
    }

    fn number(&mut self, what: &str) -> Result<u16, Fault> {
        decimal(self.expect(what)?)
            .and_then(|number| number.try_into().ok())
            .ok_or_else(|| self.reject(&format!("is not {what} from 0 to 65535")))
    }

    fn read_count(&mut self) -> Result<u16, Fault> {
        if self.accept(b"read") { self.number("a count of bytes") } else { Ok(0) }
    }

    fn optional_hex(&mut self) -> Result<Vec<u8>, Fault> {
        match &self.line[self.peek()] {
            b"" | b"quad" | b"read" => Ok(Vec::new()),
            _ => self.hex(),
        }
    }

    fn hex(&mut self) -> Result<Vec<u8>, Fault> {
        let word = self.expect("the hex")?;
        if let Some(at) = word.iter().position(|digit| !digit.is_ascii_hexdigit()) {
            let length = word[at..].utf8_chunks().next().and_then(|it| it.valid().chars().next());
            let start = self.last.start + at;
            self.last = start..start + length.map_or(1, char::len_utf8);
            return Err(self.reject("is not a hex digit"));
        }
        let (pairs, []) = word.as_chunks::<2>() else {
            return Err(self.reject("has an odd number of hex digits"));
        };
        let digit = |digit| nibble(digit).unwrap_or(0);
        Ok(pairs.iter().map(|&[high, low]| digit(high) << 4 | digit(low)).collect())
    }
}

fn nibble(digit: u8) -> Option<u8> {
    char::from(digit).to_digit(16).map(|value| value as u8)
}

fn is_decimal(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_digit)
}

fn decimal(word: &[u8]) -> Option<u64> {
    str::from_utf8(word).ok().filter(|_| is_decimal(word))?.parse().ok()
}
