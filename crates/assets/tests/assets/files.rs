//! Font files in each format, and the cache.

use std::{
    fs::{self, File},
    io::Write,
    time::{Duration, Instant, SystemTime},
};

use flate2::{Compression, write::GzEncoder};
use pixplan_assets::{Cache, Error, Face, Font, FontOptions};
use pixplan_plan::PaintFormat;

use crate::{chars, crisp, data, face, paint, sized};

const TINY: [&str; 4] =
    [".........#......", "..#.###########.", "..#.##...#....#.", ".#.............."];

fn bdf() -> String {
    String::from_utf8(data("tiny.bdf")).unwrap()
}

fn read(bytes: impl Into<Vec<u8>>) -> Result<Font, Error> {
    Font::new(
        &[Face::from_bytes("f", bytes.into(), 0)?],
        &FontOptions::default(),
        PaintFormat::MONO,
    )
}

#[test]
fn bdf_and_pcf_in_every_bit_order_agree() {
    for name in ["tiny.bdf", "tiny-msb.pcf", "tiny-lsb.pcf", "tiny-mixed.pcf"] {
        assert_eq!(paint(&crisp(name), "j中"), TINY, "{name}");
    }
}

#[test]
fn bdf_is_read_however_it_was_saved() {
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(bdf().as_bytes()).unwrap();
    let marked = format!("\u{feff}{}", bdf());
    let saved: [Vec<u8>; 6] = [
        zipped.finish().unwrap(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        bdf().replace('\n', "\r\n").replace(' ', "\t").into(),
        [b"COMMENT \xa9 Latin-1\n", bdf().as_bytes()].concat(),
    ];
    for bytes in saved {
        assert_eq!(paint(&read(bytes).unwrap(), "j中"), TINY);
    }
}

#[test]
fn bdf_faults_name_their_line() {
    for (from, to, message) in [
        ("FFE0", "FFG0", "f:29: expected `ENDCHAR` or a row of 4 hex digits"),
        ("BBX 2 3 1 -1", "BBX 2 3", "f:16: `BBX` needs 4 whole numbers"),
        ("BBX 2 3", "BBX 2000000 3", "f:16: `BBX` is out of range"),
        ("40\n40\n", "40\n", "f:20: this glyph has 2 rows, but its `BBX` says 3"),
        ("ENCODING 106\n", "", "f:16: expected `ENCODING` before `BITMAP`"),
        ("ENDCHAR\nENDFONT\n", "", "f:30: the font ends before `ENDFONT`"),
        ("ISO10646", "GB2312.1980", "f: the font is encoded in GB2312.1980-1, not Unicode"),
    ] {
        assert_eq!(read(bdf().replace(from, to)).unwrap_err().message, message);
    }
}

#[test]
fn bdf_needs_neither_its_last_line_nor_a_line_height() {
    assert_eq!(paint(&read(bdf().replace("ENDFONT\n", "")).unwrap(), "j中"), TINY);
    let flat = bdf().replace("ASCENT 3", "ASCENT 0").replace("DESCENT 1", "DESCENT 0");
    assert_eq!(paint(&read(flat).unwrap(), "j中"), TINY);
}

#[test]
fn embedded_bitmaps_stand_in_for_outlines_or_are_picked() {
    let draw =
        |name, options| paint(&Font::new(&[face(name)], &options, PaintFormat::MONO).unwrap(), "A");
    let bitmap = ["#.#.", ".#.."];
    assert_eq!(draw("bitmaps.otb", sized(10)), bitmap);
    assert_eq!(draw("bitmaps.otb", sized(25))[1..3], ["##..##..", "..##...."]);
    assert_eq!(draw("both.ttf", sized(10)), [".....", "####.", "####."]);
    assert_eq!(draw("both.ttf", FontOptions { bitmaps: Some(true), ..sized(10) }), bitmap);
    assert!(face("both.ttf").has_both_at(10) && !face("both.ttf").has_both_at(11));
}

#[test]
fn a_variable_font_is_drawn_at_the_weight_asked_for() {
    for (weight, row) in [(None, "####."), (Some(700), "#####")] {
        let options = FontOptions { weight, hinting: Some(false), ..sized(10) };
        let font = Font::new(&[face("both.ttf")], &options, PaintFormat::MONO).unwrap();
        assert_eq!(paint(&font, "A")[2], row);
    }
}

#[test]
fn a_font_without_a_dash_gets_one_for_missing_values() {
    let subset = crisp("tiny.bdf").subset(&chars(""), &chars("-")).unwrap();
    let dash = subset.glyphs.iter().find(|glyph| glyph.char == '-').unwrap();
    assert_eq!((dash.width, dash.height, &dash.coverage.0[..]), (3, 1, &[0b1110_0000][..]));
}

#[test]
fn a_code_page_is_not_taken_for_unicode() {
    let font = read(bdf().replace("ISO10646", "KOI8").replace("20013", "233")).unwrap();
    assert_eq!(font.missing("jé"), ['é']);
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let sans = pixplan_layouts::file("fonts/sans.ttf").unwrap();
    for (bytes, words) in [
        (&b""[..], "empty"),
        (b"wOF2....", "WOFF"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"\n<!DOCTYPE html>", "web page"),
        (b"hello", "not a font"),
        (&sans[..sans.len() / 2], "cut short"),
    ] {
        assert!(read(bytes).unwrap_err().message.contains(words), "{words}");
    }
}

#[test]
fn every_rasteriser_draws_a_collection_of_cff_fonts() {
    let second = Face::from_bytes("boxes.ttc", data("boxes.ttc"), 1).unwrap();
    for (format, hinting) in
        [(PaintFormat::MONO, None), (PaintFormat::GRAY256, None), (PaintFormat::RGB565, Some(true))]
    {
        let options = FontOptions { hinting, ..sized(10) };
        let draw = |face| paint(&Font::new(&[face], &options, format).unwrap(), "A");
        assert_eq!(draw(face("boxes.ttc")), [".....", "####.", "####."]);
        assert_eq!(draw(second.clone()), ["####."; 3]);
    }
    let error = Face::from_bytes("boxes.ttc", data("boxes.ttc"), 2).unwrap_err();
    assert_eq!(
        error.to_string(),
        "boxes.ttc: the file has no font 2; its fonts are numbered 0 to 1"
    );
}

#[test]
fn the_cache_notices_an_edit_of_the_same_length() {
    let folder = tempfile::tempdir().unwrap();
    let (path, cache) = (folder.path().join("my fönt.bdf"), Cache::default());
    // Two old files, then two saved within the grain of the clock.
    for (age, code, char) in [(90, "106", 'j'), (60, "107", 'k'), (0, "108", 'l'), (0, "109", 'm')]
    {
        fs::write(&path, bdf().replace("ENCODING 106", &format!("ENCODING {code}"))).unwrap();
        let file = File::options().write(true).open(&path).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        let face = cache.face(&path, 0).unwrap();
        assert_eq!(face.name(), "my fönt.bdf");
        assert!(Font::new(&[face], &FontOptions::default(), PaintFormat::MONO).unwrap().has(char));
    }
    assert!(cache.face(folder.path(), 0).unwrap_err().message.ends_with("is not a file"));
    File::create(&path).unwrap().set_len(1 << 30).unwrap();
    assert!(cache.image(&path).unwrap_err().message.contains("limit of 128 MiB"));
}

/// With `--release --nocapture`, this is also the benchmark of a huge font.
#[test]
#[ignore = "needs Debian's fonts-noto-cjk"]
fn noto_sans_cjk_is_drawn_lazily() {
    let path = "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc".as_ref();
    let cache = Cache::default();
    let mut live: std::collections::BTreeSet<_> = (' '..='~').chain('ぁ'..='ゖ').collect();
    for (step, more) in [("first compile", "今日は晴れです。温度と湿度"), ("recompile", "東京夜曲")]
    {
        live.extend(more.chars());
        let start = Instant::now();
        let chain = [cache.face(path, 0).unwrap()];
        let font = Font::new(&chain, &sized(16), PaintFormat::GRAY256).unwrap();
        let subset = font.subset(&chars(""), &live).unwrap();
        println!("{step}: {} glyphs in {:?}", subset.glyphs.len(), start.elapsed());
        assert!(subset.glyphs.len() <= live.len() + 2 && !subset.kerning.is_empty());
        let stop = subset.glyphs.iter().find(|glyph| glyph.char == '。').unwrap();
        assert!(stop.breaks && stop.closes && stop.advance == 16);
    }
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("VmHWM")).for_each(|line| println!("{line}"));
}
