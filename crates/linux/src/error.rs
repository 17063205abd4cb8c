use std::{fmt, io, path::Path};

use pixplan_syntax::Diagnostic;

/// A device failed, or the wiring does not suit the panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    problem: String,
    remedy: Option<String>,
    place: Option<String>,
}

impl Error {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self { problem: problem.into(), remedy: None, place: None }
    }

    pub(crate) fn remedy(self, remedy: impl Into<String>) -> Self {
        Self { remedy: Some(remedy.into()), ..self }
    }

    /// Blames a `file:line:column` of the board file.
    pub(crate) fn at(self, place: &str) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    /// Explains why a device did not open. `enable` says how to make one of its kind appear.
    pub(crate) fn opening(path: &Path, error: &io::Error, enable: &str) -> Self {
        let shown = path.display();
        match error.kind() {
            io::ErrorKind::NotFound => {
                let others = siblings(path);
                let found = if others.is_empty() {
                    String::new()
                } else {
                    format!("this machine has {}; otherwise ", others.join(", "))
                };
                Self::new(format!("{shown} does not exist")).remedy(format!("{found}{enable}"))
            }
            io::ErrorKind::PermissionDenied => {
                Self::new(format!("no permission to use {shown}")).remedy(access_remedy(path))
            }
            _ => Self::new(format!("cannot open {shown}: {error}")).remedy(enable),
        }
    }
}

/// The devices that differ from `path` only in their number.
fn siblings(path: &Path) -> Vec<String> {
    let stem = |path: &Path| {
        let name = path.file_name()?.to_str()?;
        Some(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').to_owned())
    };
    let entries = path.parent().and_then(|folder| folder.read_dir().ok());
    let mut found: Vec<_> = (entries.into_iter().flatten().flatten())
        .map(|entry| entry.path())
        .filter(|other| stem(other) == stem(path))
        .map(|other| other.display().to_string())
        .collect();
    found.sort();
    found
}

fn access_remedy(path: &Path) -> String {
    match writing_group(path) {
        Some(group) => {
            format!("join its group with `sudo usermod -aG {group} $USER`, then log in again")
        }
        None => "only root may use it: give it to one of your groups with a udev rule".into(),
    }
}

/// The group that may write to `path`, unless that is root's.
#[cfg(unix)]
fn writing_group(path: &Path) -> Option<String> {
    use std::os::unix::fs::MetadataExt;
    let file = path.metadata().ok().filter(|file| file.gid() != 0 && file.mode() & 0o020 != 0)?;
    let groups = std::fs::read_to_string("/etc/group").ok()?;
    let id = file.gid().to_string();
    let entry = groups.lines().find(|entry| entry.split(':').nth(2) == Some(&id))?;
    entry.split(':').next().map(Into::into)
}

#[cfg(not(unix))]
fn writing_group(_: &Path) -> Option<String> {
    None
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.place.iter().try_for_each(|place| write!(f, "{place}: "))?;
        f.write_str(&self.problem)?;
        self.remedy.iter().try_for_each(|remedy| write!(f, "\nhelp: {remedy}"))
    }
}

impl From<Error> for Diagnostic {
    fn from(Error { problem, remedy, place }: Error) -> Self {
        let place = place.map(|place| place + ": ").unwrap_or_default();
        remedy.into_iter().fold(Self::general(place + &problem), Self::help)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_device_lists_the_others_of_its_kind() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["spidev0.1", "i2c-1"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let missing = io::ErrorKind::NotFound.into();
        let text = Error::opening(&folder.path().join("spidev1.0"), &missing, "enable SPI");
        let text = text.remedy.unwrap();
        assert!(text.contains("spidev0.1; otherwise enable SPI"), "{text}");
        assert!(!text.contains("i2c-1"), "{text}");
    }
}
