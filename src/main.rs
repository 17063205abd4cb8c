//! The `pixplan` command line: a thin layer with a file for each command.

mod arguments;
mod commands;
mod failure;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Drive small displays from layout files.
#[derive(Parser)]
#[command(name = "pixplan", version, propagate_version = true)]
#[command(after_help = "Start here:\n  pixplan new my-display\n  pixplan panels")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(commands::check::Args),
    Build(commands::build::Args),
    Render(commands::render::Args),
    Show(commands::show::Args),
    Replay(commands::replay::Args),
    Panels(commands::panels::Args),
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(args) => commands::check::run(args),
        Command::Build(args) => commands::build::run(args),
        Command::Render(args) => commands::render::run(args),
        Command::Show(args) => commands::show::run(args),
        Command::Replay(args) => commands::replay::run(args),
        Command::Panels(args) => commands::panels::run(args),
        Command::Completions(args) => commands::completions::run(args),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
