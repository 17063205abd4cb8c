//! The CSV that Saleae's Logic exports: a row for each moment, with its time and every level.

use std::io::{BufRead, Read};

use super::Level;
use super::dump::{Channel, Moment};
use crate::Problem;

/// Room for the names of any analyser's channels. It bounds memory on a file that is not a table.
const MAX_LINE_LEN: u64 = 64 << 10;
/// Beyond this, a double no longer holds nanoseconds well enough.
const MAX_SECONDS: f64 = 1e6;
pub(super) const EXPORT_RAW: &str =
    "export the raw data of the digital channels as CSV, with times in seconds and not in ISO 8601";

pub(super) struct Table<R> {
    source: R,
    text: Vec<u8>,
    line: u64,
    /// The time of the first row, which is below zero before a trigger, and that of the last.
    times: Option<(i64, i64)>,
    pub(super) channels: Vec<Channel>,
    pub(super) levels: Vec<Level>,
}

/// Whether a file that starts so is such a table. Logic 1 leaves out the space.
pub(super) fn is_table(start: &[u8]) -> bool {
    let start = start.trim_ascii_start();
    let start = start.strip_prefix(b"\"").unwrap_or(start);
    start.starts_with(b"Time [s]") || start.starts_with(b"Time[s]")
}

impl<R: BufRead> Table<R> {
    /// Reads the header.
    pub(super) fn new(source: R) -> Result<Self, Problem> {
        let mut table =
            Self { source, text: vec![], line: 0, times: None, channels: vec![], levels: vec![] };
        table.next_line()?;
        let name = |cell| String::from_utf8_lossy(cell).replace("\"\"", "\"");
        let names = cells(&table.text).skip(1).map(|(_, cell)| name(cell));
        table.channels = names.enumerate().map(|(wire, name)| Channel { name, wire }).collect();
        table.levels = vec![Level::Open; table.channels.len()];
        Ok(table)
    }

    /// The line last read.
    pub(super) fn line(&self) -> u64 {
        self.line
    }

    /// Puts the levels of the next row in [`Self::levels`].
    pub(super) fn advance(&mut self) -> Result<Option<Moment>, Problem> {
        if !self.next_line()? {
            return Ok(None);
        }
        let line = self.line;
        let unexpected = |(column, cell): (usize, &[u8]), wanted: &str| {
            let found = String::from_utf8_lossy(&cell[..cell.len().min(40)]);
            let message = format!("expected {wanted}, found `{found}`");
            Problem { column, ..Problem::new(line, message, EXPORT_RAW) }
        };
        let mut cells = cells(&self.text);
        let time = cells.next().unwrap_or_default();
        let nanos = nanos(time.1).ok_or_else(|| unexpected(time, "a time in seconds"))?;
        let (first, last) = self.times.unwrap_or((nanos, nanos));
        if nanos < last {
            return Err(unexpected(time, "a time after that of the row before"));
        }
        self.times = Some((first, nanos));
        for level in &mut self.levels {
            *level = match cells.next().unwrap_or((self.text.trim_ascii_end().len() + 1, &[])) {
                (_, b"0") => Level::Low,
                (_, b"1") => Level::High,
                (_, b"X" | b"x") => Level::Open,
                cell => return Err(unexpected(cell, "a level: 0, 1 or X")),
            };
        }
        match cells.next() {
            Some(extra) => Err(unexpected(extra, "no more cells than the header has")),
            None => Ok(Some(Moment { nanos: nanos.abs_diff(first), line })),
        }
    }

    /// Reads the next line that is not blank. It is false at the end of the file.
    fn next_line(&mut self) -> Result<bool, Problem> {
        loop {
            self.text.clear();
            let read = (&mut self.source).take(MAX_LINE_LEN).read_until(b'\n', &mut self.text);
            let fault = |message: String| Problem::new(self.line + 1, message, EXPORT_RAW);
            match read.map_err(|error| fault(error.to_string()))? as u64 {
                0 => return Ok(false),
                MAX_LINE_LEN => return Err(fault("this line is longer than 64 KiB".into())),
                _ => self.line += 1,
            }
            if !self.text.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }
}

/// Each cell without its blanks and quotes, and the column at which it starts.
fn cells(line: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let (mut is_quoted, mut next_column) = (false, 1);
    let ends_cell = move |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b',' && !is_quoted
    };
    line.split(ends_cell).map(move |cell| {
        let column = next_column;
        next_column += cell.len() + 1;
        let cell = cell.trim_ascii();
        (column, cell.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(cell))
    })
}

fn nanos(cell: &[u8]) -> Option<i64> {
    let seconds: f64 = str::from_utf8(cell).ok()?.parse().ok()?;
    (seconds.abs() <= MAX_SECONDS).then(|| (seconds * 1e9).round() as i64)
}
