//! `line`: a rule across its container, or a stroke between two points.

use pixplan_plan::model::Shape;
use pixplan_syntax::Expr;

use super::{Kind, PLAIN};
use crate::context::Context;
use crate::element::{Element, Flow, Length, Need, Offset, Pattern, Slot, Widget, X, Y};
use crate::fault::{Result, advise};
use crate::limits::MAX_PIXELS;
use crate::paint::{Painter, length};
use crate::props::Props;
use crate::scope::Scope;
use crate::value::Scalar;

pub const LINE: Kind = Kind {
    names: &["line", "divider"],
    props: &["from", "to", "x1", "y1", "x2", "y2", "thickness", "vertical"],
    build,
    ..PLAIN
};

struct Rule {
    along: usize,
    thickness: i32,
    color: Scalar,
}

struct Stroke {
    /// From the corner of the container's content.
    ends: [[Offset; 2]; 2],
    thickness: i32,
    color: Scalar,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    parent: &Flow,
) -> Result<()> {
    let thickness = props.whole(cx, "thickness", 1..=255).unwrap_or(1);
    let keys = [("from", ["x1", "y1"]), ("to", ["x2", "y2"])];
    if !keys.iter().any(|(point, [x, y])| props.has(point) || props.has(x) || props.has(y)) {
        let upright = match element.bounds.size {
            [None, Some(_)] => true,
            [Some(_), None] => false,
            _ => parent.pattern == Pattern::Line(X) && element.bounds.grow.is_none(),
        };
        let along = if props.switch(cx, "vertical").unwrap_or(upright) { Y } else { X };
        element.bounds.fills[along] = true;
        let color = props
            .scope
            .inherited
            .color_or(if cx.is_mono() { "fg" } else { "track" }, cx.panel.paint_format());
        element.widget = Some(Box::new(Rule { along, thickness, color }));
        return Ok(());
    }
    if !(props.has("to") || props.has("x2") && props.has("y2")) {
        return advise(props.node.span, "this line has no end", "write `from=[0, 0] to=[20, 10]`");
    }
    let zero = || Offset::Fixed(Length::Pixels(0));
    let mut ends = keys.map(|(point_key, axis_keys)| {
        let mut end = props.expr(cx, point_key, point).map_or([None, None], |end| end.map(Some));
        for axis in [X, Y] {
            let given = props.expr(cx, axis_keys[axis], |cx, expr, scope| {
                cx.extent_of(expr, -MAX_PIXELS, scope)
            });
            end[axis] = given.or(end[axis].take());
        }
        end
    });
    for axis in [X, Y] {
        // `x=` and `y=` are the start if nothing else is.
        let own = element.bounds.offset[axis].replace(zero());
        ends[0][axis] = ends[0][axis].take().or(own);
        element.bounds.fills[axis] = true;
    }
    let (ends, color) = (
        ends.map(|end| end.map(|at| at.unwrap_or_else(zero))),
        props.scope.inherited.color_or("fg", cx.panel.paint_format()),
    );
    element.widget = Some(Box::new(Stroke { ends, thickness, color }));
    Ok(())
}

fn point<'a>(cx: &mut Context<'a>, expr: &Expr, scope: &Scope<'a>) -> Result<[Offset; 2]> {
    match expr.list() {
        Ok([x, y]) => {
            Ok([cx.extent_of(x, -MAX_PIXELS, scope)?, cx.extent_of(y, -MAX_PIXELS, scope)?])
        }
        _ => Err(expr.expected("a point such as `[10, 20]`").into()),
    }
}

impl<'a> Widget<'a> for Rule {
    fn need(&self, axis: usize, _: i32) -> Need {
        if axis == self.along { Need::flexible(1) } else { Need::exactly(self.thickness) }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let mut size = slot.size;
        size[1 - self.along] = self.thickness;
        painter.rect(&slot.centered(size), &self.color, 0, 0);
        Ok(())
    }
}

impl<'a> Widget<'a> for Stroke {
    fn need(&self, axis: usize, _: i32) -> Need {
        let reach = self.ends.iter().map(|end| match end[axis] {
            Offset::Fixed(Length::Pixels(pixels)) => pixels + 1,
            _ => 1,
        });
        Need::flexible(reach.max().unwrap_or(1))
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let [from, to] = self.ends.each_ref().map(|end| {
            [X, Y].map(|axis| match &end[axis] {
                Offset::Fixed(length) => {
                    Scalar::from(slot.start[axis] + length.of(slot.size[axis] - 1))
                }
                Offset::Live(offset) => offset + slot.start[axis],
            })
        });
        let [to_x, to_y] = painter.moved(to).map(|coordinate| coordinate.param());
        painter.draw_at(
            from,
            &self.color,
            Shape::Line { to_x, to_y, thickness: length(self.thickness) },
        );
        Ok(())
    }
}
