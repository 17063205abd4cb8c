//! Running a layout while hearing what it does to its own data. For pixplan's own tools.

use pixplan_plan::Input;

use crate::logic::Logic;
use crate::{Moment, Renderer, Value};

/// One thing for a layout to react to.
#[derive(Clone, Copy, Debug)]
pub enum Stimulus {
    /// The first timer that was due before this moment.
    MissedTimer(Moment),
    /// As [`Renderer::advance`].
    Advance(Moment),
    /// As [`Renderer::press`].
    Press(Input),
}

impl Renderer<'_> {
    /// Gives `changed` the name and the new value of each piece of data that a rule changes, in the
    /// order of the changes. False if there was no timer to run.
    #[doc(hidden)]
    pub fn react(&mut self, to: Stimulus, changed: &mut dyn FnMut(&str, Value<'_>)) -> bool {
        let listener = &mut |logic: &Logic<'_>, index| {
            if let Some((data, field)) = logic.plan.describe(index).zip(logic.store.field(index)) {
                changed(data.name, logic.store.value(field, 0));
            }
        };
        match to {
            Stimulus::MissedTimer(now) => return self.logic.run_missed_timer(now, listener),
            Stimulus::Advance(now) => self.logic.advance(now, listener),
            Stimulus::Press(input) => self.logic.press(input, listener),
        }
        true
    }

    /// Whether rules have set each other off without end since the last call.
    #[doc(hidden)]
    pub fn take_endless_rules(&mut self) -> bool {
        core::mem::take(&mut self.logic.was_cut_off)
    }
}
