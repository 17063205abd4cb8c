//! Puts one child in the room that its container gives it.

use pixplan_plan::Align;

use super::tree::Arranged;
use crate::element::{Arrangement, Pattern};
use crate::geometry::{FAR, Need, Offset, Slot, X, shift};

/// The sum of some lengths, with `gap` between each two.
pub fn total(lengths: impl Iterator<Item = i32>, gap: i32) -> i32 {
    lengths.reduce(|sum, length| (sum + gap + length).min(FAR)).unwrap_or(0)
}

/// What several things need when they share the same room.
pub fn overlaid(needs: impl Iterator<Item = Need>) -> Need {
    needs.fold(Need::default(), |all, need| Need {
        least: all.least.max(need.least),
        natural: all.natural.max(need.natural),
        greedy: all.greedy || need.greedy,
        ..all
    })
}

/// The length that `width=` or `height=` gives, margins included.
pub fn stated(child: &Arranged, axis: usize, whole: i32) -> Option<i32> {
    let [before, after] = child.placement.margin[axis];
    child.placement.size[axis].map(|length| length.of(whole).min(FAR) + before + after)
}

/// Puts `child` in `area`, which it has to itself along `axis`.
pub fn fit(
    child: &mut Arranged,
    axis: usize,
    area: &Slot,
    arrangement: &Arrangement,
    usual: Align,
) {
    let (need, room) = (child.need[axis], area.size[axis]);
    let align = child.placement.place[axis].or(arrangement.align[axis]);
    let layered =
        arrangement.pattern == Pattern::Stack && child.placement.grow.is_some_and(|grow| grow > 0);
    let told = child.placement.fills[axis]
        || layered
        || arrangement.stretch && child.placement.place[axis].is_none();
    let placed = child.placement.place[axis].is_some() && child.widget.is_none();
    let fills = told || need.greedy && !placed || need.stretch && (align.is_none() || need.aligns);
    let natural = if fills { room } else { need.natural.min(room.max(need.least)) };
    let size = stated(child, axis, room).unwrap_or(natural);
    let start = area.start[axis] + shift(align.unwrap_or(usual), (room - size).max(0));
    assign(child, axis, start, size);
    if axis == X {
        child.slot.room = area.room;
        child.slot.hint = align;
    }
}

/// Puts `child` where its `x=` or `y=` says.
pub fn place_freely(child: &mut Arranged, axis: usize, content: &Slot) {
    let Some(offset) = &child.element.placement.offset[axis] else {
        let arrangement = Arrangement::default();
        child.need[axis].stretch &= child.widget.is_some() || axis == X;
        return fit(child, axis, content, &arrangement, Align::Start);
    };
    let before = match offset {
        Offset::Fixed(length) => length.of(content.size[axis]).clamp(-FAR, FAR),
        Offset::Live(_) => 0,
    };
    let (need, room) = (child.need[axis], content.size[axis] - before);
    let fills =
        need.greedy || child.placement.fills[axis] || child.placement.grow.is_some_and(|g| g > 0);
    let natural = if fills && room > 0 { room } else { need.natural.min(room.max(need.least)) };
    let size = stated(child, axis, content.size[axis]).unwrap_or(natural);
    assign(child, axis, content.start[axis] + before, size);
    if axis == X {
        child.slot.room = (child.slot.start[X], content.room.1);
        child.slot.exact = true;
    }
}

/// Gives `child` a span that includes its margins.
pub fn assign(child: &mut Arranged, axis: usize, start: i32, size: i32) {
    let [before, after] = child.placement.margin[axis];
    child.slot.start[axis] = (start + before).clamp(-FAR, FAR);
    child.slot.size[axis] = (size - before - after).clamp(0, FAR);
}
