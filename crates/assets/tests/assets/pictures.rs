//! Picture files, scaling, dithering, QR codes and the test card.

use std::io::Cursor;

use image::{ImageFormat, Rgba, RgbaImage};
use pixplan_assets::{
    Dither, Filter, Fit, Image, PictureOptions, qr_code, round_test_card, test_card,
};
use pixplan_plan::{
    PaintFormat,
    model::{Bytes, Picture},
};

use crate::data;

const DITHERS: [Dither; 3] = [Dither::None, Dither::Ordered, Dither::FloydSteinberg];

fn image(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Image {
    let mut png = Cursor::new(Vec::new());
    let pixels = RgbaImage::from_fn(width, height, |x, y| Rgba(pixel(x, y)));
    pixels.write_to(&mut png, ImageFormat::Png).unwrap();
    Image::from_bytes("made.png", png.get_ref()).unwrap()
}

fn grey(level: u8) -> [u8; 4] {
    [level, level, level, 255]
}

fn boxed(width: u16, height: u16, fit: Fit) -> PictureOptions {
    PictureOptions { width: Some(width), height: Some(height), fit, ..PictureOptions::default() }
}

fn pixels(image: &Image, options: PictureOptions, format: PaintFormat) -> Vec<u8> {
    image.picture(&options, format).unwrap().frames.remove(0).pixels.unwrap().0
}

fn art(picture: &Picture) -> Vec<String> {
    let frame = &picture.frames[0];
    let (bits, width) = (frame.pixels.as_ref().or(frame.alpha.as_ref()), picture.width as usize);
    let pixel = |row: &[u8], x: usize| if row[x / 8] << (x % 8) >= 0x80 { '#' } else { '.' };
    let rows = bits.unwrap().0.chunks(width.div_ceil(8));
    rows.map(|row| (0..width).map(|x| pixel(row, x)).collect()).collect()
}

#[test]
fn every_format_and_bit_depth_gives_the_same_picture() {
    let options = PictureOptions { dither: Some(Dither::None), ..PictureOptions::default() };
    let names = "1bit.bmp 1bit.png palette.png 16bit.png grey.jpg cmyk.jpg turned.jpg";
    for name in names.split(' ') {
        let image = Image::from_bytes("misnamed.txt", &data(&format!("left-{name}"))).unwrap();
        let picture = image.picture(&options, PaintFormat::MONO).unwrap();
        assert_eq!(art(&picture), ["########........"; 8], "{name}");
    }
}

#[test]
fn an_animation_keeps_its_frames_and_their_times() {
    for (name, lit_ms, dark_ms) in [("blink.gif", 250, 100), ("blink.webp", 200, 300)] {
        let image = Image::from_bytes(name, &data(name)).unwrap();
        let frames = image.picture(&PictureOptions::default(), PaintFormat::MONO).unwrap().frames;
        let starts: Vec<_> =
            frames.iter().map(|it| (it.duration_ms, it.pixels.as_ref().unwrap().0[0])).collect();
        assert_eq!(starts, [(lit_ms, 0xff), (dark_ms, 0)], "{name}");
    }
}

#[test]
fn a_picture_of_the_panels_size_and_depth_is_unchanged() {
    for format in [1, 2, 4, 8, 16, 18, 24]
        .map(|bits| PaintFormat::of(pixplan_plan::Depth::from_bits(bits).unwrap()))
    {
        let color =
            |x: u32, y: u32| format.quantize([y * 16 + x, x * 37 + y, y * 91].map(|n| n as u8));
        let image = image(16, 16, |x, y| {
            let [r, g, b] = color(x, y);
            [r, g, b, 255]
        });
        for dither in DITHERS {
            let mut picture = image.frames(16, 16, format, Fit::Contain, Some(dither)).unwrap();
            let painted = picture.frames.remove(0).pixels.unwrap().0;
            for i in 0..256 {
                let mut pixel = [0; 3];
                match (format, format.pixel_bytes()) {
                    (PaintFormat::MONO, _) => pixel[0] = painted[i / 8] << (i % 8),
                    (_, size) => pixel[..size].copy_from_slice(&painted[i * size..][..size]),
                }
                assert_eq!(format.decode(pixel), color(i as u32 % 16, i as u32 / 16), "{format:?}");
            }
        }
    }
}

#[test]
fn dithering_keeps_the_brightness() {
    let quarter = image(64, 64, |_, _| grey(64));
    let lit = DITHERS.map(|dither| {
        let options = PictureOptions { dither: Some(dither), ..PictureOptions::default() };
        pixels(&quarter, options, PaintFormat::MONO)
            .iter()
            .map(|byte| byte.count_ones())
            .sum::<u32>()
    });
    assert!(lit[0] == 0 && lit[1] == 1024 && lit[2].abs_diff(1024) < 32, "{lit:?}");
}

#[test]
fn fits_keep_cut_or_change_the_shape() {
    let wide = image(4, 2, |x, _| grey([0, 60, 120, 240][x as usize]));
    let scaled = |options| pixels(&wide, options, PaintFormat::GRAY256);
    assert_eq!(scaled(boxed(2, 2, Fit::Contain)), [30, 180]);
    assert_eq!(scaled(boxed(2, 2, Fit::Cover)), [60, 120, 60, 120]);
    assert_eq!(scaled(boxed(2, 2, Fit::Stretch)), [30, 180, 30, 180]);
    assert_eq!(scaled(PictureOptions { height: Some(1), ..PictureOptions::default() }), [30, 180]);
    let double = boxed(8, 4, Fit::Contain);
    assert_eq!(scaled(double)[..8], [0, 0, 60, 60, 120, 120, 240, 240]);
    let smooth = PictureOptions { filter: Filter::Smooth, ..double };
    assert_eq!(scaled(smooth)[..8], [0, 15, 45, 75, 105, 150, 210, 240]);
    let framed = wide.frames(2, 3, PaintFormat::GRAY256, Fit::Contain, None).unwrap();
    assert_eq!(framed.frames[0].pixels, Some(Bytes(vec![0, 0, 30, 180, 0, 0])));
}

#[test]
fn clear_pixels_do_not_tint_the_edge() {
    let edge = image(2, 1, |x, _| if x == 0 { [255, 0, 0, 255] } else { [0, 255, 0, 0] });
    let frame =
        edge.picture(&boxed(1, 1, Fit::Stretch), PaintFormat::RGB888).unwrap().frames.remove(0);
    assert_eq!((frame.pixels, frame.alpha), (Some(Bytes(vec![255, 0, 0])), Some(Bytes(vec![128]))));
}

#[test]
fn a_stencil_is_the_opacity_or_else_the_brightness() {
    let options = PictureOptions { stencil: true, ..PictureOptions::default() };
    for image in
        [image(2, 1, |x, _| [0, 0, 0, x as u8 * 200]), image(2, 1, |x, _| grey(x as u8 * 200))]
    {
        let frame = image.picture(&options, PaintFormat::RGB565).unwrap().frames.remove(0);
        assert_eq!((frame.pixels, frame.alpha), (None, Some(Bytes(vec![0, 200]))));
    }
}

#[test]
fn huge_and_cut_pictures_are_refused() {
    let refusal = |name, edit: &dyn Fn(&mut Vec<u8>)| {
        let mut bytes = data(name);
        edit(&mut bytes);
        Image::from_bytes(name, &bytes).unwrap_err().message
    };
    let too_large = [
        refusal("left-1bit.png", &|png| png[16..24].fill(0x7f)),
        refusal("left-1bit.bmp", &|bmp| bmp[19..24].copy_from_slice(&[0x7f, 0, 0, 0, 0x7f])),
        refusal("blink.gif", &|gif| gif[6..10].fill(0x1a)),
        refusal("left-turned.jpg", &|jpeg| {
            let header = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
            jpeg[header + 5..][..4].fill(0x7f);
        }),
    ];
    assert!(too_large.iter().all(|it| it.ends_with("is too large")), "{too_large:?}");
    for name in ["left-1bit.png", "left-1bit.bmp", "blink.gif", "left-turned.jpg"] {
        assert!(refusal(name, &|bytes| bytes.truncate(bytes.len() - 20)).contains("damaged"));
    }
    let dot = image(1, 1, |_, _| grey(0));
    assert!(dot.picture(&boxed(9000, 9000, Fit::Stretch), PaintFormat::MONO).is_err());
    assert!(dot.picture(&boxed(0, 9, Fit::Cover), PaintFormat::MONO).is_err());
}

#[test]
fn a_qr_code_is_centred_in_whole_modules() {
    let rows = art(&qr_code("pixplan", 50, 47, PaintFormat::MONO).unwrap());
    assert!([0, 1, 44, 45, 46].iter().all(|&y| rows[y] == "#".repeat(50)));
    // The two upper finder patterns.
    for (y, finder) in [(2, ".............."), (4, "..##########.."), (6, "..##......##..")] {
        assert_eq!(rows[y], rows[y + 1]);
        assert!(rows[y].starts_with(&format!("####{finder}##")), "{}", rows[y]);
        assert!(rows[y].ends_with(&format!("##{finder}####")), "{}", rows[y]);
    }
    let refusal =
        |text: &str, side| qr_code(text, side, side, PaintFormat::MONO).unwrap_err().message;
    assert_eq!(refusal("pixplan", 22), "this QR code needs 23x23 pixels, but has 22x22");
    assert_eq!(refusal(&"x".repeat(2954), 200), "2954 bytes are too many for a QR code");
}

#[test]
fn the_test_card_has_a_border_and_shows_any_mirror() {
    for (width, height) in [(20, 7), (32, 8), (8, 32), (40, 14), (32, 32), (128, 32), (122, 250)] {
        let rows = art(&test_card(width, height, PaintFormat::MONO));
        assert!(rows.iter().all(|row| row.starts_with('#') && row.ends_with('#')));
        assert!(!rows[0].contains('.') && !rows[rows.len() - 1].contains('.'));
        let mirrored: Vec<String> = rows.iter().map(|row| row.chars().rev().collect()).collect();
        assert!(
            rows != mirrored && !rows.iter().rev().eq(&rows) && !mirrored.iter().rev().eq(&rows)
        );
    }
    assert_eq!(art(&test_card(1, 1, PaintFormat::MONO)), ["#"]);
    let card = test_card(240, 240, PaintFormat::RGB888).frames.remove(0).pixels.unwrap().0;
    let bars = [10, 90, 170].map(|x| &card[(115 * 240 + x) * 3..][..3]);
    assert_eq!(bars, [[255, 0, 0], [0, 255, 0], [0, 0, 255]]);
}

#[test]
fn the_round_test_card_stays_on_round_glass() {
    let rows = art(&round_test_card(240, 240, PaintFormat::MONO));
    assert!(rows[35][34..37].contains('#'), "there is no ring");
    for (y, row) in rows.iter().enumerate().take(239).skip(1) {
        for (x, _) in row.match_indices('#').filter(|(x, _)| (1..239).contains(x)) {
            assert!((x as f32 - 119.5).hypot(y as f32 - 119.5) <= 120.5, "({x}, {y})");
        }
    }
}

#[test]
fn other_formats_give_the_pixels_of_a_png() {
    let draw = |bytes: &[u8]| {
        let picture =
            Image::from_bytes("p", bytes)?.picture(&PictureOptions::default(), PaintFormat::MONO);
        picture.map(|picture| art(&picture))
    };
    let expected = draw(&data("left-1bit.png")).unwrap();
    for name in ["left.xbm", "left.pbm", "left.pgm", "left.ico", "left.webp"] {
        let bytes = data(name);
        assert_eq!(draw(&bytes).unwrap(), expected, "{name}");
        assert!(draw(&bytes[..bytes.len() / 2]).is_err(), "{name}");
    }
    let plain = PictureOptions { dither: Some(Dither::None), ..PictureOptions::default() };
    let lossy = Image::from_bytes("p", &data("left-lossy.webp")).unwrap();
    assert_eq!(art(&lossy.picture(&plain, PaintFormat::MONO).unwrap()), expected);
    let xbm = b"/* a {logo} */\n#define a_width 9 // x\n#define a_height 2\nchar a[] = {0x01, 0X01, 2, 0,};";
    for bytes in [&xbm[..], b"P1 # note\n9 2\n0 1 1 1 1 1 1 1 0\n101111111"] {
        assert_eq!(draw(bytes).unwrap(), ["#.......#", ".#......."]);
    }
}
