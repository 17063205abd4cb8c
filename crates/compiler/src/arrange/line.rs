//! Rows and columns.

use pixplan_plan::Align;

use super::fit::{assign, fit, overlaid, stated, total};
use super::share::{Claim, share, split};
use super::tree::Arranged;
use crate::element::{Arrangement, Pattern, Spread};
use crate::geometry::{FAR, Need, Slot, X, Y, shift};

pub fn need(children: &[&Arranged], axis: usize, gap: i32) -> Need {
    let needs = || children.iter().map(|child| child.need[axis]);
    Need {
        least: total(needs().map(|need| need.least), gap),
        natural: total(needs().map(|need| need.natural), gap),
        greedy: children.iter().any(|child| child.weight(axis) > 0),
        ..Need::default()
    }
}

pub fn place(
    children: &mut [&mut Arranged],
    arrangement: &Arrangement,
    axis: usize,
    content: &Slot,
) {
    let gap = arrangement.gap[axis];
    let room = content.size[axis] - total(children.iter().map(|_| 0), gap);
    let claim = |child: &&mut Arranged| {
        let weight = child.weight(axis);
        // A percentage leaves out the gaps, so that two halves fit side by side.
        match stated(child, axis, room.max(0)) {
            Some(length) => Claim { weight, ..Claim::rigid(length) },
            None => {
                Claim { need: child.need[axis], weight, yields: child.placement.grow > Some(0) }
            }
        }
    };
    let claims: Vec<_> = children.iter().map(claim).collect();
    let sizes = share(&claims, room);
    let spare = (room - total(sizes.iter().copied(), 0)).max(0);
    let mut spaces = spaces(arrangement, axis, spare, claims.len());
    if arrangement.spread.is_none() && arrangement.align[axis].is_none() {
        // A child may ask for the far end, and one that is alone for the middle too.
        for (index, child) in children.iter().enumerate() {
            if let Some(side) =
                child.placement.place[axis].filter(|side| *side == Align::End || claims.len() == 1)
            {
                spaces[index] = shift(side, spare);
                break;
            }
        }
    }
    let mut position = content.start[axis];
    for ((child, size), before) in children.iter_mut().zip(sizes).zip(spaces) {
        assign(child, axis, position + before, size);
        position = (position + before + size + gap).min(FAR);
    }
    if axis == X {
        share_room(children, arrangement, content, &claims);
    }
}

/// The spare room that goes before each of `count` children.
fn spaces(arrangement: &Arrangement, axis: usize, spare: i32, count: usize) -> Vec<i32> {
    let (ends, between) = match arrangement.spread {
        Some(Spread::Between) => (0, 1),
        Some(Spread::Around) => (1, 2),
        Some(Spread::Evenly) => (1, 1),
        None => {
            let first = shift(arrangement.align[axis].unwrap_or(Align::Start), spare);
            return (0..count).map(|index| if index == 0 { first } else { 0 }).collect();
        }
    };
    let weight = |index| if index == 0 || index == count { ends } else { between };
    split(spare.into(), &(0..=count).map(weight).collect::<Vec<_>>()).collect()
}

/// Tells each child of a row which columns beside it are free, and which side to keep to.
fn share_room(
    children: &mut [&mut Arranged],
    arrangement: &Arrangement,
    content: &Slot,
    claims: &[Claim],
) {
    let mut right = content.room.1;
    for child in children.iter_mut().rev() {
        child.slot.room.1 = right;
        if !child.is_blank() {
            right = child.slot.start[X] - arrangement.gap[X];
        }
    }
    let (mut left, mut pushed) = (content.room.0, arrangement.align[X] == Some(Align::End));
    let last = children.len().saturating_sub(1);
    for (index, (child, claim)) in children.iter_mut().zip(claims).enumerate() {
        child.slot.room.0 = left;
        let at_end = claim.weight == 0
            && (pushed
                || index > 0 && index == last && arrangement.spread == Some(Spread::Between));
        // A value before its unit keeps close to it if the pair is not at the left.
        let before_unit = arrangement.align[X] == Some(Align::Center) && index == 0 && last > 0;
        let alone = arrangement.align[X].filter(|_| last == 0);
        child.slot.hint =
            child.placement.place[X].or((at_end || before_unit).then_some(Align::End)).or(alone);
        pushed |=
            claim.weight > 0 && claims[index + 1..].first().is_some_and(|next| next.weight == 0);
        if !child.is_blank() {
            left = child.used_end() + arrangement.gap[X];
        }
    }
}

/// From the top of an element's margin to the baseline of its text. Other things stand on the line.
fn ascent(child: &Arranged) -> i32 {
    let above = child.placement.margin[Y][0] + child.placement.padding[Y][0];
    let baseline = child.widget.as_ref().and_then(|widget| widget.baseline());
    baseline.map_or(child.need[Y].natural, |baseline| above + baseline)
}

pub fn need_on_baseline(children: &[&Arranged]) -> Need {
    let line = children.iter().map(|child| ascent(child)).max().unwrap_or(0);
    overlaid(
        children.iter().map(|child| Need::exactly(line - ascent(child) + child.need[Y].natural)),
    )
}

pub fn place_on_baseline(
    children: &mut [&mut Arranged],
    arrangement: &Arrangement,
    content: &Slot,
) {
    let line = children.iter().map(|child| ascent(child)).max().unwrap_or(0);
    let height =
        need_on_baseline(&children.iter().map(|child| &**child).collect::<Vec<_>>()).natural;
    let top = content.start[Y] + (content.size[Y] - height).max(0) / 2;
    let arrangement = Arrangement { pattern: Pattern::Line(X), ..arrangement.clone() };
    for child in children {
        let area = Slot::new([0, top + line - ascent(child)], [0, child.need[Y].natural]);
        fit(child, Y, &area, &arrangement, Align::Start);
    }
}
