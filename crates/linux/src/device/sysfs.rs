//! What sysfs says about a device file.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{major, minor};

/// The folder of the hardware behind a character device.
pub fn hardware(device: &Path) -> Option<PathBuf> {
    let number = fs::metadata(device).ok()?.rdev();
    fs::canonicalize(format!("/sys/dev/char/{}:{}/device", major(number), minor(number))).ok()
}

/// The text of a file. Those of the device tree end in a zero byte.
pub fn text(file: impl AsRef<Path>) -> Option<String> {
    Some(fs::read_to_string(file).ok()?.trim_end_matches(['\n', '\0']).into())
}
