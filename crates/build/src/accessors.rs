//! The methods for a layout's data.
//!
//! Each has a prefix, so no name is a keyword or hides the display's `update` or `press`.

use std::collections::BTreeMap;

use pixplan_runtime::{Field, FieldKind, Plan};

/// A name with one `_` for each run of punctuation: `days[].high` gives `days_high`.
pub fn identifier(name: &str) -> String {
    let is_punctuation =
        |char: char| char.is_ascii() && !char.is_ascii_alphanumeric() && char != '_';
    name.split(is_punctuation).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

pub fn all(plan: &Plan<'_>) -> Result<String, String> {
    let (mut code, mut taken) = (String::new(), BTreeMap::new());
    for field in plan.fields() {
        let method = identifier(field.name);
        code += &methods(&field, &method);
        if let Some(earlier) = taken.insert(method.clone(), field.name) {
            let name = field.name;
            return Err(format!(
                "the data `{earlier}` and `{name}` would both be set by `set_{method}`; rename one"
            ));
        }
    }
    Ok(code)
}

fn methods(field: &Field<'_>, method: &str) -> String {
    let (takes, gives, unwrap) = match field.kind {
        FieldKind::Text => ("Into<Option<&'text str>>", "&str", "text"),
        FieldKind::Bool => ("Into<Option<bool>>", "bool", "bool"),
        _ => ("runtime::Number", "f64", "number"),
    };
    let is_text = field.kind == FieldKind::Text;
    let lifetime = if is_text { "<'text>" } else { "" };
    let value = if unwrap == "number" { "value.into()" } else { "value.into().into()" };
    let unit = match (field.kind, field.text_bytes) {
        (FieldKind::Time, _) => ", in seconds since 1970 UTC".into(),
        (_, Some(bytes)) => format!(", cut to {bytes} bytes"),
        _ => String::new(),
    };
    // Both the name and the comments go through `{:?}`, so that they can only be string literals.
    let name = field.name;
    let doc = |text: String| format!("#[doc = {text:?}]");

    let Some(capacity) = field.list else {
        let (returns, end) = if is_text { (" -> runtime::Stored", "") } else { ("", ";") };
        let set_doc = doc(format!("Sets `{name}`{unit}. `None` makes it missing."));
        let get_doc = doc(format!("The value of `{name}`, unless it is missing."));
        return format!(
            "
    {set_doc}
    pub fn set_{method}{lifetime}(&mut self, value: impl {takes}){returns} {{
        self.0.store({name:?}, {value}){end}
    }}

    {get_doc}
    pub fn get_{method}(&self) -> Option<{gives}> {{
        self.0.load({name:?}, 0).{unwrap}()
    }}
"
        );
    };
    let set_doc = doc(format!("Replaces `{name}` with the first {capacity} items{unit}."));
    let push_doc = doc(format!("Appends to `{name}`, dropping its oldest item if it is full."));
    let get_doc = doc(format!("An item of `{name}`, counted from the oldest."));
    let count_doc = doc(format!("How many items `{name}` has."));
    format!(
        "
    {set_doc}
    pub fn set_{method}{lifetime}(&mut self, items: impl IntoIterator<Item: {takes}>) -> runtime::Stored {{
        self.0.store_list({name:?}, &mut items.into_iter().map(|value| {value}))
    }}

    {push_doc}
    pub fn push_{method}{lifetime}(&mut self, value: impl {takes}) -> runtime::Stored {{
        self.0.append({name:?}, {value})
    }}

    {get_doc}
    pub fn get_{method}(&self, position: usize) -> Option<{gives}> {{
        self.0.load({name:?}, position).{unwrap}()
    }}

    {count_doc}
    pub fn count_{method}(&self) -> usize {{
        self.0.length({name:?})
    }}
"
    )
}
