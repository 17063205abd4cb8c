//! Reads a trace or a VCD for a command, and reports what is wrong with it.

use std::fs::File;
use std::io::BufRead;
use std::path::Path;

use pixplan_bus::trace::OwnedEvent;
use pixplan_host::{Messages, Place, note};
use pixplan_plan::model::panel::Panel;
use pixplan_syntax::{DecodeReader, printable};
use pixplan_traffic::{Capture, Problem, vcd};

use crate::arguments::open_input;

/// Gives each event with its line to `take`, prints any warnings, and returns the file's name.
pub fn read_capture(
    path: &Path,
    panel: &Panel,
    channels: &[vcd::Assignment],
    mut take: impl FnMut(u64, OwnedEvent),
) -> Result<String, Messages> {
    let (name, input) = open_input(path)?;
    let unreadable = |problem: Problem| located(&name, path, &problem);
    let mut capture = Capture::open(input, panel, channels).map_err(unreadable)?;
    let mut is_empty = true;
    for event in &mut capture {
        let (line, event) = event.map_err(unreadable)?;
        take(line, event);
        is_empty = false;
    }
    for Problem { line, column, message, remedy } in capture.warnings() {
        note(printable(&format!("{name}:{line}:{column}: warning: {message}; {remedy}")));
    }
    if is_empty {
        note(format_args!("{name}:1:1: warning: there is no traffic in this file"));
    }
    Ok(name)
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
