//! What bars, gauges and charts share: a scale, and a mark for a missing value.

use std::collections::BTreeSet;

use pixplan_assets::TextBox;
use pixplan_plan::model::{Op, Shape};

use crate::context::Context;
use crate::element::{Slot, X, Y};
use crate::fault::{Result, asset};
use crate::finish::ink_of;
use crate::fonts::Chosen;
use crate::paint::Painter;
use crate::props::Props;
use crate::value::Scalar;

/// The range that the declaration of some data gives, if `value` is just that data.
pub fn declared_range(value: &Scalar) -> Option<(f64, f64)> {
    let Some(Op::Field(name) | Op::Item(name)) = value.code.ops.last() else { return None };
    let is_data = !name.starts_with('$') || name.starts_with("$history");
    value.bounds().filter(|(low, high)| is_data && low < high)
}

/// How far along its scale the value of a bar or a gauge is.
pub struct Level {
    value: Scalar,
    low: Scalar,
    high: Scalar,
}

impl Level {
    pub fn read<'a>(cx: &mut Context<'a>, props: &Props<'a>) -> Result<Self> {
        let (low, high) = props.scale(cx);
        let value = cx.number(props.subject("value", "a value")?, &props.scope)?;
        let usual = declared_range(&value).unwrap_or((0.0, 100.0));
        Ok(Self { value, low: low.unwrap_or(usual.0.into()), high: high.unwrap_or(usual.1.into()) })
    }

    /// The part of `whole` that the value fills.
    pub fn of(&self, whole: i32) -> Scalar {
        ((&self.value - &self.low) * whole / (&self.high - &self.low)).clamp(0, whole)
    }

    pub fn is_missing(&self) -> Scalar {
        match self.low.is_live() || self.high.is_live() {
            true => self.of(1).is_missing(),
            false => self.value.is_missing(),
        }
    }
}

/// What a widget that is not text shows in place of a missing value.
pub struct Placeholder {
    font: Chosen,
    color: Scalar,
    pub missing: Scalar,
    /// The colour that clears the space around it, where something may be under it.
    pub plate: Option<Scalar>,
}

impl Placeholder {
    pub fn new<'a>(cx: &mut Context<'a>, props: &Props<'a>, missing: Scalar) -> Result<Self> {
        let font = cx.font(&props.scope.inherited.font, props.node.span)?;
        Ok(Self {
            font,
            color: props.scope.inherited.color_or("dim", cx.panel.paint_format()),
            missing,
            plate: None,
        })
    }

    /// Paints it in the middle of `area`, or a dash if it does not fit.
    pub fn paint(&self, painter: &mut Painter, area: &Slot) -> Result<()> {
        if self.missing.is_false() || painter.cx.placeholder.is_empty() {
            return Ok(());
        }
        let font = &self.font.font;
        font.check(&painter.cx.placeholder).map_err(asset(painter.span))?;
        let lines = font.layout(&painter.cx.placeholder, &TextBox::default()).lines;
        let chars: BTreeSet<char> = lines.iter().flat_map(|line| line.text.chars()).collect();
        let ink =
            ink_of(&font.subset(&chars, &BTreeSet::new()).map_err(asset(painter.span))?, &lines);
        let size = [ink.width() as i32, ink.height() as i32];
        painter.scoped(|painter| {
            painter.require(&self.missing);
            if size[X] > area.size[X] || size[Y] > area.size[Y] {
                let dash = area.centered([(area.size[X] * 2 / 3).clamp(1, size[X].max(1)), 1]);
                return painter.rect(&dash, &self.color, 0, 0);
            }
            if let Some(plate) = &self.plate {
                let margin = i32::from(font.line_height()) * 2 / 3;
                let cleared = [X, Y].map(|axis| (size[axis] + (margin & !1)).min(area.size[axis]));
                painter.rect(&area.centered(cleared), plate, 0, 0);
            }
            let [x, y] = area.centered(size).start;
            painter.cx.fonts.uses[self.font.id].fixed.extend(chars);
            let shape = Shape::Label { font: painter.cx.fonts.index(self.font.id), lines };
            painter.draw([x - i32::from(ink.left), y - i32::from(ink.top)], &self.color, shape);
        });
        Ok(())
    }
}
