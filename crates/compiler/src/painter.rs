//! What a widget paints with. It has no evaluator, so it adds no rules and no state.

use std::collections::HashMap;

use pixplan_plan::Rect;
use pixplan_plan::model::panel::Panel;
use pixplan_plan::model::{Node, Shape};
use pixplan_syntax::{Diagnostic, Span};

use crate::fault::Result;
use crate::fonts::Fonts;
use crate::geometry::{Slot, X, Y};
use crate::pictures::Pictures;
use crate::programs::node_programs;
use crate::reporter::Reporter;
use crate::theme::CLEAR;
use crate::value::{Scalar, weight};

/// More conditions are merged into one, so that deep nesting does not multiply them.
const MAX_CONDITIONS: usize = 4;

/// The most that a plan holds.
const MAX_NODES: usize = 65_000;

/// What the nodes of all screens need of the plan, apart from glyphs.
#[derive(Default)]
pub struct Resources {
    pub pictures: Pictures,
    /// What the boxes that show each text field can use of it.
    pub text_room: HashMap<String, TextRoom>,
}

#[derive(Default)]
pub struct TextRoom {
    pub bytes: usize,
    /// Whether a box shows the end of a text that is too long.
    pub keep_end: bool,
}

/// Collects the nodes of one screen.
pub struct Painter<'p, 'a> {
    pub reporter: &'p mut Reporter<'a>,
    pub panel: &'a Panel,
    /// What a missing value looks like.
    pub placeholder: &'p str,
    pub fonts: &'p mut Fonts<'a>,
    pub resources: &'p mut Resources,
    /// The statement that is being painted.
    pub span: Span,
    pub layer: Layer,
    pub nodes: Vec<Node>,
}

/// What the elements around a widget do to it.
#[derive(Clone)]
pub struct Layer {
    pub clip: Rect,
    pub offset: [Scalar; 2],
    visible: Vec<Scalar>,
    /// Whether something around it was already found not to fit.
    pub warned: bool,
}

impl Layer {
    pub fn new(clip: Rect) -> Self {
        Self { clip, offset: [0.into(), 0.into()], visible: vec![], warned: false }
    }
}

impl Painter<'_, '_> {
    pub fn is_mono(&self) -> bool {
        self.panel.paint_format().is_mono()
    }

    /// Asks that the text field called `name` hold this much.
    pub fn make_room(&mut self, name: &str, bytes: usize, keep_end: bool) {
        let room = self.resources.text_room.entry(name.into()).or_default();
        (room.bytes, room.keep_end) = (room.bytes.max(bytes), room.keep_end || keep_end);
    }

    /// Reports that something does not fit, unless that follows from an earlier warning.
    pub fn warn(&mut self, warning: Diagnostic) {
        if !std::mem::replace(&mut self.layer.warned, true) {
            self.reporter.report(warning);
        }
    }

    /// Runs `paint`, and then undoes its clips, moves and conditions.
    pub fn scoped<T>(&mut self, paint: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.layer.clone();
        let result = paint(self);
        self.layer = outer;
        result
    }

    /// What follows shows only while `condition` is true.
    pub fn require(&mut self, condition: &Scalar) {
        if self.layer.visible.len() == MAX_CONDITIONS {
            let all =
                self.layer.visible.iter().fold(true.into(), |all: Scalar, next| all.and(next));
            self.layer.visible = vec![all];
        }
        if !condition.is_true() {
            self.layer.visible.push(condition.clone());
        }
    }

    /// What follows is moved.
    pub fn move_by(&mut self, axis: usize, distance: &Scalar) {
        self.layer.offset[axis] = &self.layer.offset[axis] + distance;
    }

    /// What follows stays inside `slot`.
    pub fn clip(&mut self, slot: &Slot) {
        self.clip_axis(X, slot);
        self.clip_axis(Y, slot);
    }

    pub fn clip_axis(&mut self, axis: usize, slot: &Slot) {
        // A clip cannot move, so one that would have to is left out.
        let Some(moved) = self.layer.offset[axis].constant() else { return };
        let mut spans = edges(self.layer.clip);
        spans[axis] = (slot.start[axis] + moved as i32, slot.end(axis) + moved as i32);
        let [(left, right), (top, bottom)] = spans;
        self.layer.clip = self.layer.clip.intersection(Rect::from_edges(left, top, right, bottom));
    }

    /// Adds a node at a fixed place.
    pub fn draw(&mut self, [x, y]: [i32; 2], color: &Scalar, shape: Shape) {
        self.draw_at([x.into(), y.into()], color, shape);
    }

    /// Adds a node. Its clip is narrowed to its shape at the end.
    pub fn draw_at(&mut self, position: [Scalar; 2], color: &Scalar, shape: Shape) {
        let Layer { clip, visible, .. } = &self.layer;
        let clear = color.constant().is_some_and(|color| color >= f64::from(CLEAR));
        if clear || clip.is_empty() || visible.iter().any(Scalar::is_false) {
            return;
        }
        let [x, y] = self.moved(position).map(|coordinate| coordinate.param());
        let visible = visible.iter().map(Scalar::program).collect();
        let node = Node { clip: *clip, visible, x, y, color: color.param(), shape };
        let work = node_programs(&node).iter().map(|program| weight(&program.0)).sum::<usize>();
        let spent = self.spend(work / 2);
        if self.reporter.ok(spent).is_some() {
            self.nodes.push(node);
        }
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        if self.nodes.len() == MAX_NODES {
            return Err(self
                .reporter
                .give_up(self.span, format!("has over {MAX_NODES} shapes on a screen")));
        }
        self.reporter.spend(work, self.span)
    }

    /// Where a point ends up on the screen.
    pub fn moved(&self, [x, y]: [Scalar; 2]) -> [Scalar; 2] {
        [&self.layer.offset[X] + x, &self.layer.offset[Y] + y]
    }

    /// Adds a rectangle that fills `slot`, or its outline.
    pub fn rect(&mut self, slot: &Slot, color: &Scalar, radius: i32, border: i32) {
        let shape = rect_shape(slot.size.map(Scalar::from), radius, border);
        self.draw(slot.start, color, shape);
    }
}

pub fn rect_shape([width, height]: [Scalar; 2], radius: i32, border: i32) -> Shape {
    Shape::Rect {
        width: width.param(),
        height: height.param(),
        radius: length(radius),
        border: length(border),
    }
}

/// A length as a node holds it.
pub fn length(pixels: i32) -> u16 {
    pixels.clamp(0, i16::MAX.into()) as u16
}

/// Where `rect` starts and ends, on each axis.
pub fn edges(rect: Rect) -> [(i32, i32); 2] {
    [(rect.left.into(), rect.right.into()), (rect.top.into(), rect.bottom.into())]
}
