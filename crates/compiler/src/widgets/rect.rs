//! `rect`.

use super::{Backing, Children, Kind, PLAIN, backing, containers};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Offset, Slot, Widget, X, Y};
use crate::fault::Result;
use crate::paint::Painter;
use crate::props::Props;

pub const RECT: Kind = Kind {
    names: &["rect"],
    props: &["width", "height"],
    shared: &[backing::PROPS, containers::FLOW],
    children: Children::Widgets,
    build,
    ..PLAIN
};

/// The room of a shape that its backing paints.
pub struct Shape {
    pub need: [Need; 2],
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    solid_or_outlined(cx, props, element);
    for (axis, key) in [(X, "width"), (Y, "height")] {
        if element.bounds.size[axis].is_none()
            && let Some(Offset::Live(size)) =
                props.expr(cx, key, |cx, expr, scope| cx.extent_of(expr, 0, scope))
        {
            let confined = !element.is_placed();
            let backing = element.backing.get_or_insert_default();
            (backing.live_size[axis], backing.confined) = (Some(size), confined);
        }
    }
    containers::center_children(cx, props, element);
    if element.node.children().is_empty() {
        element.widget = Some(Box::new(Shape { need: [Need::greedy(1); 2] }));
    }
    Ok(())
}

/// Gives a shape its backing. With no fill and no border it is solid, or an outline around
/// children.
pub fn solid_or_outlined<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
) {
    let color = props.scope.inherited.color_or("fg", cx.panel.paint_format());
    Backing::apply(cx, props, element);
    let backing = element.backing.get_or_insert_default();
    backing.radius = props.pixels(cx, "radius").unwrap_or(0);
    if backing.fill.is_some() || backing.border.is_some() {
        return;
    }
    if element.node.children().is_empty() {
        backing.fill = Some(color);
    } else {
        backing.border = Some((1, color));
        element.bounds.padding.iter_mut().flatten().for_each(|side| *side += 1);
    }
}

impl<'a> Widget<'a> for Shape {
    fn need(&self, axis: usize, _: i32) -> Need {
        self.need[axis]
    }

    fn paint(&self, _: &mut Painter<'_, 'a>, _: &Slot) -> Result<()> {
        Ok(())
    }
}
