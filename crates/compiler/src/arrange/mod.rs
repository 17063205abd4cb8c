//! Gives every element its box.
//!
//! Widths are measured upwards and shared out downwards, and then heights, so each element is
//! visited four times however deep it is. A general flexbox engine would measure again at each
//! level, round floats to pixels afterwards, and know nothing of the free room beside a live text.

mod grid;
mod line;
mod share;

use pixplan_plan::Align;

use crate::element::{Element, Flow, Length, Need, Offset, Pattern, Slot, X, Y, shift};

/// Far beyond any screen, and far enough from overflow that a tree's worth of them can be added.
const FAR: i32 = 1 << 20;

/// Lays out `root` on a screen of this size.
pub fn arrange(root: &mut Element, screen: [i32; 2]) {
    root.slot = Slot::new([0, 0], screen);
    for axis in [X, Y] {
        measure(root, axis);
        place_children(root, axis);
    }
}

/// The sum of some lengths, with `gap` between each two.
fn total(lengths: impl Iterator<Item = i32>, gap: i32) -> i32 {
    lengths.reduce(|sum, length| (sum + gap + length).min(FAR)).unwrap_or(0)
}

/// What several things need when they share the same room.
fn overlaid(needs: impl Iterator<Item = Need>) -> Need {
    needs.fold(Need::default(), |all, need| Need {
        least: all.least.max(need.least),
        natural: all.natural.max(need.natural),
        greedy: all.greedy || need.greedy,
        ..all
    })
}

fn measure(element: &mut Element, axis: usize) {
    for child in &mut element.children {
        measure(child, axis);
    }
    let mut need = children_need(element, axis);
    if let Some(widget) = &element.widget {
        let own = widget.need(axis, element.content().size[X]);
        let Need { least, natural, .. } = overlaid([own, need].into_iter());
        need = Need { least, natural, aligns: own.aligns && element.backing.is_none(), ..own };
    }
    let [padding, margin] =
        [element.bounds.padding, element.bounds.margin].map(|m| m[axis][0] + m[axis][1]);
    let outer = |length: i32| (length + padding + margin).min(FAR);
    element.need[axis] = match element.bounds.size[axis] {
        Some(Length::Pixels(pixels)) => Need::exactly(pixels + margin),
        _ => Need { least: outer(need.least), natural: outer(need.natural), ..need },
    };
}

fn children_need(element: &Element, axis: usize) -> Need {
    let Element { flow, children, .. } = element;
    let flowing: Vec<_> = children.iter().filter(|child| !child.is_placed()).collect();
    let mut need = match &flow.pattern {
        Pattern::Line(along) if *along == axis => line::need(&flowing, axis, flow.gap[axis]),
        Pattern::Line(X) if flow.baseline => line::need_on_baseline(&flowing),
        Pattern::Grid(tracks) => grid::need(&flowing, tracks, axis, flow.gap[axis]),
        _ => overlaid(flowing.iter().map(|child| child.need[axis])),
    };
    let relative = |child: &&Element| matches!(child.bounds.size[axis], Some(Length::Percent(_)));
    need.greedy |= flowing.iter().any(relative);
    for child in children.iter().filter(|child| child.is_placed()) {
        let (before, unbounded) = match child.bounds.offset[axis] {
            Some(Offset::Fixed(Length::Pixels(pixels))) => (pixels, relative(&child)),
            None => (0, relative(&child)),
            Some(_) => (0, true),
        };
        need.natural = need.natural.max(before + child.need[axis].natural);
        need.greedy |= unbounded;
    }
    let positions = flow.align[axis].is_some() || flow.spread.is_some() || flow.transparent;
    let layered = !matches!(flow.pattern, Pattern::Line(_));
    Need { stretch: axis == X || positions || layered || element.backing.is_some(), ..need }
}

fn place_children(element: &mut Element, axis: usize) {
    let content = element.content();
    let mut flow = element.flow.clone();
    if flow.transparent {
        flow.align[X] = flow.align[X].or(content.hint);
    }
    let (mut placed, mut flowing): (Vec<_>, Vec<_>) =
        element.children.iter_mut().partition(|child| child.is_placed());
    match &flow.pattern {
        Pattern::Line(along) if *along == axis => line::place(&mut flowing, &flow, axis, &content),
        Pattern::Line(X) if flow.baseline => line::place_on_baseline(&mut flowing, &flow, &content),
        Pattern::Grid(tracks) => grid::place(&mut flowing, tracks, &flow, axis, &content),
        pattern => {
            let usual = if *pattern == Pattern::Line(X) { Align::Center } else { Align::Start };
            flowing.iter_mut().for_each(|child| fit(child, axis, &content, &flow, usual));
        }
    }
    for child in &mut placed {
        place_freely(child, axis, &content);
    }
    for child in &mut element.children {
        place_children(child, axis);
    }
}

/// The length that `width=` or `height=` gives, margins included.
fn stated(child: &Element, axis: usize, whole: i32) -> Option<i32> {
    let [before, after] = child.bounds.margin[axis];
    child.bounds.size[axis].map(|length| length.of(whole).min(FAR) + before + after)
}

/// Puts `child` in `area`, which it has to itself along `axis`.
fn fit(child: &mut Element, axis: usize, area: &Slot, flow: &Flow, usual: Align) {
    let (need, room) = (child.need[axis], area.size[axis]);
    let align = child.bounds.place[axis].or(flow.align[axis]);
    let layered = flow.pattern == Pattern::Stack && child.bounds.grow.is_some_and(|grow| grow > 0);
    let told =
        child.bounds.fills[axis] || layered || flow.stretch && child.bounds.place[axis].is_none();
    let placed = child.bounds.place[axis].is_some() && child.widget.is_none();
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
fn place_freely(child: &mut Element, axis: usize, content: &Slot) {
    let Some(offset) = &child.bounds.offset[axis] else {
        let flow = Flow::default();
        child.need[axis].stretch &= child.widget.is_some() || axis == X;
        return fit(child, axis, content, &flow, Align::Start);
    };
    let before = match offset {
        Offset::Fixed(length) => length.of(content.size[axis]).clamp(-FAR, FAR),
        Offset::Live(_) => 0,
    };
    let (need, room) = (child.need[axis], content.size[axis] - before);
    let fills = need.greedy || child.bounds.fills[axis] || child.bounds.grow.is_some_and(|g| g > 0);
    let natural = if fills && room > 0 { room } else { need.natural.min(room.max(need.least)) };
    let size = stated(child, axis, content.size[axis]).unwrap_or(natural);
    assign(child, axis, content.start[axis] + before, size);
    if axis == X {
        child.slot.room = (child.slot.start[X], content.room.1);
        child.slot.exact = true;
    }
}

/// Gives `child` a span that includes its margins.
fn assign(child: &mut Element, axis: usize, start: i32, size: i32) {
    let [before, after] = child.bounds.margin[axis];
    child.slot.start[axis] = (start + before).clamp(-FAR, FAR);
    child.slot.size[axis] = (size - before - after).clamp(0, FAR);
}
