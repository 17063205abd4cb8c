//! `menu` and `list`: rows that scroll behind a cursor, which input events move.

mod cursor;
mod entries;

use pixplan_plan::model::Action;
use pixplan_plan::{Align, Operator, Overflow};
use pixplan_syntax::Expr;

use self::cursor::Cursor;
use self::entries::Entry;
use super::caption::Caption;
use super::{Backing, Children, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X, Y};
use crate::fault::{Fault, Result, advise};
use crate::fonts::Chosen;
use crate::paint::{Painter, rect_shape};
use crate::props::Props;
use crate::scope::Scope;
use crate::value::{List, Scalar, Text, Value};

pub const MENU: Kind = Kind {
    names: &["menu"],
    props: &["label", "value", "icon", "selected", "rows", "row_height", "highlight", "loop"],
    shared: &[backing::PROPS],
    args: 1,
    children: Children::Own,
    build,
    ..PLAIN
};

/// The same, but without a cursor unless something would come of moving it.
pub const LIST: Kind = Kind { names: &["list"], ..MENU };

struct Menu<'a> {
    source: Source<'a>,
    cursor: Cursor,
    font: Chosen,
    rows: Option<i32>,
    row_height: i32,
    /// Whether rows may be a little higher or lower than that.
    elastic: bool,
    /// The space at each end of a row and between its parts.
    inset: i32,
    colors: Colors,
}

enum Source<'a> {
    /// `item` statements. Each has nodes of its own, which move.
    Written(Vec<Entry>),
    /// A list. Each row on the screen reads whichever item is there now.
    Data { list: List, parts: Box<[Option<Expr>; 3]>, scope: Scope<'a>, actions: Vec<Action> },
}

struct Colors {
    text: Scalar,
    value: Scalar,
    highlight: Scalar,
    highlighted: Scalar,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let (node, scope, format) = (props.node, props.scope.clone(), cx.panel.paint_format());
    let font = cx.font(&scope.inherited.font, props.span("font"))?;
    let line = i32::from(font.font.line_height());
    let spacing = match cx.panel.cell {
        Some(_) => 0,
        None if cx.is_mono() => line / 5,
        None => line / 2,
    };
    let colors = Colors {
        text: scope.inherited.color_or("fg", format),
        value: scope.inherited.color_or("dim", format),
        highlight: props.color(cx, "highlight").unwrap_or(props.role(cx, "accent")),
        highlighted: props.role(cx, "bg"),
    };
    let mut cursor = Cursor::new(cx, props)?;
    let source = match node.args.first() {
        Some(list) => {
            let list = cx.list(list, &scope)?;
            cursor.count = list.length();
            let parts = Box::new(["icon", "label", "value"].map(|key| props.written(key).cloned()));
            // The parts are checked now, so that their errors come in the order of the file.
            entries::from_item(cx, &parts, &with_item(&scope, &list, 0.into()), node.span)?;
            let actions = entries::actions(cx, node, &with_item(&scope, &list, cursor.position()));
            Source::Data { list, parts, scope, actions }
        }
        None if node.children().is_empty() => {
            return advise(
                node.span,
                format!("this `{}` is empty", node.name.text),
                "give it a list, or a block of `item \"...\"` lines",
            );
        }
        None => {
            let entries = entries::written(cx, node.children(), &scope, &cursor);
            cursor.count =
                entries.last().map_or(0.into(), |last| (&last.position + &last.shown).shared());
            Source::Written(entries)
        }
    };
    let acts = match &source {
        Source::Written(entries) => {
            entries.iter().any(|entry| !entry.actions.is_empty() || entry.edit.is_some())
        }
        Source::Data { actions, .. } => !actions.is_empty(),
    };
    cursor.shows = node.name.text == "menu" || acts || props.has("selected");
    element.widget = Some(Box::new(Menu {
        source,
        cursor,
        font,
        rows: props.whole(cx, "rows", 1..=1000),
        row_height: props.whole(cx, "row_height", 1..=1024).unwrap_or(line + spacing),
        elastic: spacing > 0 && !props.has("row_height"),
        inset: spacing * 3 / 4 + i32::from(spacing > 0),
        colors,
    }));
    Ok(())
}

/// The surroundings in which `item` and `index` stand for one item of `list`.
fn with_item<'a>(scope: &Scope<'a>, list: &List, index: Scalar) -> Scope<'a> {
    scope.with([("item".into(), list.item(&index)), ("index".into(), Value::Number(index))])
}

impl<'a> Menu<'a> {
    fn capacity(&self) -> i32 {
        match &self.source {
            Source::Written(entries) => entries.len() as i32,
            Source::Data { list, .. } => list.capacity() as i32,
        }
    }

    /// The height near the usual one at which the rows of a long menu fill `room`.
    fn fitted_row_height(&self, room: i32) -> i32 {
        if !self.elastic || self.capacity() * self.row_height <= room || room < self.row_height {
            return self.row_height;
        }
        let tightest = room / (i32::from(self.font.font.line_height()) + 1);
        room / ((room + self.row_height / 2) / self.row_height).min(tightest).max(1)
    }

    fn paint_row(
        &self,
        painter: &mut Painter<'_, 'a>,
        entry: &Entry,
        row: &Slot,
        selected: &Scalar,
        icons: bool,
    ) -> Result<()> {
        let cells = painter.cx.panel.cell.is_some();
        let color = |plain: &Scalar| {
            if cells { plain.clone() } else { selected.select(&self.colors.highlighted, plain) }
        };
        let part = |painter: &mut Painter<'_, 'a>, text: &Text, plain: &Scalar| {
            let mut caption =
                Caption::new(painter.cx, text, self.font.clone(), color(plain), entry.span)?;
            caption.valign = Align::Center;
            caption.lines = Some(1);
            Ok::<_, Fault>(caption)
        };
        let (mut left, mut right) = (row.start[X] + self.inset, row.end(X) - self.inset);
        let cell = |left: i32, right: i32| {
            Slot::new([left, row.start[Y]], [(right - left).max(0), row.size[Y]])
        };
        if icons {
            let width = i32::from(self.font.font.line_height());
            if let Some(icon) = &entry.icon {
                let mut caption = part(painter, icon, &self.colors.text)?;
                caption.overflow = Some(Overflow::Clip);
                caption.paint(painter, &cell(left, left + width.max(caption.width)))?;
            }
            left += width + self.inset;
        }
        let label = part(painter, &entry.label, &self.colors.text)?;
        if let Some(value) = &entry.value {
            let mut caption = part(painter, value, &self.colors.value)?;
            caption.align = Some(Align::End);
            let free = right
                - left
                - if label.keeps_left() { label.width + self.inset } else { (right - left) / 2 };
            let width = if label.keeps_left() {
                free.max(caption.need(X, 0).least)
            } else {
                caption.width.min(free)
            };
            caption.paint(painter, &cell(right - width, right))?;
            right -= width + self.inset;
        }
        label.paint(painter, &cell(left, right))
    }

    /// Paints the bar that shows which part of a long menu is on the screen.
    fn paint_scrollbar(&self, painter: &mut Painter, track: &Slot, top: &Scalar, rows: i32) {
        let (count, height) = (&self.cursor.count, track.size[Y]);
        let thumb = (Scalar::from(height * rows) / count).max(3).unary(Operator::Round).shared();
        let y = top * (Scalar::from(height) - &thumb) / (count - rows) + track.start[Y];
        painter.scoped(|painter| {
            painter.require(&Scalar::from(rows).less(count));
            painter.clip(track);
            let shape = rect_shape([track.size[X].into(), thumb], track.size[X] / 2, 0);
            painter.draw_at([track.start[X].into(), y], &self.colors.value, shape);
        });
    }
}

impl<'a> Widget<'a> for Menu<'a> {
    fn need(&self, axis: usize, _: i32) -> Need {
        match self.rows {
            _ if axis == X => Need::greedy(self.row_height * 5),
            Some(rows) => Need::exactly(rows * self.row_height),
            None => Need {
                least: self.row_height,
                ..Need::greedy(self.capacity().min(3) * self.row_height)
            },
        }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        let cells = painter.cx.panel.cell.is_some();
        let height = self.fitted_row_height(slot.size[Y]);
        // Without room for a highlight, the one row that shows is the selected one.
        let fitting = if cells && self.cursor.shows { 1 } else { slot.size[Y] / height };
        let rows = fitting.min(self.capacity()).max(1);
        let scrolls = rows < self.capacity();
        let top = if scrolls { self.cursor.top(rows) } else { 0.into() };
        let mut row = Slot::new(slot.start, [slot.size[X], height]);
        if scrolls && !cells {
            let width = (self.inset / 2).max(1);
            row.size[X] -= width + width.min(2);
            let track = Slot::new([slot.end(X) - width, slot.start[Y]], [width, rows * height]);
            self.paint_scrollbar(painter, &track, &top, rows);
        }
        painter.clip(&Slot::new(slot.start, [row.size[X], (rows * height).min(slot.size[Y])]));
        let position = self.cursor.position();
        if self.cursor.shows && !cells {
            let radius = if painter.cx.is_mono() { 0 } else { height / 5 };
            let y = (&position - &top) * height + slot.start[Y];
            painter.scoped(|painter| {
                painter.require(&Scalar::from(0).less(&self.cursor.count));
                painter.draw_at(
                    [slot.start[X].into(), y],
                    &self.colors.highlight,
                    rect_shape(row.size.map(Scalar::from), radius, 0),
                );
            });
        }
        let selected = |index: &Scalar| Scalar::from(self.cursor.shows).and(position.equals(index));
        let shown = painter.shown();
        match &self.source {
            Source::Written(entries) => {
                let icons = entries.iter().any(|entry| entry.icon.is_some());
                for entry in entries {
                    painter.scoped(|painter| {
                        painter.require(&entry.shown);
                        painter.move_by(Y, &((&entry.position - &top) * height));
                        self.paint_row(painter, entry, &row, &selected(&entry.position), icons)
                    })?;
                }
                self.cursor.add_item_rules(painter.cx, entries, &shown);
            }
            Source::Data { list, parts, scope, actions } => {
                for offset in 0..rows {
                    let index = &top + offset;
                    let entry = entries::from_item(
                        painter.cx,
                        parts,
                        &with_item(scope, list, index.clone()),
                        painter.span,
                    )?;
                    painter.scoped(|painter| {
                        painter.require(&index.less(&self.cursor.count));
                        painter.move_by(Y, &(offset * height).into());
                        self.paint_row(
                            painter,
                            &entry,
                            &row,
                            &selected(&index),
                            entry.icon.is_some(),
                        )
                    })?;
                }
                self.cursor.add_select_rule(painter.cx, actions, &shown);
            }
        }
        self.cursor.add_moving_rules(painter.cx, scrolls.then_some(rows), &shown);
        Ok(())
    }
}
