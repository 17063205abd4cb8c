//! Calls of components.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use pixplan_plan::Align;
use pixplan_syntax::{Decl, Diagnostic, Expr, ExprKind, Node, Type, TypeKind};

use super::{BOUNDS, INK, OFFSETS};
use crate::context::{Component, Context};
use crate::element::{Element, Flow, Pattern, X, Y};
use crate::eval::mismatch;
use crate::fault::{Fault, Result, advise};
use crate::props::{Props, Vocabulary};
use crate::scope::{Call, Names, Scope};
use crate::value::{Scalar, Value};

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Number,
    Text,
    Bool,
    Time,
    Color,
    Icon,
    List,
    Record,
    Any,
}

const TYPES: &[(&str, Wanted)] = &[
    ("number", Wanted::Number),
    ("text", Wanted::Text),
    ("bool", Wanted::Bool),
    ("time", Wanted::Time),
    ("color", Wanted::Color),
    ("colour", Wanted::Color),
    ("icon", Wanted::Icon),
    ("list", Wanted::List),
    ("record", Wanted::Record),
    ("any", Wanted::Any),
];

fn wanted(ty: &Type) -> Result<Wanted> {
    Ok(match &ty.kind {
        TypeKind::List { .. } => Wanted::List,
        TypeKind::Block(_) => Wanted::Record,
        TypeKind::Value(Expr { kind: ExprKind::Range(..), .. }) => Wanted::Number,
        TypeKind::Value(name) => name.choice(TYPES)?,
    })
}

impl<'a> Context<'a> {
    pub(super) fn instantiate(
        &mut self,
        component: &Component<'a>,
        node: &'a Node,
        scope: &Scope<'a>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) -> Result<()> {
        component.used.set(true);
        check_recursion(node, scope)?;
        let mut frame = Element::new(node, self.reporter.use_site);
        let (inner, framed) = self.bind(component, &mut frame, scope)?;
        let outer_site = self.reporter.use_site;
        // A built-in component's source is of no use to the reader, so its caller stands for it.
        if self.reporter.sources.path(node.span.file).is_some() {
            self.reporter.use_site = Some(node.span);
        }
        let elements = self.block(component.body, &inner, flow);
        self.reporter.use_site = outer_site;
        match framed {
            true => out.push(self.frame(frame, elements, flow)),
            false => out.extend(elements),
        }
        Ok(())
    }

    /// The surroundings of a component's body, and whether the call says anything about its box.
    fn bind(
        &mut self,
        component: &Component<'a>,
        frame: &mut Element<'a>,
        scope: &Scope<'a>,
    ) -> Result<(Scope<'a>, bool)> {
        let node = frame.node;
        self.spend(component.params.len().pow(2) + component.body.len(), node.span)?;
        let params: Vec<&str> =
            component.params.iter().map(|param| param.name.text.as_str()).collect();
        let is_flag = |arg: &Expr| {
            arg.name().is_some_and(|name| params.contains(&name) && !self.knows(name, scope))
        };
        let args = node.args.iter().take(params.len()).take_while(|arg| !is_flag(arg)).count();
        let vocabulary = Vocabulary { groups: &[&params, OFFSETS, BOUNDS, INK], args };
        let mut props = Props::new(self, node, vocabulary, scope);
        props.apply_styles(self, vocabulary);
        if node.block.is_some() && !component.takes_children {
            let error = Diagnostic::error(
                node.name.span,
                format!("`{}` takes no `{{ }}` block", node.name.text),
            );
            self.reporter
                .report(error.label(component.span, "add `children` where the block should go"));
        }
        let call =
            Call { name: component.name, children: node.children(), caller: scope.locals.clone() };
        let block =
            Rc::new(Names { names: RefCell::new(HashMap::new()), parent: None, call: Some(call) });
        let mut inner = Scope { locals: Some(block.clone()), ..scope.clone() };
        for (position, param) in component.params.iter().enumerate() {
            let given = node.args[..args].get(position);
            let value = self.attempt(|cx| cx.parameter(param, given, &props, &inner));
            block
                .names
                .borrow_mut()
                .insert(param.name.text.clone(), value.unwrap_or(Value::Broken));
            props.remove(&param.name.text);
        }
        self.inherit(&mut props, false);
        self.bounds(&props, frame, false);
        inner.inherited = props.scope.inherited.clone();
        Ok((inner, OFFSETS.iter().chain(BOUNDS).any(|key| props.has(key))))
    }

    fn parameter(
        &mut self,
        param: &Decl,
        given: Option<&Expr>,
        props: &Props<'a>,
        inner: &Scope<'a>,
    ) -> Result<Value> {
        let (name, wanted) = (&param.name.text, wanted(&param.ty)?);
        let read = |cx: &mut Self, expr: &Expr, scope: &Scope<'a>| {
            cx.argument(expr, wanted, &param.ty, scope)
        };
        match (given, props.has(name), &param.default) {
            (Some(arg), true, _) => {
                let error = Diagnostic::error(props.span(name), format!("`{name}` is given twice"));
                Err(error.label(arg.span, "first given here").into())
            }
            (Some(arg), ..) => read(self, arg, &props.scope),
            (None, true, _) => props.expr(self, name, read).ok_or(Fault::Reported),
            (None, false, Some(default)) => read(self, default, inner),
            (None, false, None) => {
                let error = Diagnostic::error(
                    props.node.span,
                    format!("`{}` needs `{name}`", props.node.name.text),
                );
                Err(error.label(param.name.span, "declared here").into())
            }
        }
    }

    fn argument(
        &mut self,
        expr: &Expr,
        wanted: Wanted,
        ty: &Type,
        scope: &Scope<'a>,
    ) -> Result<Value> {
        let value = match wanted {
            Wanted::Bool => Value::Bool(self.condition(expr, scope)?),
            Wanted::Color => Value::Color(self.color(expr, scope)?),
            Wanted::Icon => Value::Text(self.icon_name(expr, scope)?),
            _ => self.eval(expr, scope)?,
        };
        let (fits, what) = match (wanted, &value) {
            (Wanted::Number, Value::Missing) => {
                return Ok(Value::Number(Scalar::missing()));
            }
            (Wanted::Number, _) => {
                (matches!(value, Value::Number(_) | Value::Percent(_)), "a number")
            }
            (Wanted::Text, _) => (value.text().is_some(), "text"),
            (Wanted::Time, _) => (matches!(value, Value::Time(..) | Value::Missing), "a time"),
            (Wanted::List, _) => (matches!(value, Value::List(_)), "a list"),
            (Wanted::Record, _) => (matches!(value, Value::Record(_)), "a record"),
            _ => (true, ""),
        };
        match mismatch(what, &value, expr.span) {
            Fault::New(error) if !fits => Err(error.label(ty.span, "declared here").into()),
            _ => Ok(value.shared()),
        }
    }

    /// The body of a component in the box that its call describes.
    fn frame(
        &self,
        frame: Element<'a>,
        mut elements: Vec<Element<'a>>,
        flow: &Flow,
    ) -> Element<'a> {
        if let [only] = elements.as_mut_slice() {
            for axis in [X, Y] {
                only.bounds.fills[axis] |= frame.bounds.size[axis].is_some()
                    || frame.bounds.grow.is_some() && flow.pattern == Pattern::Line(axis);
            }
        }
        let single = elements.len() == 1;
        let mut group = self.group(frame.node, elements, flow);
        if single {
            group.flow.align[Y] = group.flow.align[Y].or((flow.pattern == Pattern::Line(X))
                .then_some(Align::Center)
                .filter(|_| group.children[0].widget.is_some()));
            group.flow.pattern = Pattern::Stack;
            group.children[0].bounds.grow = None;
        }
        let (lifted, placed) =
            (std::mem::replace(&mut group.bounds, frame.bounds), group.is_placed());
        for axis in [X, Y] {
            group.bounds.size[axis] = group.bounds.size[axis].or(lifted.size[axis]);
            group.bounds.fills[axis] = !placed && group.bounds.place[axis].is_none();
        }
        group.bounds.grow = group.bounds.grow.or(lifted.grow);
        group.visible = frame.visible;
        group
    }

    /// The block that the caller of a component passed, with the caller's names.
    pub(super) fn passed_children(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) -> Result<()> {
        node.check_shape(0, &[], false, self.reporter.diagnostics);
        let Some(call) = scope.call() else {
            return advise(
                node.span,
                "`children` stands outside a component",
                "it marks where a component puts the block of its caller",
            );
        };
        let scope = Scope { locals: call.caller.clone(), ..scope.clone() };
        out.extend(self.block(call.children, &scope, flow));
        Ok(())
    }

    /// Checks the body of a component that nothing calls.
    pub fn check_unused(&mut self, component: &Component<'a>) {
        for param in component.params {
            self.reporter.ok(wanted(&param.ty));
        }
        let names = component.params.iter().map(|param| (param.name.text.clone(), Value::Broken));
        let call = Call { name: component.name, children: &[], caller: None };
        let block = Names { names: RefCell::new(names.collect()), parent: None, call: Some(call) };
        let scope = Scope { locals: Some(block.into()), ..self.root_scope() };
        self.block(component.body, &scope, &Flow::default());
    }
}

fn check_recursion(node: &Node, scope: &Scope) -> Result<()> {
    let name = &node.name.text;
    let Some(length) = scope.calls().position(|call| call.name == name) else { return Ok(()) };
    let mut cycle: Vec<_> = scope.calls().take(length + 1).map(|call| call.name).collect();
    cycle.reverse();
    let error = Diagnostic::error(
        node.name.span,
        format!("the component `{name}` is recursive: it uses itself"),
    );
    Err(error
        .label(node.name.span, format!("{} → {name}", cycle.join(" → ")))
        .help("repeat things with `for`")
        .into())
}
