//! `gauge`: an arc of live sweep on a track.

use pixplan_plan::model::Shape;

use super::meter::{Level, Placeholder};
use super::{Children, Kind, PLAIN, containers, square};
use crate::context::Context;
use crate::declare::mentions;
use crate::element::{Element, Flow, Need, Slot, Widget, X, Y};
use crate::fault::Result;
use crate::paint::{Painter, length};
use crate::props::Props;
use crate::value::Scalar;

pub const GAUGE: Kind = Kind {
    names: &["gauge", "arc"],
    props: &[
        "value",
        "min",
        "max",
        "range",
        "size",
        "diameter",
        "thickness",
        "start",
        "sweep",
        "track",
        "round",
    ],
    shared: &[containers::FLOW],
    args: 1,
    children: Children::Widgets,
    build,
    ..PLAIN
};

/// The angles of a node are in tenths of a degree.
const TENTHS: i32 = 10;

struct Gauge {
    level: Level,
    need: Need,
    thickness: Option<i32>,
    start: Scalar,
    sweep: i32,
    round: bool,
    color: Scalar,
    track: Scalar,
    /// Whether the track is only a thin outer edge, since it has no colour of its own.
    thin_track: bool,
    has_children: bool,
    placeholder: Placeholder,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    square(cx, props, element);
    containers::center_children(cx, props, element);
    let sweep = props.whole(cx, "sweep", 1..=360).unwrap_or(270);
    let start = props.number(cx, "start").map(|start| start * TENTHS);
    let start = start
        .unwrap_or((if sweep == 360 { 0 } else { -sweep * TENTHS / 2 }).into())
        .modulo(360 * TENTHS);
    let color = props.scope.inherited.color_or("accent", cx.panel.paint_format());
    let track = props.color(cx, "track");
    let thin_track = track.is_none() && cx.is_mono();
    let track =
        track.unwrap_or_else(|| if thin_track { color.clone() } else { props.role(cx, "track") });
    let (thickness, round) = (props.whole(cx, "thickness", 1..=4096), props.switch(cx, "round"));
    if props.has("color") {
        // The colour is the arc's. What is written inside keeps its own.
        props.scope.inherited_mut().color = None;
    }
    let level = Level::read(cx, props)?;
    // Children that show the same value show its placeholder too.
    let value = props.subject("value", "a value")?.path();
    let is_shown = value.is_some_and(|value| mentions(element.node.children()).contains(&value));
    let missing = if is_shown { false.into() } else { level.is_missing() };
    element.widget = Some(Box::new(Gauge {
        need: Need::greedy(cx.base_size() * 4),
        thickness,
        start,
        sweep: sweep * TENTHS,
        round: round.unwrap_or(!cx.is_mono()),
        color,
        track,
        thin_track,
        has_children: !element.node.children().is_empty(),
        placeholder: Placeholder::new(cx, props, missing)?,
        level,
    }));
    Ok(())
}

impl<'a> Widget<'a> for Gauge {
    fn need(&self, _: usize, _: i32) -> Need {
        self.need
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let square = slot.square();
        let diameter = square.size[X];
        let thickness = self.thickness.unwrap_or((diameter / 10).max(3)).min((diameter + 1) / 2);
        let arc = |thickness, sweep: Scalar| Shape::Arc {
            diameter: length(diameter),
            thickness: length(thickness),
            start: self.start.param(),
            sweep: sweep.param(),
            round: self.round && thickness * 2 < diameter,
        };
        painter.draw(
            square.start,
            &self.track,
            arc(if self.thin_track { 1 } else { thickness }, self.sweep.into()),
        );
        painter.draw(square.start, &self.color, arc(thickness, self.level.of(self.sweep)));
        let mut inside = square.centered([(diameter - 2 * thickness).max(1); 2]);
        if self.has_children {
            inside.size[Y] = (diameter / 4).max(1);
            inside.start[Y] = square.end(Y) - inside.size[Y];
        }
        self.placeholder.paint(painter, &inside)
    }
}
