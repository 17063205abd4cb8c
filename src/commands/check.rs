use std::path::{Path, PathBuf};
use std::sync::Arc;

use pixplan_compiler::Compiler;
use pixplan_headless::{Build, Messages, has_extension};
use pixplan_syntax::{Diagnostics, Sources};

use crate::arguments::PanelChoice;
use crate::failure::Failure;
use crate::output::print;

/// Compile files and report what is wrong with them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pixplan check status.layout my-module.panel")]
pub struct Args {
    /// Layouts, .panel files, .board files or plans
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    panel: PanelChoice,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let compiler = Arc::new(Compiler::new());
    let mut outcome = Ok(());
    for path in &args.files {
        let messages = check(&compiler, path, &args.panel);
        messages.print();
        if messages.has_errors() {
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

fn check(compiler: &Arc<Compiler>, path: &Path, choice: &PanelChoice) -> Messages {
    let (mut sources, mut diagnostics) = (Sources::new(), Diagnostics::new());
    if has_extension(path, "panel") {
        pixplan_panel::check_file(path, &mut sources, &mut diagnostics);
    } else if has_extension(path, "board") {
        if let Some(file) = diagnostics.ok(sources.load(path)) {
            pixplan_linux::Board::read(file, &sources, &mut diagnostics);
        }
    } else {
        let loaded = Build::load(compiler, path, &choice.options());
        if let Some(panel) = loaded.build.as_ref().map(Build::panel) {
            let notes: String = panel.notes.iter().map(|note| format!("; {note}")).collect();
            print(format_args!("{}: ok for {}{notes}\n", path.display(), panel.name));
        }
        return loaded.messages;
    }
    if !diagnostics.has_errors() {
        print(format_args!("{}: ok\n", path.display()));
    }
    Messages::new(diagnostics, sources)
}
