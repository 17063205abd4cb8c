//! Walks the arranged tree, and collects the nodes that its widgets lower to.

use pixplan_plan::Rect;
use pixplan_plan::model::{Node, Shape};
use pixplan_syntax::{Diagnostic, Span};

use crate::context::Context;
use crate::element::{Element, Offset, Slot, X, Y};
use crate::fault::Result;
use crate::finish::node_programs;
use crate::theme::CLEAR;
use crate::value::{Scalar, weight};

/// More conditions are merged into one, so that deep nesting does not multiply them.
const MAX_CONDITIONS: usize = 4;

/// The most that a plan holds.
const MAX_NODES: usize = 65_000;

pub struct Painter<'p, 'a> {
    pub cx: &'p mut Context<'a>,
    nodes: Vec<Node>,
    layer: Layer,
    /// The statement that is being painted.
    pub span: Span,
}

/// What the elements around a widget do to it.
#[derive(Clone)]
struct Layer {
    clip: Rect,
    offset: [Scalar; 2],
    visible: Vec<Scalar>,
    /// Whether something around it was already found not to fit.
    warned: bool,
}

impl<'p, 'a> Painter<'p, 'a> {
    /// The nodes of an arranged screen, from back to front.
    pub fn screen(cx: &'p mut Context<'a>, root: &Element<'a>) -> Vec<Node> {
        let offset = [0.into(), 0.into()];
        let layer = Layer { clip: root.slot.rect(), offset, visible: vec![], warned: false };
        let mut painter = Self { cx, nodes: vec![], layer, span: root.node.span };
        painter.element(root);
        painter.cx.reporter.use_site = None;
        painter.nodes
    }

    fn element(&mut self, element: &Element<'a>) {
        if self.cx.reporter.exhausted {
            return;
        }
        let outer = self.layer.clone();
        (self.span, self.cx.reporter.use_site) = (element.node.span, element.use_site);
        for axis in [X, Y] {
            if let Some(Offset::Live(offset)) = &element.bounds.offset[axis] {
                self.move_by(axis, offset);
            }
        }
        element.visible.iter().for_each(|condition| self.require(condition));
        self.check_fit(element);
        if let Some(backing) = &element.backing {
            backing.paint(self, &element.slot);
        }
        if let Some(widget) = &element.widget {
            let painted = self.scoped(|painter| widget.paint(painter, &element.content()));
            self.cx.reporter.ok(painted);
        }
        for axis in [X, Y].into_iter().filter(|axis| element.confines(*axis)) {
            self.clip_axis(axis, &element.slot);
        }
        element.children.iter().for_each(|child| self.element(child));
        self.layer = outer;
    }

    /// Warns if a part of `element` that it needs can never be seen.
    fn check_fit(&mut self, element: &Element<'a>) {
        if self.layer.warned || element.widget.is_none() && element.backing.is_none() {
            return;
        }
        let (mut slot, name) = (element.slot, &element.node.name.text);
        let screen = Slot::new([0, 0], self.cx.extent());
        for axis in [X, Y] {
            if self.layer.offset[axis].is_live() {
                (slot.start[axis], slot.size[axis]) = (edges(self.layer.clip)[axis].0, 1);
            } else if element.bounds.size[axis].is_none() {
                slot.size[axis] = slot.size[axis].min(element.need[axis].least).max(1);
            }
        }
        let (area, [width, height]) = (slot.rect(), element.slot.size);
        let within = |outer: Rect| area.is_empty() || area.intersection(outer) == area;
        let is_text = element.widget.as_ref().is_some_and(|widget| widget.baseline().is_some());
        let fault = match () {
            () if within(self.layer.clip) => return,
            () if area.intersection(screen.rect()).is_empty() => "is off the screen",
            () if within(screen.rect()) => "does not fit in its container",
            () if is_text => "does not fit: it runs off the screen",
            () => "is partly off the screen",
        };
        let ([x, y], [across, down]) = (element.slot.start, screen.size);
        let place = format!("{width}x{height} at x={x} y={y}, on a screen of {across}x{down}");
        self.warn(
            Diagnostic::warning(self.span, format!("this `{name}` {fault}"))
                .label(self.span, place),
        );
    }

    /// Reports that something does not fit, unless that follows from an earlier warning.
    pub fn warn(&mut self, warning: Diagnostic) {
        if !std::mem::replace(&mut self.layer.warned, true) {
            self.cx.reporter.report(warning);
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
            self.layer.visible = vec![self.shown()];
        }
        if !condition.is_true() {
            self.layer.visible.push(condition.clone());
        }
    }

    /// Whether what is painted now shows.
    pub fn shown(&self) -> Scalar {
        self.layer.visible.iter().fold(true.into(), |all: Scalar, condition| all.and(condition))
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

    fn clip_axis(&mut self, axis: usize, slot: &Slot) {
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
        if self.cx.reporter.ok(spent).is_some() {
            self.nodes.push(node);
        }
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        if self.nodes.len() == MAX_NODES {
            return Err(self
                .cx
                .reporter
                .give_up(self.span, format!("has over {MAX_NODES} shapes on a screen")));
        }
        self.cx.spend(work, self.span)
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

fn edges(rect: Rect) -> [(i32, i32); 2] {
    [(rect.left.into(), rect.right.into()), (rect.top.into(), rect.bottom.into())]
}
