//! Hands a running panel from one plan to the next.

use pixplan_plan::Section;
use pixplan_plan::driver::Header;

use crate::area::copy;
use crate::events::Levels;
use crate::frame::{State, due};
use crate::machine::Machine;
use crate::{Driver, Power};

/// What a driver knew of its panel, apart from the shadow, which stays in its memory.
#[derive(Clone)]
pub struct Retained {
    start_up: [u8; 8],
    state: State,
    now_ms: u64,
    machine: Machine,
    levels: Levels,
    pointer: usize,
    /// The address and length of the shadow, if there is one.
    shadow: Option<(usize, usize)>,
}

impl Driver<'_> {
    /// Whether a driver for `section` could take over the panel without starting it again.
    pub fn can_pass_to(&self, section: Section<'_>) -> bool {
        let same = |header: &Header| header.start_up == self.tables.header.start_up;
        self.is_running() && section.header().is_some_and(same)
    }

    fn is_running(&self) -> bool {
        matches!(self.state.power, Power::On | Power::Asleep) && !self.is_busy()
    }

    fn shadow_place(&self) -> Option<(usize, usize)> {
        self.picture.shadow.then(|| (self.picture.store.as_ptr().addr(), self.picture.store.len()))
    }

    /// What [`Self::resume`] needs, for firmware that gives the next driver the same memory.
    pub fn retain(&self) -> Retained {
        let power = if self.is_running() { self.state.power } else { Power::Unknown };
        Retained {
            start_up: self.tables.header.start_up,
            state: State { power, ..self.state },
            now_ms: self.now_ms,
            machine: self.machine.clone(),
            levels: self.events.levels,
            pointer: self.planner.pointer,
            shadow: self.shadow_place(),
        }
    }

    /// Takes over the panel of an earlier driver whose memory this one was given, untouched.
    ///
    /// Says whether it could, which needs the same start-up. The next frame then looks at the whole
    /// picture, and sends the controls that differ from this plan's. With other memory, or without
    /// a shadow, it sends every pixel.
    pub fn resume(&mut self, retained: &Retained) -> bool {
        if retained.start_up != self.tables.header.start_up
            || retained.state.power == Power::Unknown
        {
            self.state.wants_sleep = retained.state.wants_sleep;
            return false;
        }
        self.invalidate();
        (self.state, self.now_ms) = (retained.state, retained.now_ms);
        self.machine.clone_from(&retained.machine);
        self.events.levels = retained.levels;
        (self.planner.pointer, self.settings_changed) = (retained.pointer, true);
        self.state.due |= due::RECHECK | due::CONTROLS;
        if retained.shadow.is_none() || retained.shadow != self.shadow_place() {
            let needs_old = self.tables.header.memory.keeps_old != 0;
            self.state.due |= if needs_old { due::FULL } else { due::REPAINT };
        }
        true
    }

    /// Takes over the panel of a driver with other memory, as [`Self::resume`] does.
    pub fn adopt(&mut self, old: &Driver<'_>) -> bool {
        let mut retained = old.retain();
        if self.picture.shadow && old.picture.shadow && old.can_pass_to(self.tables.section) {
            copy(self.picture.store, old.picture.store);
            retained.shadow = self.shadow_place();
        }
        self.resume(&retained)
    }
}
