//! Runs an output on a thread of its own, so that a slow one does not stall the display.

use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::time::{Duration, Instant};

use super::{Change, Output};
use crate::log::Warnings;
use crate::{Log, Messages};

/// How many changes may wait.
const BACKLOG: usize = 4096;
/// How long a display waits for an output that is behind by that many, before it counts as stuck.
const PATIENCE: Duration = Duration::from_secs(1);
/// How long the last changes may take to get out.
const LAST_WORDS: Duration = Duration::from_secs(5);

/// An output's thread. Several displays can share it.
pub struct Background {
    changes: SyncSender<Change>,
    outcome: Receiver<Result<(), Messages>>,
}

struct Handle {
    changes: SyncSender<Change>,
    is_stuck: bool,
}

impl Background {
    pub fn start(mut output: Box<dyn Output>, log: Log) -> Self {
        let (changes, waiting) = mpsc::sync_channel(BACKLOG);
        let (finished, outcome) = mpsc::channel();
        std::thread::spawn(move || {
            let (mut warnings, mut first_fault) = (Warnings::new(log), Ok(()));
            for change in waiting {
                let delivered = output.deliver(&change);
                warnings.note(delivered.as_ref().map_err(Messages::reason).copied());
                first_fault = first_fault.and(delivered);
            }
            _ = finished.send(first_fault.and(output.finish()));
        });
        Self { changes, outcome }
    }

    /// The way in for one display.
    pub fn handle(&self) -> Box<dyn Output> {
        Box::new(Handle { changes: self.changes.clone(), is_stuck: false })
    }

    /// Waits for what is left to get out, once every handle has gone.
    pub fn finish(self) -> Result<(), Messages> {
        drop(self.changes);
        self.outcome.recv_timeout(LAST_WORDS).unwrap_or_else(|_| Err(stuck()))
    }
}

impl Output for Handle {
    fn deliver(&mut self, change: &Change) -> Result<(), Messages> {
        let start = Instant::now();
        loop {
            match self.changes.try_send(change.clone()) {
                Err(TrySendError::Full(_)) if !self.is_stuck && start.elapsed() < PATIENCE => {
                    std::thread::sleep(Duration::from_millis(1));
                }
                sent => {
                    self.is_stuck = sent.is_err();
                    return sent.map_err(|_| stuck());
                }
            }
        }
    }
}

fn stuck() -> Messages {
    Messages::error("some events were lost, since nothing takes them; check what reads them")
}
