//! `circle`: a rectangle whose corners meet.

use super::rect::{Shape, solid_or_outlined};
use super::{Children, Kind, PLAIN, backing, containers, square};
use crate::context::Context;
use crate::element::{Element, Flow, Length, Need};
use crate::fault::Result;
use crate::props::Props;

pub const CIRCLE: Kind = Kind {
    names: &["circle"],
    props: &["size", "diameter"],
    shared: &[backing::PROPS, containers::FLOW],
    children: Children::Widgets,
    build,
    ..PLAIN
};

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    if let Some(radius) = props.pixels(cx, "radius") {
        element.bounds.size =
            element.bounds.size.map(|side| side.or(Some(Length::Pixels(2 * radius))));
    }
    square(cx, props, element);
    solid_or_outlined(cx, props, element);
    element.backing.get_or_insert_default().round = true;
    containers::center_children(cx, props, element);
    let side = cx.base_size() * if element.node.children().is_empty() { 7 } else { 20 } / 10;
    let fills = element.bounds.grow.is_some() || element.bounds.size != [None; 2];
    element.widget =
        Some(Box::new(Shape { need: [Need { stretch: fills, ..Need::exactly(side) }; 2] }));
    Ok(())
}
