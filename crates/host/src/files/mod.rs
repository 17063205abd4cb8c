//! Writing files so that a reader sees the old content or the new, never a part.

mod claims;
mod stdout;

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

pub use self::claims::claim_output;
pub use self::stdout::{note_print, print, print_fault};
use crate::Messages;

/// A file that takes the place of its target only when it is committed.
pub struct NewFile {
    target: PathBuf,
    route: Route,
    /// Whether the command is meant to replace a file that it has read.
    is_rewrite: bool,
}

enum Route {
    /// With the file that it is to replace, at the end of any links.
    Beside(NamedTempFile, PathBuf),
    /// A pipe or a device such as `/dev/stdout`, which must not be replaced.
    Direct(File),
}

fn cannot_write(path: &Path, error: &io::Error) -> Messages {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "; create its folder first",
        io::ErrorKind::IsADirectory => "; name a file, not a folder",
        _ => "",
    };
    Messages::error(format_args!("cannot write {}: {}{remedy}", path.display(), io_reason(error)))
}

/// The system's words for an error, without its number or the name of a temporary file.
pub fn io_reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error")
        .map_or_else(|| error.kind().to_string(), |(words, _)| words.into())
}

impl NewFile {
    /// Starts a file for `path`. If that is a symbolic link, the link stays and its target is replaced.
    pub fn create(path: &Path) -> Result<Self, Messages> {
        claim_output(path)?;
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    /// Starts a file that others can read as it grows.
    pub fn in_place(path: &Path) -> Result<Self, Messages> {
        claim_output(path)?;
        Self::direct(path).map_err(|error| cannot_write(path, &error))
    }

    /// Where it goes.
    pub fn path(&self) -> &Path {
        &self.target
    }

    fn direct(path: &Path) -> io::Result<Self> {
        let file = match claims::descriptor(path) {
            // Opened again, it would be emptied, or have a position of its own.
            #[cfg(unix)]
            Some(1) => std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?.into(),
            #[cfg(unix)]
            Some(2) => std::os::fd::AsFd::as_fd(&io::stderr()).try_clone_to_owned()?.into(),
            Some(_) => File::options().append(true).open(path)?,
            None => File::create(path)?,
        };
        Ok(Self { target: path.into(), route: Route::Direct(file), is_rewrite: false })
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        if existing.as_ref().is_some_and(|it| !it.is_file()) || claims::descriptor(path).is_some() {
            return Self::direct(path);
        }
        let end = if path.is_symlink() { claims::links(path).last() } else { None };
        let end = end.unwrap_or_else(|| path.into());
        // Made as any new file is, since tempfile's own are for the owner alone.
        let file = tempfile::Builder::new()
            .prefix(".pixplan")
            .make_in(claims::folder_of(&end), |path| File::create_new(path))?;
        existing.iter().try_for_each(|existing| take_after(file.as_file(), existing))?;
        Ok(Self { target: path.into(), route: Route::Beside(file, end), is_rewrite: false })
    }

    /// The message for a failed write to it.
    pub fn failure(&self, error: &io::Error) -> Messages {
        cannot_write(&self.target, error)
    }

    /// Puts it in place.
    pub fn commit(self) -> Result<(), Messages> {
        let Route::Beside(file, end) = self.route else { return Ok(()) };
        if !self.is_rewrite {
            // It may have been read since it was claimed.
            claims::refuse_input(&self.target)?;
        }
        // Otherwise a power cut could leave the name with no content, and some disks say only now
        // that they are full.
        let synced = file.as_file().sync_all();
        let placed = synced.and_then(|()| file.persist(end).map(drop).map_err(|it| it.error));
        placed.map_err(|error| cannot_write(&self.target, &error))
    }

    fn fill(mut self, bytes: &[u8]) -> Result<(), Messages> {
        self.write_all(bytes).map_err(|error| self.failure(&error))?;
        self.commit()
    }
}

/// Gives a file the mode of the one that it replaces, and as much of its ownership as is allowed.
fn take_after(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away, but anyone can choose among their own groups.
        _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.route {
            Route::Beside(file, _) => file.as_file_mut().write(bytes),
            Route::Direct(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Messages> {
    NewFile::create(path)?.fill(bytes)
}

/// The same for a file that the command is meant to read and then replace, as `fmt` is.
pub fn rewrite_file(path: &Path, bytes: &[u8]) -> Result<(), Messages> {
    claims::note_output(path);
    let file = NewFile::open(path).map_err(|error| cannot_write(path, &error))?;
    NewFile { is_rewrite: true, ..file }.fill(bytes)
}

/// The way from `folder` to `file`, with the slashes that every system takes.
pub fn relative_path(file: &Path, folder: &Path) -> String {
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> = up
        .chain(file.components().skip(shared))
        .map(|part| part.as_os_str().to_string_lossy())
        .collect();
    parts.join("/")
}
