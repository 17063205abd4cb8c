//! Pair kerning from the `GPOS` table, or failing that from `kern`.

use std::collections::BTreeSet;

use skrifa::{
    FontRef, GlyphId, GlyphId16, Tag,
    raw::{
        TableProvider,
        tables::{
            gpos::{PairPos, PositionSubtables},
            kern::SubtableKind,
        },
    },
};

/// More features, lookups or subtables than real fonts kern with; it bounds the work on any other.
const MOST_PARTS: usize = 256;

pub struct Kerning {
    lookups: BTreeSet<u16>,
}

impl Kerning {
    pub fn find(font: &FontRef) -> Self {
        let mut lookups = BTreeSet::new();
        if let Ok(features) = font.gpos().and_then(|gpos| gpos.feature_list()) {
            let records = features.feature_records().iter();
            let kern = records.filter(|record| record.feature_tag() == Tag::new(b"kern"));
            for feature in kern.take(MOST_PARTS).flat_map(|it| it.feature(features.offset_data())) {
                let indices = feature.lookup_list_indices().iter().take(MOST_PARTS);
                lookups.extend(indices.map(|index| index.get()));
            }
        }
        Self { lookups: lookups.into_iter().take(MOST_PARTS).collect() }
    }

    /// Font units between each left and each right glyph, a row for each left one.
    pub fn between(
        &self,
        font: &FontRef,
        lefts: &[GlyphId],
        rights: &[GlyphId],
    ) -> Option<Vec<i32>> {
        if self.lookups.is_empty() {
            return from_kern_table(font, lefts, rights);
        }
        let list = font.gpos().ok()?.lookup_list().ok()?.lookups();
        let mut units = vec![None; lefts.len() * rights.len()];
        let mut budget = MOST_PARTS;
        for lookup in self.lookups.iter().flat_map(|&index| list.get(index.into())) {
            let Ok(PositionSubtables::Pair(subtables)) = lookup.subtables() else { continue };
            // Fonts repeat pairs in a lookup for each script, so the first that moves one decides.
            units.iter_mut().for_each(|pair| *pair = pair.filter(|&units| units != 0));
            for subtable in subtables.iter().take(budget).flatten() {
                apply(&subtable, lefts, rights, &mut units);
            }
            budget = budget.saturating_sub(subtables.len());
        }
        Some(units.into_iter().map(|units| units.unwrap_or(0).into()).collect())
    }
}

/// Fills in the undecided pairs that a subtable covers.
fn apply(
    subtable: &PairPos,
    lefts: &[GlyphId],
    rights: &[GlyphId],
    units: &mut [Option<i16>],
) -> Option<()> {
    let rows = lefts.iter().zip(units.chunks_mut(rights.len().max(1)));
    match subtable {
        PairPos::Format1(table) => {
            let (coverage, sets) = (table.coverage().ok()?, table.pair_sets());
            for (&left, row) in rows {
                let Some(index) = coverage.get(left) else { continue };
                let set = sets.get(index as usize).ok()?;
                for (&right, pair) in rights.iter().zip(row).filter(|(_, pair)| pair.is_none()) {
                    let record = set.find_pair_value_record(GlyphId16::try_from(right).ok()?);
                    *pair = record.map(|record| record.value_record1().x_advance().unwrap_or(0));
                }
            }
        }
        PairPos::Format2(table) => {
            let (coverage, records) = (table.coverage().ok()?, table.class_value_records());
            let (first, second) = (table.class_def1().ok()?, table.class_def2().ok()?);
            let classes: Vec<_> = rights.iter().map(|&right| second.get(right)).collect();
            for (&left, row) in rows.filter(|(left, _)| coverage.get(**left).is_some()) {
                let left = first.get(left).try_into().ok()?;
                for (&right, pair) in classes.iter().zip(row).filter(|(_, pair)| pair.is_none()) {
                    let record = records.get(left, right.try_into().ok()?);
                    *pair = record.map(|[record, _]| record.x_advance().unwrap_or(0));
                }
            }
        }
        // These are for fonts of more than 65,535 glyphs.
        PairPos::Format3(_) | PairPos::Format4(_) => {}
    }
    Some(())
}

fn from_kern_table(font: &FontRef, lefts: &[GlyphId], rights: &[GlyphId]) -> Option<Vec<i32>> {
    let subtables = font.kern().ok()?.subtables().take(MOST_PARTS).flatten();
    let kinds: Vec<_> = subtables
        .filter(|table| table.is_horizontal() && !table.is_cross_stream() && !table.is_variable())
        .flat_map(|table| table.kind())
        .collect();
    let pair = |left, right| {
        let units = kinds.iter().filter_map(|kind| match kind {
            SubtableKind::Format0(table) => table.kerning(left, right),
            SubtableKind::Format2(table) => table.kerning(left, right),
            SubtableKind::Format3(table) => table.kerning(left, right),
            SubtableKind::Format1(_) => None,
        });
        units.sum()
    };
    Some(lefts.iter().flat_map(|&l| rights.iter().map(move |&r| pair(l, r))).collect())
}
