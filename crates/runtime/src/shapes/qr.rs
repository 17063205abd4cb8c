//! QR codes of live text. The bank holds a bit for each dark module, and the state their number a side.

use pixplan_plan::scene::QrShape;
use pixplan_plan::{Rect, Section};
use qrcodegen_no_heap::{QrCode, QrCodeEcc, Version};

use super::{Painter, Placed, Shape, Update};
use crate::surface::Surface;

pub static SHAPE: Shape = Shape { update, paint, ..Shape::PLAIN };

/// The least light border, in modules. The standard's four would halve many a code on a small panel.
const QUIET_MODULES: i32 = 1;

fn update(Update { logic, outcome, config, state, contents }: Update<'_, '_>) -> Option<()> {
    let shape = Section(config)
        .header::<QrShape>()
        .filter(|shape| (1..=40).contains(&shape.max_version))?;
    let (text, rest) = logic.scratch.split_at_mut_checked(outcome.written)?;
    let (work, rest) = rest.split_at_mut_checked(shape.code_bytes())?;
    let (text, modules) = (core::str::from_utf8(text).ok()?, rest.get_mut(..shape.code_bytes())?);
    let largest = Version::new(shape.max_version);
    let code =
        QrCode::encode_text(text, work, modules, QrCodeEcc::Low, Version::MIN, largest, None, true)
            .ok()?;
    let side = code.size();
    contents.fill(0);
    for bit in 0..side * side {
        *contents.get_mut(bit as usize / 8)? |=
            u8::from(code.get_module(bit % side, bit / side)) << (bit % 8);
    }
    state.extra[0].set(side as i16);
    Some(())
}

fn paint(node: Placed<'_>, surface: &mut Surface<'_>, _: &mut dyn Painter) -> Option<()> {
    let (size, [x, y, side, _]) = (i32::from(node.config::<QrShape>()?.size.get()), node.numbers());
    let module =
        size.checked_div(side + 2 * QUIET_MODULES).filter(|&module| module > 0 && side > 0)?;
    let border = (size - side * module) / 2;
    surface.shade(Rect::new(x, y, size, size), |column, row| {
        let [column, row] =
            [column - x - border, row - y - border].map(|offset| offset.div_euclid(module));
        let is_inside = (0..side).contains(&column) && (0..side).contains(&row);
        let bit = row.wrapping_mul(side).wrapping_add(column) as usize;
        let is_dark =
            is_inside && node.contents.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 != 0);
        if is_dark { 0 } else { 255 }
    });
    Some(())
}
