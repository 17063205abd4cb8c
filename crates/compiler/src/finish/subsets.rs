//! Cuts each font down to the glyphs that can appear.

use std::collections::{BTreeSet, HashMap};

use pixplan_assets::needs_shaping;
use pixplan_plan::model::{Font, Literal};
use pixplan_syntax::Diagnostic;

use super::capacities::origins;
use crate::fault::asset;
use crate::fonts::Fonts;
use crate::options::Options;
use crate::reporter::Reporter;
use crate::value::{Fields, Text};

/// The fonts that nodes use, in the order of their indices.
pub fn fonts(
    fonts: &mut Fonts,
    fields: &Fields,
    options: &Options,
    reporter: &mut Reporter,
) -> Option<Vec<Font>> {
    let stored = fields.to_vec();
    let initial: HashMap<_, _> =
        stored.iter().map(|field| (field.name.as_str(), &field.initial)).collect();
    let mut used: Vec<_> =
        (0..fonts.uses.len()).filter(|&id| fonts.uses[id].index.is_some()).collect();
    used.sort_by_key(|&id| fonts.uses[id].index);
    let mut wanted = Vec::new();
    for id in used {
        let usage = &fonts.uses[id];
        let (mut live, mut unshaped) = (usage.live.clone(), None);
        for (shown, recased) in &usage.fields {
            for name in origins(shown, fields) {
                let mut chars = possible(
                    fields,
                    &name,
                    initial.get(name.as_str()).map_or(&[], |values| values),
                );
                chars.extend(
                    options
                        .samples
                        .get(&name)
                        .into_iter()
                        .flatten()
                        .flat_map(|sample| sample.chars()),
                );
                let script = chars.iter().find_map(|c| needs_shaping(*c));
                unshaped = unshaped.or(script.map(|script| (name, script)));
                let cases = chars.iter().filter(|_| *recased).flat_map(|c| Text::cases_of(*c));
                live.extend(cases.chain(chars.iter().copied()));
            }
        }
        // Such letters would be drawn wrong in silence, so they get the replacement glyph.
        live.retain(|c| needs_shaping(*c).is_none());
        let span = usage.span;
        if let Some((name, script)) = unshaped {
            let warning = Diagnostic::warning(
                span,
                format!("`{name}` holds {script} text, which pixplan cannot shape"),
            );
            reporter.report(warning.help("its letters are drawn as replacement marks"));
        }
        let counted = fonts.count_glyphs(reporter, id, &live, span);
        reporter.ok(counted)?;
        wanted.push((id, live));
    }
    let subset = |(id, live): (usize, _)| {
        let usage = &fonts.uses[id];
        reporter.ok(usage.font.subset(&usage.fixed, &live).map_err(asset(usage.span)))
    };
    // Each font is tried, for more errors in one run.
    let subsets: Vec<_> = wanted.into_iter().map(subset).collect();
    subsets.into_iter().collect()
}

/// The characters that a field can hold without a host's help.
fn possible(fields: &Fields, name: &str, initial: &[Literal]) -> BTreeSet<char> {
    let mut chars = fields.text_rules(name, |rules| {
        let usual = || (' '..='~').chain('\u{a0}'..='\u{ff}').collect();
        &rules.chars.as_deref().cloned().unwrap_or_else(usual) | &rules.assigned
    });
    for literal in initial {
        if let Literal::Text(text) = literal {
            chars.extend(text.chars());
        }
    }
    chars
}
