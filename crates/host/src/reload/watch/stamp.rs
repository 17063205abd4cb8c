//! Tells whether a file is as it was.

use std::{path::Path, time::SystemTime};

/// Reading a larger file, such as a CJK font, at every save would slow each reload.
const LARGEST_COMPARED: u64 = 1 << 20;

#[derive(Clone, PartialEq)]
pub enum Stamp {
    Missing,
    /// Size and time would miss a quick second save, and a copy that keeps both.
    Content(Vec<u8>),
    Large {
        target: Option<std::path::PathBuf>,
        bytes: u64,
        times: [Option<SystemTime>; 2],
    },
}

impl Stamp {
    pub fn of(path: &Path) -> Self {
        match path.metadata() {
            Ok(file) if !file.is_file() => Self::Missing,
            Ok(file) if file.len() > LARGEST_COMPARED => Self::Large {
                target: path.canonicalize().ok(),
                bytes: file.len(),
                times: [file.modified().ok(), file.created().ok()],
            },
            _ => std::fs::read(path).map_or(Self::Missing, Self::Content),
        }
    }
}
