//! `canvas`: a box that the program which runs the plan paints.

use pixplan_plan::model::Shape;

use super::{Backing, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget};
use crate::fault::Result;
use crate::paint::Painter;
use crate::props::Props;
use crate::value::Scalar;

pub const CANVAS: Kind = Kind {
    names: &["canvas"],
    props: &["name"],
    shared: &[backing::PROPS],
    args: 1,
    build,
    ..PLAIN
};

struct Canvas {
    name: String,
    color: Scalar,
    need: Need,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let name = cx.word(props.subject("name", "a name")?, &props.scope)?;
    let color = props.scope.inherited.color_or("fg", cx.panel.paint_format());
    element.widget = Some(Box::new(Canvas { name, color, need: Need::greedy(cx.base_size() * 2) }));
    Ok(())
}

impl<'a> Widget<'a> for Canvas {
    fn need(&self, _: usize, _: i32) -> Need {
        self.need
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        painter.clip(slot);
        painter.draw(slot.start, &self.color, Shape::Canvas { name: self.name.clone() });
        Ok(())
    }
}
