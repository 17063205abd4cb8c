//! Writes out components, loops and conditions into a tree of elements.

mod actions;
mod bounds;
mod components;
mod control_flow;
mod ink;

use pixplan_plan::Align;
use pixplan_syntax::{Diagnostic, Node};

pub use bounds::{BOUNDS, OFFSETS};
pub use ink::INK;

use crate::context::Context;
use crate::element::{Element, Flow, Pattern};
use crate::fault::Result;
use crate::limits::{MAX_DEPTH, MAX_WIDGETS};
use crate::props::Props;
use crate::scope::Scope;
use crate::widgets::{self, Children, Kind};

/// What other tools call some widgets.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("box", "rect"),
    ("button", "menu"),
    ("col", "column"),
    ("div", "column"),
    ("graph", "chart"),
    ("hbox", "row"),
    ("img", "image"),
    ("label", "text"),
    ("marquee", "text"),
    ("picture", "image"),
    ("plot", "chart"),
    ("progress", "bar"),
    ("sparkline", "chart"),
    ("vbox", "column"),
];

impl<'a> Context<'a> {
    /// The elements that `nodes` put into a container with this flow.
    pub fn block(&mut self, nodes: &'a [Node], scope: &Scope<'a>, flow: &Flow) -> Vec<Element<'a>> {
        let scope = self.with_constants(nodes, scope);
        let mut elements = Vec::new();
        for node in nodes {
            if self.reporter.exhausted {
                break;
            }
            self.attempt(|cx| cx.statement(node, &scope, flow, &mut elements));
        }
        elements
    }

    /// The surroundings of the statements in a block, which all see its constants.
    pub fn with_constants(&mut self, nodes: &'a [Node], scope: &Scope<'a>) -> Scope<'a> {
        let mut constants = nodes.iter().filter(|node| is_constant(node)).peekable();
        if constants.peek().is_none() {
            return scope.clone();
        }
        let scope = scope.with([]);
        for node in constants {
            for (name, value) in self.constants(node, &scope) {
                let earlier = scope
                    .locals
                    .as_ref()
                    .and_then(|s| s.names.borrow_mut().insert(name.text.clone(), value));
                if earlier.is_some() {
                    self.reporter.report(Diagnostic::error(
                        name.span,
                        format!("`{}` is declared twice", name.text),
                    ));
                }
            }
        }
        scope
    }

    /// The surroundings of what is inside `node`.
    pub fn enter(&mut self, node: &Node, scope: &Scope<'a>) -> Result<Scope<'a>> {
        self.widgets += 1;
        self.spend(1 + node.props.len() + node.args.len() + node.children().len(), node.span)?;
        if self.widgets > MAX_WIDGETS {
            return Err(self
                .reporter
                .give_up(node.span, format!("has over {MAX_WIDGETS} widgets")));
        }
        if scope.depth == MAX_DEPTH {
            return Err(self
                .reporter
                .give_up(node.span, format!("nests over {MAX_DEPTH} levels deep")));
        }
        Ok(Scope { depth: scope.depth + 1, ..scope.clone() })
    }

    fn statement(
        &mut self,
        node: &'a Node,
        scope: &Scope<'a>,
        flow: &Flow,
        out: &mut Vec<Element<'a>>,
    ) -> Result<()> {
        let name = node.name.text.as_str();
        if is_constant(node) {
            return Ok(());
        }
        let scope = &self.enter(node, scope)?;
        match name {
            "if" => return self.branches(node, scope, flow, out),
            "for" => return self.repeat(node, scope, flow, out),
            "children" => return self.passed_children(node, scope, flow, out),
            "on" | "every" => return self.handler(node, scope),
            _ => {}
        }
        let kind = widgets::kind(name);
        // A component may wrap the widget whose name it takes.
        let inside = || scope.call().is_some_and(|call| call.name == name);
        match (self.components.get(name).cloned(), kind) {
            (Some(component), _) if kind.is_none() || !inside() => {
                self.instantiate(&component, node, scope, flow, out)
            }
            (_, Some(kind)) => {
                out.push(self.element(kind, node, scope, flow)?);
                Ok(())
            }
            _ => Err(self.unknown_widget(node).into()),
        }
    }

    /// The element of a widget, with its children.
    pub fn element(
        &mut self,
        kind: &Kind,
        node: &'a Node,
        scope: &Scope<'a>,
        parent: &Flow,
    ) -> Result<Element<'a>> {
        let mut element = Element::new(node, self.reporter.use_site);
        let scope = self.configure(kind, &mut element, scope, parent);
        // The children of a broken container are still checked, for more errors in one run.
        if kind.children == Children::Widgets {
            element.children = self.block(node.children(), &scope, &element.flow);
        }
        Ok(element)
    }

    /// Applies a statement's properties, and gives the surroundings of its children.
    pub fn configure(
        &mut self,
        kind: &Kind,
        element: &mut Element<'a>,
        scope: &Scope<'a>,
        parent: &Flow,
    ) -> Scope<'a> {
        let node = element.node;
        let groups = kind.groups();
        let vocabulary = kind.vocabulary(&groups);
        let mut props = Props::new(self, node, vocabulary, scope);
        if kind.children == Children::None && node.block.is_some() {
            let error = Diagnostic::error(
                node.name.span,
                format!("`{}` takes no `{{ }}` block", node.name.text),
            );
            self.reporter.report(
                error.help(
                    "properties go on the same line, and a `stack` puts widgets on each other",
                ),
            );
        }
        (kind.prepare)(self, &mut props, element);
        props.apply_styles(self, vocabulary);
        self.inherit(&mut props, kind.props.contains(&"size"));
        self.bounds(&props, element, kind.props.contains(&"width"));
        if let Pattern::Line(along) = parent.pattern
            && element.bounds.place[1 - along] != Some(Align::Center)
        {
            // `bottom` in a row, or `left` in a column, says nothing about the other axis.
            element.bounds.place[along].take_if(|side| *side == Align::Center);
        }
        self.attempt(|cx| (kind.build)(cx, &mut props, element, parent));
        props.scope
    }

    fn unknown_widget(&mut self, node: &Node) -> Diagnostic {
        let name = node.name.text.as_str();
        self.reporter.work += self.components.len();
        let error = |message: String| Diagnostic::error(node.name.span, message);
        if node.value.is_some() {
            return error(format!("`{name}=` stands alone"))
                .help("put a property on the line of its widget, or end that line with `\\`");
        }
        if node.literal.is_some() {
            return error("a value stands alone here".into())
                .help(format!("show it with `text {name}`"));
        }
        if crate::declare::KEYWORDS.contains(&name) {
            return error(format!("`{name}` belongs at the top of the file, outside any block"));
        }
        match name {
            "item" => return error("an `item` belongs in a `menu`".into()),
            "set" | "show" | "toggle" => {
                return error(format!(
                    "`{name}` belongs in an `on` or `every` block, or in a menu's `item`"
                ));
            }
            _ => {}
        }
        let error = error(format!("there is no widget or component called `{name}`"));
        if let Some((_, real)) = OTHER_NAMES.iter().find(|(other, _)| *other == name) {
            return error.help(format!("did you mean `{real}`?"));
        }
        if let Some(library) = crate::imports::library_with(name) {
            return error.help(format!("it is built in: add `import \"{library}\"`"));
        }
        error.did_you_mean(name, widgets::names().chain(self.components.keys().map(String::as_str)))
    }
}

pub fn is_constant(node: &Node) -> bool {
    matches!(node.name.text.as_str(), "const" | "let")
}
