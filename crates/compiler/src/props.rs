//! Reads the properties of a statement, its styles' included.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use pixplan_syntax::{Diagnostic, Expr, ExprKind, Name, Node, Span, closest};

use crate::context::Context;
use crate::fault::{Result, fail};
use crate::limits::MAX_PIXELS;
use crate::scope::Scope;
use crate::value::Scalar;

/// What other tools call some properties. Each works wherever the real name does.
const ALIASES: &[(&str, &str)] = &[
    ("colour", "color"),
    ("fg", "color"),
    ("background", "fill"),
    ("bg", "fill"),
    ("w", "width"),
    ("h", "height"),
    ("pad", "padding"),
    ("spacing", "gap"),
    ("invert", "inverse"),
    ("stroke", "border"),
    ("border_colour", "border_color"),
    ("font_size", "size"),
    ("alpha", "opacity"),
    ("flex", "grow"),
    ("class", "style"),
    ("cols", "columns"),
];

/// How many styles may build on each other.
const MAX_STYLE_DEPTH: usize = 8;

/// The properties that a statement takes.
#[derive(Clone, Copy)]
pub struct Vocabulary<'v> {
    pub groups: &'v [&'v [&'v str]],
    /// How many positional arguments come before any bare flags.
    pub args: usize,
}

impl Vocabulary<'_> {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.groups.iter().copied().flatten().copied()
    }

    /// The real name of the property that is written `key`.
    fn find(&self, key: &str) -> Option<String> {
        let key = key.replace('-', "_");
        let real = ALIASES.iter().find(|(alias, _)| *alias == key).map(|(_, real)| *real);
        [Some(key.as_str()), real]
            .into_iter()
            .flatten()
            .find(|k| self.names().any(|n| n == *k))
            .map(String::from)
    }

    fn unknown(&self, owner: &str, key: &Name) -> Diagnostic {
        let error =
            Diagnostic::error(key.span, format!("`{owner}` has no property `{}`", key.text));
        match closest(&key.text, self.names()) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => {
                let own = self.groups.iter().find(|group| !group.is_empty());
                error.help(format!(
                    "its properties include {}",
                    own.map_or(String::new(), |own| own.join(", "))
                ))
            }
        }
    }
}

struct Entry<'a> {
    key: String,
    key_span: Span,
    value: Cow<'a, Expr>,
    /// A style sees no local names.
    styled: bool,
}

/// The properties of one statement. A getter reports a bad value, and then gives nothing.
pub struct Props<'a> {
    pub node: &'a Node,
    pub scope: Scope<'a>,
    entries: Vec<Entry<'a>>,
}

/// The `key=value` pairs on a statement's own line and in its block.
pub fn settings(node: &Node) -> Vec<(&Name, &Expr)> {
    let mut pairs: Vec<_> = node.props.iter().map(|prop| (&prop.key, &prop.value)).collect();
    for line in node.children() {
        pairs.extend(line.value.iter().map(|value| (&line.name, value)));
        pairs.extend(line.props.iter().map(|prop| (&prop.key, &prop.value)));
    }
    pairs
}

impl<'a> Props<'a> {
    /// Gathers the properties of `node`, and reports those that `vocabulary` lacks.
    pub fn new(
        cx: &mut Context<'a>,
        node: &'a Node,
        vocabulary: Vocabulary,
        scope: &Scope<'a>,
    ) -> Self {
        check_plain(cx, node);
        Self::of_member(cx, node, vocabulary, scope)
    }

    /// The same for a member of a record, which has a type.
    pub fn of_member(
        cx: &mut Context<'a>,
        node: &'a Node,
        vocabulary: Vocabulary,
        scope: &Scope<'a>,
    ) -> Self {
        let mut props = Self { node, scope: scope.clone(), entries: vec![] };
        let owner = &node.name.text;
        for arg in node.args.iter().skip(vocabulary.args) {
            let flag = Expr { span: arg.span, kind: ExprKind::Bool(true) };
            match arg.name().map(|word| (word, vocabulary.find(word))) {
                Some((_, Some(key))) => props.insert(cx, key, arg.span, Cow::Owned(flag)),
                Some((word, None)) if vocabulary.args == 0 || !cx.knows(word, scope) => {
                    cx.reporter.report(
                        vocabulary.unknown(owner, &Name { text: word.into(), span: arg.span }),
                    );
                }
                _ => {
                    let error = Diagnostic::error(
                        arg.span,
                        format!("`{owner}` has no use for this argument"),
                    );
                    cx.reporter.report(error.help(
                        "a property is written `key=value`, and a calculation in parentheses",
                    ));
                }
            }
        }
        for prop in &node.props {
            match vocabulary.find(&prop.key.text) {
                Some(key) => props.insert(cx, key, prop.key.span, Cow::Borrowed(&prop.value)),
                None if cx.reporter.exhausted => break,
                None => cx.reporter.report(vocabulary.unknown(owner, &prop.key)),
            }
        }
        props
    }

    fn insert(&mut self, cx: &mut Context<'a>, key: String, key_span: Span, value: Cow<'a, Expr>) {
        match self.entry(&key) {
            Some(first) => {
                let error = Diagnostic::error(key_span, format!("`{key}` is given twice"));
                cx.reporter.report(error.label(first.key_span, "first given here"));
            }
            None => self.entries.push(Entry { key, key_span, value, styled: false }),
        }
    }

    /// Adds what the styles named by `style=` say and the statement does not.
    pub fn apply_styles(&mut self, cx: &mut Context<'a>, vocabulary: Vocabulary) {
        if let Some(names) = self.expr(cx, "style", |_, expr, _| Ok(expr.clone())) {
            cx.attempt(|cx| self.styles(cx, &names, vocabulary, 0));
        }
    }

    fn styles(
        &mut self,
        cx: &mut Context<'a>,
        names: &Expr,
        vocabulary: Vocabulary,
        depth: usize,
    ) -> Result<()> {
        if depth == MAX_STYLE_DEPTH {
            return fail(names.span, "styles build on each other in a circle, or too deeply");
        }
        for name in names.list().unwrap_or(std::slice::from_ref(names)).iter().rev() {
            let word = cx.word(name, &self.scope)?;
            let Some(style) = cx.styles.get(&word).copied() else {
                let error =
                    Diagnostic::error(name.span, format!("there is no style called `{word}`"));
                return Err(error.suggest(&word, cx.styles.keys()).into());
            };
            let pairs = settings(style);
            cx.spend(1 + pairs.len() * 4, name.span)?;
            for (key, value) in &pairs {
                if let Some(real) = vocabulary.find(&key.text).filter(|real| !self.has(real)) {
                    let value = Cow::Borrowed(*value);
                    self.entries.push(Entry { key: real, key_span: key.span, value, styled: true });
                }
            }
            if let Some((_, base)) = pairs.iter().find(|(key, _)| key.text == "style") {
                self.styles(cx, base, vocabulary, depth + 1)?;
            }
        }
        Ok(())
    }

    /// Reports the properties of a style that no widget has.
    pub fn check_style(cx: &mut Context<'a>, style: &Node, vocabulary: Vocabulary) {
        for (key, _) in settings(style) {
            if !cx.reporter.exhausted && vocabulary.find(&key.text).is_none() {
                cx.reporter.report(vocabulary.unknown("style", key));
            }
        }
    }

    fn entry(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// The property as it is written.
    pub fn written(&self, key: &str) -> Option<&Expr> {
        self.entry(key).map(|entry| &*entry.value)
    }

    pub fn rename(&mut self, key: &str, new: &str) {
        self.entries
            .iter_mut()
            .filter(|entry| entry.key == key)
            .for_each(|entry| entry.key = new.into());
    }

    /// Forgets a property, so that it cannot be read with another meaning.
    pub fn remove(&mut self, key: &str) {
        self.entries.retain(|entry| entry.key != key);
    }

    /// Where the property's value stands, or else the statement.
    pub fn span(&self, key: &str) -> Span {
        self.written(key).map_or(self.node.span, |value| value.span)
    }

    /// What `read` makes of the property, if it is given.
    pub fn expr<T>(
        &self,
        cx: &mut Context<'a>,
        key: &str,
        read: impl FnOnce(&mut Context<'a>, &Expr, &Scope<'a>) -> Result<T>,
    ) -> Option<T> {
        let entry = self.entry(key)?;
        let scope = if entry.styled { &self.scope.global() } else { &self.scope };
        cx.attempt(|cx| {
            let expr = cx.settle(&entry.value, scope)?;
            read(cx, expr, scope)
        })
    }

    /// The first argument, which may also be given as the property `key`.
    pub fn subject(&self, key: &str, what: &str) -> Result<&Expr> {
        match (self.node.args.first(), self.entry(key)) {
            (None, Some(entry)) => Ok(&entry.value),
            (Some(_), Some(entry)) if !entry.styled => {
                fail(entry.key_span, format!("`{key}` is given twice"))
            }
            _ => Ok(self.node.arg(0, what)?),
        }
    }

    pub fn number(&self, cx: &mut Context<'a>, key: &str) -> Option<Scalar> {
        self.expr(cx, key, |cx, expr, scope| cx.number(expr, scope))
    }

    pub fn whole(
        &self,
        cx: &mut Context<'a>,
        key: &str,
        range: RangeInclusive<i32>,
    ) -> Option<i32> {
        self.expr(cx, key, |cx, expr, scope| cx.whole(expr, range, scope))
    }

    /// A length that is known now. A bare flag stands for one pixel.
    pub fn pixels(&self, cx: &mut Context<'a>, key: &str) -> Option<i32> {
        self.expr(cx, key, |cx, expr, scope| match expr.bool() {
            Ok(flag) => Ok(flag.into()),
            Err(_) => cx.whole(expr, 0..=MAX_PIXELS, scope),
        })
    }

    pub fn switch(&self, cx: &mut Context<'a>, key: &str) -> Option<bool> {
        self.expr(cx, key, |cx, expr, scope| cx.switch(expr, scope))
    }

    pub fn flag(&self, cx: &mut Context<'a>, key: &str) -> bool {
        self.switch(cx, key).unwrap_or(false)
    }

    /// A condition that counts as false while it is missing.
    pub fn condition(&self, cx: &mut Context<'a>, key: &str) -> Option<Scalar> {
        self.expr(cx, key, |cx, expr, scope| cx.condition(expr, scope)).map(|scalar| scalar.holds())
    }

    pub fn milliseconds(&self, cx: &mut Context<'a>, key: &str) -> Option<u32> {
        self.expr(cx, key, |cx, expr, scope| cx.milliseconds(expr, scope))
    }

    pub fn string(&self, cx: &mut Context<'a>, key: &str) -> Option<String> {
        self.expr(cx, key, |cx, expr, scope| cx.string(expr, scope))
    }

    pub fn choice<T: Copy>(
        &self,
        cx: &mut Context<'a>,
        key: &str,
        choices: &[(&str, T)],
    ) -> Option<T> {
        self.expr(cx, key, |cx, expr, scope| cx.choice(expr, choices, scope))
    }

    /// A colour as it is written.
    pub fn raw_color(&self, cx: &mut Context<'a>, key: &str) -> Option<Scalar> {
        let color = self.expr(cx, key, |cx, expr, scope| cx.color(expr, scope))?;
        cx.check_color(&color);
        Some(color)
    }

    /// A colour, ready to paint with.
    pub fn color(&self, cx: &mut Context<'a>, key: &str) -> Option<Scalar> {
        self.raw_color(cx, key).map(|color| self.scope.inherited.fade(&color))
    }

    /// One of the theme's colours, ready to paint with.
    pub fn role(&self, cx: &Context<'a>, name: &str) -> Scalar {
        self.scope.inherited.fade(&self.scope.inherited.role(name, cx.panel.paint_format()))
    }

    /// The ends of a scale, from `range=`, `min=` and `max=`.
    pub fn scale(&self, cx: &mut Context<'a>) -> (Option<Scalar>, Option<Scalar>) {
        let (low, high) = self.expr(cx, "range", |cx, expr, scope| cx.ends(expr, scope)).unzip();
        let (low, high) = (self.number(cx, "min").or(low), self.number(cx, "max").or(high));
        let [a, b] = [&low, &high].map(|end| end.as_ref().and_then(Scalar::constant));
        if a.is_some() && a == b {
            cx.reporter.report(Diagnostic::error(
                self.span("max"),
                "the two ends of this range are the same",
            ));
        }
        (low, high)
    }
}

/// Reports the parts of `node` that only declarations have.
pub fn check_plain(cx: &mut Context, node: &Node) {
    let name = &node.name.text;
    if let Some(span) = node.ty.as_ref().map(|ty| ty.span).or(node.value.as_ref().map(|v| v.span)) {
        cx.reporter.report(Diagnostic::error(
            span,
            format!("`{name}` is followed by a space, not by `:` or `=`"),
        ));
    }
    if name != "data" {
        for decl in node.decls.iter().chain(&node.params).take(1) {
            let error = Diagnostic::error(decl.name.span, format!("`{name}` declares no names"));
            cx.reporter
                .report(error.help(format!("a property is written `{}=VALUE`", decl.name.text)));
        }
    }
}
