//! `log`: lines that arrive at the bottom and roll out at the top.

use pixplan_plan::Overflow;
use pixplan_plan::model::{self, Op};

use super::caption::Caption;
use super::{Backing, Kind, PLAIN, backing, text};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X, Y};
use crate::eval::mismatch;
use crate::fault::Result;
use crate::paint::Painter;
use crate::props::Props;
use crate::value::{Code, Estimate, Fields, Growth, Scalar, Text, Value};

pub const LOG: Kind = Kind {
    names: &["log"],
    props: &["value", "lines", "wrap", "align", "valign", "line_height"],
    shared: &[backing::PROPS],
    args: 1,
    build,
    ..PLAIN
};

struct Log {
    /// Shows one entry.
    entry: Caption,
    /// The list that holds the entries, unless the log must keep them itself.
    list: Option<String>,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let subject = props.subject("value", "text, or a list of text")?;
    let (entry, list) = match cx.eval(subject, &props.scope)? {
        Value::List(list) => match list.field() {
            Some((name, Value::Text(item))) => (item.clone(), Some(name)),
            _ => {
                return Err(mismatch(
                    "text, or data that is a list of text",
                    &list.item(&0.into()),
                    subject.span,
                ));
            }
        },
        value => (cx.format(&value, None, subject.span, &props.scope)?, None),
    };
    let mut entry = text::caption(cx, props, &entry, subject.span)?;
    entry.overflow = Some(Overflow::Roll);
    text::set(cx, props, element, &mut entry);
    element.widget = Some(Box::new(Log { entry, list }));
    Ok(())
}

/// Whether there is something to log: not all of the data in `text` is missing.
fn has_news(text: &Text, fields: &Fields) -> Scalar {
    let inputs =
        fields.inputs(&text.program().0).into_iter().filter(|name| fields.capacity(name).is_none());
    let present = inputs.map(|name| !Scalar::live(Op::Field(name), fields).is_missing());
    present.reduce(|any, next| any.or(next)).unwrap_or(true.into())
}

impl<'a> Widget<'a> for Log {
    fn need(&self, axis: usize, _: i32) -> Need {
        let line = self.entry.line_height;
        match self.entry.lines.filter(|_| axis == Y) {
            Some(lines) => Need::exactly(lines * line),
            None => Need { least: line, ..Need::greedy(line * [6, 2][axis]) },
        }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let (entry, cx) = (&self.entry.text, &mut *painter.cx);
        let list = self.list.clone().unwrap_or_else(|| {
            let count = (slot.size[Y] / self.entry.line_height).clamp(1, 1000) as u16;
            let news = has_news(entry, &cx.fields);
            let kind = model::Kind::Text { bytes: 0, keep_end: false };
            cx.record(kind, entry.program(), count, None, news.is_live().then(|| news.program()))
        });
        // An entry is kept for each line, so each is given room for a line or two and not the whole
        // box.
        let mut estimate = Estimate::like(
            String::new(),
            &String::from_iter(&entry.estimate.chars),
            0,
            Growth::Freely,
        );
        estimate.recased = entry.estimate.recased;
        let room = (slot.size[X] * 2 / i32::from(self.entry.face().advance('0')).max(1)) as usize;
        for field in &entry.estimate.fields {
            cx.fields.text_rules(field, |rules| rules.wanted_bytes = rules.wanted_bytes.max(room));
            cx.fonts.uses[self.entry.font.id].fields.insert((field.clone(), estimate.recased));
        }
        let code = Code { depth: 0, ..Code::live(Op::WriteLines(list), &cx.fields) };
        let mut lines = self.entry.clone();
        (lines.text, lines.sample, lines.width) = (Text::written(code, estimate), String::new(), 0);
        lines.lines = lines.lines.or(Some((slot.size[Y] / lines.line_height).max(1)));
        lines.paint(painter, &Slot { room: (slot.start[X], slot.end(X)), hint: None, ..*slot })
    }
}
