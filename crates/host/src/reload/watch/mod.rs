//! Waits for the files behind a plan to change.
//!
//! Editors and deployment tools replace files rather than write to them, so the watch is on every
//! folder on the way to each file. Events only say when to look: the content decides.

mod route;
mod stamp;
#[cfg(all(test, unix))]
mod tests;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    sync::{Arc, Condvar, Mutex},
    time::{Duration, Instant},
};

use notify::{
    Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::{AccessKind, ModifyKind},
};
use stamp::Stamp;

use crate::{Log, lock};

/// Gathers the events of one save.
const QUIET: Duration = Duration::from_millis(3);
/// How long a file may stay open and half written before it is read anyway. Only Linux reports
/// that a writer has closed it.
const QUIET_WHILE_WRITING: Duration =
    Duration::from_millis(if cfg!(target_os = "linux") { 500 } else { 30 });
/// How long a deleted file has to come back before it is reported.
const QUIET_WHILE_MISSING: Duration = Duration::from_millis(200);
/// A file that never rests is read after this long.
const LONGEST_SETTLE: Duration = Duration::from_secs(2);
/// How often to look where the system gives no events.
const POLL: Duration = Duration::from_millis(500);

/// Watches a set of files that may change with each load.
pub struct Watcher {
    /// None while polling.
    notifier: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    /// Each file as it was before the last load, if it was known by then.
    files: BTreeMap<PathBuf, Option<Stamp>>,
    edited: bool,
    shared: Arc<Shared>,
    log: Log,
}

/// Ends a [`Watcher`]'s waiting when it is dropped.
pub struct StopWatching(Arc<Shared>);

#[derive(Default)]
struct Shared {
    activity: Mutex<Activity>,
    stirred: Condvar,
}

#[derive(Default)]
struct Activity {
    entries: BTreeSet<PathBuf>,
    last_event: Option<Instant>,
    open: BTreeSet<PathBuf>,
    removed: BTreeSet<PathBuf>,
    stopped: bool,
}

impl Watcher {
    /// Watches nothing yet. `poll` is for network mounts, where changes raise no events.
    pub fn new(poll: bool, log: Log) -> Self {
        let shared = Arc::<Shared>::default();
        let mut watcher = Self {
            notifier: None,
            folders: BTreeSet::new(),
            files: BTreeMap::new(),
            edited: false,
            shared,
            log,
        };
        if !poll {
            let shared = watcher.shared.clone();
            // Without opens, so that reading a file does not look like a change to it.
            let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
            let config = notify::Config::default().with_event_kinds(kinds);
            match RecommendedWatcher::new(move |event| shared.hear(event), config) {
                Ok(notifier) => watcher.notifier = Some(notifier),
                Err(error) => watcher.fall_back(&error),
            }
        }
        watcher
    }

    /// A guard for another thread to hold.
    pub fn stop_on_drop(&self) -> StopWatching {
        StopWatching(self.shared.clone())
    }

    /// Names the files that the last load read, or tried to read.
    ///
    /// A new one may have changed since it was read, so the next [`Self::wait`] returns at once.
    pub fn track(&mut self, paths: &[PathBuf]) {
        let known = |path: &PathBuf| (path.clone(), self.files.get(path).cloned().flatten());
        self.files = paths.iter().map(known).collect();
    }

    /// Waits until it is time to load again. False once stopped.
    pub fn wait(&mut self) -> bool {
        self.edited = false;
        let mut look = self.files.values().any(Option::is_none);
        loop {
            if !look && !self.shared.settle(self.notifier.is_none().then_some(POLL)) {
                return false;
            }
            look = false;
            self.renew_watches();
            if self.restamp() {
                // With no events to tell, a file is whole once it has stopped changing.
                let start = Instant::now();
                while self.notifier.is_none() && start.elapsed() < LONGEST_SETTLE && {
                    std::thread::sleep(POLL / 10);
                    self.restamp()
                } {}
                return true;
            }
        }
    }

    /// Whether the last wait ended for a known change, rather than for a newly tracked file.
    pub fn saw_an_edit(&self) -> bool {
        self.edited
    }

    fn restamp(&mut self) -> bool {
        let mut changed = false;
        for (path, stamp) in &mut self.files {
            let now = Some(Stamp::of(path));
            changed |= now != *stamp;
            self.edited |= stamp.is_some() && now != *stamp;
            *stamp = now;
        }
        changed
    }

    /// Any folder may have been replaced, and a watch stays with the old one.
    fn renew_watches(&mut self) {
        let mut entries = self.entries();
        while let Some(notifier) = &mut self.notifier {
            for folder in &self.folders {
                let _ = notifier.unwatch(folder);
            }
            self.folders =
                entries.iter().filter_map(|entry| entry.parent()).map(Into::into).collect();
            lock(&self.shared.activity).entries = entries.clone();
            // A folder that cannot be read or has just gone is no reason to poll.
            let mut watches = self.folders.iter().map(|folder| watch(notifier, folder));
            if let Some(Err(error)) = watches.find(|watched| {
                matches!(watched, Err(notify::Error { kind: notify::ErrorKind::MaxFilesWatch, .. }))
            }) {
                return self.fall_back(&error);
            }
            // What was created before its folder was watched raised no event.
            let now = self.entries();
            if now == std::mem::replace(&mut entries, now.clone()) {
                return;
            }
        }
    }

    fn entries(&self) -> BTreeSet<PathBuf> {
        let mut entries = BTreeSet::new();
        self.files.keys().for_each(|path| route::add_entries(path, &mut entries));
        entries
    }

    fn fall_back(&mut self, error: &notify::Error) {
        self.log.say(format!("warning: cannot watch files ({error}), so they are polled"));
        self.notifier = None;
    }
}

fn watch(notifier: &mut RecommendedWatcher, folder: &Path) -> notify::Result<()> {
    notifier.watch(folder, RecursiveMode::NonRecursive)
}

impl Shared {
    fn hear(&self, event: notify::Result<Event>) {
        let mut activity = lock(&self.activity);
        let mut concerned = !event.as_ref().is_ok_and(|event| !event.need_rescan());
        for event in event.iter() {
            for path in &event.paths {
                concerned |= activity.record(event.kind, path);
            }
        }
        if concerned {
            activity.last_event = Some(Instant::now());
            self.stirred.notify_all();
        }
    }

    /// Waits for events and for the quiet after them, or for `timeout`. False once stopped.
    fn settle(&self, timeout: Option<Duration>) -> bool {
        let mut activity = lock(&self.activity);
        let mut limit = timeout.map(|timeout| Instant::now() + timeout);
        while !activity.stopped {
            let quiet_at = activity.last_event.map(|last| last + activity.quiet());
            limit = limit.or(activity.last_event.map(|first| first + LONGEST_SETTLE));
            let deadline = quiet_at.into_iter().chain(limit).min();
            if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
                activity.last_event = None;
                activity.open.clear();
                activity.removed.clear();
                return true;
            }
            activity = crate::wait_until(&self.stirred, activity, deadline);
        }
        false
    }
}

impl Activity {
    fn record(&mut self, kind: EventKind, path: &Path) -> bool {
        if !self.entries.contains(path) {
            return false;
        }
        let file = path.symlink_metadata();
        match kind {
            EventKind::Create(_) | EventKind::Modify(ModifyKind::Data(_))
                if file.as_ref().is_ok_and(std::fs::Metadata::is_file) =>
            {
                self.open.insert(path.into());
            }
            EventKind::Access(AccessKind::Close(_)) | EventKind::Modify(ModifyKind::Name(_)) => {
                self.open.remove(path);
            }
            _ => {}
        }
        match file {
            Ok(_) => self.removed.remove(path),
            Err(_) => self.removed.insert(path.into()),
        };
        true
    }

    fn quiet(&self) -> Duration {
        match (self.open.is_empty(), self.removed.is_empty()) {
            (false, _) => QUIET_WHILE_WRITING,
            (true, false) => QUIET_WHILE_MISSING,
            (true, true) => QUIET,
        }
    }
}

impl Drop for StopWatching {
    fn drop(&mut self) {
        lock(&self.0.activity).stopped = true;
        self.0.stirred.notify_all();
    }
}
