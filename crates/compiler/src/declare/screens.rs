//! `screen`, and the ways from one screen to another.

use std::collections::HashMap;

use pixplan_plan::Input;
use pixplan_plan::model::{Action, Screen, Trigger};
use pixplan_syntax::{Diagnostic, Name, Node};

use super::{Outline, declared_name, twice};
use crate::arrange::arrange;
use crate::context::{Context, Precedence};
use crate::element::{Element, Flow, Pattern, X, Y};
use crate::limits::MAX_SCREENS;
use crate::paint::Painter;
use crate::scope::Scope;
use crate::theme::rgb;
use crate::value::Scalar;
use crate::widgets::SCREEN;

pub fn screens<'a>(cx: &mut Context<'a>, outline: &Outline<'a>) -> Vec<Screen> {
    if let Some(extra) = outline.screens.get(MAX_SCREENS) {
        cx.reporter.give_up(extra.span, format!("has over {MAX_SCREENS} screens"));
        return vec![];
    }
    name_screens(cx, &outline.screens);
    let mut screens = Vec::new();
    for (index, node) in outline.screens.iter().enumerate() {
        (cx.screen, cx.menus) = (Some(index as u16), 0);
        screens.push(screen(cx, node, cx.screen_names[index].clone()));
    }
    cx.screen = None;
    let scope = cx.root_scope();
    for handler in &outline.handlers {
        cx.attempt(|cx| cx.handler(handler, &scope));
    }
    screens
}

/// Records every screen first, so that any of them can lead to any other.
fn name_screens<'a>(cx: &mut Context<'a>, nodes: &[&'a Node]) {
    let (scope, mut seen) = (cx.root_scope(), HashMap::new());
    for (index, node) in nodes.iter().enumerate() {
        let given = node.args.first().and_then(|_| cx.reporter.ok(declared_name(node)));
        let name =
            given.unwrap_or_else(|| Name { text: format!("screen{}", index + 1), span: node.span });
        if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
            cx.reporter.report(twice(&name, earlier));
        }
        let cycles = node.prop("cycle").and_then(|cycle| cx.attempt(|cx| cx.switch(cycle, &scope)));
        if node.prop("when").is_none() && cycles != Some(false) {
            cx.cycle.push(index as u16);
        }
        cx.screen_names.push(name.text);
    }
    if let Some(first) =
        nodes.first().filter(|_| nodes.iter().all(|node| node.prop("when").is_some()))
    {
        let error = Diagnostic::error(first.span, "every screen has a condition");
        cx.reporter.report(
            error.help("leave `when=` off the one that should show when none of them holds"),
        );
    }
}

fn screen<'a>(cx: &mut Context<'a>, node: &'a Node, name: String) -> Screen {
    let (format, outer) = (cx.panel.paint_format(), cx.root_scope());
    let mut root = Element::new(node, None);
    cx.palette.start(None, format);
    let scope = cx.configure(&SCREEN, &mut root, &outer, &Flow::default());
    let role = |name| scope.inherited.theme.color(name, format).unwrap_or_default();
    let mut background = role("bg");
    if let Some(backing) = root.backing.as_mut().filter(|backing| backing.radius == 0) {
        let is_plain =
            |fill: &mut Scalar| fill.constant().is_some_and(|color| color < f64::from(1 << 24));
        let plain = backing.fill.take_if(is_plain).and_then(|fill| fill.constant());
        background = plain.map_or(background, |color| color as u32);
    }
    cx.palette.start(Some([role("fg"), background]), format);
    root.children = cx.block(node.children(), &scope, &root.flow);
    fill_with_only_child(&mut root);
    let when = node.prop("when").and_then(|when| cx.attempt(|cx| cx.condition(when, &scope)));
    navigation(cx, node, &scope);
    let mut nodes = Vec::new();
    // Boxes around a broken widget would be wrong, and so would the warnings about them.
    if !cx.reporter.diagnostics.has_errors() {
        arrange(&mut root, cx.extent());
        nodes = Painter::screen(cx, &root);
    }
    Screen { name, when: when.map(|when| when.program()), background: rgb(background), nodes }
}

/// Lets a container that is alone on a screen have all of it, if it has a use for the height.
fn fill_with_only_child(root: &mut Element) {
    let mut flowing = root.children.iter_mut().filter(|child| !child.is_placed());
    if let (Some(only), None) = (flowing.next(), flowing.next()) {
        let uses_height = match only.flow.pattern {
            Pattern::Line(X) => only.flow.align[Y].is_some() || only.flow.stretch,
            _ => only.widget.is_none(),
        };
        let told = root.flow.align[Y].is_some() || only.bounds.size[Y].is_some();
        if uses_height && !told && !only.children.is_empty() {
            only.bounds.grow = only.bounds.grow.or(Some(1));
        }
    }
}

/// Adds the screen's timer, and what input events do unless something else takes them.
fn navigation<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) {
    let show = |cx: &mut Context, trigger, index: Scalar| {
        if index.constant() != cx.screen.map(f64::from) {
            cx.add_rule(
                Precedence::Default,
                trigger,
                &true.into(),
                vec![Action::Show(index.program())],
            );
        }
    };
    match (node.prop("after"), node.prop("then"), node.prop("when")) {
        (Some(after), _, Some(_)) => {
            let error = Diagnostic::error(
                after.span,
                "a screen with `when=` shows for as long as its condition holds",
            );
            return cx.reporter.report(
                error.help(
                    "for one that appears and times out, write `on (condition) { show NAME }`",
                ),
            );
        }
        (None, Some(then), _) => {
            return cx
                .reporter
                .report(Diagnostic::error(then.span, "`then=` needs `after=`, as in `after=5s`"));
        }
        (None, None, Some(_)) => return,
        (None, None, None) => {}
        (Some(after), then, None) => {
            let period = cx.attempt(|cx| cx.milliseconds(after, scope));
            let next = then.map_or(Some(cx.neighbour(true)), |then| {
                cx.attempt(|cx| cx.screen_index(then, scope))
            });
            if let Some((period, next)) = period.zip(next) {
                show(cx, Trigger::Every(period), next);
            }
        }
    }
    if cx.screen.is_some_and(|index| cx.cycle.contains(&index)) {
        show(cx, Trigger::Input(Input::Next), cx.neighbour(true));
        show(cx, Trigger::Input(Input::Previous), cx.neighbour(false));
    }
    if let Some(&home) = cx.cycle.first() {
        show(cx, Trigger::Input(Input::Back), i32::from(home).into());
    }
}
