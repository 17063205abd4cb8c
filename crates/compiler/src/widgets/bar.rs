//! `bar`: a rectangle of live length on a track.

use pixplan_plan::Operator;

use super::meter::{Level, Placeholder};
use super::{Kind, PLAIN};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X, Y};
use crate::fault::Result;
use crate::paint::{Painter, rect_shape};
use crate::props::Props;
use crate::value::Scalar;

pub const BAR: Kind = Kind {
    names: &["bar"],
    props: &[
        "value",
        "min",
        "max",
        "range",
        "vertical",
        "track",
        "border",
        "radius",
        "fill",
        "background",
    ],
    args: 1,
    build,
    ..PLAIN
};

struct Bar {
    level: Level,
    along: usize,
    thickness: i32,
    color: Scalar,
    track: Option<Scalar>,
    border: i32,
    radius: Option<i32>,
    placeholder: Placeholder,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    let along = if props.flag(cx, "vertical") { Y } else { X };
    let mono = cx.is_mono();
    let color = props
        .color(cx, "fill")
        .unwrap_or(props.scope.inherited.color_or("accent", cx.panel.paint_format()));
    let border = props.pixels(cx, "border").unwrap_or(mono.into());
    let track = props.color(cx, "track").or(props.color(cx, "background"));
    let track = track.or((!mono && border == 0).then(|| props.role(cx, "track")));
    let radius = props.pixels(cx, "radius").or((mono || border > 0).then_some(0));
    let level = Level::read(cx, props)?;
    let placeholder = Placeholder::new(cx, props, level.is_missing())?;
    let thickness = match cx.panel.cell {
        Some((_, height)) => height.into(),
        None if mono => (cx.base_size() * 7 / 10) | 1,
        None => cx.base_size() * 5 / 8,
    };
    element.widget =
        Some(Box::new(Bar { level, along, thickness, color, track, border, radius, placeholder }));
    Ok(())
}

impl<'a> Widget<'a> for Bar {
    fn need(&self, axis: usize, _: i32) -> Need {
        if axis == self.along {
            Need::greedy(self.thickness * 3)
        } else {
            Need::exactly(self.thickness)
        }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let thickness = slot.size[1 - self.along];
        let radius = self.radius.unwrap_or(thickness / 2);
        // A thin bar gives up the gap inside its outline first, and then the outline.
        let inset = [2 * self.border, self.border]
            .into_iter()
            .find(|inset| thickness > 2 * inset + inset / 2)
            .unwrap_or(0);
        if let Some(track) = &self.track {
            painter.rect(slot, track, radius, 0);
        }
        if inset > 0 {
            painter.rect(slot, &self.color, radius, self.border);
        }
        let inside = slot.centered(slot.size.map(|side| (side - 2 * inset).max(0)));
        let (mut start, mut size) = (inside.start.map(Scalar::from), inside.size.map(Scalar::from));
        size[self.along] = self.level.of(inside.size[self.along]);
        if self.along == Y {
            start[Y] = Scalar::from(inside.end(Y)) - size[Y].unary(Operator::Round);
        }
        painter.clip(&inside);
        painter.draw_at(start, &self.color, rect_shape(size, radius - inset, 0));
        self.placeholder.paint(painter, &inside)
    }
}
