//! Reads recorded traffic, whether it is a trace or a logic analyser's VCD or CSV.

use std::io::{BufRead, Read};

use pixplan_bus::trace::{self, OwnedEvent};
use pixplan_plan::model::panel::Panel;
use pixplan_syntax::DecodeReader;

use crate::{Problem, vcd};

/// The events of a trace or a VCD, each with its line in the file. It stops after an error in a VCD.
pub struct Capture<R>(Format<R>);

enum Format<R> {
    Trace(trace::Reader<DecodeReader<R>>),
    Vcd(Box<vcd::Reader<DecodeReader<R>>>),
}

impl<R: Read> Capture<R> {
    /// Tells the format from the content. `panel` and `channels` serve only to decode a VCD.
    pub fn open(source: R, panel: &Panel, channels: &[vcd::Assignment]) -> Result<Self, Problem> {
        let mut source = DecodeReader::new(source);
        let start = source.fill_buf().map_err(|error| {
            Problem::new(1, error.to_string(), "check that this is the right file")
        })?;
        if let Some(refusal) = vcd::refusal(start) {
            return Err(refusal);
        }
        Ok(Self(if vcd::is_waveform(start) {
            Format::Vcd(Box::new(vcd::Reader::new(source, panel, channels)?))
        } else {
            Format::Trace(trace::Reader::new(source))
        }))
    }

    /// Whether the waits were measured, and so include every idle moment.
    pub fn is_measured(&self) -> bool {
        matches!(self.0, Format::Vcd(_))
    }

    /// What was assumed or looked wrong on the signals so far. Ask after the last event.
    pub fn warnings(&self) -> Vec<Problem> {
        match &self.0 {
            Format::Trace(_) => vec![],
            Format::Vcd(reader) => reader.warnings(),
        }
    }
}

impl<R: Read> Iterator for Capture<R> {
    type Item = Result<(u64, OwnedEvent), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Format::Trace(reader) => {
                Some(reader.next()?.map(|event| (reader.line(), event)).map_err(Problem::from))
            }
            Format::Vcd(reader) => reader.next(),
        }
    }
}
