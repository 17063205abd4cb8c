//! Damaged files give an error or a usable result, and never a panic.

use std::{env, io::Read};

use pixplan_assets::{Face, Font, FontOptions, Image, PictureOptions, Result, TextBox};
use pixplan_plan::PaintFormat;

use crate::{chars, data, sized};

/// Overwrites or cuts the file in seeded ways. `PIXPLAN_MUTATIONS` sets how many.
fn mutate(name: &str, original: &[u8], consume: impl Fn(Vec<u8>) -> Result<()>) {
    let rounds = env::var("PIXPLAN_MUTATIONS").map_or(150, |count| count.parse().unwrap());
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |end: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % end
    };
    assert_eq!(consume(original.to_vec()), Ok(()));
    let mut refused = 0;
    for round in 0..rounds {
        let mut bytes = original.to_vec();
        for _ in 0..=below(3 + bytes.len() / 500) {
            // Headers matter most.
            let end = if round % 4 == 0 { bytes.len().min(400) } else { bytes.len() };
            bytes[below(end)] = [0, 0x7f, 0x80, 0xff, b'9', below(256) as u8][below(6)];
        }
        if round % 10 == 0 {
            bytes.truncate(below(bytes.len()));
        }
        if let Err(error) = consume(bytes) {
            assert!(error.help.is_some());
            refused += 1;
        }
    }
    assert!(refused > 0, "no damage to {name} was noticed");
}

fn use_font(bytes: Vec<u8>) -> Result<()> {
    const TEXT: &str = "AVj中01 Tégß&@";
    let chain = [Face::from_bytes("damaged", bytes, 0)?];
    for (format, hinting) in
        [(PaintFormat::MONO, None), (PaintFormat::GRAY16, None), (PaintFormat::GRAY16, Some(true))]
    {
        let font = Font::new(&chain, &FontOptions { hinting, ..sized(14) }, format)?;
        font.layout(TEXT, &TextBox { width: Some(30), wrap: true, ..TextBox::default() });
        font.subset(&chars(""), &chars(TEXT))?;
    }
    Ok(())
}

#[test]
fn bitmap_fonts() {
    for name in ["tiny.bdf", "tiny-msb.pcf", "tiny-lsb.pcf"] {
        mutate(name, &data(name), use_font);
    }
    let (zipped, mut pcf) = (pixplan_layouts::file("fonts/4x6.pcf.gz").unwrap(), Vec::new());
    flate2::read::GzDecoder::new(zipped).read_to_end(&mut pcf).unwrap();
    mutate("4x6.pcf.gz", zipped, use_font);
    mutate("4x6.pcf", &pcf, use_font);
}

#[test]
fn outline_fonts() {
    for name in ["bitmaps.otb", "both.ttf"] {
        mutate(name, &data(name), use_font);
    }
    mutate("boxes.ttc", &data("boxes.ttc"), use_font);
    mutate("sans.ttf", pixplan_layouts::file("fonts/sans.ttf").unwrap(), use_font);
}

#[test]
fn pictures() {
    let options = PictureOptions { width: Some(9), height: Some(5), ..PictureOptions::default() };
    for name in [
        "left-1bit.bmp",
        "left-palette.png",
        "left-grey.jpg",
        "left-turned.jpg",
        "blink.gif",
        "left.xbm",
        "left.pbm",
        "left.pgm",
        "left.ico",
        "left.webp",
        "left-lossy.webp",
        "blink.webp",
    ] {
        mutate(name, &data(name), |bytes| {
            Image::from_bytes(name, &bytes)?.picture(&options, PaintFormat::GRAY4).map(drop)
        });
    }
}
