//! How long to wait before trying again.

use std::time::{Duration, Instant};

/// A glitch is over by then, and the user hardly sees it.
const SHORTEST: Duration = Duration::from_millis(50);
/// Someone who has plugged a thing back in waits no longer than this.
const LONGEST: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Backoff {
    last: Duration,
}

impl Backoff {
    /// The delay after a failure. It doubles, unless things had worked for a good while.
    pub fn after_working_since(&mut self, since: Option<Instant>) -> Duration {
        if since.is_some_and(|since| since.elapsed() > LONGEST) {
            self.last = Duration::ZERO;
        }
        self.last = (self.last * 2).clamp(SHORTEST, LONGEST);
        self.last
    }
}
