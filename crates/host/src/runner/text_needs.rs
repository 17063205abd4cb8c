//! Lets live text on a host use any character that the fonts have, and any reasonable length.
//!
//! A plan holds only the glyphs that the compiler could foresee. When others arrive, the layout is
//! compiled again with them as samples, and the new plan takes over as in a reload.

use std::collections::{BTreeMap, BTreeSet};

use pixplan_plan::Operator;
use pixplan_plan::model::{Action, Op, Program, Scene, Shape};

use crate::{Build, Scalar, Update};

/// Beyond this many extra characters, those of earlier values are forgotten, so that months of Chinese
/// song titles do not grow the plan without end.
const MAX_EXTRA_CHARS: usize = 2048;

/// Text data grows to hold a value of up to this many bytes, which is more than any panel can show.
const MAX_GROWN_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct TextNeeds {
    fields: BTreeMap<String, Needs>,
}

#[derive(Default)]
struct Needs {
    /// Characters that a plan lacked. Compiling again is tried once for each.
    chars: BTreeSet<char>,
    /// Those of them in the latest value.
    current: BTreeSet<char>,
    bytes: usize,
}

impl TextNeeds {
    /// Notes what an update needs and `build` lacks. Gives the new characters, or None if nothing is new.
    pub fn learn(&mut self, build: &Build, update: &Update) -> Option<Vec<char>> {
        let room = build.schema().find(&update.name)?.text_bytes?;
        let texts = || {
            update
                .items
                .iter()
                .filter_map(|item| if let Scalar::Text(text) = item { Some(text) } else { None })
        };
        let needs = self.fields.entry(update.name.clone()).or_default();
        let chars: BTreeSet<char> = texts()
            .flat_map(|text| text.chars().take(MAX_GROWN_BYTES))
            .filter(|char| !char.is_control())
            .collect();
        let new: Vec<char> = lacking(build, &update.name, chars.difference(&needs.chars).copied());
        needs.chars.extend(&new);
        needs.current = &chars & &needs.chars;

        // Doubling keeps a growing caption from compiling at each word.
        let bytes = texts()
            .map(|text| text.len().next_power_of_two().min(MAX_GROWN_BYTES))
            .max()
            .unwrap_or(0);
        let is_longer = texts().any(|text| text.len() > room) && bytes > needs.bytes;
        if is_longer {
            needs.bytes = bytes;
        }
        if !new.is_empty()
            && self.fields.values().map(|needs| needs.chars.len()).sum::<usize>() > MAX_EXTRA_CHARS
        {
            self.fields.values_mut().for_each(|needs| needs.chars = needs.current.clone());
        }
        (is_longer || !new.is_empty()).then_some(new)
    }

    /// `build` compiled again for all that has been needed, if it came from a layout.
    pub fn widen(&self, build: &Build) -> Option<Build> {
        let samples: BTreeMap<_, _> = (self.fields.iter())
            .filter(|(name, needs)| {
                (needs.bytes > 0 || !needs.chars.is_empty()) && build.schema().has(name)
            })
            .map(|(name, needs)| {
                (
                    name.clone(),
                    needs
                        .chars
                        .iter()
                        .map(char::to_string)
                        .chain([" ".repeat(needs.bytes)])
                        .collect(),
                )
            })
            .collect();
        (!samples.is_empty()).then(|| build.with_samples(samples)).flatten()
    }
}

/// Those of some characters that a font which shows this data has no glyph for.
pub(crate) fn lacking(build: &Build, name: &str, chars: impl Iterator<Item = char>) -> Vec<char> {
    let Some(scene) = build.model().map(|plan| &plan.scene) else { return Vec::new() };
    let names = carriers(scene, name);
    let shapes = scene.screens.iter().flat_map(|screen| &screen.nodes).map(|node| &node.shape);
    let fonts: BTreeSet<u16> = shapes
        .filter_map(|shape| match shape {
            Shape::Text(text) if shows(&text.text, &names) => Some(text.font),
            _ => None,
        })
        .collect();
    let fonts = || fonts.iter().filter_map(|&index| scene.fonts.get(usize::from(index)));
    chars
        .filter(|char| {
            fonts().any(|font| font.glyphs.binary_search_by_key(char, |glyph| glyph.char).is_err())
        })
        .collect()
}

/// The field, and those that formulas and rules copy it into.
fn carriers<'s>(scene: &'s Scene, name: &'s str) -> BTreeSet<&'s str> {
    let formulas =
        scene.fields.iter().filter_map(|field| Some((&field.name, field.formula.as_ref()?)));
    let actions =
        scene.rules.iter().flat_map(|rule| &rule.actions).filter_map(|action| match action {
            Action::Set(name, program) | Action::Push(name, program) => Some((name, program)),
            Action::Show(_) => None,
        });
    let copies = formulas.chain(actions).filter(|(_, program)| {
        program.0.iter().any(|op| matches!(op, Op::WriteText | Op::WriteLines(_)))
    });
    let mut names = BTreeSet::from([name]);
    while let Some((copy, _)) = copies
        .clone()
        .find(|(copy, program)| !names.contains(copy.as_str()) && shows(program, &names))
    {
        names.insert(copy);
    }
    names
}

/// Whether a program may write one of these fields, as opposed to only asking about it.
fn shows(Program(ops): &Program, names: &BTreeSet<&str>) -> bool {
    use Operator::{Contains, IsMissing, TextEqual, TextLength};
    ops.iter().enumerate().any(|(at, op)| match (op, &ops[at + 1..]) {
        (Op::WriteLines(name), _) => names.contains(name.as_str()),
        (_, [Op::Apply(IsMissing | TextLength | TextEqual | Contains), ..]) => false,
        (_, [Op::Text(_) | Op::Field(_), Op::Apply(TextEqual | Contains), ..]) => false,
        (Op::Field(name) | Op::Item(name), _) => names.contains(name.as_str()),
        _ => false,
    })
}
