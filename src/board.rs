//! What the commands that take `--board` share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pixplan_compiler::Compiler;
use pixplan_host::{
    BoardSink, Build, Clock, Loaded, Log, Messages, NewFile, Runner, Sink, is_plan,
};
use pixplan_linux::Wiring;

use crate::arguments::PanelChoice;
use crate::failure::Failure;

/// The plan that tells a display's panel: that of a layout or plan if there is one, or an empty one.
pub fn panel_plan(
    wiring: &Wiring,
    layout: Option<&Path>,
    choice: &PanelChoice,
) -> Result<Build, Failure> {
    let unnamed = "name the panel with --panel, or with a `panel` line in the board file";
    Ok(load(wiring, layout, choice).ok_or_else(|| Failure::Usage(unnamed.into()))?.reported()?)
}

/// The same with its messages, or none if nothing names the panel.
pub fn load(wiring: &Wiring, layout: Option<&Path>, choice: &PanelChoice) -> Option<Loaded> {
    let (compiler, layout) = (Arc::new(Compiler::new()), wiring.layout.as_deref().or(layout));
    let sink = BoardSink::new(wiring.clone(), Log::stderr());
    let options = sink.options(choice.options(), layout.is_some_and(is_plan));
    Some(match layout {
        Some(path) => Build::load(&compiler, path, &options),
        None if options.panel.is_none() => return None,
        None => Build::from_text(&compiler, Path::new("<empty>"), "screen main {}", &options),
    })
}

pub fn open(wiring: &Wiring, build: Build, trace: Option<&Path>) -> Result<Runner, Messages> {
    let sink = Box::new(BoardSink::new(wiring.clone(), Log::stderr()));
    let mut runner = Runner::open(build, sink, Clock::system(), Log::stderr())?;
    if let Some(path) = trace {
        runner.trace_to(NewFile::in_place(path)?);
    }
    Ok(runner)
}

/// Where one of a board's displays writes its trace.
pub fn trace_path(trace: Option<&Path>, wiring: &Wiring, displays: usize) -> Option<PathBuf> {
    let (trace, name) = (trace?, wiring.name.as_ref().filter(|_| displays > 1));
    let extension = trace.extension().unwrap_or("trace".as_ref()).display();
    let name = name.map(|name| name.replace(std::path::is_separator, "-"));
    Some(name.map_or(trace.into(), |name| trace.with_extension(format!("{name}.{extension}"))))
}
