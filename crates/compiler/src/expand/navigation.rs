//! The ways from one screen to another that need no `on` block.

use pixplan_plan::Input;
use pixplan_plan::model::{Action, Trigger};
use pixplan_syntax::{Diagnostic, Node};

use crate::actions::Navigation;
use crate::declare::SCREEN_PROPERTIES;
use crate::eval::Evaluator;
use crate::rules::{Precedence, Rules};
use crate::scope::Scope;
use crate::value::Scalar;

/// Adds the screen's timer, and what input events do unless something else takes them.
pub fn add_rules<'a>(
    eval: &mut Evaluator<'a>,
    node: &Node,
    scope: &Scope<'a>,
    navigation: Navigation,
    rules: &mut Rules,
) {
    let mut show = |trigger, index: Scalar| {
        if index.constant() != navigation.current.map(f64::from) {
            rules.add(
                Precedence::Default,
                trigger,
                &true.into(),
                vec![Action::Show(index.program())],
            );
        }
    };
    let own = SCREEN_PROPERTIES;
    match (own.after.on(node), own.then.on(node), own.when.on(node)) {
        (Some(after), _, Some(_)) => {
            let message = "a screen with `when=` shows for as long as its condition holds";
            let help = "for one that appears and times out, write `on (condition) { show NAME }`";
            return eval.reporter.report(Diagnostic::error(after.span, message).help(help));
        }
        (None, Some(then), _) => {
            let message = "`then=` needs `after=`, as in `after=5s`";
            return eval.reporter.report(Diagnostic::error(then.span, message));
        }
        (None, None, Some(_)) => return,
        (None, None, None) => {}
        (Some(after), then, None) => {
            let period = eval.attempt(|eval| own.after.read(eval, after, scope));
            let next = then.map_or(Some(navigation.neighbour(eval, true)), |then| {
                eval.attempt(|eval| navigation.screen_index(eval, then, scope))
            });
            if let Some((period, next)) = period.zip(next) {
                show(Trigger::Every(period), next);
            }
        }
    }
    if navigation.current.is_some_and(|index| navigation.cycle.contains(&index)) {
        show(Trigger::Input(Input::Next), navigation.neighbour(eval, true));
        show(Trigger::Input(Input::Previous), navigation.neighbour(eval, false));
    }
    if let Some(&home) = navigation.cycle.first() {
        show(Trigger::Input(Input::Back), i32::from(home).into());
    }
}
