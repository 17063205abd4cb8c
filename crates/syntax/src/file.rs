//! Reads whole files without hanging or running out of memory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::Diagnostic;

/// Reads a regular file of at most `limit` bytes.
pub fn read_file(path: impl AsRef<Path>, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let path = path.as_ref();
    crate::note_input(path);
    let refuse =
        |why: &str| Diagnostic::general(format!("cannot read `{}`: {why}", path.display()));
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            refuse("there is no such file").did_you_mean(&name, neighbours(path))
        }
        _ => refuse(&error.to_string()),
    };
    let too_large = || refuse(&format!("it is larger than the limit of {}", in_units(limit)));

    // Opening a pipe blocks until something writes to it, so look first.
    let metadata = fs::metadata(path).map_err(failed)?;
    if metadata.is_dir() {
        return Err(refuse("it is a directory"));
    } else if !metadata.is_file() {
        return Err(refuse("it is a pipe or a device, not a file"));
    } else if metadata.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let file = File::open(path).map_err(failed)?;
    // Files under /proc state no size, and any file can grow.
    file.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

fn neighbours(path: &Path) -> impl Iterator<Item = String> {
    /// Enough for a project, and quick in any directory.
    const MAX_ENTRIES: usize = 2000;
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let entries = fs::read_dir(directory.unwrap_or(Path::new("."))).into_iter().flatten().flatten();
    entries.take(MAX_ENTRIES).filter_map(|entry| entry.file_name().into_string().ok())
}

fn in_units(bytes: u64) -> String {
    if bytes.is_multiple_of(1 << 20) {
        format!("{} MiB", bytes >> 20)
    } else {
        format!("{bytes} bytes")
    }
}
