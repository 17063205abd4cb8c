//! Stereo: a depth becomes a move that differs between the eyes.

use pixplan_plan::Operator;
use pixplan_plan::model::panel::Video;
use pixplan_plan::model::{Binding, Field, Kind, Literal, Op};
use pixplan_plan::scene::EYE_FIELD;

use crate::eval::Evaluator;
use crate::value::{Fields, Scalar};

/// How far right something at this depth is for the eye that is being drawn, if there are two.
pub fn shift(eval: &Evaluator, depth: &Scalar) -> Option<Scalar> {
    let has_control = eval.panel.options.iter().any(|it| it.name == Video::EYE && it.live);
    eval.panel.video.as_ref().filter(|video| video.stereo && has_control)?;
    let initial = vec![Literal::Number(0.0)];
    eval.fields.add(Field { initial, ..Fields::plain(EYE_FIELD, Kind::Number, None) });
    // Whole pixels, so that the eyes differ by exactly the depth.
    let depth = depth.unary(Operator::Round).shared();
    Some(&depth * eye(eval) - (&depth / 2).unary(Operator::Floor))
}

/// What tells the panel which eye a frame is for, if anything has a depth.
pub fn binding(eval: &Evaluator) -> Option<Binding> {
    let binding = || Binding { control: Video::EYE.into(), value: eye(eval).program() };
    eval.fields.contains(EYE_FIELD).then(binding)
}

fn eye(eval: &Evaluator) -> Scalar {
    Scalar::live(Op::Field(EYE_FIELD.into()), &eval.fields).counting(0.0, 1.0).present()
}
