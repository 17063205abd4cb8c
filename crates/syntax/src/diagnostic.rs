//! Errors and warnings, and the list that collects them.

use std::fmt;

use crate::limits::MAX_DIAGNOSTICS;
use crate::{Span, closest, one_of};

/// A longer list of choices would bury the message.
const MAX_LISTED_CHOICES: usize = 12;

/// Whether a [`Diagnostic`] stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong: lower case, without a full stop.
    pub message: String,
    /// Where, if it is in a source file.
    pub span: Option<Span>,
    /// Remarks on this place and others.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Vec<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::general(message).or_at(span)
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// An error that has no place in a source file.
    pub fn general(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, span: None, labels: vec![], help: vec![] }
    }

    /// Places the diagnostic at `span`, unless it has a place.
    #[must_use]
    pub fn or_at(self, span: Span) -> Self {
        Self { span: self.span.or(Some(span)), ..self }
    }

    /// Adds a remark under `span`, which may be the diagnostic's own or in another file.
    #[must_use]
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// Adds "did you mean" if a candidate is close to `word`.
    #[must_use]
    pub fn did_you_mean(self, word: &str, candidates: impl IntoIterator<Item: AsRef<str>>) -> Self {
        match closest(word, candidates) {
            Some(name) => self.help(format!("did you mean `{}`?", name.as_ref())),
            None => self,
        }
    }

    /// Adds "did you mean" if a candidate is close to `word`, or else lists them if they are few.
    #[must_use]
    pub fn suggest(self, word: &str, candidates: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut names: Vec<_> = candidates.into_iter().collect();
        // Callers pass the keys of hash maps, and messages must not vary between runs.
        names.sort_by(|a, b| a.as_ref().cmp(b.as_ref()));
        names.dedup_by(|a, b| a.as_ref() == b.as_ref());
        if (1..=MAX_LISTED_CHOICES).contains(&names.len()) && closest(word, &names).is_none() {
            return self.help(format!("expected {}", one_of(&names)));
        }
        self.did_you_mean(word, &names)
    }
}

/// The message and advice on one line, without the place.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Diagnostic {}

/// The errors and warnings of one run, without repeats and up to [`MAX_DIAGNOSTICS`] of each.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    errors: usize,
    pub(crate) overflowed: bool,
}

impl Diagnostics {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `diagnostic`, unless the same was said of the same place.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        if self.iter().any(|d| d.span == diagnostic.span && d.message == diagnostic.message) {
            return;
        }
        if self.kept(diagnostic.severity) < MAX_DIAGNOSTICS {
            self.list.push(diagnostic);
        } else {
            self.overflowed = true;
        }
    }

    /// Adds a plain error.
    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::error(span, message));
    }

    /// Adds a plain warning.
    pub fn warning(&mut self, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::warning(span, message));
    }

    /// The value of `result`, or nothing after adding its error.
    pub fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Whether any error was added.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// How many errors were added, repeats included, so that it rises whenever a step fails.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether further errors will be dropped, so that looking for them is wasted.
    pub fn is_full(&self) -> bool {
        self.overflowed && self.kept(Severity::Error) == MAX_DIAGNOSTICS
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The diagnostics in the order added.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.list.iter()
    }

    fn kept(&self, severity: Severity) -> usize {
        self.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut diagnostics = Self::new();
        diagnostics.push(diagnostic);
        diagnostics
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}
