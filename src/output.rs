//! Where the results of a headless run go: a picture, a trace, and the emulator's reports.

use std::io::{self, Write};
use std::path::PathBuf;

use pixplan_bus::{Bus, trace};
use pixplan_emulator::{Report, Severity};
use pixplan_host::{Animation, natural_scale, realistic};
use pixplan_host::{Bench, Messages, NewFile, Picture, Terminal, has_extension, note};
use pixplan_plan::model::panel::Panel;

use crate::failure::Failure;

/// Keeps a slip in `--scale` from filling the memory.
const MAX_PICTURE_PIXELS: usize = 150_000_000;

/// Writes to stdout. Unlike `print!`, it does not panic when the reader has gone.
pub fn print(text: impl std::fmt::Display) {
    _ = io::stdout().write_all(text.to_string().as_bytes());
}

/// A panel's name, with the figures that its file works out.
pub fn summary(panel: &Panel) -> String {
    match panel.notes.join(", ") {
        notes if notes.is_empty() => format!("panel {}", panel.name),
        notes => format!("panel {} ({notes})", panel.name),
    }
}

#[derive(clap::Args)]
pub struct PictureOutput {
    /// Write the picture to this file instead of drawing it in the terminal
    #[arg(short, long, value_name = "PNG")]
    pub output: Option<PathBuf>,
    /// Make each pixel a square of this side [default: 1, or what suits a real look]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    pub scale: Option<u32>,
    /// How to draw the panel's pixels
    #[arg(long, value_enum, default_value_t = Look::Plain)]
    look: Look,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Look {
    /// Exactly their levels
    Plain,
    /// As the glass shows them: LCD tint, OLED glow, LED dots
    Real,
}

impl PictureOutput {
    /// A picture of the panel with the look and the scale that were asked for.
    pub fn styled(&self, picture: &Picture, panel: &Panel) -> Result<Picture, Messages> {
        let is_real = self.look == Look::Real;
        let scale = self.scale.unwrap_or(if is_real && self.output.is_some() {
            natural_scale(panel)
        } else {
            1
        });
        if picture.pixels().len() * (scale * scale) as usize > MAX_PICTURE_PIXELS {
            return Err(Messages::error("the picture would be too large; use a smaller --scale"));
        }
        Ok(if is_real { realistic(picture, panel, scale) } else { picture.scaled(scale) })
    }

    pub fn write(&self, picture: &Picture, panel: &Panel) -> Result<(), Messages> {
        let picture = self.styled(picture, panel)?;
        match &self.output {
            Some(path) if has_extension(path, "gif") => {
                let mut still = Animation::default();
                still.add(0, picture).and_then(|()| still.save(path, 0))?;
            }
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

    /// Puts the trace in place, and reports what went wrong on the way.
    pub fn finish(self, bench: &mut Bench) -> Result<(), Failure> {
        if let Some(writer) = self.0 {
            writer.into_inner().map_err(|error| Messages::about(&self.1, error))?.commit()?;
        }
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
