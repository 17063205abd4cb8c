//! `digits`: seven-segment figures, over their unlit segments.

use pixplan_plan::Align;
use pixplan_plan::model::Op;

use super::caption::Caption;
use super::{Backing, Kind, PLAIN, backing, text};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X, shift};
use crate::eval::FIGURE_SPACE;
use crate::fault::Result;
use crate::font_choice::FontChoice;
use crate::paint::Painter;
use crate::props::Props;
use crate::theme::fade;
use crate::value::Text;

pub const DIGITS: Kind = Kind {
    names: &["digits", "seven-segment", "seven_segment"],
    props: &["value", "size", "align", "ghost"],
    shared: &[backing::PROPS],
    args: 1,
    build,
    ..PLAIN
};

/// How bright an unlit segment is.
const GHOST_OPACITY: f64 = 0.12;

struct Digits {
    lit: Caption,
    ghost: Option<Caption>,
    align: Option<Align>,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let usual = (cx.base_size() * 5 / 2).min(cx.panel.height.into()) as u16;
    let size = props.expr(cx, "size", Context::font_size).unwrap_or(usual);
    let subject = props.subject("value", "a number or text")?;
    let (shown, span) = (cx.shown(subject, &props.scope)?, subject.span);
    let family = Some(cx.family("seven-segment", span)?);
    let font = cx.font(&FontChoice { family, size: Some(size), bold: false }, span)?;
    let color = props.scope.inherited.color_or("fg", cx.panel.paint_format());
    let mut lit = Caption::new(cx, &shown, font.clone(), color.clone(), span)?;
    lit.align = Some(Align::End);
    // Unlit segments line up only with text whose points and colons keep their places.
    let floats =
        shown.program().0.iter().any(|op| matches!(op, Op::WriteNumber { precision: None, .. }));
    let steady = shown.estimate.fields.is_empty() && !(floats && lit.sample.contains('.'));
    let mut ghost = None;
    if props.switch(cx, "ghost").unwrap_or(steady && cx.panel.paint_format().shades() > 4) {
        let full = |c: char| {
            c.is_ascii_alphanumeric()
                || c == '-'
                || c == FIGURE_SPACE
                || c == ' ' && lit.face().advance(' ') == lit.face().advance('8')
        };
        let all = Text::fixed(&lit.sample.replace(full, "8"));
        ghost = Some(Caption::new(cx, &all, font, fade(&color, &GHOST_OPACITY.into()), span)?);
    }
    element.widget =
        Some(Box::new(Digits { lit, ghost, align: props.choice(cx, "align", text::ACROSS) }));
    Ok(())
}

impl<'a> Widget<'a> for Digits {
    fn need(&self, axis: usize, width: i32) -> Need {
        Need { aligns: true, ..self.lit.need(axis, width) }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let mut area = *slot;
        if !self.lit.need(X, 0).greedy {
            area.size[X] = self.lit.width.min(slot.size[X]);
            area.start[X] += shift(
                self.align.or(slot.hint).unwrap_or(Align::Start),
                slot.size[X] - area.size[X],
            );
        }
        if let Some(ghost) = self.ghost.as_ref().filter(|ghost| ghost.width == area.size[X]) {
            ghost.paint(painter, &Slot { hint: None, ..area })?;
        }
        // A placeholder is padded with whole cells, also where the number has its narrow point.
        let face = self.lit.face();
        let points = self.lit.sample.matches('.').count() as i32;
        let wider = points * (i32::from(face.advance('8')) - i32::from(face.advance('.')));
        area.room.0 = area.room.0.min(area.start[X] - wider);
        self.lit.paint(painter, &area)
    }

    fn baseline(&self) -> Option<i32> {
        self.lit.baseline()
    }
}
