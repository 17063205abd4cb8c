//! Keeps each output of a command away from its inputs and from its other outputs.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::{Messages, lock};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

static OUTPUTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The same for every path to one regular file.
#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

/// None for a pipe or a device, where nothing can be overwritten.
fn identity(path: &Path) -> Option<Identity> {
    match fs::metadata(path) {
        Ok(file) if !file.is_file() => None,
        #[cfg(unix)]
        Ok(file) => {
            use std::os::unix::fs::MetadataExt;
            Some(Identity::Inode(file.dev(), file.ino()))
        }
        #[cfg(not(unix))]
        Ok(_) => path.canonicalize().ok().map(Identity::Path),
        Err(_) => links(path).last().map(Identity::Path),
    }
}

/// A path and each that its symbolic links lead to in turn, with their folders resolved. The last
/// need not exist.
pub(super) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let resolved = |path: &Path| match (folder_of(path).canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path.into(),
    };
    let next =
        move |link: &PathBuf| Some(resolved(&folder_of(link).join(fs::read_link(link).ok()?)));
    std::iter::successors(Some(resolved(path)), next).take(MOST_LINKS)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The number of the open file that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
pub(super) fn descriptor(path: &Path) -> Option<u32> {
    let folder = Path::new("/dev/fd").canonicalize().ok()?;
    let link = links(path).find(|link| link.parent() == Some(&folder))?;
    link.file_name()?.to_str()?.parse().ok()
}

/// Fails if `path` leads to a file that this command has read, or has said that it will read.
pub(super) fn refuse_input(path: &Path) -> Result<(), Messages> {
    let Some(own) = identity(path).filter(|_| path.exists()) else { return Ok(()) };
    let inputs = pixplan_syntax::tracked_inputs();
    let Some(input) = inputs.iter().find(|input| identity(input).as_ref() == Some(&own)) else {
        return Ok(());
    };
    let input = input.display();
    let reason = format_args!("this output would overwrite the input {input}; name another file");
    Err(Messages::about(path, reason))
}

/// Reserves `path` for one output of this command. Every [`NewFile`](super::NewFile) does so itself.
pub fn claim_output(path: &Path) -> Result<(), Messages> {
    if !pixplan_syntax::tracks_inputs() {
        return Ok(());
    }
    refuse_input(path)?;
    let Some(own) = identity(path) else { return Ok(()) };
    // What goes through open files is added to them, so several outputs can share one.
    let clashes = |other: &&PathBuf| {
        identity(other).as_ref() == Some(&own)
            && (descriptor(path).is_none() || descriptor(other).is_none())
    };
    if let Some(other) = lock(&OUTPUTS).iter().find(clashes) {
        let other = other.display();
        let reason =
            format_args!("this would overwrite the output {other}; give each its own file");
        return Err(Messages::about(path, reason));
    }
    note_output(path);
    Ok(())
}

pub(super) fn note_output(path: &Path) {
    if pixplan_syntax::tracks_inputs() {
        lock(&OUTPUTS).push(path.into());
    }
}
