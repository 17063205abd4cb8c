//! Collects diagnostics, and stops a compile that has had too many errors or too much work.

use pixplan_syntax::{Diagnostic, Diagnostics, Sources, Span};

use crate::fault::{Fault, Result};
use crate::limits::{MAX_REPEATED_ERRORS, MAX_WORK};

pub struct Reporter<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    /// The innermost call of a component that is being written out.
    pub use_site: Option<Span>,
    pub work: usize,
    /// Widgets, component calls and loop turns so far.
    pub widgets: usize,
    /// Whether a limit has been passed, after which nothing more is tried.
    pub exhausted: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(sources: &'a mut Sources, diagnostics: &'a mut Diagnostics) -> Self {
        Self { sources, diagnostics, use_site: None, work: 0, widgets: 0, exhausted: false }
    }

    /// Adds a diagnostic, and says which use of a component it belongs to.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_built_in =
            diagnostic.span.is_some_and(|span| self.sources.path(span.file).is_none());
        self.diagnostics.push(match self.use_site {
            Some(span) if is_built_in => {
                Diagnostic { span: Some(span), labels: vec![], ..diagnostic }
            }
            Some(span) if Some(span) != diagnostic.span => diagnostic.label(span, "used here"),
            _ => diagnostic,
        });
        self.exhausted |=
            self.diagnostics.is_full() || self.diagnostics.error_count() > MAX_REPEATED_ERRORS;
    }

    /// The value of `result`, or nothing after reporting its error.
    pub fn ok<T>(&mut self, result: std::result::Result<T, impl Into<Fault>>) -> Option<T> {
        match result.map_err(Into::into) {
            Ok(value) => Some(value),
            Err(Fault::New(diagnostic)) => {
                self.report(*diagnostic);
                None
            }
            Err(Fault::Reported) => None,
        }
    }

    /// Counts work that is done for the words at `span`, and fails once there has been too much.
    pub fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.exhausted {
            Err(Fault::Reported)
        } else if self.work > MAX_WORK {
            Err(self.give_up(span, format!("takes over {MAX_WORK} steps to write out")))
        } else {
            Ok(())
        }
    }

    /// Reports that the layout is over a limit, and stops all further work.
    pub fn give_up(&mut self, span: Span, how: String) -> Fault {
        if !std::mem::replace(&mut self.exhausted, true) {
            let error = Diagnostic::error(span, format!("the layout is too large: it {how}"))
                .label(span, "the limit is passed here")
                .help("each use of a component and each turn of a loop counts again");
            self.report(error);
        }
        Fault::Reported
    }
}
