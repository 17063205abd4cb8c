//! Decodes text that is too long, or too slow, to read whole.

use std::io::{self, BufRead, Read};

use crate::decode::{Encoding, utf16_units};

const CHUNK_LEN: usize = 64 << 10;
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// Drops a byte-order mark and turns UTF-16 into UTF-8, as the bytes arrive.
///
/// Other bytes pass unchanged. Give each line to [`decode`](crate::decode) to check and compose it.
#[derive(Debug)]
pub struct DecodeReader<R> {
    inner: R,
    encoding: Option<Encoding>,
    /// Bytes that wait for the rest of their character.
    pending: Vec<u8>,
    decoded: Vec<u8>,
    consumed: usize,
    chunk: Box<[u8]>,
}

impl<R: Read> DecodeReader<R> {
    /// Wraps `inner`, which needs no buffer of its own.
    pub fn new(inner: R) -> Self {
        let chunk = vec![0; CHUNK_LEN].into();
        Self { inner, encoding: None, pending: vec![], decoded: vec![], consumed: 0, chunk }
    }

    fn decode_pending(&mut self, at_end: bool) -> io::Result<()> {
        if self.encoding.is_none() {
            let partial_mark = self.pending.len() < 3 && UTF8_MARK.starts_with(&self.pending);
            if !at_end && (self.pending.len() < 2 || partial_mark) {
                return Ok(());
            }
            self.encoding = Some(Encoding::detect(&self.pending));
            let marks = [UTF8_MARK, &[0xff, 0xfe], &[0xfe, 0xff]];
            let mark = marks.iter().find(|mark| self.pending.starts_with(mark));
            self.pending.drain(..mark.map_or(0, |mark| mark.len()));
        }
        let Some(Encoding::Utf16 { big_endian }) = self.encoding else {
            self.decoded.append(&mut self.pending);
            return Ok(());
        };
        let mut units: Vec<u16> = utf16_units(&self.pending, big_endian).collect();
        units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
        self.pending.drain(..units.len() * 2);
        match String::from_utf16(&units) {
            Ok(text) if !at_end || self.pending.is_empty() => self.decoded = text.into_bytes(),
            _ => {
                let message = "the UTF-16 text is damaged or cut short; save it as UTF-8";
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
        }
        Ok(())
    }
}

impl<R: Read> BufRead for DecodeReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.decoded.len() {
            self.decoded.clear();
            self.consumed = 0;
            let len = self.inner.read(&mut self.chunk)?;
            self.pending.extend_from_slice(&self.chunk[..len]);
            self.decode_pending(len == 0)?;
            if len == 0 {
                break;
            }
        }
        Ok(&self.decoded[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = (self.consumed + amount).min(self.decoded.len());
    }
}

impl<R: Read> Read for DecodeReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
