//! Pictures in every format, decoded and scaled.
#![no_main]

use pixplan_assets::{Image, PictureOptions};
use pixplan_plan::PaintFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = PictureOptions { width: Some(9), height: Some(5), ..PictureOptions::default() };
    _ = Image::from_bytes("input", bytes).and_then(|it| it.picture(&options, PaintFormat::GRAY4));
});
