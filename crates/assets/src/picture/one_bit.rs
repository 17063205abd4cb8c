//! The 1-bit formats in which display libraries keep their pictures.

use image::{DynamicImage, GrayImage, Luma};

use super::check_size;
use crate::{Error, Result, limits, raster::level};

/// Netpbm's bitmap, as text (`P1`) or as bytes (`P4`). A set bit is black.
pub fn pbm(bytes: &[u8]) -> Result<DynamicImage> {
    let damaged = |detail| Error::damaged("PBM picture", detail);
    let mut is_comment = false;
    let mut text = bytes.iter().copied().enumerate().skip(2).filter(|&(_, byte)| {
        is_comment = byte == b'#' || is_comment && !b"\r\n".contains(&byte);
        !is_comment
    });
    // With the place of the one blank that ends it.
    let mut number = || {
        let mut value = None::<u32>;
        for (at, byte) in text.by_ref() {
            match (char::from(byte).to_digit(10), value) {
                (Some(digit), _) => {
                    value = Some(value.unwrap_or(0).checked_mul(10)?.checked_add(digit)?)
                }
                _ if !byte.is_ascii_whitespace() => return None,
                (None, Some(value)) => return Some((value, at)),
                (None, None) => {}
            }
        }
        None
    };
    let size = number().zip(number());
    let ((width, _), (height, end)) = size.ok_or_else(|| damaged("it does not state its size"))?;
    check_size((width, height), 1, limits::PICTURE_PIXELS)?;
    let image = if bytes[1] == b'4' {
        unpack(width, height, &bytes[end + 1..], |byte, bit| byte << bit < 0x80)
    } else {
        let digits = text.map(|(_, byte)| byte).filter(|byte| !byte.is_ascii_whitespace());
        let levels = digits.map_while(|digit| b"01".contains(&digit).then(|| level(digit == b'0')));
        GrayImage::from_raw(width, height, levels.take((width * height) as usize).collect())
    };
    Ok(image.ok_or_else(|| damaged("it lacks pixels"))?.into())
}

/// The file as text, if it is an X bitmap.
pub fn xbm_text(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    (start.contains("#define") && start.contains("width"))
        .then(|| without_comments(&String::from_utf8_lossy(bytes)))
}

fn without_comments(mut source: &str) -> String {
    let mut code = String::new();
    while let Some((before, after)) = source.split_once('/') {
        code.extend([before, " "]);
        let end = if after.starts_with('*') { "*/" } else { "\n" };
        source = after.split_once(end).map_or("", |(_, rest)| rest);
    }
    code + source
}

/// An X bitmap, which is C source. A set bit is white, as display libraries light it.
pub fn xbm(text: &str) -> Result<DynamicImage> {
    let damaged = |detail| Error::damaged("XBM picture", detail);
    let (head, body) = text.split_once('{').ok_or_else(|| damaged("it has no array of bytes"))?;
    let words: Vec<_> = head.split_whitespace().collect();
    let defined = |name| {
        let found = words.windows(3).find(|it| it[0].ends_with("#define") && it[1].ends_with(name));
        number(found?[2])
    };
    let size = defined("width").zip(defined("height"));
    let (width, height) = size.ok_or_else(|| damaged("it does not define its width and height"))?;
    check_size((width, height), 1, limits::PICTURE_PIXELS)?;
    let (body, _) = body.split_once('}').ok_or_else(|| damaged("it is cut short"))?;
    let items = body.split(',').map(str::trim).filter(|item| !item.is_empty());
    let bytes: Option<Vec<u8>> = items.map(|item| number(item)?.try_into().ok()).collect();
    let bytes = bytes.filter(|_| !words.contains(&"short"));
    let bytes = bytes.ok_or_else(|| damaged("its array holds something other than bytes"))?;
    let image = unpack(width, height, &bytes, |byte, bit| byte >> bit & 1 == 1);
    Ok(image.ok_or_else(|| damaged("it lacks pixels"))?.into())
}

fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

/// From rows that each start on a byte. None if there are too few.
fn unpack(
    width: u32,
    height: u32,
    rows: &[u8],
    is_white: fn(u8, u32) -> bool,
) -> Option<GrayImage> {
    let stride = width.div_ceil(8);
    let rows = rows.get(..(stride * height) as usize)?;
    let pixel = |x, y| Luma([level(is_white(rows[(y * stride + x / 8) as usize], x % 8))]);
    Some(GrayImage::from_fn(width, height, pixel))
}
