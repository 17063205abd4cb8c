//! Guarantees that a video signal has a clock and a complete timing.

use pixplan_plan::model::panel::Video;
use pixplan_syntax::{Diagnostic, Diagnostics};

use super::items_selected::Merged;
use crate::eval::Scope;

const PROPS: [&str; 7] =
    ["clock", "horizontal", "vertical", "hsync", "vsync", "interlaced", "stereo"];

/// The pixel format is left empty, since the memory decides it.
pub fn timing(video: &Merged, scope: &Scope, found: &mut Diagnostics) -> Result<Video, Diagnostic> {
    video.check_shape(0, &PROPS, false, found);
    Ok(Video {
        clock_hz: scope.hertz(video.require("clock")?)?,
        horizontal: scope.array(video.require("horizontal")?, "[800, 40, 128, 88]")?,
        vertical: scope.array(video.require("vertical")?, "[600, 1, 4, 23]")?,
        hsync_high: scope.is_high(video.prop("hsync"), true)?,
        vsync_high: scope.is_high(video.prop("vsync"), true)?,
        interlaced: scope.flag_or(video.prop("interlaced"), false)?,
        stereo: scope.flag_or(video.prop("stereo"), false)?,
        format: String::new(),
    })
}
