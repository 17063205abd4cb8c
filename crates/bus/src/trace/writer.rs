use std::io::{self, BufWriter, Write};

use crate::{Bus, Event, Transfer};

/// A [`Bus`] that writes a trace. It buffers, and flushes at each frame.
#[derive(Debug)]
pub struct Writer<W: Write> {
    out: BufWriter<W>,
}

impl<W: Write> Writer<W> {
    /// Writes to `out`.
    pub fn new(out: W) -> Self {
        Self { out: BufWriter::with_capacity(64 << 10, out) }
    }

    /// Writes each line of `text` as a comment.
    pub fn comment(&mut self, text: &str) -> io::Result<()> {
        text.lines().try_for_each(|line| writeln!(self.out, "# {line}"))
    }

    /// Passes on what was written since the last frame.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Flushes, and gives the destination back.
    pub fn into_inner(mut self) -> io::Result<W> {
        self.flush()?;
        self.out.into_inner().map_err(io::IntoInnerError::into_error)
    }
}

impl<W: Write> Bus for Writer<W> {
    type Error = io::Error;

    fn send(&mut self, event: Event<'_>, _reply: &mut [u8]) -> io::Result<()> {
        write_event(&mut self.out, event)?;
        self.out.write_all(b"\n")?;
        if event == Event::Frame { self.flush() } else { Ok(()) }
    }
}

pub(super) fn write_event(out: &mut impl Write, event: Event<'_>) -> io::Result<()> {
    match event {
        Event::Pin { name, level } => write!(out, "pin {name} {}", u8::from(level)),
        Event::Wait { nanos } if nanos % 1_000_000 == 0 => {
            write!(out, "wait {}ms", nanos / 1_000_000)
        }
        Event::Wait { nanos } if nanos % 1_000 == 0 => write!(out, "wait {}us", nanos / 1_000),
        Event::Wait { nanos } => write!(out, "wait {nanos}ns"),
        Event::Await { name, level, .. } => write!(out, "await {name} {}", u8::from(level)),
        Event::Spi(transfer) => {
            out.write_all(b"spi")?;
            write_transfer(out, transfer)
        }
        Event::I2c { address, transfer } => {
            write!(out, "i2c {address:02x}")?;
            write_transfer(out, transfer.with_quad(false))
        }
        Event::Scanout { x, y, bytes } => {
            write!(out, "scanout {x} {y}")?;
            write_hex(out, &[bytes])
        }
        Event::Frame => out.write_all(b"frame"),
    }
}

fn write_transfer(out: &mut impl Write, transfer: Transfer<'_>) -> io::Result<()> {
    if transfer.quad && !transfer.body.is_empty() {
        write_hex(out, &[transfer.head])?;
        out.write_all(b" quad")?;
        write_hex(out, &[transfer.body])?;
    } else {
        write_hex(out, &[transfer.head, transfer.body])?;
    }
    if transfer.read > 0 { write!(out, " read {}", transfer.read) } else { Ok(()) }
}

/// Writes a space and then `parts` as one word, unless they are empty.
fn write_hex(out: &mut impl Write, parts: &[&[u8]]) -> io::Result<()> {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    if parts.iter().any(|part| !part.is_empty()) {
        out.write_all(b" ")?;
    }
    let mut text = [[0; 2]; 128];
    for chunk in parts.iter().flat_map(|part| part.chunks(128)) {
        for (pair, &byte) in text.iter_mut().zip(chunk) {
            *pair = [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]];
        }
        out.write_all(text[..chunk.len()].as_flattened())?;
    }
    Ok(())
}
