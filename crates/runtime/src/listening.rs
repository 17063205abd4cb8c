//! Running a layout while hearing what it does to its own data. For pixplan's own tools.

use pixplan_plan::Input;

use crate::logic::Logic;
use crate::store::Item;
use crate::{Field, Moment, Renderer, Value};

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
    /// Gives `changed` each piece of data that a rule changes, with its new value or items, in the
    /// order of the changes. False if there was no timer to run.
    #[doc(hidden)]
    pub fn react(
        &mut self,
        to: Stimulus,
        changed: &mut dyn FnMut(Field<'_>, &mut dyn Iterator<Item = Value<'_>>),
    ) -> bool {
        let listener = &mut |logic: &Logic<'_>, index| {
            if let Some((data, field)) = logic.plan.describe(index).zip(logic.store.field(index)) {
                let positions = 0..logic.store.count(field);
                changed(data, &mut positions.map(|position| logic.store.value(field, position)));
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

    /// The corner of a box that has had no room for a number since the last call.
    #[doc(hidden)]
    pub fn take_cut_number(&mut self) -> Option<[i16; 2]> {
        self.logic.cut_number.take()
    }

    /// Changes a first value before the layout has started.
    #[doc(hidden)]
    pub fn change_default(
        &mut self,
        name: &str,
        position: usize,
        change: &dyn Fn(f64) -> f64,
    ) -> Option<()> {
        let (index, store) = (self.logic.plan.find_field(name.as_bytes())?, &mut self.logic.store);
        let field = store.field(index)?;
        let (flags, number) = (store.head(field).flags, store.value(field, position).number()?);
        store.put_at(index, Some(position), Item::Number(change(number)))?;
        store.parts_mut(field).map(|(head, _)| head.flags = flags)
    }
}
