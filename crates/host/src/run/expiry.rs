//! Makes a value missing when its content grows too old, even if its source has gone quiet.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::lock;

/// A deadline, with a thread that waits for it until this is dropped.
pub struct Expiry {
    deadline: Arc<Mutex<Option<Instant>>>,
    moved: mpsc::SyncSender<()>,
}

impl Expiry {
    pub fn start(expire: impl Fn() + Send + 'static) -> Self {
        let (moved, moves) = mpsc::sync_channel(1);
        let deadline = Arc::new(Mutex::new(None::<Instant>));
        let watched = deadline.clone();
        let step = move || {
            // Under the lock, so that a value which has just moved the deadline is never the one to go.
            let mut deadline = lock(&watched);
            if deadline.take_if(|at| *at <= Instant::now()).is_some() {
                expire();
            }
            deadline.map_or(Duration::MAX, |at| at.saturating_duration_since(Instant::now()))
        };
        std::thread::spawn(move || {
            while moves.recv_timeout(step()) != Err(RecvTimeoutError::Disconnected) {}
        });
        Self { deadline, moved }
    }

    /// Calls `set`, and if that succeeds, lets what it has set last this long.
    pub fn renew<E>(&self, left: Duration, set: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
        let mut deadline = lock(&self.deadline);
        set()?;
        *deadline = Instant::now().checked_add(left);
        _ = self.moved.try_send(());
        Ok(())
    }
}
