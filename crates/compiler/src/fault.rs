//! How a step of the compiler fails.

use pixplan_syntax::{Diagnostic, Span};

/// Why something could not be compiled.
#[derive(Debug)]
pub enum Fault {
    /// Still to be reported.
    New(Box<Diagnostic>),
    /// It follows from an error that has been reported, so a message would only be noise.
    Reported,
}

pub type Result<T> = std::result::Result<T, Fault>;

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::New(Box::new(diagnostic))
    }
}

/// Fails with a plain error.
pub fn fail<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(span, message).into())
}

/// Fails with an error and advice.
pub fn advise<T>(span: Span, message: impl Into<String>, help: impl Into<String>) -> Result<T> {
    Err(Diagnostic::error(span, message).help(help).into())
}

/// Places the error of a font or a picture at the words that asked for it.
pub fn asset(span: Span) -> impl Fn(pixplan_assets::Error) -> Fault {
    move |error| {
        let diagnostic = Diagnostic::error(span, error.message);
        error.help.into_iter().fold(diagnostic, Diagnostic::help).into()
    }
}
