//! Loads a layout or a plan again whenever its files change, on a thread of its own.

mod watch;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pixplan_compiler::Options;

use self::watch::{StopWatching, Watcher};
use crate::{Build, Loaded, Loader, Log, Messages, lock};

/// Follows the files behind one plan until it is dropped.
pub struct Reloader {
    state: Arc<Mutex<State>>,
    /// Until it is started.
    watcher: Option<Watcher>,
    _watching: StopWatching,
}

struct State {
    loader: Loader,
    /// The last plan, or the errors in its place.
    last: Result<Build, String>,
    /// Every file that the last load read or sought.
    paths: Vec<PathBuf>,
    listener: Box<dyn FnMut(Loaded) + Send>,
}

impl Reloader {
    /// Loads for the first time. `poll` is for network mounts, where changes raise no events.
    pub fn new(loader: Loader, poll: bool, log: Log) -> (Self, Loaded) {
        let (last, listener) = (Err(String::new()), Box::new(drop));
        let mut state = State { loader, last, paths: Vec::new(), listener };
        let ((loaded, _), mut watcher) = (state.load(), Watcher::new(poll, log));
        watcher.track(&state.paths);
        let (state, _watching) = (Arc::new(state.into()), watcher.stop_on_drop());
        (Self { state, watcher: Some(watcher), _watching }, loaded)
    }

    /// Hands `listener` what comes of each edit, good or bad.
    pub fn start(&mut self, listener: impl FnMut(Loaded) + Send + 'static) {
        lock(&self.state).listener = Box::new(listener);
        let (Some(mut watcher), state) = (self.watcher.take(), self.state.clone()) else { return };
        std::thread::spawn(move || {
            while watcher.wait() {
                let mut state = lock(&state);
                let (loaded, differs) = state.load();
                if differs || watcher.saw_an_edit() {
                    (state.listener)(loaded);
                }
                watcher.track(&state.paths);
            }
        });
    }

    /// Loads with other options from now on. The listener has heard of it when this returns.
    pub fn set_options(&self, options: Options) {
        let mut state = lock(&self.state);
        state.loader.options = options;
        let (loaded, _) = state.load();
        (state.listener)(loaded);
    }
}

impl State {
    /// Also says whether the outcome differs from the last.
    fn load(&mut self) -> (Loaded, bool) {
        let loaded =
            catch_unwind(AssertUnwindSafe(|| self.loader.load())).unwrap_or_else(|_| Loaded {
                build: None,
                messages: Messages::error("the compiler crashed; this is a bug"),
                paths: [&self.paths[..], std::slice::from_ref(&self.loader.path)].concat(),
            });
        let outcome = loaded.build.clone().ok_or_else(|| loaded.messages.to_string());
        let differs =
            outcome.as_ref().map(Build::package) != self.last.as_ref().map(Build::package);
        (self.last, self.paths) = (outcome, loaded.paths.clone());
        (loaded, differs)
    }
}
