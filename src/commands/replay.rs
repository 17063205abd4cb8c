use std::fs::File;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use pixplan_headless::{Messages, Place, emulator_for, native_picture, note};
use pixplan_syntax::DecodeReader;
use pixplan_wire::{Capture, Problem, vcd};

use crate::arguments::{PanelOnly, open_input};
use crate::failure::Failure;
use crate::output::{PictureOutput, print, report_rules};

/// Play recorded bus traffic on an emulated panel, and report the rules that it breaks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pixplan replay boot.trace --panel hs12864g19a -o glass.png")]
pub struct Args {
    /// A trace, or a VCD from a logic analyser; - for stdin
    trace: PathBuf,
    #[command(flatten)]
    panel: PanelOnly,
    #[command(flatten)]
    picture: PictureOutput,
    /// Say which channel of a VCD is which wire, such as sck=D0 (repeatable)
    #[arg(long, value_name = "WIRE=CHANNEL")]
    channel: Vec<vcd::Assignment>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let panel = args.panel.load()?.panel;
    let mut emulator = emulator_for(&panel)?.ok_or_else(|| {
        let remedy = "`pixplan explain` can still decode the trace";
        Messages::error(format_args!(
            "panel `{}` has no emulator to replay on; {remedy}",
            panel.name
        ))
    })?;
    let (name, input) = open_input(&args.trace)?;
    let unreadable = |problem: Problem| located(&name, &args.trace, &problem);
    let mut capture = Capture::open(input, &panel, &args.channel).map_err(unreadable)?;
    let mut is_empty = true;
    for event in &mut capture {
        let (line, event) = event.map_err(unreadable)?;
        emulator.set_line(line);
        emulator.feed(event.as_event());
        is_empty = false;
    }
    emulator.finish();

    args.picture.write(&native_picture(&emulator))?;
    emulator.status().iter().for_each(|fact| print(format_args!("{fact}\n")));
    for Problem { line, column, message, remedy } in capture.warnings() {
        note(format_args!("{name}:{line}:{column}: warning: {message}; {remedy}"));
    }
    if is_empty {
        note(format_args!("{name}:1:1: warning: there is no traffic in this file"));
    }
    report_rules(&name, &emulator.take_reports())
}

/// A problem with its line of the file, which is read again because a capture keeps no text.
fn located(name: &str, path: &Path, problem: &Problem) -> Messages {
    let line = problem.line as usize;
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    match file
        .and_then(|file| DecodeReader::new(file).split(b'\n').nth(line.saturating_sub(1))?.ok())
    {
        Some(text) => {
            let place = Place {
                file: name,
                line,
                column: problem.column,
                text: &String::from_utf8_lossy(&text),
            };
            Messages::at(place, format_args!("{}; {}", problem.message, problem.remedy))
        }
        None => Messages::error(format_args!("{name}:{problem}")),
    }
}
