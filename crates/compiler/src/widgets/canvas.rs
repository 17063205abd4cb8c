//! `canvas`: a box that the program which runs the plan paints.

use pixplan_plan::model::Shape;
use pixplan_syntax::ValueType;

use super::kind::{Builder, WidgetKind};
use super::shared::{WITH_BACKGROUND, background};
use crate::fault::Result;
use crate::geometry::{Need, Slot};
use crate::painter::Painter;
use crate::properties::properties;
use crate::properties::types::value_types;
use crate::statement::StatementDoc;
use crate::value::Scalar;
use crate::widget::{Measure, Paint};

pub const CANVAS: WidgetKind =
    WidgetKind { args: 1, has_text: false, ..WidgetKind::new(DOC, build) };

const DOC: StatementDoc = StatementDoc::new(
    &["canvas"],
    "canvas NAME",
    "Is a box that the Rust program which runs the plan paints. It fills the room unless it has \
     a size. The command line leaves it empty.",
)
.own(&[OWN.all])
.shared(WITH_BACKGROUND);

properties!(OWN: Own {
    /// What the program knows it by, in place of the argument.
    name: Word,
});

value_types! {
    Word: String, ValueType::Text, |eval, expr, scope| eval.word(expr, scope);
}

struct Canvas {
    name: String,
    color: Scalar,
    need: Need,
}

fn build(builder: &mut Builder) -> Result<()> {
    background::read(builder);
    let (name, _) = builder.subject(OWN.name, "a name")?;
    let need = Need::greedy(builder.eval.base_size() * 2);
    builder.show(Canvas { name, color: builder.color_or("fg"), need })
}

impl Measure for Canvas {
    fn need(&self, _: usize, _: i32) -> Need {
        self.need
    }
}

impl Paint for Canvas {
    fn paint(&self, painter: &mut Painter, slot: &Slot) -> Result<()> {
        painter.clip(slot);
        painter.draw(slot.start, &self.color, Shape::Canvas { name: self.name.clone() });
        Ok(())
    }
}
