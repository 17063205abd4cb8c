//! The layout being previewed, running on an emulated panel in real time.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use pixplan_compiler::Compiler;
use pixplan_host::{Bench, Build, INPUTS, Memory, Messages, Region, Traffic};
use pixplan_host::{Feeds, Inlet, Log};
use pixplan_runtime::Moment;
use serde_json::Value as Json;

use crate::Settings;

/// How often to look for values from sources, and otherwise for a corrected clock.
const SOURCE_PERIOD: Duration = Duration::from_millis(50);
const IDLE_PERIOD: Duration = Duration::from_secs(60);

/// Remarks about the running layout beyond this many are dropped, oldest first.
const MAX_REMARKS: usize = 8;

pub(crate) struct Session {
    pub settings: Settings,
    /// The last layout that compiled.
    pub bench: Option<Bench>,
    /// About the files as they are now.
    pub messages: Messages,
    /// From the emulator and about values.
    pub remarks: Vec<String>,
    /// The last frame that sent anything, and how many such there have been.
    pub sent: (Traffic, Vec<Region>),
    pub frames: u64,
    /// Goes up whenever the page should look again.
    pub version: u64,
    /// The `--panel` that the preview was started with.
    pub own_panel: Option<String>,
    compiler: Arc<Compiler>,
    sources: Option<(Inlet, Feeds)>,
    started: Instant,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        Self {
            own_panel: settings.options.panel.clone(),
            sources: settings.sources.then(|| {
                (Inlet::new(Default::default()), Feeds::new(settings.allow_commands, Log::stderr()))
            }),
            settings,
            bench: None,
            messages: Messages::default(),
            remarks: Vec::new(),
            sent: Default::default(),
            frames: 0,
            version: 0,
            compiler: Arc::default(),
            started: Instant::now(),
        }
    }

    /// Reads the files again, and gives those to watch.
    pub fn load(&mut self) -> Vec<PathBuf> {
        let loaded = Build::load(&self.compiler, &self.settings.layout, &self.settings.options);
        let started = loaded.build.map(|build| self.start(build));
        let messages = started.and_then(Result::err).unwrap_or(loaded.messages);
        if messages.to_string() != self.messages.to_string() {
            messages.print();
        }
        self.messages = messages;
        self.remarks.clear();
        self.frame();
        loaded.paths
    }

    fn start(&mut self, build: Build) -> Result<(), Messages> {
        let bench = match &mut self.bench {
            Some(bench) => bench.swap(build.clone()).map(|()| bench)?,
            None => self.bench.insert(Bench::new(build.clone(), Memory::Ample)?),
        };
        if let Some((inlet, feeds)) = &mut self.sources {
            bench.player.apply(&inlet.expect(build.schema()));
            feeds.serve(
                inlet,
                build.feeds(),
                self.settings.layout.parent().unwrap_or(Path::new("")),
            );
        }
        Ok(())
    }

    fn now(&self) -> Moment {
        let now = jiff::Zoned::now();
        Moment::from_millis(self.started.elapsed().as_millis() as u64)
            .with_clock(now.timestamp().as_millisecond(), now.offset().seconds())
    }

    fn frame(&mut self) {
        self.version += 1;
        let now = self.now();
        let Some(bench) = &mut self.bench else { return };
        bench.now = now;
        match bench.frame_by_region() {
            Ok(sent) if sent.0.bytes > 0 => (self.sent, self.frames) = (sent, self.frames + 1),
            Ok(_) => {}
            Err(messages) => self.remarks.push(messages.to_string()),
        }
        let reports = bench
            .take_reports()
            .into_iter()
            .map(|report| format!("{}: {} [{}]", report.severity, report.message, report.rule));
        for remark in reports.chain(
            bench.player.take_notices().into_iter().map(|notice| format!("warning: {notice}")),
        ) {
            if !self.remarks.contains(&remark) {
                self.remarks.push(remark);
            }
        }
        self.remarks.drain(..self.remarks.len().saturating_sub(MAX_REMARKS));
    }

    /// How long until [`Self::tick`] may have something to do.
    pub fn idle_time(&self) -> Duration {
        let wake_ms = self.bench.as_ref().and_then(|bench| bench.player.next_wake());
        let until_wake = wake_ms.map_or(IDLE_PERIOD, |wake_ms| {
            Duration::from_millis(wake_ms).saturating_sub(self.started.elapsed())
        });
        until_wake.min(if self.sources.is_some() { SOURCE_PERIOD } else { IDLE_PERIOD })
    }

    /// Draws a frame if one is due or values have arrived.
    pub fn tick(&mut self) {
        let now = self.now();
        let Some(Bench { player, .. }) = &mut self.bench else { return };
        let batches = self
            .sources
            .as_ref()
            .map(|(inlet, _)| inlet.collect(Some(Instant::now())).batches)
            .unwrap_or_default();
        let is_due = player.next_wake().is_some_and(|wake_ms| wake_ms <= now.uptime_ms);
        for batch in &batches {
            player.apply(batch);
            player.advance(now);
        }
        if is_due || !batches.is_empty() {
            self.frame();
        }
    }

    /// Does what a control on the page asks.
    pub fn act(&mut self, action: &Json) -> Result<(), String> {
        let options = &mut self.settings.options;
        if let Some(panel) = action.get("panel") {
            // Only names, since a path would let a request have any file read and quoted back.
            let is_known =
                |name: &&str| pixplan_panel::built_in_names().iter().any(|known| known == name);
            options.panel = match panel.as_str() {
                None => self.own_panel.clone(),
                name => {
                    Some(name.filter(is_known).ok_or("there is no such built-in panel")?.into())
                }
            };
            options.with.retain(|pair| !pair.starts_with("rotate="));
            self.load();
        } else if let Some(degrees) = action["rotate"].as_u64() {
            options.with.retain(|pair| !pair.starts_with("rotate="));
            options.with.push(format!("rotate={}", degrees / 90 % 4 * 90));
            self.load();
        } else {
            let player = &mut self.bench.as_mut().ok_or("the layout has not compiled yet")?.player;
            if let Some(name) = action["set"].as_str() {
                let typed = action["text"]
                    .as_str()
                    .map(|text| player.build().schema().argument(name, text));
                player
                    .set(name, typed.as_ref().unwrap_or(&action["value"]))
                    .map_err(|error| error.to_string())?;
            } else {
                player.press(
                    INPUTS
                        .iter()
                        .find(|(name, _)| action["press"] == *name)
                        .ok_or("there is no such action")?
                        .1,
                );
            }
            self.frame();
        }
        Ok(())
    }
}
