//! From a panel's timing to a KMS mode.

use std::time::Duration;

use drm::control::{Mode, ModeFlags, connector};
use drm_ffi::drm_mode_modeinfo;
use pixplan_plan::model::panel::Video;

use crate::Error;

/// The panel's own timing, where a pixel takes so many clocks.
pub fn wanted(timing: &Video, clocks: usize) -> Result<Mode, Error> {
    let edges = |parts: [u16; 4], factor: usize| {
        let end = |count| parts[..count].iter().map(|&it| usize::from(it) * factor).sum::<usize>();
        let fits = parts[0] > 0 && end(4) <= u16::MAX.into();
        fits.then(|| [1, 2, 3, 4].map(|count| end(count) as u16))
    };
    let edges = edges(timing.horizontal, clocks).zip(edges(timing.vertical, 1));
    let (across, down) = edges.ok_or_else(|| Error::new("KMS cannot make this video timing"))?;
    let mut flags = if timing.hsync_high { ModeFlags::PHSYNC } else { ModeFlags::NHSYNC };
    flags |= if timing.vsync_high { ModeFlags::PVSYNC } else { ModeFlags::NVSYNC };
    flags.set(ModeFlags::INTERLACE, timing.interlaced);
    let [hdisplay, hsync_start, hsync_end, htotal] = across;
    let [vdisplay, vsync_start, vsync_end, vtotal] = down;
    Ok(Mode::from(drm_mode_modeinfo {
        clock: (f64::from(timing.clock_hz) * clocks as f64 / 1e3).round().max(1.0) as u32,
        hdisplay,
        hsync_start,
        hsync_end,
        htotal,
        vdisplay,
        vsync_start,
        vsync_end,
        vtotal,
        flags: flags.bits(),
        ..Default::default()
    }))
}

/// The connector's mode of the same size and scan that is nearest in rate.
pub fn listed(connector: &connector::Info, wanted: &Mode) -> Option<Mode> {
    let shape = |mode: &Mode| (mode.size(), is_interlaced(mode));
    let alike = connector.modes().iter().filter(|mode| shape(mode) == shape(wanted));
    alike.min_by_key(|mode| period(mode).abs_diff(period(wanted))).copied()
}

/// The time from one vertical sync to the next.
pub fn period(mode: &Mode) -> Duration {
    lines(mode, mode.vsync().2)
}

/// The time from the last line of a picture to the end of the vertical sync.
pub fn until_sync_ends(mode: &Mode) -> Duration {
    lines(mode, mode.vsync().1.saturating_sub(mode.size().1))
}

/// An interlaced mode counts the lines of both fields.
fn lines(mode: &Mode, count: u16) -> Duration {
    let clocks = (u64::from(count) * u64::from(mode.hsync().2)) >> u8::from(is_interlaced(mode));
    Duration::from_nanos(clocks * 1_000_000 / u64::from(mode.clock().max(1)))
}

fn is_interlaced(mode: &Mode) -> bool {
    mode.flags().contains(ModeFlags::INTERLACE)
}

/// Such as `720x576i`.
pub fn name(mode: &Mode) -> String {
    let (width, height) = mode.size();
    format!("{width}x{height}{}", if is_interlaced(mode) { "i" } else { "" })
}

/// The numbers that a device tree needs.
pub fn describe(mode: &Mode) -> String {
    let parts = |active: u16, (start, end, total): (u16, u16, u16)| {
        let [front, sync, back] =
            [(active, start), (start, end), (end, total)].map(|(from, to)| to.saturating_sub(from));
        format!("{active}+{front}+{sync}+{back}")
    };
    let (across, down) = (parts(mode.size().0, mode.hsync()), parts(mode.size().1, mode.vsync()));
    format!("{} kHz, {across} across and {down} down", mode.clock())
}
