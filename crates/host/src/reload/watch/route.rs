//! Everything that decides which file a path names.

use std::{
    collections::BTreeSet,
    path::{Component, Path, PathBuf},
};

/// Linux gives up on a path after this many links.
const MOST_LINKS: u32 = 40;

/// Adds each directory entry on the way to `path`, through every link, up to the first that is
/// missing. Replacing any of them can change the file. Their folders are free of links.
pub fn add_entries(path: &Path, entries: &mut BTreeSet<PathBuf>) {
    if let Ok(path) = std::path::absolute(path) {
        follow(PathBuf::new(), &path, entries, &mut { MOST_LINKS });
    }
}

fn follow(
    mut at: PathBuf,
    path: &Path,
    entries: &mut BTreeSet<PathBuf>,
    links_left: &mut u32,
) -> Option<PathBuf> {
    for component in path.components() {
        match component {
            Component::Prefix(_) | Component::RootDir => at.push(component),
            Component::CurDir => {}
            Component::ParentDir => drop(at.pop()),
            Component::Normal(name) => {
                let entry = at.join(name);
                entries.insert(entry.clone());
                if entry.symlink_metadata().ok()?.is_symlink() {
                    *links_left = links_left.checked_sub(1)?;
                    at = follow(at, &entry.read_link().ok()?, entries, links_left)?;
                } else {
                    at = entry;
                }
            }
        }
    }
    Some(at)
}
