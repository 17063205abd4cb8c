//! `match=`: picking a part of a text with a regular expression.

use regex_lite::Regex;

/// A checked regular expression.
pub struct Pattern(Regex);

impl Pattern {
    /// The error says what is wrong with it.
    pub fn new(pattern: &str) -> Result<Self, String> {
        let regex = Regex::new(pattern);
        regex.map(Self).map_err(|error| format!("this is not a regular expression: {error}"))
    }

    /// The first group that took part in the first match, or all of that match if there are no groups.
    pub fn find<'t>(&self, text: &'t str) -> Option<&'t str> {
        let groups = self.0.captures(text)?;
        let found = groups.iter().skip(usize::from(groups.len() > 1)).flatten().next();
        found.map(|found| found.as_str())
    }
}
