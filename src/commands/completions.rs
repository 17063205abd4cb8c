use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::Failure;
use crate::output::print;

/// Print a script that completes pixplan's commands in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pixplan completions bash > ~/.local/share/bash-completion/completions/pixplan"
)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "pixplan", &mut script);
    print(String::from_utf8_lossy(&script));
    Ok(())
}
