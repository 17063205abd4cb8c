use std::path::PathBuf;
use std::time::Duration;

use pixplan_host::Animation;
use pixplan_host::{Bench, Messages, has_extension};

use crate::arguments::{self, PanelChoice};
use crate::failure::Failure;
use crate::output::{PictureOutput, Recording};
use crate::playback::Playback;

/// How long an animation shows a frame of `--data` if no time passes before the next.
const TIMELESS_FRAME_MS: u64 = 250;

/// Viewers do not play frames that are closer together than this.
const LEAST_FRAME_MS: u64 = 20;

/// Run a layout on an emulated panel, and show what the glass shows
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pixplan render status.layout --set cpu=42 -o status.png\n  pixplan render ticker.layout --look real --animate 10s -o ticker.gif"
)]
pub struct Args {
    /// A layout, or a plan
    #[arg(value_name = "LAYOUT|PLAN")]
    input: PathBuf,
    #[command(flatten)]
    picture: PictureOutput,
    /// Let this much time pass after the data, and write every frame as an animated .gif or .png
    #[arg(long, value_name = "DURATION", value_parser = arguments::duration, requires = "output")]
    animate: Option<Duration>,
    /// Write the bus traffic to this file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    playback: Playback,
    #[command(flatten)]
    panel: PanelChoice,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let mut bench = args.playback.start(args.panel.load(&args.input)?, &args.input)?;
    let panel = bench.player.build().panel().clone();
    let mut recording = Recording::start(args.trace)?;
    let Some(path) = args
        .picture
        .output
        .as_ref()
        .filter(|path| args.animate.is_some() || has_extension(path, "gif"))
    else {
        args.playback.play(&mut bench, |bench| recording.frame(bench))?;
        args.picture.write(&bench.picture(), &panel)?;
        return recording.finish(&mut bench);
    };

    let (mut animation, mut last) = (Animation::default(), None);
    let mut frame = |bench: &mut Bench| -> Result<u64, Messages> {
        recording.frame(bench)?;
        let uptime_ms = bench.now.uptime_ms;
        let later = |(before_ms, at_ms): (u64, u64)| {
            at_ms.saturating_add(if uptime_ms > before_ms {
                uptime_ms - before_ms
            } else {
                TIMELESS_FRAME_MS
            })
        };
        let (_, at_ms) = *last.insert((uptime_ms, last.map_or(0, later)));
        animation.add(at_ms, args.picture.styled(&bench.picture(), &panel)?).map(|()| at_ms)
    };
    let mut at_ms = 0;
    args.playback.play(&mut bench, |bench| frame(bench).map(|shown_ms| at_ms = shown_ms))?;
    let mut left_ms = args.animate.map_or(0, |length| length.as_millis() as u64);
    let end_ms = at_ms.saturating_add(if left_ms > 0 { left_ms } else { TIMELESS_FRAME_MS });
    let until_wake = |bench: &Bench| {
        Some(bench.player.next_wake()?.saturating_sub(bench.now.uptime_ms).max(LEAST_FRAME_MS))
    };
    while let Some(step_ms) = until_wake(&bench).filter(|&step_ms| step_ms < left_ms) {
        bench.pass(step_ms);
        left_ms -= step_ms;
        frame(&mut bench)?;
    }
    animation.save(path, end_ms)?;
    recording.finish(&mut bench)
}
