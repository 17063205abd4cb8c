//! QR codes whose text is known when the layout is compiled.

use pixplan_plan::{
    PaintFormat,
    model::{Frame, Picture},
};
use qrcodegen_no_heap::{QrCode, QrCodeEcc, Version};

use super::{check_size, dither};
use crate::{Error, Result, limits, raster::level};

/// The least light margin in modules. The standard asks for four, but phones read codes with one,
/// and on a small panel larger modules help them more.
const QUIET: usize = 1;
/// What the largest code holds at the lowest error correction.
const MOST_BYTES: usize = 2953;

/// A stencil of this size that covers all but the dark modules of the text's code.
pub fn qr_code(text: &str, width: u16, height: u16, format: PaintFormat) -> Result<Picture> {
    check_size((width.into(), height.into()), 1, limits::SCALED_PIXELS)?;
    let (mut scratch, mut modules) =
        ([0; Version::MAX.buffer_len()], [0; Version::MAX.buffer_len()]);
    let (low, least, most) = (QrCodeEcc::Low, Version::MIN, Version::MAX);
    let code = QrCode::encode_text(text, &mut scratch, &mut modules, low, least, most, None, true)
        .map_err(|_| {
            let message = format!("{} bytes are too many for a QR code", text.len());
            Error::new(message, format!("shorten the text to {MOST_BYTES} bytes"))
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
