//! Guarantees that rails come on in the order of their declarations and go off in reverse, and
//! that nothing is sent to a panel that has no power or is held in reset.

use pixplan_plan::model::driver::Step;
use pixplan_syntax::{Diagnostic, Diagnostics, Span};

use super::pins_declared::{DeclaredPin, Pins};
use super::sequences_lowered::{Action, Program, Programs, What};

/// Whether each pin is active, where that is known.
type State = Vec<Option<bool>>;

struct Checker<'a> {
    pins: &'a Pins,
    update: &'a [Action],
    diagnostics: &'a mut Diagnostics,
    /// One fault in a sequence makes the rest of it look wrong too.
    has_failed: bool,
}

pub fn check(programs: &Programs, pins: &Pins, diagnostics: &mut Diagnostics) {
    let update = &programs.update.actions;
    let mut checker = Checker { pins, update, diagnostics, has_failed: false };
    let running = checker.program(&programs.power_on, vec![None; pins.0.len()], Some(true));
    if checker.has_failed {
        return;
    }
    let asleep = checker.program(&programs.sleep, running.clone(), None);
    checker.program(&programs.wake, asleep, Some(true));
    checker.program(&programs.power_off, running.clone(), Some(false));
    let others = [&programs.refresh, &programs.update, &programs.keep_alive];
    for program in others.into_iter().chain(&programs.controls) {
        checker.program(program, running.clone(), Some(true));
    }
}

impl Checker<'_> {
    /// Follows `program`, after which every rail must be as `rails` says.
    fn program(&mut self, program: &Program, mut state: State, rails: Option<bool>) -> State {
        self.has_failed = false;
        self.follow(&program.actions, &mut state);
        let stray = self.pins.rails().find(|(index, _)| state[usize::from(*index)] != rails);
        if let (Some(on), Some((_, DeclaredPin { pin, .. })), Some(span)) =
            (rails, stray, program.span)
        {
            let level = if on { "on" } else { "off" };
            let message = format!("this sequence does not leave the rail `{}` {level}", pin.name);
            self.fail(
                Diagnostic::error(span, message).help(format!("add `set {} {level}`", pin.name)),
            );
        }
        state
    }

    fn follow(&mut self, actions: &[Action], state: &mut State) {
        for Action { span, what } in actions {
            match what {
                What::Step(Step::Pin(index, level)) => self.switch(*index, *level, *span, state),
                What::Step(Step::Paint) => {
                    self.traffic(*span, state, false);
                    self.follow(self.update, state);
                }
                What::Step(
                    Step::Send(..) | Step::Fill { .. } | Step::Check { .. } | Step::Pixels(_),
                ) => {
                    self.traffic(*span, state, true);
                }
                What::Step(_) => {}
                What::Write { actions, .. } => self.follow(actions, state),
                What::Hold { actions, .. } => self.either(actions, &[], state),
                What::If(_, then, otherwise) => self.either(then, otherwise, state),
            }
        }
    }

    fn either(&mut self, first: &[Action], second: &[Action], state: &mut State) {
        let mut other = state.clone();
        self.follow(first, state);
        self.follow(second, &mut other);
        for (known, other) in state.iter_mut().zip(other) {
            *known = known.filter(|_| *known == other);
        }
    }

    fn switch(&mut self, index: u8, level: bool, span: Span, state: &mut State) {
        let pin = &self.pins.0[usize::from(index)].pin;
        let active = level == pin.active_high;
        state[usize::from(index)] = Some(active);
        if self.pins.rails().all(|(rail, _)| rail != index) {
            return;
        }
        let blocker = self.pins.rails().find(|(other, _)| {
            let is_on = state[usize::from(*other)] == Some(true);
            if active { *other < index && !is_on } else { *other > index && is_on }
        });
        if let Some((_, other)) = blocker {
            let (name, first) = (&pin.name, &other.pin.name);
            let (verb, level) = if active { ("comes on", "on") } else { ("goes off", "off") };
            self.fail(
                Diagnostic::error(span, format!("the rail `{name}` {verb} before `{first}`"))
                    .label(other.span, "rails come on in the order declared, and go off in reverse")
                    .help(format!("put `set {first} {level}` before this")),
            );
        }
    }

    fn traffic(&mut self, span: Span, state: &State, minds_reset: bool) {
        let unfed = |(index, declared): &(u8, &DeclaredPin)| {
            declared.feeds_bus && state[usize::from(*index)] != Some(true)
        };
        if let Some((_, DeclaredPin { pin, span: declared, .. })) = self.pins.rails().find(unfed) {
            self.fail(
                Diagnostic::error(
                    span,
                    format!("bus traffic while the rail `{}` is not on", pin.name),
                )
                .label(*declared, "the bus needs every rail that is not `late=true`")
                .help(format!("send this after `set {} on`, and before it goes off", pin.name)),
            );
        }
        let reset = self.pins.index("reset").and_then(|reset| state[usize::from(reset)]);
        if minds_reset && reset == Some(true) {
            self.fail(
                Diagnostic::error(span, "bus traffic while the controller is held in reset")
                    .help("`on` means active, whatever the level: release it with `set reset off`"),
            );
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.has_failed, true) {
            self.diagnostics.push(error);
        }
    }
}
