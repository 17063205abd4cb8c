use std::path::PathBuf;

use pixplan_host::Messages;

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
    Ok(pixplan_host::run::send_settings(args.socket.as_deref(), &args.settings)
        .map_err(Messages::error)?)
}
