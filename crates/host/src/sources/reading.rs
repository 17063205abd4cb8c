//! From what a source gave to the value that a feed asks for.

use pixplan_plan::model::Feed;
use serde_json::Value;

/// What a source gave.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// Its type is settled.
    Json(Value),
    /// `12` may be a number or a caption: the data's type decides.
    Text(String),
}

impl Reading {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        // The device tree's strings end in a NUL. A second one is UTF-16.
        let plain = bytes.strip_suffix(b"\0").filter(|rest| !rest.contains(&0));
        let text = pixplan_syntax::decode(plain.unwrap_or(bytes));
        Ok(Self::Text(text.map_err(|error| error.cause())?.trim_end().into()))
    }

    /// Applies the feed's `path` and `scale`.
    pub fn shaped(&self, feed: &Feed) -> Result<Self, String> {
        let mut reading = self.clone();
        if let Some(path) = &feed.path {
            reading = Self::Json(pick(reading.json()?, path)?);
        }
        if let Some(scale) = feed.scale {
            let number = match &reading {
                Self::Json(Value::Null) => return Ok(reading),
                Self::Json(Value::String(text)) | Self::Text(text) => text.trim().parse().ok(),
                Self::Json(value) => value.as_f64(),
            };
            let scaled = number.map(|number| number * scale).filter(|scaled| scaled.is_finite());
            reading = Self::Json(scaled.ok_or("it did not give a number to scale")?.into());
        }
        Ok(reading)
    }

    /// About how much memory it takes.
    pub fn weight(&self) -> usize {
        match self {
            Self::Json(value) => weight(value),
            Self::Text(text) => text.len(),
        }
    }

    fn json(self) -> Result<Value, String> {
        match self {
            Self::Json(value) => Ok(value),
            Self::Text(text) => crate::parse_json(&text).map_err(|error| error.message),
        }
    }
}

fn weight(value: &Value) -> usize {
    size_of::<Value>()
        + match value {
            Value::String(text) => text.len(),
            Value::Array(items) => items.iter().map(weight).sum(),
            Value::Object(members) => members.iter().map(|(key, it)| key.len() + weight(it)).sum(),
            _ => 0,
        }
}

/// Follows a path such as `list[0].main.temp`.
fn pick(mut value: Value, path: &str) -> Result<Value, String> {
    for step in path.split(['.', '[', ']']).filter(|step| !step.is_empty()) {
        let next = match step.parse::<usize>() {
            Ok(index) if value.is_array() => value.get_mut(index),
            _ => value.get_mut(step),
        };
        value =
            next.ok_or_else(|| format!("its JSON has no `{step}` on the way to `{path}`"))?.take();
    }
    Ok(value)
}

#[cfg(test)]
mod tests {
    use pixplan_plan::model::feed::Origin;

    use super::*;

    fn shaped(bytes: &[u8], path: Option<&str>, scale: Option<f64>) -> Result<Reading, String> {
        let (name, origin) = (String::new(), Origin::File(String::new()));
        let feed = Feed { name, origin, every_ms: None, path: path.map(Into::into), scale };
        Reading::from_bytes(bytes)?.shaped(&feed)
    }

    #[test]
    fn paths_and_scales_apply_and_never_invent_a_value() {
        assert_eq!(shaped(b"48500\n", None, Some(0.001)), Ok(Reading::Json(48.5.into())));
        assert_eq!(shaped(b"Pi 4\0", None, None), Ok(Reading::Text("Pi 4".into())));
        let json = br#"{"list": [{"t": "21"}]}"#;
        assert_eq!(shaped(json, Some("list[0].t"), Some(2.0)), Ok(Reading::Json(42.0.into())));
        assert!(shaped(json, Some("list[1].t"), None).unwrap_err().contains("`1`"));
        assert!(shaped(b"nan", None, Some(1.0)).is_err());
        assert!(shaped(b"", None, Some(1.0)).is_err());
    }
}
