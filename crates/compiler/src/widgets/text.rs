//! `text`.

use pixplan_plan::{Align, Overflow};
use pixplan_syntax::{Diagnostic, Span};

use super::caption::Caption;
use super::{Backing, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, X};
use crate::fault::Result;
use crate::props::Props;
use crate::value::Text;

pub const TEXT: Kind = Kind {
    names: &["text"],
    props: SETTING,
    shared: &[backing::PROPS, &["value"]],
    args: 1,
    build,
    ..PLAIN
};

/// How text sits in its box.
pub const SETTING: &[&str] = &[
    "align",
    "valign",
    "wrap",
    "lines",
    "line_height",
    "overflow",
    "ellipsis",
    "marquee",
    "roll",
    "speed",
];

pub const ACROSS: &[(&str, Align)] = &[
    ("left", Align::Start),
    ("center", Align::Center),
    ("centre", Align::Center),
    ("right", Align::End),
    ("start", Align::Start),
    ("end", Align::End),
];

const DOWN: &[(&str, Align)] = &[
    ("top", Align::Start),
    ("center", Align::Center),
    ("centre", Align::Center),
    ("middle", Align::Center),
    ("bottom", Align::End),
    ("start", Align::Start),
    ("end", Align::End),
];

const OVERFLOWS: &[(&str, Overflow)] = &[
    ("clip", Overflow::Clip),
    ("ellipsis", Overflow::Ellipsis),
    ("marquee", Overflow::Marquee),
    ("roll", Overflow::Roll),
];

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let is_free = !props.has("padding") && !element.is_placed() && cx.panel.cell.is_none();
    if element.backing.is_some() && is_free {
        // Letters that touch the edge of their fill are hard to read.
        element.bounds.padding[X].iter_mut().for_each(|side| *side += cx.base_size() / 5);
    }
    let subject = props.subject("value", "something to show, as in `text \"Hello\"`")?;
    let text = cx.attempt(|cx| cx.shown(subject, &props.scope));
    // The properties of broken text are still checked, for more errors in one run.
    let mut caption = caption(cx, props, &text.unwrap_or_else(|| Text::fixed("")), subject.span)?;
    set(cx, props, element, &mut caption);
    element.widget = Some(Box::new(caption));
    Ok(())
}

/// `text` in the font and the colour of its surroundings.
pub fn caption<'a>(
    cx: &mut Context<'a>,
    props: &Props<'a>,
    text: &Text,
    span: Span,
) -> Result<Caption> {
    let font = cx.font(&props.scope.inherited.font, props.span("font"))?;
    Caption::new(
        cx,
        text,
        font,
        props.scope.inherited.color_or("fg", cx.panel.paint_format()),
        span,
    )
}

/// Reads the properties in [`SETTING`].
pub fn set<'a>(
    cx: &mut Context<'a>,
    props: &Props<'a>,
    element: &mut Element<'a>,
    caption: &mut Caption,
) {
    let boxed = element.backing.is_some();
    caption.align = props.choice(cx, "align", ACROSS).or(caption.align);
    caption.valign = props.choice(cx, "valign", DOWN).unwrap_or(if boxed {
        Align::Center
    } else {
        caption.valign
    });
    let flagged =
        OVERFLOWS.iter().find(|(name, _)| props.flag(cx, name)).map(|(_, overflow)| *overflow);
    caption.overflow = props.choice(cx, "overflow", OVERFLOWS).or(flagged).or(caption.overflow);
    caption.lines = props.whole(cx, "lines", 1..=1000);
    let several = caption.overflow == Some(Overflow::Roll) || caption.lines > Some(1);
    caption.wrap = props.switch(cx, "wrap").unwrap_or(several);
    caption.line_height = props.whole(cx, "line_height", 1..=1024).unwrap_or(caption.line_height);
    caption.speed = props.whole(cx, "speed", 1..=10_000).map_or(caption.speed, f64::from);
    if caption.wrap && caption.overflow == Some(Overflow::Marquee) {
        let error = Diagnostic::error(props.node.span, "a marquee is one line, so it cannot wrap");
        cx.reporter.report(error.help("`roll` moves wrapped lines upwards"));
    }
    // Text that is placed by hand is aligned, wrapped or scrolled in all the room to its right.
    let uses_room = caption.wrap || caption.overflow.is_some() || props.has("align");
    element.bounds.fills[X] |= uses_room && element.is_placed();
}
