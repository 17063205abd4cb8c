//! QR codes whose text is known when the layout is compiled.

use pixplan_plan::{
    PaintFormat,
    model::{Frame, Picture},
};
use qrcodegen_no_heap::{QrCode, QrCodeEcc, QrSegment, Version};

use super::{check_size, dither};
use crate::{Error, Result, limits, raster::level};

/// The least light margin in modules. The standard asks for four, but phones read codes with one,
/// and on a small panel larger modules help them more.
const QUIET: usize = 1;
/// What the largest code holds at the lowest error correction.
const MOST_BYTES: usize = 2953;
/// The ECI that names the encoding. Without one, a scanner has to guess what is not ASCII.
const UTF_8: u32 = 26;

/// A stencil of this size that covers all but the dark modules of the text's code.
pub fn qr_code(text: &str, width: u16, height: u16, format: PaintFormat) -> Result<Picture> {
    check_size((width.into(), height.into()), 1, limits::SCALED_PIXELS)?;
    let (mut scratch, mut modules) =
        ([0; Version::MAX.buffer_len()], [0; Version::MAX.buffer_len()]);
    let code = encode(text, &mut scratch, &mut modules).ok_or_else(|| {
        let message = format!("{} bytes are too many for a QR code", text.len());
        let most = MOST_BYTES - usize::from(!text.is_ascii());
        Error::new(message, format!("shorten the text to {most} bytes"))
    })?;
    let (columns, rows, count) = (usize::from(width), usize::from(height), code.size() as usize);
    let side = count + 2 * QUIET;
    let module = columns.min(rows) / side;
    if module == 0 {
        return Err(Error::new(
            format!("this QR code needs {side}x{side} pixels, but has {width}x{height}"),
            "enlarge it or shorten the text",
        ));
    }
    // Modules outside the code read as light.
    let index = |at: usize, length: usize| {
        (at as i32 - ((length - count * module) / 2) as i32).div_euclid(module as i32)
    };
    let is_dark = |i: usize| code.get_module(index(i % columns, columns), index(i / columns, rows));
    let levels = (0..columns * rows).map(|i| level(!is_dark(i))).collect();
    let alpha = Some(dither::plane(levels, columns, format));
    let frames = vec![Frame { duration_ms: 0, pixels: None, alpha }];
    Ok(Picture { name: "QR code".into(), width, height, frames })
}

fn encode<'m>(text: &str, scratch: &mut [u8], modules: &'m mut [u8]) -> Option<QrCode<'m>> {
    let (low, least, most) = (QrCodeEcc::Low, Version::MIN, Version::MAX);
    if text.is_ascii() {
        return QrCode::encode_text(text, scratch, modules, low, least, most, None, true).ok();
    }
    let mut room = [0];
    let segments = [QrSegment::make_eci(UTF_8, &mut room), QrSegment::make_bytes(text.as_bytes())];
    let (length, level, version) =
        QrCode::encode_segments_to_codewords(&segments, modules, low, least, most, true).ok()?;
    Some(QrCode::encode_codewords(modules, length, scratch, level, version, None))
}
