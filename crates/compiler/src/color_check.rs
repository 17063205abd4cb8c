//! Warns of colours that the panel cannot tell apart.

use std::collections::HashMap;

use pixplan_plan::PaintFormat;
use pixplan_plan::model::Op;
use pixplan_syntax::{Diagnostic, Span};

use crate::eval::Evaluator;
use crate::theme::rgb;
use crate::value::Scalar;

/// The colours of a screen, for finding two that the panel cannot tell apart.
#[derive(Default)]
pub struct ColorsInUse {
    /// The first colour in use for each that the panel shows.
    shown: HashMap<[u8; 3], (u32, Option<Span>)>,
}

impl ColorsInUse {
    /// Starts a screen, whose background and text are in use whatever else is.
    pub fn new(colors: [u32; 2], format: PaintFormat) -> Self {
        let entry = |color| (format.quantize(rgb(color)), (color, None));
        Self { shown: colors.into_iter().map(entry).collect() }
    }

    /// Warns of each colour in `scalar` that looks like a different one in use.
    pub fn check(&mut self, eval: &mut Evaluator, scalar: &Scalar) {
        for op in &scalar.code.ops {
            let Op::Number(number) = op else { continue };
            let color = *number as u32;
            let Some(&span) = eval.written_colors.get(&color).filter(|_| color >> 24 == 0) else {
                continue;
            };
            let shown = eval.panel.paint_format().quantize(rgb(color));
            let (other, place) = *self.shown.entry(shown).or_insert((color, Some(span)));
            if other != color {
                let panel = &eval.panel.name;
                let message = format!("#{color:06x} and #{other:06x} are identical on `{panel}`");
                let warning = Diagnostic::warning(span, message).help(
                    "a theme's colours, such as `accent`, `dim` and `bad`, adapt to the panel",
                );
                eval.reporter.report(
                    place.into_iter().fold(warning, |w, at| w.label(at, "the other colour")),
                );
            }
        }
    }
}
