//! `chart`: a list of numbers, or the history of one.

use pixplan_plan::ChartStyle;
use pixplan_plan::model::{self, Field, Literal, Op, Shape};
use pixplan_syntax::Span;

use super::meter::{Placeholder, declared_range};
use super::{Backing, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X, Y};
use crate::eval::Evaluator;
use crate::eval::mismatch;
use crate::fault::{Result, advise};
use crate::limits::MAX_ITEMS;
use crate::paint::{Painter, length};
use crate::props::Props;
use crate::theme::{CLEAR, fade};
use crate::value::{Fields, List, Scalar, Value};

pub const CHART: Kind = Kind {
    names: &["chart"],
    props: &[
        "value",
        "history",
        "every",
        "kind",
        "min",
        "max",
        "range",
        "autoscale",
        "thickness",
        "gap",
        "stretch",
    ],
    shared: &[backing::PROPS, &["line", "area", "bars", "type"]],
    args: 1,
    prepare: |cx, props, _| {
        // `style=area` is a natural guess, and means `kind=area` unless a style has that name.
        let word = props.written("style").and_then(|style| style.word().ok());
        if word.is_some_and(|word| {
            !cx.styles.contains_key(word) && STYLES.iter().any(|(name, _)| *name == word)
        }) {
            props.rename("style", "kind");
        }
        props.rename("type", "kind");
    },
    build,
    ..PLAIN
};

const STYLES: &[(&str, ChartStyle)] = &[
    ("line", ChartStyle::Line),
    ("area", ChartStyle::Area),
    ("bars", ChartStyle::Bars),
    ("bar", ChartStyle::Bars),
];

const DEFAULT_HISTORY: i32 = 60;

/// How much of the line's colour the area under it has.
const AREA_OPACITY: f64 = 0.3;

struct Chart {
    series: String,
    capacity: i32,
    style: ChartStyle,
    thickness: i32,
    gap: Option<i32>,
    stretch: bool,
    scale: (Scalar, Scalar),
    color: Scalar,
    unit: i32,
    placeholder: Placeholder,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let flagged = STYLES.iter().find(|(name, _)| props.flag(cx, name)).map(|(_, style)| *style);
    let style = props.choice(cx, "kind", STYLES).or(flagged).unwrap_or(ChartStyle::Line);
    let (low, high) = props.scale(cx);
    let (count, every) =
        (props.whole(cx, "history", 2..=MAX_ITEMS.into()), props.milliseconds(cx, "every"));
    let subject = props.subject("value", "a number or a list of numbers")?;
    let (list, latest) = match cx.eval(subject, &props.scope)? {
        Value::Number(number) => {
            (cx.history(&number, count.unwrap_or(DEFAULT_HISTORY) as u16, every), Some(number))
        }
        Value::List(_) if count.or(every.map(|_| 0)).is_some() => {
            return advise(
                subject.span,
                "a list has no history",
                "chart a single number, or leave out `history=` and `every=`",
            );
        }
        Value::List(list) => (list, None),
        other => return Err(mismatch("a number or a list of numbers", &other, subject.span)),
    };
    Evaluator::check_numbers(&list, subject.span)?;
    let series = series(cx, &list, subject.span)?;
    let item = latest.clone().or_else(|| list.field()?.1.scalar());
    let declared = item.as_ref().and_then(declared_range).filter(|_| !props.flag(cx, "autoscale"));
    let summary = |op: fn(String) -> Op| Scalar::live(op(series.clone()), &cx.fields);
    let (low, high) = (
        low.or(declared.map(|range| range.0.into())),
        high.or(declared.map(|range| range.1.into())),
    );
    let least =
        if style == ChartStyle::Bars { summary(Op::Least).min(0) } else { summary(Op::Least) };
    let scale = match (low, high) {
        (Some(low), Some(high)) => (low, high),
        (Some(low), None) => (low.clone(), summary(Op::Greatest).max(low + f64::EPSILON.sqrt())),
        (None, Some(high)) => (least.min(&high - f64::EPSILON.sqrt()), high),
        (None, None) => (least, summary(Op::Greatest)),
    };
    let empty = summary(Op::Greatest).is_missing();
    let plate = latest.is_some().then(|| empty.select(f64::from(CLEAR), props.role(cx, "bg")));
    let missing = latest.map_or(empty.clone(), |latest| latest.is_missing().or(empty));
    let mut placeholder = Placeholder::new(cx, props, missing)?;
    placeholder.plate = plate;
    let unit = cx.base_size();
    element.widget = Some(Box::new(Chart {
        capacity: list.capacity() as i32,
        style,
        thickness: props.whole(cx, "thickness", 1..=64).unwrap_or(if cx.is_mono() {
            1
        } else {
            (unit + 4) / 8
        }),
        gap: props.pixels(cx, "gap"),
        stretch: props.switch(cx, "stretch").unwrap_or(!series.starts_with("$history")),
        scale,
        color: props.scope.inherited.color_or("accent", cx.panel.paint_format()),
        unit,
        placeholder,
        series,
    }));
    Ok(())
}

/// The name of the field that holds `list`.
fn series(cx: &mut Context, list: &List, span: Span) -> Result<String> {
    if let Some((name, _)) = list.field() {
        return Ok(name);
    }
    cx.spend(list.capacity(), span)?;
    let items =
        (0..list.capacity() as i32).map(|index| list.item(&index.into()).scalar()?.constant());
    let Some(numbers) = items.collect::<Option<Vec<f64>>>().filter(|numbers| !numbers.is_empty())
    else {
        return advise(
            span,
            "a chart cannot take this list",
            "write plain numbers, or declare `data values: list 10 of number`",
        );
    };
    let ops: Vec<_> = numbers.iter().copied().map(Op::Number).collect();
    let name = format!("$list {:016x}", Fields::fingerprint(&ops));
    let field = Fields::plain(&name, model::Kind::Number, Some(numbers.len() as u16));
    cx.fields.add(Field { initial: numbers.into_iter().map(Literal::Number).collect(), ..field });
    Ok(name)
}

impl<'a> Widget<'a> for Chart {
    fn need(&self, axis: usize, _: i32) -> Need {
        Need::greedy(self.unit * [4, 2][axis])
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let shape = |style, thickness| {
            Shape::Chart(model::Chart {
                series: self.series.clone(),
                width: length(slot.size[X]),
                height: length(slot.size[Y]),
                style,
                thickness: length(thickness),
                stretch: self.stretch,
                low: self.scale.0.program(),
                high: self.scale.1.program(),
            })
        };
        let pitch = slot.size[X] / self.capacity;
        match self.style {
            ChartStyle::Bars => {
                let gap = self.gap.unwrap_or(if pitch < 3 { 0 } else { (pitch / 5).max(1) });
                painter.draw(slot.start, &self.color, shape(ChartStyle::Bars, gap));
            }
            ChartStyle::Area if painter.cx.is_mono() => {
                painter.draw(slot.start, &self.color, shape(ChartStyle::Area, 1))
            }
            style => {
                if style == ChartStyle::Area {
                    painter.draw(
                        slot.start,
                        &fade(&self.color, &AREA_OPACITY.into()),
                        shape(style, self.thickness),
                    );
                }
                painter.draw(slot.start, &self.color, shape(ChartStyle::Line, self.thickness));
            }
        }
        self.placeholder.paint(painter, slot)
    }
}
