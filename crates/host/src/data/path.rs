//! Following a path such as `list[0].main.temp` into JSON.

use serde_json::Value as Json;

/// A step that leads nowhere.
pub struct DeadEnd<'j, 'p> {
    /// What the steps before it led to.
    pub at: &'j Json,
    #[cfg_attr(not(feature = "tools"), expect(dead_code))]
    pub step: &'p str,
    /// Whether it is in brackets, or a number that was tried on a list.
    pub is_index: bool,
}

impl DeadEnd<'_, '_> {
    /// Whether the JSON itself says that there is no value: by a null, or by a list that ends sooner.
    pub fn is_missing(&self) -> bool {
        self.at.is_null() || self.at.is_array() && self.is_index
    }
}

pub fn walk<'j, 'p>(mut at: &'j Json, path: &'p str) -> Result<&'j Json, DeadEnd<'j, 'p>> {
    for written in path.split(['.', '[']).filter(|step| !step.is_empty()) {
        let step = written.trim_end_matches(']');
        let index = step.parse::<usize>().ok().filter(|_| at.is_array());
        let next = index.map_or_else(|| at.get(step), |index| at.get(index));
        at = next.ok_or(DeadEnd { at, step, is_index: index.is_some() || step != written })?;
    }
    Ok(at)
}
