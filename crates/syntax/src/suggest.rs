//! Finds the name that someone meant.

/// Edit distance is quadratic, and nobody mistypes a name this long.
const MAX_COMPARED_LEN: usize = 64;

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    if word.is_empty() || word.len() > MAX_COMPARED_LEN {
        return None;
    }
    let folded = word.to_lowercase();
    let allowed = (word.chars().count() + 1) / 3;
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let edits = strsim::osa_distance(&folded, &name);
        let abbreviates = folded.len().min(name.len()) >= 3
            && (name.starts_with(&folded) || folded.starts_with(&name));
        (edits <= allowed || abbreviates).then_some(edits)
    };
    candidates
        .into_iter()
        .filter(|name| name.as_ref() != word && name.as_ref().len() <= MAX_COMPARED_LEN)
        .filter_map(|name| Some((distance(name.as_ref())?, name)))
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, name)| name)
}

/// Lists names for a message: "`a`, `b` or `c`".
pub fn one_of(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match names.as_slice() {
        [] => "nothing".into(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}
