//! Narrows each clip to the pixels that its node can touch, since clips decide what is repainted.

use pixplan_plan::model::{Font, Node, Param, Picture, Scene, Shape};
use pixplan_plan::{Overflow, Rect};

use crate::fonts::ink_of;

/// Further than any screen reaches.
const FAR: i32 = 1 << 20;

pub fn tighten(scene: &mut Scene) {
    let Scene { screens, fonts, pictures, .. } = scene;
    for screen in screens {
        for node in &mut screen.nodes {
            let [across, down] = reach(node, fonts, pictures);
            let span = |position: &Param, (before, after): (i32, i32)| {
                fixed(position)
                    .map_or((-FAR, FAR), |position| (position + before, position + after))
            };
            let ((left, right), (top, bottom)) = (span(&node.x, across), span(&node.y, down));
            node.clip = node.clip.intersection(Rect::from_edges(left, top, right, bottom));
        }
        screen.nodes.retain(|node| !node.clip.is_empty());
    }
}

fn fixed(param: &Param) -> Option<i32> {
    match param {
        Param::Fixed(value) => Some((*value).clamp((-FAR).into(), FAR.into()) as i32),
        Param::Live(_) => None,
    }
}

/// How far the shape extends from the node's position, across and down.
fn reach(node: &Node, fonts: &[Font], pictures: &[Picture]) -> [(i32, i32); 2] {
    let sized = |width: u16, height: u16| [(0, width.into()), (0, height.into())];
    match &node.shape {
        Shape::Rect { width, height, .. } => {
            [width, height].map(|side| (0, fixed(side).unwrap_or(FAR)))
        }
        Shape::Line { to_x, to_y, thickness } => {
            [(&node.x, to_x), (&node.y, to_y)].map(|(from, to)| {
                let margin = i32::from(*thickness) / 2 + 1;
                let run = fixed(to).zip(fixed(from)).map(|(to, from)| to - from);
                run.map_or((-FAR, FAR), |run| (run.min(0) - margin, run.max(0) + 1 + margin))
            })
        }
        Shape::Arc { diameter: side, .. } | Shape::Qr { size: side, .. } => sized(*side, *side),
        Shape::Label { font, lines } => {
            let ink = ink_of(&fonts[usize::from(*font)], lines);
            [(ink.left.into(), ink.right.into()), (ink.top.into(), ink.bottom.into())]
        }
        Shape::Text(text) => {
            let glyphs = &fonts[usize::from(text.font)].glyphs;
            let sample = glyphs.iter().take(256).filter(|glyph| glyph.width > 0);
            let overhang = sample.fold([0; 4], |[left, right, top, bottom], glyph| {
                let (x, y) = (i32::from(glyph.left), i32::from(glyph.top));
                let beyond = x + i32::from(glyph.width) - i32::from(glyph.advance);
                [
                    left.min(x),
                    right.max(beyond),
                    top.min(y),
                    bottom.max(y + i32::from(glyph.height) - i32::from(text.line_height)),
                ]
            });
            // Text that scrolls or is cut must end exactly at its box.
            let exact = matches!(text.overflow, Overflow::Marquee | Overflow::Clip);
            let [left, right, top, bottom] = if exact { [0; 4] } else { overhang };
            [(left, i32::from(text.width) + right), (top, i32::from(text.height) + bottom)]
        }
        Shape::Picture(index) => {
            let picture = &pictures[usize::from(*index)];
            sized(picture.width, picture.height)
        }
        Shape::Chart(chart) => sized(chart.width, chart.height),
        Shape::Canvas { .. } | Shape::Group { .. } => [(0, FAR); 2],
    }
}
