//! `circle`: a rectangle whose corners meet.

use super::kind::{Builder, Children, WidgetKind};
use super::shared::background::{self, BACKGROUND, Blank};
use super::shared::placement::square;
use super::shared::{CONTAINER, arrangement};
use crate::fault::Result;
use crate::geometry::{Length, Need};
use crate::properties::properties;
use crate::properties::types::Side;
use crate::statement::StatementDoc;

pub const CIRCLE: WidgetKind =
    WidgetKind { children: Children::Widgets, has_text: false, ..WidgetKind::new(DOC, build) };

const DOC: StatementDoc = StatementDoc::new(
    &["circle"],
    "circle",
    "Is like a `rect`, but round. `x` and `y` are the corner of its box, and `radius` gives \
     its size too.",
)
.own(&[OWN.all])
.shared(CONTAINER);

properties!(OWN: Own {
    /// Its diameter.
    size: Side,
    /// The same as `size`.
    diameter: Side,
});

fn build(builder: &mut Builder) -> Result<()> {
    if let Some(radius) = builder.get(BACKGROUND.radius) {
        let size = &mut builder.element.placement.size;
        *size = size.map(|side| side.or(Some(Length::Pixels(2 * radius))));
    }
    builder.props.one_of(builder.eval, &[OWN.size.name, OWN.diameter.name]);
    let side = builder.get(OWN.size).or_else(|| builder.get(OWN.diameter));
    square(&mut builder.element.placement, side);
    background::read_for_shape(builder);
    arrangement::read_centered(builder);
    let element = &mut *builder.element;
    element.background.get_or_insert_default().round = true;
    let tenths = if element.node.children().is_empty() { 7 } else { 20 };
    let stretch = element.placement.grow.is_some() || element.placement.size != [None; 2];
    builder.show(Blank(Need { stretch, ..Need::exactly(builder.eval.base_size() * tenths / 10) }))
}
