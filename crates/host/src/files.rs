//! Writing files so that a reader sees the old content or the new, never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Messages;

/// A file that takes the place of its target only when it is committed.
pub struct NewFile {
    target: PathBuf,
    route: Route,
}

enum Route {
    Beside(NamedTempFile),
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
        Self::open(path).map_err(|error| cannot_write(path, &error))
    }

    /// Starts a file that others can read as it grows.
    pub fn in_place(path: &Path) -> Result<Self, Messages> {
        let file = File::create(path).map_err(|error| cannot_write(path, &error))?;
        Ok(Self { target: path.into(), route: Route::Direct(file) })
    }

    /// Where it goes.
    pub fn path(&self) -> &Path {
        &self.target
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self { target: path.into(), route: Route::Direct(File::create(path)?) });
        }
        let target = if path.is_symlink() {
            fs::canonicalize(path).unwrap_or_else(|_| path.into())
        } else {
            path.into()
        };
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Made as any new file is, since tempfile's own are for the owner alone.
        let file = tempfile::Builder::new()
            .prefix(".pixplan")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { target, route: Route::Beside(file) })
    }

    /// The message for a failed write to it.
    pub fn failure(&self, error: &io::Error) -> Messages {
        cannot_write(&self.target, error)
    }

    /// Puts it in place.
    pub fn commit(self) -> Result<(), Messages> {
        match self.route {
            Route::Beside(file) => file
                .persist(&self.target)
                .map(drop)
                .map_err(|error| cannot_write(&self.target, &error.error)),
            Route::Direct(_) => Ok(()),
        }
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.route {
            Route::Beside(file) => file.as_file_mut().write(bytes),
            Route::Direct(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Messages> {
    let mut file = NewFile::create(path)?;
    file.write_all(bytes).map_err(|error| file.failure(&error))?;
    file.commit()
}

/// Fails if `output`, which holds `what`, is one of `inputs` by any path.
pub fn refuse_to_overwrite(output: &Path, what: &str, inputs: &[PathBuf]) -> Result<(), Messages> {
    let Some(existing) = output.canonicalize().ok().filter(|path| path.is_file()) else {
        return Ok(());
    };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
        let message = format_args!("this is an input, which the {what} would overwrite");
        return Err(Messages::about(output, message));
    }
    Ok(())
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
