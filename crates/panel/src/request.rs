//! What a caller asks for.

use std::path::Path;

use pixplan_syntax::{Diagnostic, Expr, Name, Prop, Sources, Span, parse_value};

/// A panel and its options.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// A built-in name in any letter case, or a path. `file.panel#name` picks one of several.
    pub panel: &'a str,
    /// Where a source file names it.
    pub span: Option<Span>,
    /// The folder from which a relative path starts.
    pub dir: &'a Path,
    /// The chosen options. A later one overrides an earlier one.
    pub options: &'a [Choice],
}

/// The value that a user gives an option.
#[derive(Clone, Debug)]
pub struct Choice {
    pub(crate) key: Name,
    pub(crate) value: Expr,
    pub(crate) optional: bool,
}

impl Choice {
    /// The choice that a property in a source file makes.
    pub fn from_property(property: &Prop) -> Self {
        Self { key: property.key.clone(), value: property.value.clone(), optional: false }
    }

    /// Reads `KEY=VALUE` from the command line.
    pub fn parse(text: &str, sources: &mut Sources) -> Result<Self, Diagnostic> {
        let parts = text.split_once('=').map(|(key, value)| (key.trim(), value));
        let Some((key, value)) = parts.filter(|(key, _)| !key.is_empty()) else {
            return Err(Diagnostic::general(format!("expected KEY=VALUE, found `{text}`"))
                .help("write an option as in `--with rotate=90`"));
        };
        let value = parse_value(sources, &format!("--with {key}"), value)?;
        let span = Span::new(sources.add("--with", text.trim_start()), 0..key.len());
        Ok(Self { key: Name { text: key.into(), span }, value, optional: false })
    }

    /// The same, to be dropped silently by a panel that lacks the option or the word.
    #[must_use]
    pub fn if_taken(self) -> Self {
        Self { optional: true, ..self }
    }

    /// The option's name.
    pub fn key(&self) -> &str {
        &self.key.text
    }
}
