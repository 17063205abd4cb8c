//! Guarantees that the `fold`s put each pixel of the glass in its own place in memory.

use pixplan_plan::Rect;
use pixplan_plan::model::driver::Piece;
use pixplan_plan::model::panel::Glass;
use pixplan_syntax::{Diagnostic, Diagnostics, Node, Span};

use super::items_selected::Items;
use super::orientation_derived::turn;
use crate::eval::{Kind, Scope};
use crate::limits::MAX_FOLDS;

/// The folds of the last layer that has any.
pub fn folds(
    items: &Items,
    glass: Glass,
    [columns, rows]: [u16; 2],
    scope: &Scope,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Piece>, Diagnostic> {
    let Some(last) = items.all("fold").last() else { return Ok(Vec::new()) };
    let whole = Rect::new(0, 0, glass.width.into(), glass.height.into());
    let memory = Rect::new(-i32::from(glass.x), -i32::from(glass.y), columns.into(), rows.into());
    let mut placed: Vec<(Piece, Rect, Span)> = Vec::new();
    for item in items.all("fold").filter(|item| item.layer == last.layer) {
        let fault = |message: String| Diagnostic::error(item.node.span, message);
        if placed.len() == MAX_FOLDS {
            return Err(fault(format!("a panel has at most {MAX_FOLDS} folds")));
        }
        item.node.check_shape(1, &["from", "to", "rotate", "mirror"], false, diagnostics);
        let (piece, target) =
            fold(item.node, &Scope { locals: item.locals.clone(), ..scope.clone() })?;
        if piece.from.intersection(whole) != piece.from {
            let Glass { width, height, .. } = glass;
            return Err(fault(format!(
                "this fold starts or ends outside the {width}x{height} glass"
            )));
        }
        if target.intersection(memory) != target {
            return Err(fault(format!("this fold does not fit in the {columns}x{rows} memory")));
        }
        for (other, other_target, span) in &placed {
            for (a, b, place) in
                [(piece.from, other.from, "on the glass"), (target, *other_target, "in memory")]
            {
                if !a.intersection(b).is_empty() {
                    return Err(fault(format!("two folds overlap {place}"))
                        .label(*span, "the other one")
                        .help("`from` is the corner on the glass, and `to` the corner in memory"));
                }
            }
        }
        placed.push((piece, target, item.node.span));
    }
    let missing = whole.area() - placed.iter().map(|(piece, ..)| piece.from.area()).sum::<usize>();
    if missing > 0 {
        let message = format!("the folds leave out {missing} pixels of the glass");
        return Err(Diagnostic::error(last.node.span, message)
            .help("give every part a fold, also one that stays where it is"));
    }
    Ok(placed.into_iter().map(|(piece, ..)| piece).collect())
}

/// A fold, and what it covers in memory.
fn fold(node: &Node, scope: &Scope) -> Result<(Piece, Rect), Diagnostic> {
    let [width, height] = scope.size(node.arg(0, "a size such as `128x32`")?)?.map(i32::from);
    let [x, y] = scope.array(node.require("from")?, "[0, 32]")?.map(i32::from);
    let to: [u16; 2] = scope.array(node.require("to")?, "[128, 0]")?;
    let degrees = Kind::Among(vec![0, 90, 180, 270]);
    let rotate = node.prop("rotate").map(|expr| degrees.read("rotate", expr, scope)).transpose()?;
    let rotate = rotate.and_then(|value| value.int()).unwrap_or(0) as u16;
    let turn = turn(rotate, scope.flag_or(node.prop("mirror"), false)?);
    let (across, down) = if turn.transpose { (height, width) } else { (width, height) };
    let piece = Piece { from: Rect::new(x, y, width, height), to: to.into(), turn };
    Ok((piece, Rect::new(to[0].into(), to[1].into(), across, down)))
}
