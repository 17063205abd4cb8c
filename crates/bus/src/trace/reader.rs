use std::io::{BufRead, Read};

use super::error::Fault;
use super::{OwnedEvent, ReadError, parse};

/// Far more than a frame of any panel in hex, yet a file without line ends cannot fill the memory.
const LONGEST_LINE: usize = 64 << 20;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Reads the events of a trace, holding one line at a time.
///
/// It carries on after a line that it cannot understand, and ends after a failure to read.
#[derive(Debug)]
pub struct Reader<R> {
    source: R,
    text: Vec<u8>,
    line: u64,
    failed: bool,
}

impl<R: BufRead> Reader<R> {
    /// Starts at line 1 of `source`.
    pub fn new(source: R) -> Self {
        Self { source, text: Vec::new(), line: 0, failed: false }
    }

    /// The line of the latest event or error, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Loads the next line into `text`, and says whether there was one.
    fn advance(&mut self) -> Result<bool, Fault> {
        self.text.clear();
        let read = (&mut self.source).take(LONGEST_LINE as u64).read_until(b'\n', &mut self.text);
        if matches!(read, Ok(0)) {
            return Ok(false);
        }
        self.line += 1;
        let fault = |message: String, remedy| Err(Fault { span: 0..0, message, remedy });
        if let Err(error) = read {
            return fault(format!("cannot read the trace: {error}"), "give a readable text file");
        }
        if self.text.len() == LONGEST_LINE {
            return fault("the line is 64 MiB or longer".into(), "a trace has one event a line");
        }
        if self.line == 1 && matches!(self.text[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            return fault("the trace is in UTF-16".into(), "save it as UTF-8");
        }
        if self.line == 1 && self.text.starts_with(BYTE_ORDER_MARK) {
            self.text.drain(..BYTE_ORDER_MARK.len());
        }
        self.text.truncate(self.text.trim_ascii_end().len());
        Ok(true)
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Result<OwnedEvent, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.failed {
            let event = match self.advance() {
                Ok(false) => break,
                Ok(true) if parse::is_blank(&self.text) => continue,
                Ok(true) => parse::event(&self.text),
                Err(fault) => {
                    self.failed = true;
                    Err(fault)
                }
            };
            return Some(event.map_err(|fault| fault.locate(self.line, &self.text)));
        }
        None
    }
}
