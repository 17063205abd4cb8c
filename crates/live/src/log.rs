//! Where messages for the user go.

use std::{
    io::Write,
    sync::Arc,
    time::{Duration, Instant},
};

/// Takes whole messages, from any thread.
#[derive(Clone)]
pub struct Log(Arc<dyn Fn(&str) + Send + Sync>);

impl Log {
    /// Hands each message, without a final newline, to `write`.
    pub fn new(write: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self(Arc::new(write))
    }

    /// Writes to standard error. A display outlives the reader of its messages.
    pub fn stderr() -> Self {
        Self::new(|message| drop(writeln!(std::io::stderr(), "{message}")))
    }

    pub(crate) fn say(&self, message: impl AsRef<str>) {
        let message = message.as_ref().trim_end();
        if !message.is_empty() {
            (self.0)(message);
        }
    }
}

/// More than anyone reads, and little enough for the journal of an SD card.
const BURST: u32 = 100;
const ALLOWANCE_EVERY: Duration = Duration::from_secs(10);
/// A message may quote its input, which can be a megabyte long.
const LONGEST: usize = 400;

/// Warns about one source, without letting it flood the log.
pub(crate) struct Complaints {
    log: Log,
    last: Option<String>,
    allowance: u32,
    refilled: Instant,
    withheld: u64,
}

impl Complaints {
    pub fn new(log: Log) -> Self {
        Self { log, last: None, allowance: BURST, refilled: Instant::now(), withheld: 0 }
    }

    /// Reports a fault once, however long it lasts.
    pub fn note(&mut self, outcome: Result<(), String>) {
        let fault = outcome.err();
        if let Some(fault) = fault.as_ref().filter(|_| fault != self.last) {
            self.warn(fault);
        }
        self.last = fault;
    }

    fn warn(&mut self, fault: &str) {
        let earned = self.refilled.elapsed().as_secs() / ALLOWANCE_EVERY.as_secs();
        if earned > 0 {
            self.allowance = (u64::from(self.allowance) + earned).min(BURST.into()) as u32;
            self.refilled = Instant::now();
        }
        if self.allowance == 0 {
            self.withheld += 1;
            return;
        }
        self.allowance -= 1;
        let cut = &fault[..fault.floor_char_boundary(LONGEST)];
        let dots = if cut.len() < fault.len() { "..." } else { "" };
        let others = match std::mem::take(&mut self.withheld) {
            0 => String::new(),
            count => format!(" (and {count} earlier warnings that were not shown)"),
        };
        self.log.say(format!("warning: {}{dots}{others}", pixplan_syntax::printable(cut)));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_lasting_fault_is_reported_once_and_a_flood_is_cut_off() {
        let (sender, said) = mpsc::channel();
        let mut complaints =
            Complaints::new(Log::new(move |line| drop(sender.send(line.to_owned()))));
        for outcome in [Err("gone"), Err("gone"), Ok(()), Err("gone")] {
            complaints.note(outcome.map_err(Into::into));
        }
        assert_eq!(said.try_iter().collect::<Vec<_>>(), ["warning: gone"; 2]);
        (0..10_000).for_each(|line| complaints.note(Err(format!("line {line}"))));
        assert_eq!(said.try_iter().count(), BURST as usize - 2);
    }
}
