//! Compiles a layout again whenever its files change, away from the display's thread.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
    sync::{Arc, Mutex},
};

use crate::{Build, Loaded, Messages};
use pixplan_compiler::{Compiler, Options};

use crate::{Inlet, Log, StopWatching, Watcher, lock};

/// How to get a display's plan.
#[derive(Clone)]
pub struct Recipe {
    pub compiler: Arc<Compiler>,
    pub path: PathBuf,
    pub options: Options,
}

impl Recipe {
    pub fn load(&self) -> Loaded {
        Build::load(&self.compiler, &self.path, &self.options)
    }
}

/// Holds the newest good plan until the display takes it.
pub struct Reloader {
    fresh: Arc<Mutex<Option<Build>>>,
    _watching: StopWatching,
}

impl Reloader {
    /// `build` came from reading `paths`. `display` is woken for each new plan.
    pub fn start(
        recipe: Recipe,
        build: Build,
        paths: &[PathBuf],
        poll: bool,
        display: Inlet,
        log: Log,
    ) -> Self {
        let mut watcher = Watcher::new(poll, log.clone());
        watcher.track(paths);
        let reloader = Self { fresh: Arc::default(), _watching: watcher.stop_on_drop() };
        let fresh = reloader.fresh.clone();
        std::thread::spawn(move || {
            let mut last = Ok(build);
            while watcher.wait() {
                let was_edited = watcher.saw_an_edit();
                let (outcome, warnings) = match catch_unwind(AssertUnwindSafe(|| recipe.load())) {
                    Ok(Loaded { build, messages, paths, .. }) => {
                        watcher.track(&paths);
                        (build.ok_or_else(|| messages.to_string()), messages)
                    }
                    Err(_) => (Err("error: the compiler crashed".into()), Messages::default()),
                };
                if !was_edited
                    && outcome.as_ref().map(Build::package) == last.as_ref().map(Build::package)
                {
                    continue;
                }
                match &outcome {
                    Ok(build) => {
                        *lock(&fresh) = Some(build.clone());
                        display.wake();
                        log.say(warnings.to_string());
                    }
                    Err(errors) => log.say(refusal(errors)),
                }
                last = outcome;
            }
        });
        reloader
    }

    pub fn take(&self) -> Option<Build> {
        lock(&self.fresh).take()
    }
}

pub fn refusal(errors: impl std::fmt::Display) -> String {
    format!("{errors}\nnote: the last good plan keeps running")
}
