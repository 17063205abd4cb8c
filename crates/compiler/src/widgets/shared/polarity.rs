//! Whether the glass shows a negative of what is painted, which pictures and codes make up for.

use pixplan_plan::luma;
use pixplan_plan::model::{Action, Kind, Op, Rule, Trigger};

use crate::eval::Evaluator;
use crate::value::{Fields, Scalar};

const CONTROL: &str = "invert";
const LAST_VALUE: &str = "$last invert";

/// Whether white looks darker than black: the dots are dark, or the panel inverts, but not both.
pub fn glass_is_negative(eval: &mut Evaluator) -> Scalar {
    let has_dark_dots = luma(eval.panel.look.on) < luma(eval.panel.look.off);
    let inverts = inverts(eval).otherwise(eval.panel.invert);
    if has_dark_dots { !inverts } else { inverts }
}

/// The state of the control, which is missing until the layout first gives it a value.
fn inverts(eval: &mut Evaluator) -> Scalar {
    let Evaluator { controls, fields, recordings, .. } = eval;
    let Some((_, value)) = controls.iter_mut().find(|(name, _)| name.text == CONTROL) else {
        return Scalar::missing();
    };
    // A control stays as it is while its value is missing, so the pictures must remember it too.
    if value.is_live()
        && value.proven.may_miss
        && fields.add(Fields::plain(LAST_VALUE, Kind::Number, None))
    {
        let is_on = value.at_least(0.5);
        for (state, condition) in [(true, is_on.clone()), (false, !is_on)] {
            let actions = vec![Action::Set(LAST_VALUE.into(), Scalar::from(state).program())];
            let trigger = Trigger::Becomes(condition.program());
            recordings.push(Rule { screen: None, trigger, guard: None, actions });
        }
        *value = Scalar::live(Op::Field(LAST_VALUE.into()), fields);
    }
    value.at_least(0.5)
}
