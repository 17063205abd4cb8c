use std::path::PathBuf;

use pixplan_host::{Messages, note};

use crate::arguments::pair;
use crate::failure::Failure;

/// Set values on a running display
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pixplan set level=42 title=\"Pump room\"")]
pub struct Args {
    /// Data and its value; a list or a record takes JSON
    #[arg(required = true, value_name = "NAME=VALUE", value_parser = pair)]
    settings: Vec<String>,
    /// The socket that `run --socket` named [default: every display that you are running]
    #[arg(long, value_name = "PATH")]
    socket: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let sent = pixplan_host::run::send_settings(args.socket.as_deref(), &args.settings);
    for warning in sent.map_err(Messages::error)? {
        note(format_args!("warning: {}", pixplan_syntax::printable(&warning)));
    }
    Ok(())
}
