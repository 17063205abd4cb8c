//! Wrapping, ordering and placing fixed text.

use pixplan_assets::{Align, Font, FontOptions, TextBox, icon};
use pixplan_plan::PaintFormat;

use crate::{crisp, face};

fn lines(font: &Font, text: &str, room: TextBox) -> Vec<String> {
    font.layout(text, &room).lines.into_iter().map(|line| line.text).collect()
}

fn wrapped(width: u16) -> TextBox {
    TextBox { width: Some(width), wrap: true, ..TextBox::default() }
}

#[test]
fn lines_break_after_spaces_and_hyphens() {
    let font = crisp("6x10");
    for (text, expected) in [
        ("one two  three", &["one two", "three"][..]),
        ("a well-known fact", &["a well-", "known", "fact"]),
        ("at 100\u{a0}kg", &["at", "100\u{a0}kg"]),
        ("a incomprehensible", &["a", "incompr", "ehensib", "le"]),
        ("Was\u{ad}ser\u{ad}pumpe", &["Wasser-", "pumpe"]),
        ("a\r\nb\n\nc", &["a", "b", "c"]),
        ("exactly ", &["exactly"]),
        ("", &[]),
    ] {
        assert_eq!(lines(&font, text, wrapped(42)), expected);
    }
    assert_eq!(lines(&font, "ab", wrapped(0)), ["a", "b"]);
    assert_eq!(font.measure("a\r\nbc \n\nd"), (18, 40));
    assert_eq!(font.measure(""), (0, 10));
}

#[test]
fn japanese_breaks_anywhere_but_inside_its_punctuation() {
    let font = crisp("5x7");
    assert_eq!(lines(&font, "アイウエオ", wrapped(15)), ["アイウ", "エオ"]);
    assert_eq!(lines(&font, "アイウ。エ", wrapped(15)), ["アイ", "ウ。エ"]);
    assert_eq!(lines(&font, "アイ「ウ」", wrapped(15)), ["アイ", "「ウ」"]);
}

#[test]
fn hebrew_is_wrapped_and_then_reordered() {
    let font = crisp("6x10");
    assert_eq!(lines(&font, "אב גד הו", wrapped(30)), ["דג בא", "וה"]);
    assert_eq!(lines(&font, "א (ב) 12.5", wrapped(99)), ["12.5 (ב) א"]);
    assert_eq!(lines(&font, "go אב now", wrapped(99)), ["go בא now"]);
    let heart = icon("heart").unwrap();
    assert_eq!(lines(&font, &format!("{heart}אב"), wrapped(99)), [format!("בא{heart}")]);
    let cut = TextBox { width: Some(18), ellipsis: true, ..TextBox::default() };
    assert_eq!(lines(&font, "אבגדה", cut), ["…בא"]);
}

#[test]
fn accents_are_composed_and_missing_characters_replaced() {
    assert_eq!(lines(&crisp("6x10"), "e\u{301}中", TextBox::default()), ["é\u{fffd}"]);
}

#[test]
fn alignment_rounds_down() {
    let place = |align, width, height| {
        let (width, height, line_height) = (Some(width), Some(height), Some(12));
        let room =
            TextBox { width, height, align, valign: align, line_height, ..TextBox::default() };
        let layout = crisp("6x10").layout("ab\nc", &room);
        let starts: Vec<_> = layout.lines.iter().map(|line| (line.x[0], line.y)).collect();
        (starts, layout.fits)
    };
    assert_eq!(place(Align::Start, 12, 22), (vec![(0, 0), (0, 12)], true));
    assert_eq!(place(Align::Center, 15, 25), (vec![(1, 1), (4, 13)], true));
    assert_eq!(place(Align::End, 15, 25), (vec![(3, 3), (9, 15)], true));
    assert_eq!(place(Align::Center, 11, 22), (vec![(-1, 0), (2, 12)], false));
    assert!(!place(Align::Start, 12, 21).1);
}

#[test]
fn an_ellipsis_marks_what_is_cut() {
    let font = crisp("6x10");
    let room = TextBox { height: Some(25), ellipsis: true, ..wrapped(42) };
    assert_eq!(lines(&font, "one two three", room), ["one two", "three"]);
    assert_eq!(lines(&font, "one two three four", room), ["one two", "three…"]);
    assert_eq!(lines(&font, "three four", TextBox { wrap: false, ..room }), ["three…"]);
    assert!(!font.layout("one two three four", &room).fits);

    let digits =
        Font::new(&[face("seven-segment")], &FontOptions::default(), PaintFormat::MONO).unwrap();
    assert_eq!(lines(&digits, "AbCdEF", room), ["Ab..."]);
    assert_eq!(lines(&digits, "A 12345", room), ["A..."], "a part of a number could be misread");
}

#[test]
fn text_beyond_a_plans_coordinates_is_dropped() {
    let layout = crisp("6x10").layout(&"x".repeat(6000), &TextBox::default());
    assert_eq!((layout.width, layout.lines[0].x.last()), (36_000, Some(&32_766)));
}
