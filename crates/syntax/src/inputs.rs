//! The files that this process reads, so that it can refuse to write over them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// None in a program that uses the library, which may write over what it likes.
static INPUTS: Mutex<Option<BTreeSet<PathBuf>>> = Mutex::new(None);

fn inputs() -> MutexGuard<'static, Option<BTreeSet<PathBuf>>> {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the record. Every file that a [`Sources`](crate::Sources) or [`read_file`](crate::read_file)
/// is asked for from now on is in it.
pub fn track_inputs() {
    inputs().get_or_insert_default();
}

/// Records a file that is read in another way, or that is still to be read.
pub fn note_input(path: &Path) {
    if let Some(inputs) = inputs().as_mut().filter(|inputs| !inputs.contains(path)) {
        inputs.insert(path.into());
    }
}

/// Whether the record was started.
pub fn tracks_inputs() -> bool {
    inputs().is_some()
}

/// The record so far.
pub fn tracked_inputs() -> Vec<PathBuf> {
    inputs().iter().flatten().cloned().collect()
}
