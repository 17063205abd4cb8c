//! What came of running tests.

use std::path::PathBuf;
use std::time::Duration;

use pixplan_host::{Messages, Picture};

use crate::compare::Difference;

/// All the layouts of one run.
#[derive(Default)]
pub struct Run {
    /// The layouts that have tests or errors.
    pub suites: Vec<Suite>,
    /// Goldens that no test names, and that are still there.
    pub unused: Vec<PathBuf>,
    pub(crate) pruned: Vec<PathBuf>,
    pub(crate) time: Duration,
}

/// The tests of one layout.
#[derive(Default)]
pub struct Suite {
    pub(crate) layout: PathBuf,
    /// What the compiler said, without repeats, and warnings from the tests.
    pub(crate) messages: Vec<Messages>,
    pub(crate) cases: Vec<Case>,
    pub(crate) unused: Vec<PathBuf>,
}

/// One test on one panel.
#[derive(Default)]
pub(crate) struct Case {
    pub test: String,
    /// Empty for the layout's own.
    pub panel: String,
    pub line: usize,
    pub time: Duration,
    pub snapshots: usize,
    pub faults: Vec<Fault>,
    pub changes: Vec<Change>,
}

/// One reason that a test failed.
pub(crate) struct Fault {
    pub summary: String,
    /// The summary at its place in the layout. It is empty where the suite's messages say it all.
    pub messages: Messages,
    pub mismatch: Option<Mismatch>,
}

/// A snapshot that is not as its golden is.
pub(crate) struct Mismatch {
    pub golden: PathBuf,
    pub expected: Option<Picture>,
    pub actual: Picture,
}

/// A golden that was written.
pub(crate) struct Change {
    pub golden: PathBuf,
    /// How it differs from the one that it replaced, unless it is new.
    pub difference: Option<String>,
}

impl Run {
    /// Whether there were tests, and all of them passed.
    pub fn passed(&self) -> bool {
        self.cases().next().is_some() && self.cases().all(Case::passed)
    }

    pub(crate) fn cases(&self) -> impl Iterator<Item = &Case> {
        self.suites.iter().flat_map(|suite| &suite.cases)
    }
}

impl Suite {
    /// Why its first failing test failed.
    pub fn first_failure(&self) -> Option<String> {
        self.cases.iter().flat_map(|case| &case.faults).next().map(|fault| self.explain(fault))
    }

    pub(crate) fn say(&mut self, messages: Messages) {
        let text = messages.to_string();
        if !messages.is_empty() && self.messages.iter().all(|said| said.to_string() != text) {
            self.messages.push(messages);
        }
    }

    /// All that there is to say about a fault, as plain text.
    pub(crate) fn explain(&self, fault: &Fault) -> String {
        if !fault.messages.is_empty() {
            return fault.messages.to_string();
        }
        let errors = self.messages.iter().filter(|messages| messages.has_errors());
        errors.map(Messages::to_string).collect::<Vec<_>>().join("\n\n")
    }
}

impl Case {
    pub fn passed(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn title(&self) -> String {
        let title = match self.panel.as_str() {
            "" => self.test.clone(),
            panel => format!("{} on {panel}", self.test),
        };
        pixplan_syntax::printable(&title).to_string()
    }
}

impl Fault {
    pub fn of_compiler() -> Self {
        let summary = "the layout does not compile".into();
        Self { summary, messages: Messages::default(), mismatch: None }
    }
}

impl Mismatch {
    pub fn difference(&self) -> Option<Difference<'_>> {
        Some(Difference { expected: self.expected.as_ref()?, actual: &self.actual })
    }
}
