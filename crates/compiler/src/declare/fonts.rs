//! `font` and `glyph`.

use std::rc::Rc;

use pixplan_assets::{CustomGlyph, FontOptions};
use pixplan_syntax::{ExprKind, Node};

use crate::context::Context;
use crate::fault::{Result, advise, asset, fail};
use crate::font_choice::Family;
use crate::props::{Props, Vocabulary};
use crate::scope::Scope;

const PROPS: &[&str] =
    &["size", "scale", "index", "hinting", "smooth", "tabular", "kerning", "letter_spacing"];

const MAX_FACES: usize = 16;
const MAX_GLYPHS: usize = 1024;

/// The first character that stands for a named glyph, in a private-use plane that no icon is in.
const FIRST_NAMED_GLYPH: u32 = 0x10_0000;

/// `font NAME FACE...` declares a font, and `font FACE...` sets the default.
pub fn font<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) -> Result<()> {
    let props = Props::new(cx, node, Vocabulary { groups: &[PROPS], args: usize::MAX }, scope);
    let first = node.arg(0, "a name and a file, as in `font big \"sans\" size=24`")?;
    let name = first.name().filter(|_| node.args.len() > 1);
    let written = &node.args[usize::from(name.is_some())..];
    if written.len() > MAX_FACES || node.block.is_some() {
        return fail(node.span, format!("a font is one line, with at most {MAX_FACES} faces"));
    }
    let usual = FontOptions::default();
    let options = FontOptions {
        size: props.expr(cx, "size", Context::font_size),
        scale: props.whole(cx, "scale", 1..=32).map_or(usual.scale, |scale| scale as u16),
        hinting: props.switch(cx, "hinting"),
        smooth: props.switch(cx, "smooth").unwrap_or(usual.smooth),
        tabular: props.switch(cx, "tabular").unwrap_or(usual.tabular),
        kerning: props.switch(cx, "kerning").unwrap_or(usual.kerning),
        letter_spacing: props.whole(cx, "letter_spacing", -64..=64).unwrap_or(0) as i16,
        ..usual
    };
    let mut index = props.whole(cx, "index", 0..=1000);
    let (mut faces, mut built_in) = (Vec::new(), None);
    for face in written {
        let loaded = cx.attempt(|cx| {
            cx.spend(100, face.span)?;
            let word = cx.word(face, scope)?;
            // `index` picks from the first collection in the chain.
            let index = if word.to_lowercase().ends_with('c') { index.take() } else { None };
            cx.face(&word, index.unwrap_or(0) as u32, face.span)
        });
        if let Some((face, name)) = loaded {
            built_in = if faces.is_empty() { name } else { built_in };
            faces.push(face);
        }
    }
    let key = format!("font {:?}", node.span);
    let family = Rc::new(Family {
        name: key,
        broken: faces.len() < written.len(),
        faces,
        built_in,
        options,
    });
    match name {
        Some(name) => drop(cx.fonts.families.insert(name.into(), family)),
        None => Rc::make_mut(&mut cx.theme).font.family = Some(family),
    }
    Ok(())
}

/// `glyph NAME { rows }` adds an icon, and `glyph "c" { rows }` adds or replaces a character.
pub fn glyph(cx: &mut Context, node: &Node) -> Result<()> {
    node.check_shape(usize::MAX, &[], true, cx.reporter.diagnostics);
    let name = node.arg(0, "a name, or a character in quotes")?;
    let mut rows = Vec::new();
    rows.extend(&node.args[1..]);
    for line in node.children() {
        let Some(first) = &line.literal else {
            return advise(
                line.span,
                "a glyph is rows of art, each in quotes",
                "write \".#.#.\", with `#` for a lit pixel",
            );
        };
        rows.extend([first].into_iter().chain(&line.args));
    }
    let art = rows.iter().map(|row| row.string()).collect::<std::result::Result<Vec<_>, _>>()?;
    let count = cx.fonts.glyphs.len();
    if count == MAX_GLYPHS {
        return fail(node.span, format!("a layout draws at most {MAX_GLYPHS} glyphs of its own"));
    }
    let word = name.word()?;
    let character = match word.parse::<char>() {
        Ok(character) if matches!(name.kind, ExprKind::Text(_)) => character,
        _ => {
            let character = char::from_u32(FIRST_NAMED_GLYPH + count as u32).unwrap_or_default();
            cx.glyph_names.insert(word.into(), character);
            character
        }
    };
    cx.fonts.glyphs.push(CustomGlyph::new(character, &art).map_err(|error| {
        let row = error.line.and_then(|line| rows.get(line.checked_sub(1)?));
        asset(row.map_or(node.span, |row| row.span))(error)
    })?);
    Ok(())
}
