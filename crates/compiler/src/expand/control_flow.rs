//! `if` and `for`.

use pixplan_plan::Align;
use pixplan_plan::model::Op;
use pixplan_syntax::Node;

use crate::context::Context;
use crate::element::{Element, Flow, Length, Pattern, X, Y};
use crate::eval::mismatch;
use crate::fault::Result;
use crate::props::check_plain;
use crate::scope::Scope;
use crate::value::{Scalar, Value};

impl<'a> Context<'a> {
    /// The arms of an `if` that can show, each with when it does. A missing condition counts as
    /// false.
    pub fn arms(&mut self, node: &'a Node, scope: &Scope<'a>) -> Vec<(Scalar, &'a [Node])> {
        let mut arms = Vec::new();
        let mut none_yet = Scalar::from(true);
        for (condition, body) in node.arms() {
            let condition = match condition {
                // The arm of a broken condition is still checked, for more errors in one run.
                Some(condition) => self
                    .attempt(|cx| cx.condition(condition, scope))
                    .unwrap_or_else(|| self.undecided()),
                None => true.into(),
            };
            let shown = none_yet.and(&condition);
            if !shown.is_false() {
                arms.push((shown, body));
            }
            none_yet = none_yet.and(!condition.holds()).shared();
            if none_yet.is_false() {
                break;
            }
        }
        arms
    }

    fn undecided(&self) -> Scalar {
        Scalar::live(Op::Screen, &self.fields)
    }

    /// Calls `turn` for each item that a `for` can have, with whether the list has it.
    pub fn turns(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
        mut turn: impl FnMut(&mut Self, Scalar, &Scope<'a>),
    ) -> Result<()> {
        check_plain(self, node);
        let head = node.for_loop()?;
        node.check_props(&["limit"], self.reporter.diagnostics);
        let list = match self.eval(head.list, scope)? {
            Value::List(list) => list,
            other => {
                return Err(mismatch("a list, or a range such as `1..5`", &other, head.list.span));
            }
        };
        let limit =
            node.prop("limit").map(|limit| self.whole(limit, 0..=i32::MAX, scope)).transpose()?;
        let length = list.length();
        for index in
            (0..list.capacity() as i32).take(limit.map_or(usize::MAX, |limit| limit as usize))
        {
            self.enter(node, &Scope { depth: 0, ..scope.clone() })?;
            let position =
                head.index.iter().map(|name| (name.text.clone(), Value::Number(index.into())));
            let item = (head.item.text.clone(), list.item(&index.into()));
            let shown = Scalar::from(index).less(&length);
            let inner =
                Scope { shown: scope.shown.and(&shown), ..scope.with(position.chain([item])) };
            turn(self, shown, &inner);
        }
        Ok(())
    }

    pub(super) fn repeat(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) -> Result<()> {
        self.turns(node, scope, |cx, shown, scope| {
            out.extend(guarded(cx.block(node.children(), scope, flow), &shown));
        })
    }

    pub(super) fn branches(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) -> Result<()> {
        let mut branches = Vec::new();
        for (shown, body) in self.arms(node, scope) {
            let scope = Scope { shown: scope.shown.and(&shown), ..scope.clone() };
            branches.push(guarded(self.block(body, &scope, flow), &shown));
        }
        self.share_a_box(node, branches, flow, out);
        Ok(())
    }

    /// Adds the elements of an `if`, with those in the flow on top of each other in one box.
    fn share_a_box(
        &self,
        node: &'a Node,
        branches: Vec<Vec<Element<'a>>>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) {
        if branches
            .iter()
            .filter(|branch| branch.iter().any(|element| !element.is_placed()))
            .count()
            < 2
        {
            return out.extend(branches.into_iter().flatten());
        }
        let (mut groups, mut above) = (Vec::new(), Vec::new());
        for branch in branches {
            let mut flowing = Vec::new();
            for element in branch {
                match (element.is_placed(), flowing.is_empty()) {
                    (true, true) => out.push(element),
                    (true, false) => above.push(element),
                    (false, _) => flowing.push(element),
                }
            }
            groups.push(self.group(node, flowing, flow));
        }
        let mut shared = Element::new(node, self.reporter.use_site);
        shared.flow.transparent = true;
        shared.bounds.fills = [true; 2];
        lift(&mut shared, &mut groups);
        shared.children = groups;
        out.push(shared);
        out.extend(above);
    }

    /// One element in place of several, which lays them out as their container would have.
    pub(super) fn group(
        &self,
        node: &'a Node,
        mut children: Vec<Element<'a>>,
        flow: &Flow,
    ) -> Element<'a> {
        let mut group = Element::new(node, self.reporter.use_site);
        group.flow = Flow { transparent: true, spread: None, ..flow.clone() };
        match flow.pattern {
            Pattern::Line(axis) => group.flow.align[axis] = None,
            Pattern::Grid(_) => {
                group.flow.pattern = Pattern::Line(Y);
                group.flow.align[Y] = flow.align[Y].or(Some(Align::Center));
            }
            Pattern::Stack => {}
        }
        group.bounds.fills = [true; 2];
        if children.len() == 1 {
            lift(&mut group, &mut children);
        }
        group.children = children;
        group
    }
}

/// Moves to `group` what all of its layers say about their place in the container around it.
fn lift(group: &mut Element, layers: &mut [Element]) {
    let Some(first) =
        layers.first().filter(|first| !first.is_placed()).map(|first| first.bounds.clone())
    else {
        return;
    };
    group.bounds.grow = layers.iter().map(|layer| layer.bounds.grow).max().flatten();
    group.bounds.extra_columns =
        layers.iter().map(|layer| layer.bounds.extra_columns).max().unwrap_or(0);
    for axis in [X, Y] {
        let size = first.size[axis].filter(|size| matches!(size, Length::Percent(_)));
        if size.is_some() && layers.iter().all(|layer| layer.bounds.size[axis] == size) {
            group.bounds.size[axis] = size;
            layers
                .iter_mut()
                .for_each(|layer| layer.bounds.size[axis] = Some(Length::Percent(100.0)));
        }
    }
}

fn guarded<'a>(mut elements: Vec<Element<'a>>, shown: &Scalar) -> Vec<Element<'a>> {
    for element in elements.iter_mut().filter(|_| !shown.is_true()) {
        match element.visible.first_mut() {
            // Nested conditions would otherwise pile up on every element inside them.
            Some(first) if !first.is_timed() => *first = shown.and(&*first),
            _ => element.visible.insert(0, shown.clone()),
        }
    }
    elements
}
