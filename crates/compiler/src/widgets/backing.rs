//! The fill and the border behind a widget.

use crate::context::Context;
use crate::element::{Element, Slot, X, Y};
use crate::paint::{Painter, rect_shape};
use crate::props::Props;
use crate::theme::{BLACK, CLEAR, WHITE, rgb};
use crate::value::Scalar;

pub const PROPS: &[&str] = &["fill", "border", "border_color", "radius", "inverse"];

/// Text whose brightness is this close to a fill's changes to the theme's other colour.
const LEAST_CONTRAST: u8 = 110;

/// Colours below this number hide most of what is under them.
const MOSTLY_OPAQUE: f64 = 0x4000_0000 as f64;

#[derive(Clone, Default)]
pub struct Backing {
    pub fill: Option<Scalar>,
    /// Its width and its colour.
    pub border: Option<(i32, Scalar)>,
    pub radius: i32,
    /// In place of the size of the box.
    pub live_size: [Option<Scalar>; 2],
    /// Whether it is the largest circle in the box.
    pub round: bool,
    /// Whether it has neighbours in a flow, which a live size must not cover.
    pub confined: bool,
}

impl Backing {
    /// Gives `element` the backing that its properties ask for, and adapts the colours on top of
    /// it.
    pub fn apply<'a>(cx: &mut Context<'a>, props: &mut Props<'a>, element: &mut Element<'a>) {
        let format = cx.panel.paint_format();
        let ink = props.scope.inherited.color_or("fg", format);
        let mut fill = props.raw_color(cx, "fill");
        let border_color = props.color(cx, "border_color");
        let width = props.pixels(cx, "border").or(border_color.as_ref().map(|_| 1));
        let border = width
            .filter(|width| *width > 0)
            .map(|width| (width, border_color.unwrap_or(ink.clone())));
        let radius = props.pixels(cx, "radius").unwrap_or(0);
        if let Some(fill) = fill.as_ref().filter(|_| !props.has("color")) {
            contrast_with(fill, props, cx);
        }
        fill = fill.map(|fill| props.scope.inherited.fade(&fill));
        if let Some(inverse) = props.condition(cx, "inverse").filter(|inverse| !inverse.is_false())
        {
            fill = Some(inverse.select(ink, fill.unwrap_or(f64::from(CLEAR).into())));
            props.scope.inherited_mut().invert(&inverse, format);
        }
        for side in element.bounds.padding.iter_mut().flatten() {
            *side += border.as_ref().map_or(0, |(width, _)| *width);
        }
        if fill.is_some() || border.is_some() {
            element.backing = Some(Box::new(Self { fill, border, radius, ..Self::default() }));
        }
    }

    pub fn paint(&self, painter: &mut Painter, slot: &Slot) {
        if self.confined {
            painter.clip(slot);
        }
        let slot = if self.round { slot.square() } else { *slot };
        let radius = if self.round { slot.size[X] } else { self.radius };
        let size =
            || [X, Y].map(|axis| self.live_size[axis].clone().unwrap_or(slot.size[axis].into()));
        if let Some(fill) = &self.fill {
            painter.draw(slot.start, fill, rect_shape(size(), radius, 0));
        }
        if let Some((width, color)) = &self.border {
            painter.draw(slot.start, color, rect_shape(size(), radius, *width));
        }
    }
}

/// Changes the colour of what stands on `fill`, if it would be hard to see there.
fn contrast_with(fill: &Scalar, props: &mut Props, cx: &Context) {
    let format = cx.panel.paint_format();
    let ink = &props.scope.inherited;
    let current = ink.color.clone().unwrap_or_else(|| ink.role("fg", format));
    let shown = |color: f64| pixplan_plan::luma(format.quantize(rgb(color as u32)));
    let color = match (fill.constant(), current.constant()) {
        (Some(fill), Some(current)) if fill < MOSTLY_OPAQUE => {
            if shown(fill).abs_diff(shown(current)) >= LEAST_CONTRAST {
                return;
            }
            f64::from(if shown(fill) < 128 { WHITE } else { BLACK }).into()
        }
        (None, _) if cx.is_mono() => {
            let opposite = -(&current - f64::from(WHITE));
            fill.equals(&current).select(opposite, &current).shared()
        }
        _ => return,
    };
    props.scope.inherited_mut().color = Some(color);
}
