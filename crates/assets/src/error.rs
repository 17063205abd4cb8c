use std::fmt;

/// What is wrong with a font or a picture, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The fault. It names the file, if there is one.
    pub message: String,
    /// The remedy.
    pub help: Option<String>,
    /// The line of a BDF file or the row of a drawn glyph, counted from 1.
    pub line: Option<usize>,
}

/// The result of reading or converting an asset.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: Some(help.into()), line: None }
    }

    pub(crate) fn damaged(kind: &str, detail: impl fmt::Display) -> Self {
        Self::new(
            format!("the {kind} is damaged: {}", detail.to_string().trim_end()),
            "copy or export the file again",
        )
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn in_file(self, name: &str) -> Self {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        Self { message: format!("{name}{line}: {}", self.message), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(formatter, "; {help}"))
    }
}

impl std::error::Error for Error {}
