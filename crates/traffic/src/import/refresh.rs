//! Picks the steps of the imported code that can be sent again while the panel shows a picture.
//!
//! What resets or darkens a controller is learnt from the base: it is what that sends as it starts
//! or stops, but keeps out of its own refresh.

use pixplan_bus::Event;
use pixplan_bus::trace::OwnedEvent;
use pixplan_panel::Compiled;
use pixplan_syntax::Diagnostic;

use crate::DryRun;
use crate::dry_run::Upkeep;
use crate::steps::{Decoder, Kind, Step};

/// What a refresh of the imported panel does.
pub(super) struct Refresh {
    /// For each step of the code, whether it is sent again.
    pub(super) repeats: Vec<bool>,
    /// The controls to apply after that, in the base's order.
    pub(super) controls: Vec<String>,
}

/// Nothing is repeated if the base has no refresh to learn from.
pub(super) fn plan(steps: &[Step], base: &Compiled, usual: &DryRun) -> Result<Refresh, Diagnostic> {
    if base.driver.refresh.is_empty() {
        return Ok(Refresh { repeats: vec![false; steps.len()], controls: vec![] });
    }
    // One decoder, since a frame relies on the level at which the last one left `dc`.
    let (upkeep, mut decoder) = (Upkeep::of(base)?, Decoder::new(&base.panel));
    let mut decode = |events: &Vec<OwnedEvent>| {
        events.iter().for_each(|event| decoder.push(0, event.as_event()));
        decoder.take()
    };
    let [start, update, stop] = [&usual.start, &usual.update, &usual.stop].map(&mut decode);
    let [_, refresh] = [&upkeep.start, &upkeep.refresh].map(&mut decode);
    let mut controls: Vec<_> =
        upkeep.controls.iter().map(|(name, it)| (name, decode(it))).collect();
    controls.sort_by_key(|(_, sent)| refresh.iter().position(|step| count(sent, step) > 0));

    let has = |traffic: &[Step], step: &Step| {
        traffic.iter().any(|other| other.kind.bytes() == step.kind.bytes())
    };
    let is_repeated = |step: &Step| {
        let disturbs = (has(&start, step) || has(&stop, step)) && !has(&refresh, step);
        // A setting would flicker between the code's value and a control's, or its own later one.
        let is_controlled = controls.iter().any(|(_, sent)| count(sent, step) > 0);
        let last = steps.iter().rfind(|other| is_same_command(other, step));
        let is_replaced = count(&refresh, step) == 1
            && last.is_some_and(|it| it.kind.bytes() != step.kind.bytes());
        !(disturbs || is_controlled || is_replaced || count(&update, step) > 0)
    };
    let last_reset = steps.iter().rposition(is_reset_pin);
    // A wait belongs to what comes before it.
    let mut repeating = false;
    let repeats = steps.iter().enumerate().map(|(index, step)| {
        repeating = match &step.kind {
            _ if Some(index) <= last_reset => false,
            Kind::Command { .. } | Kind::Unknown(_) => is_repeated(step),
            Kind::Data { .. } => false,
            Kind::Event(event) => {
                repeating && matches!(event.as_event(), Event::Wait { .. } | Event::Await { .. })
            }
        };
        repeating
    });
    let repeats = repeats.collect();
    Ok(Refresh { repeats, controls: controls.into_iter().map(|(name, _)| name.clone()).collect() })
}

/// How often `traffic` has the command of `step`, with any values.
fn count(traffic: &[Step], step: &Step) -> usize {
    traffic.iter().filter(|other| is_same_command(other, step)).count()
}

fn is_same_command(a: &Step, b: &Step) -> bool {
    a.kind.command().zip(b.kind.command()).is_some_and(|(a, b)| a.name == b.name)
}

fn is_reset_pin(step: &Step) -> bool {
    matches!(&step.kind, Kind::Event(it) if matches!(it.as_event(), Event::Pin { name: "reset", .. }))
}
