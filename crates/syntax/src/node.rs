//! Reads the parts of a statement, and checks that it has no others.

use std::collections::HashMap;

use crate::{Decl, Diagnostic, Diagnostics, Expr, ExprKind, Name, Node};

/// The head of `for index, item in list`.
#[derive(Clone, Debug)]
pub struct ForLoop<'a> {
    /// The name of the position, if the loop asks for it.
    pub index: Option<Name>,
    /// The name of the item.
    pub item: Name,
    /// What the loop runs over.
    pub list: &'a Expr,
}

impl Node {
    /// The statements in the block. Empty if there is no block.
    pub fn children(&self) -> &[Node] {
        self.block.as_deref().unwrap_or_default()
    }

    /// The value of the property `key`.
    pub fn prop(&self, key: &str) -> Option<&Expr> {
        self.props.iter().find(|prop| prop.key.text == key).map(|prop| &prop.value)
    }

    /// The value of the property `key`, which must be there.
    pub fn require(&self, key: &str) -> Result<&Expr, Diagnostic> {
        self.prop(key).ok_or_else(|| self.needs(&format!("`{key}=`")))
    }

    /// The positional argument at `index`. `what` describes it, as in "a file name".
    pub fn arg(&self, index: usize, what: &str) -> Result<&Expr, Diagnostic> {
        self.args.get(index).ok_or_else(|| self.needs(what))
    }

    /// The arguments after the bare word `keyword`, if it is there.
    pub fn args_after(&self, keyword: &str) -> Option<&[Expr]> {
        let position = self.args.iter().position(|arg| arg.name() == Some(keyword))?;
        Some(&self.args[position + 1..])
    }

    /// The only `name: Type` argument.
    pub fn decl(&self) -> Result<&Decl, Diagnostic> {
        match self.decls.as_slice() {
            [decl] => Ok(decl),
            [] => Err(self.needs("a name and a type, written `name: type`")),
            [_, second, ..] => Err(Diagnostic::error(
                second.name.span,
                format!("`{}` declares one name at a time", self.name.text),
            )),
        }
    }

    /// The name and parameters of `meter(label: text)`, `meter()` or `meter`.
    pub fn signature(&self) -> Result<(Name, &[Decl]), Diagnostic> {
        let first = self.arg(0, "a name")?;
        match &first.kind {
            ExprKind::Call(name, args) => match args.first() {
                None => Ok((name.clone(), &[])),
                Some(arg) => Err(Diagnostic::error(arg.span, "this parameter needs a type")
                    .help("write parameters as `label: text, value: number`")),
            },
            _ => Ok((bare_name(first)?, &self.params)),
        }
    }

    /// The condition and statements of an `if` and of each `else`. A last `else` has no condition.
    pub fn arms(&self) -> impl Iterator<Item = (Option<&Expr>, &[Node])> {
        std::iter::once(self).chain(&self.branches).map(|arm| (arm.args.first(), arm.children()))
    }

    /// The head of a `for`.
    pub fn for_loop(&self) -> Result<ForLoop<'_>, Diagnostic> {
        let (index, item, list) = match self.args.as_slice() {
            [item, keyword, list] if keyword.name() == Some("in") => (None, item, list),
            [index, item, keyword, list] if keyword.name() == Some("in") => {
                (Some(bare_name(index)?), item, list)
            }
            _ => return Err(self.needs("the form `for item in list` or `for i, item in list`")),
        };
        Ok(ForLoop { index, item: bare_name(item)?, list })
    }

    /// Reports each property that is not in `known`, and each that is given twice.
    pub fn check_props(&self, known: &[&str], diagnostics: &mut Diagnostics) {
        let mut seen = HashMap::new();
        for Name { text: key, span } in self.props.iter().map(|prop| &prop.key) {
            if diagnostics.is_full() {
                return;
            }
            if !known.contains(&key.as_str()) {
                let message = format!("`{}` has no property `{key}`", self.name.text);
                diagnostics.push(Diagnostic::error(*span, message).suggest(key, known));
            } else if let Some(first) = seen.insert(key, *span) {
                let error = Diagnostic::error(*span, format!("`{key}` is given twice"));
                diagnostics.push(error.label(first, "first given here"));
            }
        }
    }

    /// Reports all but `name arguments key=value`, with a block if `takes_block`.
    pub fn check_shape(
        &self,
        max_args: usize,
        known_props: &[&str],
        takes_block: bool,
        diagnostics: &mut Diagnostics,
    ) {
        let name = &self.name.text;
        if let Some(extra) = self.args.get(max_args) {
            let message = match max_args {
                0 => format!("`{name}` takes no arguments"),
                1 => format!("`{name}` takes one argument"),
                _ => format!("`{name}` takes at most {max_args} arguments"),
            };
            let error = Diagnostic::error(extra.span, message);
            diagnostics.push(match extra.name().filter(|word| known_props.contains(word)) {
                Some(key) => error.help(format!("`{key}` is a property: write `{key}=VALUE`")),
                None => error,
            });
        }
        self.check_props(known_props, diagnostics);
        if let Some(span) =
            self.ty.as_ref().map(|ty| ty.span).or(self.value.as_ref().map(|v| v.span))
        {
            diagnostics.error(span, format!("`{name}` is followed by a space, not by `:` or `=`"));
        }
        for Decl { name: key, .. } in self.decls.iter().chain(&self.params) {
            let error = Diagnostic::error(key.span, format!("`{name}` declares no names"));
            diagnostics.push(error.help(format!("a property is written `{}=VALUE`", key.text)));
        }
        if !takes_block && self.block.is_some() {
            diagnostics.error(self.name.span, format!("`{name}` takes no `{{ }}` block"));
        }
    }

    fn needs(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.span, format!("`{}` needs {what}", self.name.text))
    }
}

fn bare_name(expr: &Expr) -> Result<Name, Diagnostic> {
    let text = expr.name().ok_or_else(|| expr.expected("a name"))?;
    Ok(Name { text: text.into(), span: expr.span })
}
