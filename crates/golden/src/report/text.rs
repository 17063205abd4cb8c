//! Results as a terminal shows them.

use pixplan_host::{Messages, Picture, Terminal};
use pixplan_syntax::{Diagnostic, printable};

use super::count;
use crate::compare::Difference;
use crate::outcome::Change;
use crate::{Run, Suite};

/// The most of a difference that is drawn, in pixels: about a word, and little enough to keep the
/// message above it in view.
const WINDOW: (u32, u32) = (64, 28);
/// What shows around a small difference, so that it can be placed.
const MARGIN: u32 = 10;
/// Between the pictures, in characters.
const GAP: usize = 2;
/// One cause often fails every snapshot, and a few of its pictures say enough.
const MAX_DRAWINGS: usize = 3;

/// One piece of what a run has to say.
pub enum Printed<'o> {
    /// Lines of results, each with its newline.
    Text(String),
    /// Errors and warnings.
    Messages(&'o Messages),
}

impl Suite {
    /// Gives a line for each test, each followed by what it changed or why it failed.
    pub fn describe(&self, terminal: Terminal, mut show: impl FnMut(Printed<'_>)) {
        let paint = |word, code| match terminal.color {
            true => format!("\x1b[1;{code}m{word}\x1b[0m"),
            false => String::from(word),
        };
        self.messages.iter().for_each(|messages| show(Printed::Messages(messages)));
        let (layout, mut drawings) = (self.layout.display().to_string(), 0..MAX_DRAWINGS);
        for case in &self.cases {
            let verdict = if case.passed() { paint("ok  ", 32) } else { paint("FAIL", 31) };
            show(Printed::Text(format!("{verdict} {}: {}\n", printable(&layout), case.title())));
            for Change { golden, difference } in &case.changes {
                show(Printed::Text(match difference {
                    Some(how) => {
                        format!("     {} {}: {how}\n", paint("updated", 33), golden.display())
                    }
                    None => format!("     {} {}\n", paint("added", 33), golden.display()),
                }));
            }
            for fault in &case.faults {
                show(Printed::Messages(&fault.messages));
                if let Some(difference) = fault.mismatch.as_ref().and_then(|one| one.difference())
                    && drawings.next().is_some()
                {
                    show(Printed::Text(side_by_side(&difference, terminal)));
                }
            }
        }
    }
}

impl Run {
    /// Gives what is left to say after the suites: unused goldens, and the totals.
    pub fn describe(&self, mut show: impl FnMut(Printed<'_>)) {
        for golden in &self.pruned {
            show(Printed::Text(format!("deleted {}\n", golden.display())));
        }
        for golden in &self.unused {
            show(Printed::Text(format!("unused golden {}\n", golden.display())));
        }
        if self.suites.is_empty() {
            let error = Diagnostic::general("no tests were found").help(
                "check the path and any filter, or add `test \"first\" { snapshot }` to a .layout file",
            );
            return show(Printed::Messages(&error.into()));
        }
        let mut totals = format!("\n{} in {:.2} s", self.totals(), self.time.as_secs_f64());
        let changes: usize = self.cases().map(|case| case.changes.len()).sum();
        if changes > 0 {
            totals +=
                &format!("; {} written, to look at before you commit", count(changes, "golden"));
        }
        if !self.unused.is_empty() {
            let unused = count(self.unused.len(), "unused golden");
            totals += &format!("; {unused}, which `pixplan test --prune` deletes");
            if !self.passed() {
                totals += " once every test passes";
            }
        }
        show(Printed::Text(totals + "\n"));
    }

    pub(super) fn totals(&self) -> String {
        let passed = self.cases().filter(|case| case.passed()).count();
        let snapshots = count(self.cases().map(|case| case.snapshots).sum(), "snapshot");
        format!("{passed} passed, {} failed, {snapshots}", self.cases().count() - passed)
    }
}

/// The part of the pictures where they first differ, at full size.
fn side_by_side(difference: &Difference<'_>, terminal: Terminal) -> String {
    let (first_x, first_y) = difference.wrong_pixels().next().unwrap_or_default();
    let room = (terminal.columns / 3).saturating_sub(GAP as u32 + 1).clamp(12, WINDOW.0);
    let near = || difference.wrong_pixels().take_while(|&(_, y)| y < first_y + WINDOW.1);
    let (left, right) =
        near().fold((first_x, first_x), |(left, right), (x, _)| (left.min(x), right.max(x)));
    let bottom = near().last().map_or(first_y, |(_, y)| y);
    // Centres the window on the wrong pixels, or on the first of them if they do not all fit.
    let window = |first: u32, (low, high): (u32, u32), most: u32, whole: u32| {
        let length = (high - low + 1 + 2 * MARGIN).min(most).min(whole);
        let middle = if high - low < length { (low + high).div_ceil(2) } else { first };
        (middle.saturating_sub(length / 2).min(whole - length), length)
    };
    let (x, width) = window(first_x, (left, right), room, difference.size().0);
    let (y, height) = window(first_y, (first_y, bottom), WINDOW.1, difference.size().1);

    let diff = difference.picture();
    let panes = [difference.expected, difference.actual, &diff].map(|picture| {
        let crop =
            Picture::from_fn(width, height, |across, down| picture.pixel(x + across, y + down));
        Terminal { rows: None, columns: width, ..terminal }.draw(&crop)
    });
    let (gap, width) = (" ".repeat(GAP), width as usize);
    let mut text = format!(
        "{gap} {:width$}{gap} {:width$}{gap} difference, from {x},{y}\n",
        "expected", "actual"
    );
    let [expected, actual, diff] = panes.each_ref().map(|pane| pane.lines());
    for ((expected, actual), diff) in expected.zip(actual).zip(diff) {
        text += &format!("{gap}│{expected}{gap}│{actual}{gap}│{diff}\n");
    }
    text
}
