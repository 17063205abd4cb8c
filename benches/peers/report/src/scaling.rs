//! How pixplan's cost grows with what does not change.

use std::fmt::Write;

use crate::Result;
use crate::cells::{Contender, SCENES, Scene, written};
use crate::programs::{Program, build, measure};

/// Enough for 800x600 without a shadow.
const MEMORY: usize = 32 * 1024;

pub fn table() -> Result<String> {
    let scene = Scene { memory: MEMORY, ..SCENES[1] };
    let few = build("scaling/few.layout", "few", &[])?;
    let many = build("scaling/many.layout", "many", &[])?;
    let small = build("scaling/few.layout", "small", &["--panel", "scaling/small.panel"])?;
    let video = build("scaling/video.layout", "video", &[])?;
    let mut table =
        String::from("| Case | Library | Instructions | CPU µs |\n| --- | --- | ---: | ---: |\n");
    for mode in [Contender::Shadow, Contender::NoShadow] {
        // Both panels must run in the same mode, and the small one's shadow would fit in `MEMORY`.
        let lean = Scene { memory: SCENES[1].memory, ..scene };
        for (case, before, after) in [
            ("A tick among 20 and 200 fixed widgets", &few, &many),
            ("A tick on 240x32 and 240x320", &small, &few),
        ] {
            let programs = [Program::new(mode, &lean, before)?, Program::new(mode, &lean, after)?];
            let figures = measure(&programs, "tick")?;
            let pair = |before: f64, after: f64| {
                format!("{}, {} ({:.2})", written(before), written(after), after / before)
            };
            let instructions = pair(figures[0].instructions, figures[1].instructions);
            let micros = pair(figures[0].cpu_micros, figures[1].cpu_micros);
            _ = writeln!(table, "| {case} | {} | {instructions} | {micros} |", mode.name());
        }
        let full = measure(&[Program::new(mode, &scene, &video)?], "full")?[0];
        let (instructions, micros) = (written(full.instructions), written(full.cpu_micros));
        let case = "A full 800x600 colour frame";
        _ = writeln!(table, "| {case} | {} | {instructions} | {micros} |", mode.name());
    }
    Ok(table)
}
