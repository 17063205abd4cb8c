//! Where the results of a headless run go: a picture, a trace, and the emulator's reports.

use std::io::{self, Write};
use std::path::PathBuf;

use pixplan_bus::{Bus, trace};
use pixplan_emulator::{Report, Severity};
use pixplan_headless::{Bench, Messages, NewFile, Picture, Terminal, note};

use crate::failure::Failure;

/// Writes to stdout. Unlike `print!`, it does not panic when the reader has gone.
pub fn print(text: impl std::fmt::Display) {
    _ = io::stdout().write_all(text.to_string().as_bytes());
}

#[derive(clap::Args)]
pub struct PictureOutput {
    /// Write the picture to this file instead of drawing it in the terminal
    #[arg(short, long, value_name = "PNG")]
    pub output: Option<PathBuf>,
    /// Make each pixel a square of this side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=16))]
    pub scale: Option<u32>,
}

impl PictureOutput {
    pub fn write(&self, picture: &Picture) -> Result<(), Messages> {
        let picture = picture.scaled(self.scale.unwrap_or(1));
        match &self.output {
            Some(path) => picture.save(path)?,
            None => print(Terminal::stdout().draw(&picture)),
        }
        Ok(())
    }
}

/// Sends a bench's frames, writing them to a trace file if one was asked for.
pub struct Recording(Option<trace::Writer<NewFile>>, PathBuf);

impl Recording {
    pub fn start(path: Option<PathBuf>) -> Result<Self, Messages> {
        let file = path.as_deref().map(NewFile::create).transpose()?;
        Ok(Self(file.map(trace::Writer::new), path.unwrap_or_default()))
    }

    pub fn frame(&mut self, bench: &mut Bench) -> Result<(), Messages> {
        let mut events = Vec::new();
        bench.frame(self.0.is_some().then_some(&mut events))?;
        let Some(writer) = &mut self.0 else { return Ok(()) };
        events
            .iter()
            .try_for_each(|event| writer.send(event.as_event(), &mut []))
            .map_err(|error| Messages::about(&self.1, error))
    }

    /// Puts the trace in place, writes the picture, and reports what went wrong on the way.
    pub fn finish(self, bench: &mut Bench, output: &PictureOutput) -> Result<(), Failure> {
        if let Some(writer) = self.0 {
            writer.into_inner().map_err(|error| Messages::about(&self.1, error))?.commit()?;
        }
        output.write(&bench.picture())?;
        bench
            .player
            .take_notices()
            .iter()
            .for_each(|notice| note(format_args!("warning: {notice}")));
        if bench.emulator().is_none() {
            let panel = &bench.player.build().panel().name;
            note(format_args!(
                "note: panel `{panel}` has no emulator, so the picture is the runtime's own and does not check the bytes sent"
            ));
        }
        let trace = if self.1.as_os_str().is_empty() {
            "<trace>".into()
        } else {
            self.1.display().to_string()
        };
        report_rules(&trace, &bench.take_reports())
    }
}

/// Prints broken rules by their line in a trace, and fails if any of them cannot work.
pub fn report_rules(trace: &str, reports: &[Report]) -> Result<(), Failure> {
    for Report { severity, rule, message, line, repeats } in reports {
        let more = if *repeats > 0 { format!(" (and {repeats} more)") } else { String::new() };
        note(format_args!("{trace}:{line}:1: {severity}: {message} [{rule}]{more}"));
    }
    if reports.iter().any(|report| report.severity == Severity::Error) {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}
