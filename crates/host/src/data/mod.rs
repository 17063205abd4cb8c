//! Turning JSON and command-line text into values for a plan's data.

mod json;
mod lines;
mod scalar;

use std::fmt;
use std::sync::Arc;

use pixplan_runtime::{FieldKind, Plan};
use serde_json::Value as Json;

pub use json::{JsonError, parse_json};
pub use lines::{DataLine, DataLines, INPUTS};
pub use scalar::{Scalar, parse_time};

/// One piece of data that a layout declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declared {
    /// Its path, such as `weather.temp` or `days[].high`.
    pub name: String,
    /// Its type, or that of its items.
    pub kind: FieldKind,
    /// The most items that it holds, if it is a list.
    pub list: Option<usize>,
    /// The most bytes that it holds, if it is text.
    pub text_bytes: Option<usize>,
}

/// The data that a plan declares. It checks values without a running plan, on any thread.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schema(Arc<[Declared]>);

/// A checked value for one piece of data.
#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// The data's name.
    pub name: String,
    /// Its value, or the items of a list.
    pub items: Vec<Scalar>,
}

/// Why a value was refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DataError {
    /// The layout declares nothing by this name. The message suggests what it does declare.
    Unknown(String),
    /// The value does not suit the data with this name, for the reason in the message.
    Unsuitable(String, String),
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Unknown(message) | Self::Unsuitable(_, message)) = self;
        f.write_str(&pixplan_syntax::printable(message))
    }
}

impl std::error::Error for DataError {}

impl FromIterator<Declared> for Schema {
    fn from_iter<I: IntoIterator<Item = Declared>>(declared: I) -> Self {
        Self(declared.into_iter().collect())
    }
}

impl Schema {
    pub(crate) fn new(plan: &Plan<'_>) -> Self {
        let declared = |field: pixplan_runtime::Field<'_>| Declared {
            name: field.name.into(),
            kind: field.kind,
            list: field.list,
            text_bytes: field.text_bytes,
        };
        Self(plan.fields().map(declared).collect())
    }

    /// In the order of the layout.
    pub fn declared(&self) -> &[Declared] {
        &self.0
    }

    /// The data with exactly this name.
    pub fn find(&self, name: &str) -> Option<&Declared> {
        self.0.iter().find(|declared| declared.name == name)
    }

    /// The data at or under a name, each with the rest of its path.
    fn under<'s>(&'s self, name: &'s str) -> impl Iterator<Item = (&'s Declared, &'s str)> {
        let rest = move |declared: &'s Declared| {
            declared
                .name
                .strip_prefix(name)
                .filter(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
        };
        self.0.iter().filter_map(move |declared| Some((declared, rest(declared)?)))
    }

    /// Whether any data is at or under a name.
    pub fn has(&self, name: &str) -> bool {
        self.under(name).next().is_some()
    }

    /// Checks a value for a name, which may be that of a record or a list of records.
    pub fn read(&self, name: &str, value: &Json) -> Result<Vec<Update>, DataError> {
        if !self.has(name) {
            let names = || {
                self.0.iter().map(|declared| declared.name.split("[]").next().unwrap_or_default())
            };
            let hint = match pixplan_syntax::closest(name, names()) {
                Some(close) => format!("did you mean `{close}`?"),
                None => format!("declare it in the layout, as in `data {name}: number`"),
            };
            return Err(DataError::Unknown(format!("the layout has no data `{name}`; {hint}")));
        }
        let mut updates = Vec::new();
        for (declared, path) in self.under(name) {
            let unsuitable = |reason: String| {
                DataError::Unsuitable(
                    declared.name.clone(),
                    format!("`{}` {reason}", declared.name),
                )
            };
            if let Some(items) = items(declared, path, value).map_err(unsuitable)? {
                updates.push(Update { name: declared.name.clone(), items });
            }
        }
        Ok(updates)
    }

    /// Checks a whole JSON object, ignoring keys that the layout does not declare.
    pub fn read_object(
        &self,
        object: &serde_json::Map<String, Json>,
    ) -> Result<Vec<Update>, DataError> {
        let mut updates = Vec::new();
        for (name, value) in object.iter().filter(|(name, _)| self.has(name)) {
            updates.extend(self.read(name, value)?);
        }
        Ok(updates)
    }

    /// What `NAME=TEXT` on a command line means: the text itself for text data, and otherwise JSON if it
    /// is that.
    pub fn argument(&self, name: &str, text: &str) -> Json {
        let is_text = self
            .find(name)
            .is_some_and(|declared| declared.kind == FieldKind::Text && declared.list.is_none());
        (!is_text).then(|| parse_json(text).ok()).flatten().unwrap_or_else(|| text.into())
    }
}

/// The items for `declared`, which lies at `path` in `value`. None if `value` does not mention it.
fn items(declared: &Declared, path: &str, value: &Json) -> Result<Option<Vec<Scalar>>, String> {
    let (to_list, in_item) = path.split_once("[]").unwrap_or((path, ""));
    let Some(value) = follow(value, to_list)? else { return Ok(None) };
    let item = |item: &Json| {
        follow(item, in_item)?.map_or(Ok(Scalar::Missing), |item| Scalar::read(declared.kind, item))
    };
    let items = match (declared.list, value) {
        (None, _) => vec![item(value)?],
        (Some(_), Json::Null) => Vec::new(),
        // One more than fits, so that the cut is noticed.
        (Some(capacity), Json::Array(items)) => {
            items.iter().take(capacity + 1).map(item).collect::<Result<_, _>>()?
        }
        (Some(_), other) => {
            return Err(format!(
                "is a list, and was given {}; put the items in [ ]",
                scalar::describe(other)
            ));
        }
    };
    Ok(Some(items))
}

/// What is at a path such as `.main.temp` or `[0].icon`. All that lies under a null is null.
fn follow<'j>(mut value: &'j Json, path: &str) -> Result<Option<&'j Json>, String> {
    for step in path.split(['.', '[']).filter(|step| !step.is_empty()) {
        let next =
            match (value, step.strip_suffix(']').and_then(|index| index.parse::<usize>().ok())) {
                (Json::Null, _) => break,
                (Json::Array(items), Some(index)) => Some(items.get(index).unwrap_or(&Json::Null)),
                (Json::Object(members), None) => members.get(step),
                (other, Some(_)) => {
                    return Err(format!(
                        "is inside a list, and was given {} there",
                        scalar::describe(other)
                    ));
                }
                (other, None) => {
                    return Err(format!(
                        "is inside an object, and was given {} there",
                        scalar::describe(other)
                    ));
                }
            };
        let Some(next) = next else { return Ok(None) };
        value = next;
    }
    Ok(Some(value))
}
