//! Runs the sources that plans name, each on a thread of its own so that none can hold up another.
//!
//! Sources that read the same thing share one reader, also between displays and across reloads.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use pixplan_plan::model::Source;
use pixplan_sources::{Content, Context, Kind, PANEL, Reader};

use super::Sender;
use super::backoff::Backoff;
use super::content::{self, NoValue};
use super::expiry::Expiry;
use super::sensor::Sensor;
use crate::log::Warnings;
use crate::{Log, RawValue, lock};

/// No source is read more often than this, whatever the plan says.
const SHORTEST_PERIOD: Duration = Duration::from_millis(10);

/// How long a polled value outlasts content that makes no sense, as that of a half-written file does.
const NONSENSE_PATIENCE: Duration = Duration::from_secs(10);

/// How far ahead of ours a device's clock may be.
const CLOCKS_DIFFER: Duration = Duration::from_secs(300);

/// The running sources of a process. They stop when this is dropped.
pub struct Sources {
    allow_commands: bool,
    log: Log,
    threads: Vec<ReaderThread>,
    /// Those of each display, started or not.
    declared: Vec<(Sender, Vec<Source>)>,
    is_closed: bool,
}

/// All that decides what a reader does.
#[derive(Clone, PartialEq)]
struct ReaderSetup {
    /// As [`request`] gives them.
    requests: Vec<Source>,
    context: Context,
    period: Option<Duration>,
    sensor: Option<Sensor>,
}

struct ReaderThread {
    setup: ReaderSetup,
    audience: Arc<Mutex<Audience>>,
    cancel: Option<Box<dyn FnOnce() + Send>>,
    _running: mpsc::Sender<()>,
}

/// Who a reader reads for.
struct Audience {
    /// All that it reads, since content may come before their listeners have joined.
    requests: Vec<Source>,
    listeners: Vec<Listener>,
    /// The last content for each request and when it was made, for listeners that come later.
    latest: Vec<(Source, Content, Option<SystemTime>)>,
}

struct Listener {
    source: Source,
    kind: &'static Kind,
    display: Sender,
    warnings: Warnings,
    /// Once a value with a `max_age` has come.
    expiry: Option<Expiry>,
    /// When the reads that have failed since its last value began.
    failing_since: Option<Instant>,
    has_had_value: bool,
}

impl Sources {
    pub fn new(allow_commands: bool, log: Log) -> Self {
        Self { allow_commands, log, threads: Vec::new(), declared: Vec::new(), is_closed: false }
    }

    /// Ends every reader and the programs that they run, for good.
    pub fn close(&mut self) {
        self.is_closed = true;
        self.threads.clear();
    }

    /// Notes the sources of a display, which those of others may have to know before it starts.
    pub fn declare(&mut self, display: &Sender, sources: &[Source]) {
        self.declared.retain(|(other, _)| !other.is(display));
        self.declared.push((display.clone(), sources.into()));
    }

    fn context(&self, kind: &Kind, folder: &Path) -> Context {
        let peers = kind.shared_by.into_iter().flat_map(|key| {
            let all = self.declared.iter().flat_map(|(_, sources)| sources);
            all.filter(|it| it.kind == kind.name).filter_map(|it| kind.text(it, key))
        });
        let peers = BTreeSet::from_iter(peers).into_iter().map(Into::into).collect();
        Context { folder: folder.into(), peers }
    }

    pub fn is_active(&self) -> bool {
        !self.threads.is_empty()
    }

    /// Makes `sources` those of a display. Relative paths start at `folder`.
    pub fn serve(&mut self, display: &Sender, sources: &[Source], folder: &Path) {
        if self.is_closed {
            return;
        }
        self.declare(display, sources);
        let folder = std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into());
        let mut wanted = Vec::new();
        for source in sources {
            match self.admit(source) {
                Ok(kind) => wanted.push((
                    setup(source, kind, sources, self.context(kind, &folder), display),
                    source,
                    kind,
                )),
                Err(why) => {
                    let warning = format!("warning: `{}` stays unset: {why}", source.name);
                    self.log.say(pixplan_syntax::printable(&warning));
                }
            }
        }
        display.note_sources(wanted.iter().map(|&(_, source, _)| source.clone()).collect());
        for thread in &self.threads {
            lock(&thread.audience).listeners.retain(|listener| {
                let is_same = |(setup, source, _): &(ReaderSetup, &Source, _)| {
                    *setup == thread.setup && **source == listener.source
                };
                let kept = wanted.iter().position(is_same);
                !listener.display.is(display) || kept.map(|index| wanted.remove(index)).is_some()
            });
        }
        for (setup, source, kind) in wanted {
            let (source, display) = (source.clone(), display.clone());
            let listener = Listener {
                source,
                kind,
                display,
                warnings: Warnings::new(self.log.clone()),
                expiry: None,
                failing_since: None,
                has_had_value: false,
            };
            match self.threads.iter().find(|thread| thread.setup == setup) {
                Some(thread) => lock(&thread.audience).join(listener),
                None => self.threads.push(ReaderThread::start(setup, listener)),
            }
        }
        self.threads.retain(|thread| !lock(&thread.audience).listeners.is_empty());
    }

    /// A plan from a later release may ask for more than this one has.
    fn admit(&self, source: &Source) -> Result<&'static Kind, String> {
        let lacks =
            |what| format!("this pixplan has no {what}; upgrade it, or build the plan again");
        let kind = pixplan_sources::find(&source.kind);
        let kind = kind.ok_or_else(|| lacks(format!("source `{}`", source.kind)))?;
        if let Some(key) = source.properties.keys().find(|key| kind.property(key).is_none()) {
            return Err(lacks(format!("`{key}` for `{}`", kind.name)));
        }
        match kind.runs_programs && !self.allow_commands {
            true => Err("commands run only with --allow-commands".into()),
            false => Ok(kind),
        }
    }
}

/// What a source asks of its reader, without what is then made of the content.
fn request(source: &Source) -> Source {
    let mut request = Source { name: String::new(), ..source.clone() };
    let is_common = |key: &str| pixplan_sources::COMMON_PROPERTIES.iter().any(|it| it.name == key);
    request.properties.retain(|key, _| !is_common(key));
    request
}

fn setup(
    source: &Source,
    kind: &Kind,
    all: &[Source],
    context: Context,
    display: &Sender,
) -> ReaderSetup {
    let shares = |other: &&Source| match kind.shared_by {
        Some(key) => {
            other.kind == source.kind && other.properties.get(key) == source.properties.get(key)
        }
        None => std::ptr::eq(*other, source),
    };
    let mut requests: Vec<_> = all.iter().filter(shares).map(request).collect();
    requests.sort_by(|a, b| a.arguments.cmp(&b.arguments));
    requests.dedup();
    let period = kind.period.map(|usual| source.duration("every").unwrap_or(usual));
    let sensor = source.argument().filter(|_| kind.name == PANEL.name);
    let sensor = sensor.map(|name| Sensor { display: display.clone(), name: name.into() });
    ReaderSetup { requests, context, period: period.map(|it| it.max(SHORTEST_PERIOD)), sensor }
}

impl ReaderThread {
    fn start(setup: ReaderSetup, first: Listener) -> Self {
        let opened = match &setup.sensor {
            Some(sensor) => Ok(Box::new(sensor.clone()) as Box<dyn Reader>),
            None => (first.kind.open)(&setup.requests, &setup.context),
        };
        let audience = Arc::new(Mutex::new(Audience {
            requests: setup.requests.clone(),
            listeners: vec![first],
            latest: Vec::new(),
        }));
        let (_running, stopped) = mpsc::channel();
        let cancel = opened.as_ref().ok().map(|reader| reader.canceller());
        match opened {
            Ok(reader) => {
                let (period, audience) = (setup.period, audience.clone());
                std::thread::spawn(move || keep_reading(reader, period, &stopped, &audience));
            }
            Err(fault) => lock(&audience).fail(&fault),
        }
        Self { setup, audience, cancel, _running }
    }
}

impl Drop for ReaderThread {
    fn drop(&mut self) {
        lock(&self.audience).listeners.clear();
        self.cancel.take().into_iter().for_each(|cancel| cancel());
    }
}

fn keep_reading(
    mut reader: Box<dyn Reader>,
    period: Option<Duration>,
    stopped: &mpsc::Receiver<()>,
    audience: &Mutex<Audience>,
) {
    let (mut due, mut backoff) = (Instant::now(), Backoff::default());
    let until = |due: Instant| due.saturating_duration_since(Instant::now());
    while stopped.recv_timeout(until(due)) == Err(RecvTimeoutError::Timeout) {
        let content = reader.read();
        match &content {
            Ok(content) => lock(audience).hear(content, &*reader),
            Err(fault) => lock(audience).fail(fault),
        }
        match period {
            // On a steady beat, but without catching up on missed ones.
            Some(period) => due = (due + period).max(Instant::now()),
            None if content.is_err() => {
                due = Instant::now() + backoff.after_working_since(Some(due))
            }
            None => {}
        }
    }
}

impl Audience {
    fn join(&mut self, mut listener: Listener) {
        let wanted = request(&listener.source);
        if let Some((_, content, made_at)) = self.latest.iter().find(|(it, ..)| *it == wanted) {
            listener.hear(content, *made_at);
        }
        self.listeners.push(listener);
    }

    fn hear(&mut self, content: &Content, reader: &dyn Reader) {
        let made_at = reader.made_at();
        self.latest.retain(|(request, ..)| !reader.concerns(request));
        let concerned = self.requests.iter().filter(|request| reader.concerns(request));
        self.latest.extend(concerned.map(|request| (request.clone(), content.clone(), made_at)));
        for listener in self.listeners.iter_mut().filter(|it| reader.concerns(&it.source)) {
            listener.hear(content, made_at);
        }
    }

    fn fail(&mut self, fault: &str) {
        self.latest.clear();
        for listener in &mut self.listeners {
            listener.fail(fault, listener.kind.missing_on_failure);
            listener.give_up_after(Duration::ZERO);
        }
    }
}

impl Listener {
    fn hear(&mut self, content: &Content, made_at: Option<SystemTime>) {
        let is_polled = self.kind.period.is_some();
        match self.set(content, made_at) {
            Ok(()) => {
                (self.failing_since, self.has_had_value) = (None, true);
                self.warnings.note(Ok(()));
            }
            Err(NoValue::Missing(why)) => self.fail(&why, true),
            Err(NoValue::Unmentioned(_)) if !is_polled && self.has_had_value => {}
            // What is polled is a whole document, so a value that it leaves out has gone.
            Err(NoValue::Unmentioned(why)) => self.fail(&why, is_polled),
            Err(NoValue::NotJson(why) | NoValue::Unreadable(why)) if is_polled => {
                self.fail(&why, false);
                self.give_up_after(NONSENSE_PATIENCE);
            }
            // An empty message clears its topic. One that was dropped, or is no JSON, says nothing.
            Err(NoValue::NotJson(why)) => {
                self.fail(&why, matches!(content, Content::Bytes(bytes) if bytes.is_empty()));
            }
            Err(NoValue::Unreadable(why)) => self.fail(&why, !matches!(content, Content::Fault(_))),
        }
    }

    fn set(&mut self, content: &Content, made_at: Option<SystemTime>) -> Result<(), NoValue> {
        let (value, name) = (content::value(content, &self.source)?, &self.source.name);
        let set = || match self.kind.period {
            Some(_) => self.display.replace(name, value),
            None => self.display.set(name, value),
        };
        let Some(max_age) = self.source.duration("max_age") else {
            return set().map_err(NoValue::Unreadable);
        };
        let made_at = match self.source.text("time_path") {
            Some(path) => content::stated_time(content, path, &self.display.zone())?,
            None => made_at.ok_or_else(|| {
                let why =
                    "the age of what it has kept is unknown, so that is not shown; add `time_path`";
                NoValue::Unmentioned(why.into())
            })?,
        };
        if made_at.elapsed().is_err_and(|ahead| ahead.duration() > max_age.max(CLOCKS_DIFFER)) {
            let why = "its time is in the future; check both clocks, and the layout's `zone`";
            return Err(NoValue::Missing(why.into()));
        }
        let left = max_age.checked_sub(made_at.elapsed().unwrap_or_default());
        let left = left.ok_or_else(|| NoValue::Missing("it is older than `max_age`".into()))?;
        let expiry = self.expiry.get_or_insert_with(|| {
            let (display, name) = (self.display.clone(), name.clone());
            Expiry::start(move || _ = display.set(&name, RawValue::Json(serde_json::Value::Null)))
        });
        expiry.renew(left, set).map_err(NoValue::Unreadable)
    }

    /// Makes a polled value missing if the read before failed too, and the first did so this long ago.
    fn give_up_after(&mut self, patience: Duration) {
        match self.failing_since {
            Some(since) if self.kind.period.is_some() && since.elapsed() >= patience => {
                self.display.give_up_on(&self.source.name);
            }
            _ => _ = self.failing_since.get_or_insert_with(Instant::now),
        }
    }

    fn fail(&mut self, why: &str, is_missing: bool) {
        let Source { name, kind, arguments, .. } = &self.source;
        if is_missing {
            _ = self.display.set(name, RawValue::Json(serde_json::Value::Null));
        }
        let arguments: String = arguments.iter().map(|word| format!(" \"{word}\"")).collect();
        let place = self.kind.shared_by.and_then(|key| self.kind.text(&self.source, key));
        let place = place.map_or(String::new(), |place| format!(" at {place}"));
        self.warnings.note(Err(format!("`{name}` from {kind}{arguments}{place}: {why}")));
    }
}
