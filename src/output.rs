//! Where the results of an emulated run go: a picture, a trace, and the emulator's reports.

use std::path::{Path, PathBuf};

use pixplan_emulator::{Report, Severity};
pub use pixplan_host::print;
use pixplan_host::{Build, Memory, Messages, NewFile, Picture, Runner, Terminal, note};
use pixplan_host::{natural_scale, realistic};
use pixplan_plan::model::panel::Panel;

use crate::failure::Failure;

/// Keeps a slip in `--scale` from filling the memory.
const MAX_PICTURE_PIXELS: usize = 150_000_000;

/// Fails if anything could not be printed.
pub fn printed() -> Result<(), Failure> {
    pixplan_host::print_fault().map_or(Ok(()), |fault| {
        fault.print();
        Err(Failure::Reported)
    })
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
    /// Write the picture to this .png, .gif, .bmp or .jpg file instead of drawing it in the terminal
    #[arg(short, long, value_name = "PNG")]
    pub output: Option<PathBuf>,
    /// Make each pixel a square of this side [default: 1, or what suits a real look]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=32))]
    pub scale: Option<u32>,
    /// How to draw the panel's pixels
    #[arg(long, value_enum, default_value_t = Style::Plain)]
    look: Style,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Style {
    /// Exactly their levels
    Plain,
    /// As the glass shows them: LCD tint, OLED glow, LED dots
    Real,
}

impl PictureOutput {
    /// A picture of the panel with the look and the scale that were asked for.
    pub fn styled(&self, picture: &Picture, panel: &Panel) -> Result<Picture, Messages> {
        let is_real = self.look == Style::Real;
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
            Some(path) => picture.save_as_named(path)?,
            None => print(Terminal::stdout().draw(&picture)),
        }
        Ok(())
    }
}

/// A runner on an emulated panel, which writes a trace if one was asked for.
pub fn simulate(build: Build, memory: Memory, trace: Option<&Path>) -> Result<Runner, Messages> {
    let mut runner = Runner::simulate(build, memory)?;
    if let Some(path) = trace {
        runner.trace_to(NewFile::create(path)?);
    }
    Ok(runner)
}

/// Puts such a runner's files in place, and reports what went wrong on the way.
pub fn finish(mut runner: Runner, trace: Option<&Path>) -> Result<(), Failure> {
    runner.log_notices();
    if runner.emulator().is_none() {
        let panel = &runner.player.build().panel().name;
        note(format_args!(
            "note: panel `{panel}` has no emulator, so the picture is the runtime's own and does not check the bytes sent"
        ));
    }
    let reports = runner.take_reports();
    runner.close()?;
    report_rules(&trace.map_or("<trace>".into(), Path::to_string_lossy), &reports)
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
