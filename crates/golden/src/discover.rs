//! Finding layouts, and the pictures in folders of goldens.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use pixplan_host::{Messages, has_extension, is_plan};

use crate::names::{FOLDER_EXTENSION, golden_folder};

#[derive(Default)]
pub struct Found {
    /// Each once, in the order of the arguments and then of their names.
    pub layouts: Vec<PathBuf>,
    /// Goldens whose layout has gone.
    pub orphans: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
}

/// Searches folders, except for hidden ones, `target` and links. A file is taken whatever its name.
pub fn find(paths: &[PathBuf]) -> Result<Found, Messages> {
    let mut found = Found::default();
    for path in paths {
        let metadata = fs::metadata(path).map_err(|error| cannot_read(path, &error))?;
        if metadata.is_dir() {
            found.search(path)?;
        } else if is_plan(path) {
            return Err(Messages::about(path, "a plan holds no tests; name its layout"));
        } else if found.is_new(path) {
            found.layouts.push(path.clone());
        }
    }
    Ok(found)
}

impl Found {
    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.into()))
    }

    fn search(&mut self, folder: &Path) -> Result<(), Messages> {
        if !self.is_new(folder) {
            return Ok(());
        }
        let entries = entries(folder).map_err(|error| cannot_read(folder, &error))?;
        let (folders, files): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|path| path.is_dir());
        let owned: HashSet<_> = files.iter().map(|file| golden_folder(file)).collect();
        for file in files {
            if has_extension(&file, "layout") && self.is_new(&file) {
                self.layouts.push(file);
            }
        }
        for inner in
            folders.iter().filter(|inner| !inner.is_symlink() && !inner.ends_with("target"))
        {
            if !has_extension(inner, FOLDER_EXTENSION) {
                self.search(inner)?;
            } else if !owned.contains(inner) {
                self.orphans.extend(pictures_in(inner));
            }
        }
        Ok(())
    }
}

/// The PNG files of a folder, which need not exist.
pub fn pictures_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = entries(folder).unwrap_or_default();
    paths.retain(|path| has_extension(path, "png") && path.is_file());
    paths
}

/// What a folder holds that is not hidden, by name.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name();
        if !name.as_encoded_bytes().starts_with(b".") {
            paths.push(if folder == Path::new(".") { name.into() } else { folder.join(name) });
        }
    }
    paths.sort();
    Ok(paths)
}

fn cannot_read(path: &Path, error: &io::Error) -> Messages {
    Messages::error(format_args!(
        "cannot read {}: {}; check the path",
        path.display(),
        error.kind()
    ))
}
