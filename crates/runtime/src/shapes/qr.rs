//! QR codes of live text. The bank holds a bit for each dark module, and the state their number a side.

use pixplan_plan::scene::QrShape;
use pixplan_plan::{Rect, Section};
use qrcodegen_no_heap::{BitBuffer, QrCode, QrCodeEcc, QrSegment, QrSegmentMode, Version};

use super::{Painter, Placed, Shape, Update};
use crate::surface::Surface;

pub static SHAPE: Shape = Shape { update, paint, ..Shape::PLAIN };

/// The least light border, in modules. The standard's four would halve many a code on a small panel.
const QUIET_MODULES: i32 = 1;
/// The ECI that names the encoding, which a scanner would otherwise guess.
const UTF_8: u8 = 26;

fn update(Update { logic, outcome, config, state, contents, .. }: Update<'_, '_>) -> Option<()> {
    let shape = Section(config)
        .header::<QrShape>()
        .filter(|shape| (1..=40).contains(&shape.max_version))?;
    let (text, rest) = logic.scratch.split_at_mut_checked(outcome.written)?;
    let (work, rest) = rest.split_at_mut_checked(shape.code_bytes())?;
    let modules = rest.get_mut(..shape.code_bytes())?;
    let code = encode(text, work, modules, Version::new(shape.max_version))?;
    let side = code.size();
    contents.fill(0);
    for bit in 0..side * side {
        *contents.get_mut(bit as usize / 8)? |=
            u8::from(code.get_module(bit % side, bit / side)) << (bit % 8);
    }
    state.extra[0].set(side as i16);
    Some(())
}

/// Packs three digits into 10 bits, or two characters into 11, and gives the number of bits. There
/// is none if a character needs a whole byte.
fn pack(text: &[u8], is_numeric: bool, work: &mut [u8]) -> Option<usize> {
    const ALPHABET: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";
    let (group, radix, bits_each) = if is_numeric { (3, 10, 3) } else { (2, 45, 5) };
    let mut bits = BitBuffer::new(work);
    for bytes in text.chunks(group) {
        let mut value = 0;
        for byte in bytes {
            value = value * radix + ALPHABET.iter().position(|known| known == byte)? as u32;
        }
        bits.append_bits(value, bytes.len() as u8 * bits_each + 1);
    }
    Some(bits.len())
}

/// What `QrCode::encode_text` does, with an ECI, and without the substring search that it would put
/// in flash.
fn encode<'m>(
    text: &[u8],
    work: &mut [u8],
    modules: &'m mut [u8],
    largest: Version,
) -> Option<QrCode<'m>> {
    let is_numeric = text.iter().all(u8::is_ascii_digit);
    let mode = if is_numeric { QrSegmentMode::Numeric } else { QrSegmentMode::Alphanumeric };
    let fits = QrSegment::calc_buffer_size(mode, text.len()).is_some_and(|n| n <= work.len());
    let segment = if fits && let Some(bits) = pack(text, is_numeric, work) {
        QrSegment::new(mode, text.len(), work, bits)
    } else {
        QrSegment::make_bytes(text)
    };
    // Only what is not ASCII needs the first segment, and an empty text needs neither.
    let segments = [QrSegment::new(QrSegmentMode::Eci, 0, &[UTF_8], 8), segment];
    let skipped = usize::from(text.iter().all(u8::is_ascii)) + usize::from(text.is_empty());
    let (length, level, version) = QrCode::encode_segments_to_codewords(
        segments.get(skipped..)?,
        modules,
        QrCodeEcc::Low,
        Version::MIN,
        largest,
        true,
    )
    .ok()?;
    Some(QrCode::encode_codewords(modules, length, work, level, version, None))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ascii_text_gives_the_code_that_the_library_would() {
        let ascii = (0..128).map(|byte| [b'A', byte]);
        let long = [b'7'; 400];
        let check = |text: &[u8]| {
            let (text, largest) = (core::str::from_utf8(text).unwrap(), Version::new(3));
            let [a, b, c, d] = &mut [[0; Version::new(3).buffer_len()]; 4];
            let expected =
                QrCode::encode_text(text, a, b, QrCodeEcc::Low, Version::MIN, largest, None, true);
            assert!(encode(text.as_bytes(), c, d, largest) == expected.ok(), "{text:?}");
        };
        ascii.for_each(|pair| check(&pair));
        [&b"HTTP://A.B/"[..], b"ABCDe"].into_iter().for_each(check);
        [0, 1, 2, 127, 128, 400].into_iter().for_each(|length| check(&long[..length]));
    }
}
