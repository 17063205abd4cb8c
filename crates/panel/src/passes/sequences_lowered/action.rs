//! Steps that still know the statement that they come from.

use pixplan_plan::model::driver::Step;
use pixplan_syntax::Span;

use crate::eval::Run;

#[derive(Clone, Debug)]
pub struct Action {
    pub span: Span,
    pub what: What,
}

#[derive(Clone, Debug)]
pub enum What {
    /// A step that holds no others.
    Step(Step),
    If(Run, Vec<Action>, Vec<Action>),
    Hold {
        slot: u8,
        key: Run,
        actions: Vec<Action>,
    },
    Write {
        actions: Vec<Action>,
        whole: bool,
        old: bool,
    },
}

/// A whole sequence, and where it is declared.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub span: Option<Span>,
    pub actions: Vec<Action>,
}

/// Whether any step in `actions`, at any depth, passes `test`.
pub fn any(actions: &[Action], test: &impl Fn(&Step) -> bool) -> bool {
    actions.iter().any(|action| match &action.what {
        What::Step(step) => test(step),
        What::If(_, then, otherwise) => any(then, test) || any(otherwise, test),
        What::Hold { actions, .. } | What::Write { actions, .. } => any(actions, test),
    })
}

/// The steps of `actions`. Without `has_slots`, there is nothing to forget.
pub fn steps(actions: Vec<Action>, has_slots: bool) -> Vec<Step> {
    let nested = |actions| steps(actions, has_slots);
    let step = |action: Action| match action.what {
        What::Step(Step::Forget) if !has_slots => None,
        What::Step(step) => Some(step),
        What::If(condition, then, otherwise) => {
            Some(Step::If(condition, nested(then), nested(otherwise)))
        }
        What::Hold { slot, key, actions } => Some(Step::Hold { slot, key, steps: nested(actions) }),
        What::Write { actions, whole, old } => {
            Some(Step::Write { steps: nested(actions), whole, old })
        }
    };
    actions.into_iter().filter_map(step).collect()
}
