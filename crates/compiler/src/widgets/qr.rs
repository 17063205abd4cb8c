//! `qr`: a picture if its text is known, and a shape that the runtime encodes if not.

use pixplan_assets::qr_code;
use pixplan_plan::model::{Op, Shape};
use pixplan_syntax::{Diagnostic, Span};

use super::meter::Placeholder;
use super::{Kind, PLAIN, square};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X};
use crate::eval::FIGURE_SPACE;
use crate::fault::{Result, asset};
use crate::paint::{Painter, length};
use crate::props::Props;
use crate::theme::{BLACK, WHITE};
use crate::value::{Growth, Scalar, Text};

pub const QR: Kind = Kind {
    names: &["qr", "qrcode"],
    props: &["value", "size", "version"],
    args: 1,
    build,
    ..PLAIN
};

/// The bytes that versions 1 to 10 hold at the lowest level of error correction.
const CAPACITIES: [usize; 10] = [17, 32, 53, 78, 106, 134, 154, 192, 230, 271];

/// What to make room for in live text whose length is not declared.
const USUAL_BYTES: usize = 64;

/// The side of version 1, what each further version adds, and the least margin around it, in
/// modules.
const SMALLEST: i32 = 21;
const STEP: i32 = 4;
const MARGINS: i32 = 2;

struct Qr {
    text: Text,
    version: Option<i32>,
    need: Need,
    light: Scalar,
    dark: Scalar,
    placeholder: Placeholder,
    span: Span,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    square(cx, props, element);
    let version = props.whole(cx, "version", 1..=40);
    let subject = props.subject("value", "the text to encode")?;
    let text = cx.shown(subject, &props.scope)?.replace(FIGURE_SPACE, ' ');
    let ink = &props.scope.inherited;
    let [light, dark] = [WHITE, BLACK].map(|color| ink.fade(&f64::from(color).into()));
    // A code for half an address would scan, and mislead.
    let inputs = cx
        .fields
        .inputs(&text.program().0)
        .into_iter()
        .filter(|name| cx.fields.capacity(name).is_none());
    let absent = inputs.map(|name| Scalar::live(Op::Field(name), &cx.fields).is_missing());
    let plain = text.program().0.iter().all(|op| !matches!(op, Op::Apply(_) | Op::SkipUnless(_)));
    let missing = absent.filter(|_| plain).fold(text.is_missing(), |any, next| any.or(next));
    let placeholder = Placeholder::new(cx, props, missing)?;
    let need = Need {
        least: SMALLEST + MARGINS,
        ..Need::greedy((cx.base_size() * 4).max(SMALLEST + MARGINS))
    };
    element.widget =
        Some(Box::new(Qr { text, version, need, light, dark, placeholder, span: subject.span }));
    Ok(())
}

impl Qr {
    /// The largest version that live text may need and that fits in a square of this side.
    fn max_version(&self, painter: &mut Painter, side: i32) -> i32 {
        let fitting = (side - MARGINS - SMALLEST).div_euclid(STEP) + 1;
        if fitting < 1 {
            let warning = Diagnostic::warning(painter.span, "this QR code does not fit its box");
            painter.warn(
                warning.help(format!("the smallest is {} pixels square", SMALLEST + MARGINS)),
            );
        }
        let estimate = &self.text.estimate;
        let bytes = estimate.longest().len()
            + if estimate.growth == Growth::Freely {
                USUAL_BYTES * estimate.fields.len()
            } else {
                8
            };
        let needed = CAPACITIES
            .iter()
            .position(|capacity| *capacity >= bytes)
            .map_or(40, |index| index as i32 + 1);
        self.version.unwrap_or(needed).min(fitting).max(1)
    }
}

impl<'a> Widget<'a> for Qr {
    fn need(&self, _: usize, _: i32) -> Need {
        self.need
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let square = slot.square();
        let side = length(square.size[X]);
        self.placeholder.paint(painter, slot)?;
        painter.require(&!self.placeholder.missing.clone());
        let shape = match self.text.constant() {
            Some(text) => {
                let make = |cx: &Context| {
                    qr_code(text, side, side, cx.panel.paint_format()).map_err(asset(self.span))
                };
                Shape::Picture(painter.cx.picture(format!("qr {side} {text}"), self.span, make)?)
            }
            None => {
                let version = self.max_version(painter, square.size[X]);
                for field in &self.text.estimate.fields {
                    // Text that is cut short would scan as something else, so a field outlasts the
                    // code.
                    let room =
                        CAPACITIES.get(version as usize - 1).map_or(3000, |capacity| capacity + 1);
                    painter.cx.fields.text_rules(field, |rules| {
                        rules.wanted_bytes = rules.wanted_bytes.max(room)
                    });
                }
                Shape::Qr { size: side, max_version: version as u8, text: self.text.program() }
            }
        };
        painter.rect(&square, &self.dark, 0, 0);
        painter.draw(square.start, &self.light, shape);
        Ok(())
    }
}
