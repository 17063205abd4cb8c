//! Runs the sources that plans name, each on a thread of its own so that none can hold up another.
//!
//! Feeds that read the same thing share one reader, also between displays and across reloads.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, mpsc},
    time::{Duration, Instant},
};

use pixplan_plan::model::feed::{Feed, Origin};

use super::{
    Inlet, LARGEST_INPUT,
    command::Program,
    mqtt::{self, Subscription},
    reading::Reading,
    system::Probe,
};
use crate::{Log, lock, log::Complaints};

const COMMAND_TIMEOUT: Duration = Duration::from_secs(5);
/// No source is read more often than this, whatever the plan says.
const SHORTEST_PERIOD: Duration = Duration::from_millis(10);
/// Lets a writer that has just emptied a file fill it again.
const REWRITE_TIME: Duration = Duration::from_millis(20);

/// The running sources of a process. They stop when this is dropped.
pub struct Feeds {
    allow_commands: bool,
    log: Log,
    readers: Vec<Reader>,
}

#[derive(Clone, PartialEq)]
enum Source {
    Polled { origin: Origin, folder: PathBuf, every: Duration },
    Mqtt { broker: String, topics: Vec<String> },
}

struct Reader {
    source: Source,
    audience: Arc<Mutex<Audience>>,
    cancel: Option<Box<dyn FnOnce() + Send>>,
    _running: mpsc::Sender<()>,
}

/// Who a reader reads for.
struct Audience {
    listeners: Vec<Listener>,
    /// By the topic as a feed spells it, for listeners that come later.
    latest: BTreeMap<String, Reading>,
}

struct Listener {
    feed: Feed,
    inlet: Inlet,
    complaints: Complaints,
}

/// Lets a reader sleep for as long as it is wanted.
pub struct Pause(mpsc::Receiver<()>);

impl Pause {
    /// False if the reader is to stop.
    pub fn sleep(&self, time: Duration) -> bool {
        self.0.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout)
    }
}

impl Feeds {
    /// Runs nothing yet.
    pub fn new(allow_commands: bool, log: Log) -> Self {
        Self { allow_commands, log, readers: Vec::new() }
    }

    /// Whether any source is running.
    pub fn is_active(&self) -> bool {
        !self.readers.is_empty()
    }

    /// Makes `feeds` the sources of `inlet`. Relative paths start at `folder`.
    pub fn serve(&mut self, inlet: &Inlet, feeds: &[Feed], folder: &Path) {
        let folder = std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into());
        let mut wanted = Vec::new();
        for feed in feeds {
            if matches!(feed.origin, Origin::Command { .. }) && !self.allow_commands {
                let name = &feed.name;
                self.log.say(format!(
                    "warning: `{name}` stays unset: commands run only with --allow-commands"
                ));
            } else {
                wanted.push((source(feed, feeds, &folder), feed));
            }
        }
        for reader in &self.readers {
            lock(&reader.audience).listeners.retain(|listener| {
                let pair = (reader.source.clone(), &listener.feed);
                let kept = wanted.iter().position(|other| *other == pair);
                !listener.inlet.is(inlet) || kept.map(|index| wanted.remove(index)).is_some()
            });
        }
        for (source, feed) in wanted {
            let complaints = Complaints::new(self.log.clone());
            let listener = Listener { feed: feed.clone(), inlet: inlet.clone(), complaints };
            match self.readers.iter().find(|reader| reader.source == source) {
                Some(reader) => lock(&reader.audience).join(listener),
                None => self.readers.push(Reader::start(source, listener)),
            }
        }
        self.readers.retain(|reader| !lock(&reader.audience).listeners.is_empty());
    }
}

fn source(feed: &Feed, all: &[Feed], folder: &Path) -> Source {
    let seconds = match &feed.origin {
        Origin::Mqtt { broker, .. } => {
            let on_this_broker = |other: &Feed| match &other.origin {
                Origin::Mqtt { broker: its, topic } if its == broker => Some(topic.clone()),
                _ => None,
            };
            let mut topics: Vec<_> = all.iter().filter_map(on_this_broker).collect();
            topics.sort();
            topics.dedup();
            return Source::Mqtt { broker: broker.clone().unwrap_or("localhost".into()), topics };
        }
        Origin::System { name, .. } => match name.as_str() {
            "address" | "addresses" | "disk" | "hostname" => 10,
            _ => 1,
        },
        Origin::File(_) => 1,
        Origin::Command { .. } => 10,
    };
    let every = feed.every_ms.map_or(Duration::from_secs(seconds), milliseconds);
    let (origin, folder) = (feed.origin.clone(), folder.into());
    Source::Polled { origin, folder, every: every.max(SHORTEST_PERIOD) }
}

fn milliseconds(count: u32) -> Duration {
    Duration::from_millis(count.into())
}

impl Reader {
    fn start(source: Source, first: Listener) -> Self {
        let audience = Audience { listeners: vec![first], latest: BTreeMap::new() };
        let audience = Arc::new(Mutex::new(audience));
        let (running, stopped) = mpsc::channel();
        let (pause, heard) = (Pause(stopped), audience.clone());
        let mut cancel: Option<Box<dyn FnOnce() + Send>> = None;
        match source.clone() {
            Source::Polled { origin: Origin::System { name, of }, every, .. } => {
                let mut probe = Probe::new(name, of);
                poll(every, pause, heard, move || probe.read().map(Reading::Json));
            }
            Source::Polled { origin: Origin::File(path), folder, every } => {
                poll(every, pause, heard, move || read_file(&folder.join(&path)));
            }
            Source::Polled { origin: Origin::Command { words, timeout_ms }, folder, every } => {
                let timeout = timeout_ms.map_or(COMMAND_TIMEOUT, milliseconds);
                let mut program = Program::new(words, folder, timeout);
                cancel = Some(Box::new(program.canceller()));
                poll(every, pause, heard, move || Reading::from_bytes(&program.run()?));
            }
            Source::Polled { origin: Origin::Mqtt { .. }, .. } => {}
            Source::Mqtt { broker, topics } => match Subscription::new(&broker, topics) {
                Ok(subscription) => {
                    cancel = Some(Box::new(subscription.canceller()));
                    std::thread::spawn(move || listen(subscription, &pause, &heard));
                }
                Err(fault) => lock(&heard).hear(None, &Err(fault)),
            },
        }
        Self { source, audience, cancel, _running: running }
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        lock(&self.audience).listeners.clear();
        self.cancel.take().into_iter().for_each(|cancel| cancel());
    }
}

fn poll(
    every: Duration,
    pause: Pause,
    audience: Arc<Mutex<Audience>>,
    mut read: impl FnMut() -> Result<Reading, String> + Send + 'static,
) {
    std::thread::spawn(move || {
        let mut due = Instant::now();
        while pause.sleep(due.saturating_duration_since(Instant::now())) {
            let reading = read();
            lock(&audience).hear(None, &reading);
            // On a steady beat, but without catching up on missed ones.
            due = (due + every).max(Instant::now());
        }
    });
}

fn listen(subscription: Subscription, pause: &Pause, audience: &Mutex<Audience>) {
    subscription.listen(pause, |message| match message {
        Ok((topic, payload)) => lock(audience).hear(Some(topic), &Reading::from_bytes(payload)),
        Err(fault) => lock(audience).hear(None, &Err(fault)),
    });
}

fn read_file(path: &Path) -> Result<Reading, String> {
    let read =
        || pixplan_syntax::read_file(path, LARGEST_INPUT as u64).map_err(|error| error.message);
    let mut bytes = read()?;
    if bytes.is_empty() {
        std::thread::sleep(REWRITE_TIME);
        bytes = read()?;
    }
    Reading::from_bytes(&bytes)
}

impl Audience {
    fn join(&mut self, mut listener: Listener) {
        if let Some(reading) = self.latest.get(listener.topic()) {
            listener.hear(&Ok(reading.clone()));
        }
        self.listeners.push(listener);
    }

    fn hear(&mut self, topic: Option<&str>, reading: &Result<Reading, String>) {
        for listener in &mut self.listeners {
            if topic.is_none_or(|topic| mqtt::matches(topic, listener.topic())) {
                match reading {
                    Ok(reading) => self.latest.insert(listener.topic().into(), reading.clone()),
                    Err(_) => self.latest.remove(listener.topic()),
                };
                listener.hear(reading);
            }
        }
    }
}

impl Listener {
    fn topic(&self) -> &str {
        if let Origin::Mqtt { topic, .. } = &self.feed.origin { topic } else { "" }
    }

    fn hear(&mut self, reading: &Result<Reading, String>) {
        let Feed { name, origin, .. } = &self.feed;
        if reading.is_err() && matches!(origin, Origin::System { .. }) {
            // An address that has gone or a sensor that is absent must not show an old or default value.
            let _ = self.inlet.readings(&[(name.clone(), Reading::Json(serde_json::Value::Null))]);
        }
        let shaped = reading.as_ref().map_err(Clone::clone).and_then(|it| it.shaped(&self.feed));
        let outcome = shaped.and_then(|reading| self.inlet.readings(&[(name.clone(), reading)]));
        self.complaints
            .note(outcome.map_err(|fault| format!("`{name}` from {}: {fault}", describe(origin))));
    }
}

fn describe(origin: &Origin) -> String {
    match origin {
        Origin::System { name, .. } => format!("system.{name}"),
        Origin::File(path) => format!("file \"{path}\""),
        Origin::Command { words, .. } => format!("command \"{}\"", words.join("\" \"")),
        Origin::Mqtt { broker, topic } => {
            format!("mqtt \"{topic}\" at {}", broker.as_deref().unwrap_or("localhost"))
        }
    }
}
