//! Finds nodes that change more often than their panel may be updated.

use pixplan_plan::model::panel::Panel;
use pixplan_plan::model::{Node, Op, Picture, Shape};
use pixplan_syntax::{Diagnostic, Span};

use crate::programs::node_programs;

pub fn warning(node: &Node, pictures: &[Picture], panel: &Panel, span: Span) -> Option<Diagnostic> {
    let least_ms = Some(panel.least_interval_ms).filter(|&it| it != 0)?;
    let steps =
        node_programs(node).into_iter().flat_map(|program| &program.0).filter_map(|op| match op {
            Op::Clock(step_ms) | Op::Timer(_, step_ms) => Some(*step_ms),
            _ => None,
        });
    let own = match &node.shape {
        Shape::Text(text) => Some(text.marquee_step_ms.into()),
        Shape::Picture(index) => {
            let frames = &pictures[usize::from(*index)].frames;
            frames.iter().map(|frame| frame.duration_ms).min()
        }
        _ => None,
    };
    let step_ms = steps.chain(own).filter(|step| (1..least_ms).contains(step)).min()?;
    let [step, least] = [step_ms, least_ms].map(|ms| f64::from(ms) / 1000.0);
    let message = format!(
        "this can change every {step} s, but `{}` is updated every {least} s at most",
        panel.name
    );
    let help = "show minutes rather than seconds, and nothing that moves or blinks";
    Some(Diagnostic::warning(span, message).help(help))
}
