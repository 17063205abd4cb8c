use std::path::PathBuf;
use std::time::Duration;

use jiff::Timestamp;
use pixplan_headless::{Bench, DataLines, Memory, Messages, parse_time};

use crate::arguments::{self, PanelChoice};
use crate::failure::Failure;
use crate::output::{PictureOutput, Recording};

/// Run a layout on an emulated panel, and show what the glass shows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pixplan render status.layout --set cpu=42 -o status.png")]
pub struct Args {
    /// A layout, or a plan
    #[arg(value_name = "LAYOUT|PLAN")]
    input: PathBuf,
    #[command(flatten)]
    picture: PictureOutput,
    /// Write the bus traffic to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Set a value before the first frame (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = arguments::pair)]
    set: Vec<String>,
    /// Draw a frame for each line of this JSON Lines file, or of stdin for -
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The date and time of the first frame [default: 2026-01-15T10:08:42Z]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    now: Option<(Timestamp, i32)>,
    /// The time between the frames of --data
    #[arg(long, value_name = "DURATION", value_parser = arguments::duration, default_value = "0s")]
    step: Duration,
    /// Work in the least memory, without a shadow of the panel, as a small microcontroller does
    #[arg(long)]
    least_memory: bool,
    #[command(flatten)]
    panel: PanelChoice,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let memory = if args.least_memory { Memory::Least } else { Memory::Ample };
    let mut bench = Bench::new(args.panel.load(&args.input)?, memory)?;
    if let Some((time, utc_offset_s)) = args.now {
        bench.set_clock(time, utc_offset_s);
    }
    for (name, text) in args.set.iter().filter_map(|pair| pair.split_once('=')) {
        let value = bench.player.build().schema().argument(name.trim(), text);
        let set = bench.player.set(name.trim(), &value);
        set.map_err(|error| Messages::about(&args.input, format_args!("--set: {error}")))?;
    }

    let mut recording = Recording::start(args.trace)?;
    let mut frames = 0;
    if let Some(path) = &args.data {
        let (name, input) = arguments::open_input(path)?;
        let mut lines = DataLines::new(name, input);
        while let Some(line) = lines.next_line(bench.player.build().schema())? {
            if frames > 0 {
                bench.pass(args.step.as_millis().try_into().unwrap_or(u64::MAX));
            }
            bench.play(&line);
            recording.frame(&mut bench)?;
            frames += 1;
        }
    }
    if frames == 0 {
        recording.frame(&mut bench)?;
    }
    recording.finish(&mut bench, &args.picture)
}
