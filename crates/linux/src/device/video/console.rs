//! The kernel's console, which lights every connected output at boot, and again when the last
//! program closes the card.

use std::{fs, path::Path};

/// The kernel looks at this each time before it puts the console back. Only root may change it.
const SWITCH: &str = "/sys/module/drm_kms_helper/parameters/fbdev_emulation";

pub const REMEDY: &str = "add drm_kms_helper.fbdev_emulation=0 to the kernel's command line \
    (/boot/firmware/cmdline.txt on a Raspberry Pi)";

/// Whether the card has a console.
pub fn is_on(card: &Path) -> bool {
    let card = fs::canonicalize(card).unwrap_or_default();
    card.file_name().is_some_and(|name| is_listed(&Path::new("/sys/class/drm").join(name)))
}

/// The same by the card's folder in sysfs.
pub fn is_listed(folder: &Path) -> bool {
    folder.join("device/graphics").read_dir().is_ok_and(|mut entries| entries.next().is_some())
}

/// Runs `close`, and keeps the console from taking over the card if this process may.
pub fn keep_off_during(close: impl FnOnce()) {
    let is_enabled = fs::read(SWITCH).is_ok_and(|value| value.starts_with(b"Y"));
    let is_held = is_enabled && fs::write(SWITCH, "N").is_ok();
    close();
    if is_held {
        _ = fs::write(SWITCH, "Y");
    }
}
