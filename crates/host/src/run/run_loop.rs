//! The loop of one display: sleep until there is news or a deadline, then draw.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use crate::{Build, Messages};
use pixplan_plan::model::panel::Technology;

use crate::{
    Exit, Feeds, Inlet, Post, Settings, Station, Stop,
    backoff::Backoff,
    lock,
    reload::{Reloader, refusal},
    run::idle::{Care, Wakefulness},
};

/// A panel that has never shown a frame is miswired rather than upset, so the run ends and says so.
const TRIES_AT_START: u32 = 3;

pub struct Keeper {
    pub station: Station,
    pub path: PathBuf,
    pub inlet: Inlet,
    pub reloader: Reloader,
    pub feeds: Arc<Mutex<Feeds>>,
    pub settings: Arc<Settings>,
    pub stop: Stop,
    pub history: History,
}

/// When things last happened, as uptimes.
#[derive(Default)]
pub struct History {
    active: Duration,
    refreshed: Duration,
    drawn: Duration,
    /// Whether something in `wake_on` held at the last frame.
    held_awake: bool,
    working_since: Option<Instant>,
    /// While the bus is failing: when to try again, and what was reported.
    outage: Option<(Duration, String)>,
    backoff: Backoff,
}

impl Keeper {
    /// Runs until it is stopped, then follows the exit policy. A panic does that too.
    pub fn run(mut self) -> Result<(), Messages> {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.keep_up()));
        self.stop.request();
        let outcome =
            outcome.unwrap_or_else(|_| Err(Messages::error("pixplan crashed; this is a bug")));
        outcome.and(self.leave())
    }

    fn keep_up(&mut self) -> Result<(), Messages> {
        self.start()?;
        let mut is_behind = false;
        loop {
            let deadline = self.deadline(is_behind);
            // Read first, so that what was posted before the request is still drawn.
            let stopping = self.stop.is_requested();
            let delay = deadline.map(|at| at.saturating_sub(self.station.uptime()));
            let delay = if stopping { Some(Duration::ZERO) } else { delay };
            let post =
                self.inlet.collect(delay.and_then(|delay| Instant::now().checked_add(delay)));
            is_behind |= self.receive(post);
            if let Some(build) = self.reloader.take() {
                is_behind |= self.reload(build);
            }

            let now = self.station.uptime();
            let is_due = self.deadline(is_behind).is_some_and(|at| at <= now);
            if is_due || stopping && is_behind {
                self.draw_or_back_off();
                is_behind = false;
            } else if is_behind && self.history.outage.is_none() {
                // Sleeping through a flood lets it merge in the mailbox.
                std::thread::sleep(
                    (self.history.drawn + self.settings.frame_time).saturating_sub(now),
                );
            }
            if stopping {
                return Ok(());
            }
        }
    }

    fn start(&mut self) -> Result<(), Messages> {
        for _ in 1..TRIES_AT_START {
            if self.draw().is_ok() || self.stop.is_requested() {
                return Ok(());
            }
            std::thread::sleep(self.history.backoff.after_working_since(None));
        }
        self.draw()
    }

    fn deadline(&self, is_behind: bool) -> Option<Duration> {
        let History { active, refreshed, drawn, outage, .. } = &self.history;
        if let Some((retry, _)) = outage {
            return Some(*retry);
        }
        let care = self.care();
        let is_asleep = care.wakefulness(drawn.saturating_sub(*active)) == Wakefulness::Asleep;
        // A sleeping panel shows no animation, but time may still bring up what wakes it.
        let own =
            self.station.player.next_wake().map(Duration::from_millis).map(|at| match is_asleep {
                true => at.max(*drawn + Duration::from_secs(1)),
                false => at,
            });
        let due = [is_behind.then_some(*drawn), own, care.deadline(*drawn, *active, *refreshed)];
        Some(due.into_iter().flatten().min()?.max(*drawn + self.settings.frame_time))
    }

    fn care(&self) -> Care {
        let mut care = self.settings.care.clone();
        // E-paper holds no settings between updates, and its own schedule of full refreshes cleans it.
        if self.station.player.build().panel().look.kind == Technology::Epaper {
            care.refresh = None;
        }
        care
    }

    fn reload(&mut self, build: Build) -> bool {
        let restarts = match self.station.swap(build.clone()) {
            Ok(restarts) => restarts,
            Err(errors) => {
                self.settings.log.say(refusal(errors));
                return false;
            }
        };
        self.station.player.apply(&self.inlet.expect(build.schema()));
        self.serve_feeds();
        self.history.active = self.station.uptime();
        let note = if restarts { ", and restarted the panel" } else { "" };
        self.settings.log.say(format!("reloaded {}{note}", self.path.display()));
        true
    }

    pub fn serve_feeds(&self) {
        let folder = self.path.parent().unwrap_or(&self.path);
        lock(&self.feeds).serve(&self.inlet, self.station.player.build().feeds(), folder);
    }

    fn receive(&mut self, Post { batches, presses }: Post) -> bool {
        let (now, uptime) = (self.station.now(), self.station.uptime());
        for batch in &batches {
            self.station.player.apply(batch);
            self.station.player.advance(now);
        }
        for &input in &presses {
            // Nobody can see what the press that wakes a panel would do.
            if self.wakefulness(uptime) != Wakefulness::Asleep {
                self.station.player.press(input);
            }
            self.history.active = uptime;
        }
        for notice in self.station.player.take_notices() {
            self.settings.log.say(format!("warning: {notice}"));
        }
        !(batches.is_empty() && presses.is_empty())
    }

    fn wakefulness(&self, now: Duration) -> Wakefulness {
        match self.history.held_awake {
            true => Wakefulness::Awake,
            false => self.settings.care.wakefulness(now.saturating_sub(self.history.active)),
        }
    }

    fn draw(&mut self) -> Result<(), Messages> {
        let (now, care) = (self.station.uptime(), self.care());
        let holds = self.wake_condition_holds();
        if std::mem::replace(&mut self.history.held_awake, holds) || holds {
            self.history.active = now;
        }
        let wakefulness = self.wakefulness(now);
        let refresh_is_due =
            care.refresh.is_some_and(|every| now >= self.history.refreshed + every);
        let refreshes = refresh_is_due && wakefulness != Wakefulness::Asleep;
        if refreshes {
            self.history.refreshed = now;
        }
        self.history.drawn = now;

        self.station.dim(
            (wakefulness != Wakefulness::Awake && care.dim_after.is_some()).then_some(care.dim_to),
        );
        self.station.player.display(|display| {
            let (x, y) = care.offset(now);
            display.renderer_mut().set_shift(x, y);
            display.set_asleep(wakefulness == Wakefulness::Asleep);
            if refreshes {
                display.refresh();
            }
        });
        self.station.frame()?;
        self.history.working_since.get_or_insert_with(Instant::now);
        Ok(())
    }

    fn wake_condition_holds(&mut self) -> bool {
        let names = &self.settings.care.wake_on;
        if !names.is_empty() {
            self.station.player.advance(self.station.now());
        }
        let player = &mut self.station.player;
        names.iter().any(|name| {
            player.get(name) == true || player.display(|it| it.renderer().screen() == name)
        })
    }

    fn draw_or_back_off(&mut self) {
        let reported = self.history.outage.take().map(|(_, reported)| reported);
        match self.draw() {
            Ok(()) if reported.is_some() => {
                self.settings.log.say("note: the panel is working again")
            }
            Ok(()) => {}
            Err(fault) => {
                let fault = fault.to_string();
                if reported.as_ref() != Some(&fault) {
                    self.settings
                        .log
                        .say(format!("{fault}\nnote: the panel will be started again"));
                }
                let delay =
                    self.history.backoff.after_working_since(self.history.working_since.take());
                self.history.outage = Some((self.station.uptime() + delay, fault));
            }
        }
    }

    fn leave(mut self) -> Result<(), Messages> {
        match &self.settings.exit {
            Exit::Off => {}
            Exit::Keep => self.station.keep(),
            Exit::Screen(name) => {
                self.station.dim(None);
                let exists = self.station.player.display(|display| {
                    display.set_asleep(false);
                    display.renderer_mut().show_screen(name)
                });
                if exists && self.history.working_since.is_some() {
                    self.station.frame()?;
                    self.station.keep();
                }
            }
        }
        self.station.close()
    }
}
