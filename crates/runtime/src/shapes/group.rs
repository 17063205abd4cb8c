//! A box whose members move with it and are clipped to it. Its contents are a bank for them.

use pixplan_plan::scene::{GroupShape, Node, ShapeKind};
use pixplan_plan::{Rect, Section};
use zerocopy::IntoBytes;

use super::{NodeDamage, Painter, Placed, Shape, Update};
use crate::Plan;
use crate::node::{self, EVERYTHING, Nodes};
use crate::surface::Surface;

pub static SHAPE: Shape = Shape { update, bounds, compare, paint };

/// The members of a node, if it is a group and the program has groups.
pub fn members<'p>(plan: &Plan<'p>, node: &Node) -> Option<Nodes<'p>> {
    plan.widgets.shape(node.shape).filter(|_| node.shape == ShapeKind::Group as u8)?;
    read(plan, plan.scene.bytes(node.config))
}

fn read<'p>(plan: &Plan<'p>, config: &[u8]) -> Option<Nodes<'p>> {
    let shape: &GroupShape = Section(config).header()?;
    Some(Nodes { all: plan.scene.table(shape.nodes), live: plan.scene.table(shape.live) })
}

fn update(Update { logic, changed, config, contents, .. }: Update<'_, '_>) -> Option<()> {
    for (member, live) in read(&logic.plan, config)?.touched_by(changed) {
        node::update(logic, member, live, contents, changed);
    }
    Some(())
}

#[inline(never)]
fn bounds(group: Placed<'_>) -> Option<Rect> {
    let [x, y, width, height] = group.numbers();
    Some(Rect::new(x, y, width, height))
}

/// While its box stays as it is, only its members' own changes differ.
fn compare(old: Placed<'_>, new: Placed<'_>, damage: &mut NodeDamage<'_>) -> Option<()> {
    let area = bounds(new).filter(|_| old.state.as_bytes() == new.state.as_bytes())?;
    let [x, y] = damage.shift;
    let mut inside = NodeDamage {
        screen: damage.on_screen(area),
        shift: [x.saturating_add(area.left), y.saturating_add(area.top)],
        all: damage.all,
        clip: area,
    };
    for (member, live) in read(new.plan, new.config)?.touched_by(EVERYTHING) {
        node::compare(new.plan, member, live, [old.contents, new.contents], &mut inside);
    }
    Some(())
}

fn paint(group: Placed<'_>, surface: &mut Surface<'_>, painter: &mut dyn Painter) -> Option<()> {
    let (members, mut inside) = (read(group.plan, group.config)?, surface.inside(bounds(group)?)?);
    for member in members.all {
        members.paint(group.plan, member, group.contents, &mut inside, painter);
    }
    Some(())
}
