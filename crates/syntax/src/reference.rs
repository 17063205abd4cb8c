//! Describes the properties of a statement, for the book and for editors.

use std::fmt;

use crate::one_of;

/// What the book and an editor say of a property. The texts are Markdown.
#[derive(Clone, Copy, Debug)]
pub struct PropertyDoc {
    /// As a file writes it.
    pub name: &'static str,
    /// What it takes.
    pub ty: ValueType,
    /// Whether its value may depend on data or time.
    pub live: bool,
    /// What holds without it, as a value in backticks or in words. Empty if there is nothing to say.
    pub default: &'static str,
    /// What it does, in whole sentences.
    pub doc: &'static str,
}

/// What a property takes.
#[derive(Clone, Copy, Debug)]
pub enum ValueType {
    /// `true` or `false`.
    Bool,
    /// Any number.
    Number,
    /// A whole number from the first to the second.
    Whole(i32, i32),
    /// A time with its unit, such as `5s`.
    Duration,
    /// A string.
    Text,
    /// A colour.
    Color,
    /// One of some words.
    Choice(&'static dyn Words),
    /// The name of something of this kind, such as "font".
    Name(&'static str),
    /// Anything else, in a few words.
    Other(&'static str),
}

/// The words of a [`ValueType::Choice`], so that it can point at the very table that is read.
pub trait Words: Sync {
    /// In the order of the table.
    fn words(&self) -> Vec<&'static str>;
}

impl<T: Sync> Words for &[(&'static str, T)] {
    fn words(&self) -> Vec<&'static str> {
        self.iter().map(|(word, _)| *word).collect()
    }
}

impl fmt::Debug for dyn Words {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words().fmt(f)
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Number => f.write_str("number"),
            Self::Whole(low, high) => write!(f, "{low} to {high}"),
            Self::Duration => f.write_str("duration"),
            Self::Text => f.write_str("text"),
            Self::Color => f.write_str("colour"),
            Self::Choice(choice) => f.write_str(&one_of(choice.words())),
            Self::Name(kind) => write!(f, "{kind} name"),
            Self::Other(words) => f.write_str(words),
        }
    }
}

/// The book's table of some properties. It has a column of defaults only if one has any.
pub fn property_table<'p>(properties: impl IntoIterator<Item = &'p PropertyDoc>) -> String {
    let properties: Vec<_> = properties.into_iter().collect();
    let has_defaults = properties.iter().any(|property| !property.default.is_empty());
    let row = |name: &str, ty: &str, default: &str, doc: &str| match has_defaults {
        true => format!("| {name} | {ty} | {default} | {doc} |\n").replace("|  |", "| |"),
        false => format!("| {name} | {ty} | {doc} |\n"),
    };
    let mut table = row("Property", "Takes", "Default", "Says") + &row("---", "---", "---", "---");
    let mut last_words = vec![];
    for PropertyDoc { name, ty, live, default, doc } in properties {
        let words = if let ValueType::Choice(choice) = ty { choice.words() } else { vec![] };
        let repeats = !words.is_empty() && words == last_words;
        let ty = if repeats { "the same".into() } else { ty.to_string() };
        let live = if *live { ", *live*" } else { "" };
        table += &row(&format!("`{name}`"), &format!("{ty}{live}"), default, doc);
        last_words = words;
    }
    table
}
