//! The text of a VCD: its header, then the levels at each moment.

use std::collections::HashMap;
use std::io::BufRead;

use super::Level;
use crate::Problem;

/// Longer than any name or vector, and it bounds memory on a file that is not a VCD.
const MAX_WORD_LEN: usize = 64 << 10;
/// A declaration has about five words; only comments are longer.
const MAX_KEPT_WORDS: usize = 16;
const MAX_CHANNELS: usize = 100_000;
const FEMTOS_PER_NANO: u128 = 1_000_000;
const EXPORT_AGAIN: &str = "the file is damaged or is not a VCD: export it again";

/// A one-bit signal of the capture.
pub(super) struct Channel {
    pub(super) name: String,
    /// Its place in [`Dump::levels`]. Several channels can share one.
    pub(super) wire: usize,
}

/// When and where in the file something happened.
#[derive(Clone, Copy, Default)]
pub(super) struct Moment {
    pub(super) nanos: u64,
    pub(super) line: u64,
}

pub(super) struct Dump<R> {
    source: R,
    word: Vec<u8>,
    /// The line and column of the next byte, and of the last word.
    position: (u64, usize),
    word_position: (u64, usize),
    femtos_per_tick: u128,
    signals: HashMap<Vec<u8>, usize>,
    tick: u64,
    /// The moment whose changes come next, until the file ends.
    upcoming: Option<Moment>,
    pub(super) channels: Vec<Channel>,
    pub(super) levels: Vec<Level>,
}

impl<R: BufRead> Dump<R> {
    /// Reads the header.
    pub(super) fn new(source: R) -> Result<Self, Problem> {
        let mut dump = Self {
            source,
            word: vec![],
            position: (1, 1),
            word_position: (1, 1),
            femtos_per_tick: FEMTOS_PER_NANO,
            signals: HashMap::new(),
            tick: 0,
            upcoming: None,
            channels: vec![],
            levels: vec![],
        };
        let mut meta_line = 0;
        while dump.upcoming.is_none() {
            if !dump.next_word()? {
                return Err(dump.fault("the file ends before `$enddefinitions`"));
            }
            match dump.word.as_slice() {
                b"$timescale" => dump.timescale()?,
                b"$var" => dump.variable()?,
                b"$enddefinitions" => {
                    dump.section()?;
                    dump.upcoming = Some(Moment { nanos: 0, line: dump.line() });
                }
                [b'$', ..] => drop(dump.section()?),
                b"META" => meta_line = dump.line(),
                _ if dump.line() == meta_line => {}
                _ => return Err(dump.unexpected("a declaration that starts with `$`")),
            }
        }
        Ok(dump)
    }

    /// The line last read.
    pub(super) fn line(&self) -> u64 {
        self.word_position.0
    }

    /// Applies the changes of the next moment to [`Self::levels`].
    pub(super) fn advance(&mut self) -> Result<Option<Moment>, Problem> {
        let Some(moment) = self.upcoming.take() else { return Ok(None) };
        while self.next_word()? {
            match self.word.as_slice() {
                [b'#', digits @ ..] => {
                    let tick = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
                    let tick: u64 = tick.ok_or_else(|| self.unexpected("a time such as `#120`"))?;
                    if tick < self.tick {
                        return Err(
                            self.fault(format!("time goes back from {} to {tick}", self.tick))
                        );
                    } else if tick > self.tick {
                        self.tick = tick;
                        let nanos =
                            u128::from(tick).saturating_mul(self.femtos_per_tick) / FEMTOS_PER_NANO;
                        let nanos = nanos
                            .try_into()
                            .map_err(|_| self.fault("this time is out of range"))?;
                        self.upcoming = Some(Moment { nanos, line: self.line() });
                        break;
                    }
                }
                b"$comment" => drop(self.section()?),
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => {}
                &[value @ (b'0' | b'1' | b'x' | b'X' | b'z' | b'Z'), _, ..] => {
                    self.change(value, 1)?
                }
                &[b'b' | b'B' | b'r' | b'R', .., value] => {
                    self.next_word()?;
                    self.change(value, 0)?;
                }
                _ => return Err(self.unexpected("a time or a change of level")),
            }
        }
        Ok(Some(moment))
    }

    fn change(&mut self, value: u8, id_start: usize) -> Result<(), Problem> {
        let Some(&wire) = self.signals.get(&self.word[id_start..]) else {
            return Err(self.unexpected("a change of a declared channel"));
        };
        self.levels[wire] = match value {
            b'0' => Level::Low,
            b'1' => Level::High,
            _ => Level::Open,
        };
        Ok(())
    }

    fn timescale(&mut self) -> Result<(), Problem> {
        let text = self.section()?.concat();
        let (count, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let power = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|known| *known == unit);
        let (Ok(count @ 1..), Some(power)) = (count.parse::<u32>(), power) else {
            return Err(self.fault("expected a time scale such as `1 ns`"));
        };
        self.femtos_per_tick = u128::from(count) * 1000u128.pow(power as u32);
        Ok(())
    }

    fn variable(&mut self) -> Result<(), Problem> {
        let words = self.section()?;
        let [_kind, width, id, name @ ..] = words.as_slice() else {
            return Err(self.fault("expected a channel such as `$var wire 1 ! sck $end`"));
        };
        if self.channels.len().max(self.signals.len()) >= MAX_CHANNELS {
            return Err(self.fault(format!("there are more than {MAX_CHANNELS} channels")));
        }
        let next = self.signals.len();
        let wire = *self.signals.entry(id.clone().into_bytes()).or_insert(next);
        self.levels.resize(self.signals.len(), Level::Open);
        if width == "1" {
            self.channels.push(Channel { name: name.join(" "), wire });
        }
        Ok(())
    }

    /// The words up to `$end`.
    fn section(&mut self) -> Result<Vec<String>, Problem> {
        let unclosed = self.fault("this has no `$end`");
        let mut words = Vec::new();
        while self.next_word()? {
            // Some exporters leave no space before it.
            let last = self.word.strip_suffix(b"$end");
            let word = last.unwrap_or(&self.word);
            if words.len() < MAX_KEPT_WORDS && !word.is_empty() {
                words.push(String::from_utf8_lossy(word).into_owned());
            }
            if last.is_some() {
                return Ok(words);
            }
        }
        Err(unclosed)
    }

    /// Reads a word into [`Self::word`]. It is false at the end of the file.
    fn next_word(&mut self) -> Result<bool, Problem> {
        self.word.clear();
        loop {
            let buffer = self.source.fill_buf();
            let buffer =
                buffer.map_err(|e| Problem::new(self.position.0, e.to_string(), EXPORT_AGAIN))?;
            let (mut used, mut complete) = (0, buffer.is_empty());
            for &byte in buffer {
                if !byte.is_ascii_whitespace() {
                    if self.word.is_empty() {
                        self.word_position = self.position;
                    }
                    self.word.push(byte);
                } else if !self.word.is_empty() {
                    complete = true;
                    break;
                }
                let (line, column) = self.position;
                self.position = if byte == b'\n' { (line + 1, 1) } else { (line, column + 1) };
                used += 1;
            }
            self.source.consume(used);
            if self.word.len() > MAX_WORD_LEN {
                return Err(self.unexpected("a shorter word"));
            } else if complete {
                return Ok(!self.word.is_empty());
            }
        }
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let found = String::from_utf8_lossy(&self.word[..self.word.len().min(32)]);
        self.fault(format!("expected {wanted}, found `{found}`"))
    }

    fn fault(&self, message: impl Into<String>) -> Problem {
        Problem { column: self.word_position.1, ..Problem::new(self.line(), message, EXPORT_AGAIN) }
    }
}
