//! The properties that size, place and hide any widget.

use pixplan_plan::model::Op;
use pixplan_plan::{Align, Since};
use pixplan_syntax::{Expr, ExprKind};

use crate::context::Context;
use crate::element::{Element, Length, Offset, X, Y};
use crate::eval::Evaluator;
use crate::eval::mismatch;
use crate::fault::{Result, advise, fail};
use crate::limits::MAX_PIXELS;
use crate::props::Props;
use crate::scope::Scope;
use crate::value::{Scalar, Value};

pub const OFFSETS: &[&str] = &["x", "y"];

pub const BOUNDS: &[&str] =
    &["width", "height", "grow", "place", "padding", "margin", "span", "visible", "blink"];

/// The period of a bare `blink`.
const BLINK_MS: u32 = 1000;

const PLACES: &[(&str, [Option<Align>; 2])] = {
    use Align::{Center, End, Start};
    &[
        ("center", [Some(Center), Some(Center)]),
        ("centre", [Some(Center), Some(Center)]),
        ("left", [Some(Start), Some(Center)]),
        ("right", [Some(End), Some(Center)]),
        ("top", [Some(Center), Some(Start)]),
        ("bottom", [Some(Center), Some(End)]),
        ("top-left", [Some(Start), Some(Start)]),
        ("top-right", [Some(End), Some(Start)]),
        ("bottom-left", [Some(Start), Some(End)]),
        ("bottom-right", [Some(End), Some(End)]),
    ]
};

impl<'a> Context<'a> {
    /// Reads the box of `element`. If it `follows` a live width or height, that is left to its
    /// widget.
    pub(super) fn bounds(&mut self, props: &Props<'a>, element: &mut Element<'a>, follows: bool) {
        let bounds = &mut element.bounds;
        for axis in [X, Y] {
            bounds.offset[axis] = props.expr(self, OFFSETS[axis], |cx, expr, scope| {
                cx.extent_of(expr, -MAX_PIXELS, scope)
            });
            let size = props.expr(self, BOUNDS[axis], |cx, expr, scope| {
                match cx.extent_of(expr, 0, scope)? {
                    Offset::Fixed(length) => Ok(Some(length)),
                    Offset::Live(_) if follows => Ok(None),
                    Offset::Live(_) => live_size(BOUNDS[axis], &props.node.name.text, expr),
                }
            });
            bounds.size[axis] = size.flatten();
        }
        bounds.grow = props.expr(self, "grow", |cx, expr, scope| match expr.bool() {
            Ok(flag) => Ok(flag.into()),
            Err(_) => cx.whole(expr, 0..=1000, scope),
        });
        bounds.place = props.choice(self, "place", PLACES).unwrap_or_default();
        bounds.padding = props.expr(self, "padding", Self::edges).unwrap_or_default();
        bounds.margin = props.expr(self, "margin", Self::edges).unwrap_or_default();
        bounds.extra_columns =
            props.whole(self, "span", 1..=1000).map_or(0, |span| span as usize - 1);
        element
            .visible
            .extend(props.expr(self, "visible", |cx, expr, scope| cx.condition(expr, scope)));
        element.visible.extend(props.expr(self, "blink", Self::blink));
    }

    /// A position or a length, of at least `least` pixels.
    pub fn extent_of(&mut self, expr: &Expr, least: i32, scope: &Scope<'a>) -> Result<Offset> {
        match self.eval(expr, scope)? {
            Value::Percent(percent) => {
                Evaluator::within(percent, least.max(-1000)..=1000, expr.span)?;
                Ok(Offset::Fixed(Length::Percent(percent)))
            }
            Value::Number(scalar) if scalar.is_live() => Ok(Offset::Live(scalar)),
            Value::Number(scalar) => {
                let pixels = Evaluator::within(
                    Evaluator::known(&scalar, expr.span)?,
                    least..=MAX_PIXELS,
                    expr.span,
                )?;
                Ok(Offset::Fixed(Length::Pixels(pixels)))
            }
            other => Err(mismatch("a number", &other, expr.span)),
        }
    }

    /// One length for every side, two for top and bottom then left and right, or four clockwise.
    pub fn edges(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<[[i32; 2]; 2]> {
        let values = match self.eval(expr, scope)? {
            Value::List(list) => {
                (0..list.capacity().min(5) as i32).map(|i| list.item(&i.into())).collect()
            }
            single => vec![single],
        };
        let shorter = self.extent().into_iter().min().unwrap_or(0);
        let pixels = |value: &Value| match value {
            Value::Percent(percent) => {
                Evaluator::within(percent / 100.0 * f64::from(shorter), 0..=MAX_PIXELS, expr.span)
            }
            Value::Number(scalar) => {
                Evaluator::within(Evaluator::known(scalar, expr.span)?, 0..=MAX_PIXELS, expr.span)
            }
            other => Err(mismatch("a number", other, expr.span)),
        };
        match *values.iter().map(pixels).collect::<Result<Vec<_>>>()? {
            [all] => Ok([[all; 2]; 2]),
            [vertical, horizontal] => Ok([[horizontal; 2], [vertical; 2]]),
            [top, right, bottom, left] => Ok([[left, right], [top, bottom]]),
            _ => fail(
                expr.span,
                "write one length, `[vertical, horizontal]` or `[top, right, bottom, left]`",
            ),
        }
    }

    /// Whether something that blinks shows now. It takes a period, or a condition.
    fn blink(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<Scalar> {
        let is_condition = expr.bool().is_ok()
            || !matches!(expr.kind, ExprKind::Quantity(..))
                && matches!(self.eval(expr, scope)?, Value::Bool(_));
        let (period, blinking) = match is_condition {
            true => (BLINK_MS, self.condition(expr, scope)?.holds()),
            false => (self.milliseconds(expr, scope)?, true.into()),
        };
        let half = (period / 2).max(1);
        let timer = Scalar::live(Op::Timer(Since::Screen, half), &self.fields).present();
        let lit = timer.modulo(f64::from(half) * 2.0).less(f64::from(half));
        Ok(blinking.lazily(lit, true))
    }
}

fn live_size<T>(key: &str, widget: &str, expr: &Expr) -> Result<T> {
    advise(
        expr.span,
        format!("the {key} of a `{widget}` cannot follow live values"),
        "boxes are fixed when the layout is compiled, but a `rect` or a `bar` can change inside one",
    )
}
