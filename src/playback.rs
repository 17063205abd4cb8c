//! The values and times with which a layout runs headless.

use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use pixplan_host::{Bench, Build, DataLines, Memory, Messages, note, parse_time};

use crate::arguments;

#[derive(clap::Args)]
pub struct Playback {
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
}

impl Playback {
    /// A bench that is ready for its first frame. `input` names the layout in messages.
    pub fn start(&self, build: Build, input: &Path) -> Result<Bench, Messages> {
        let memory = if self.least_memory { Memory::Least } else { Memory::Ample };
        let mut bench = Bench::new(build, memory)?;
        if let Some((time, utc_offset_s)) = self.now {
            bench.set_clock(time, utc_offset_s);
        }
        for (name, text) in self.set.iter().filter_map(|pair| pair.split_once('=')) {
            let value = bench.player.build().schema().argument(name.trim(), text);
            let set = bench.player.set(name.trim(), &value);
            set.map_err(|error| Messages::about(input, format_args!("--set: {error}")))?;
        }
        Ok(bench)
    }

    /// Calls `frame` after each line of data, or once if there is none.
    pub fn play(
        &self,
        bench: &mut Bench,
        mut frame: impl FnMut(&mut Bench) -> Result<(), Messages>,
    ) -> Result<(), Messages> {
        let mut frames = 0;
        if let Some(path) = &self.data {
            let (name, input) = arguments::open_input(path)?;
            let mut lines = DataLines::new(name, input);
            while let Some(line) = lines.next_line(bench.player.build().schema())? {
                if frames > 0 {
                    bench.pass(self.step.as_millis().try_into().unwrap_or(u64::MAX));
                }
                bench.play(&line);
                frame(bench)?;
                frames += 1;
            }
            if frames == 0 {
                note(format_args!(
                    "warning: {} has no data, so the layout's defaults show",
                    path.display()
                ));
            }
        }
        if frames == 0 {
            frame(bench)?;
        }
        Ok(())
    }
}
