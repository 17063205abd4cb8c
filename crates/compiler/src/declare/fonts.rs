//! `font` and `glyph`.

use std::rc::Rc;

use pixplan_assets::{CustomGlyph, Face, FontOptions};
use pixplan_syntax::{ExprKind, Node};

use crate::eval::Evaluator;
use crate::fault::{Result, advise, asset, fail};
use crate::font_choice::Family;
use crate::fonts::Fonts;
use crate::properties::types::{FontSize, Switch, Whole};
use crate::properties::{Accepted, Props, properties};
use crate::scope::Scope;
use crate::statement::StatementDoc;

pub const FONT: StatementDoc = StatementDoc::new(
    &["font"],
    "font name \"FILE\"",
    "Declares a [font](language.md#fonts), or without a name sets the default.",
)
.own(&[OWN.all]);

pub const GLYPH: StatementDoc = StatementDoc::new(
    &["glyph"],
    "glyph name { }",
    "Draws an icon of your own, or with a character in quotes replaces that in every font.",
);

properties!(OWN: Own {
    /// The size of its text, unless a widget says otherwise.
    size: FontSize => "the panel's",
    /// Enlarges a bitmap font this many times.
    scale: Whole<1, 32> = 1,
    /// Which font of a collection, counted from 0.
    index: Whole<0, 1000> = 0,
    /// Fits outlines to the pixels.
    hinting: Switch => "[by the panel](fonts.md#font-files)",
    /// Prefers the bitmaps that a font holds for the size to its outlines.
    bitmaps: Switch => "`false`",
    /// The weight of a variable font; 700 is bold.
    weight: Whole<1, 1000> => "`400`",
    /// Gives outlines grey edges, where the panel can.
    smooth: Switch = true,
    /// Gives all digits one width.
    tabular: Switch = true,
    /// Moves pairs of letters as the font says.
    kerning: Switch = true,
    /// Adds this many pixels after each letter.
    letter_spacing: Whole<-64, 64> = 0,
});

const MAX_FACES: usize = 16;
const MAX_GLYPHS: usize = 1024;

/// The first character that stands for a named glyph, in a private-use plane that no icon is in.
const FIRST_NAMED_GLYPH: u32 = 0x10_0000;

/// The family of `font NAME FACE...` with its name, or that of `font FACE...`.
pub fn font<'a>(
    eval: &mut Evaluator<'a>,
    fonts: &mut Fonts,
    node: &'a Node,
    scope: &Scope<'a>,
) -> Result<(Option<&'a str>, Rc<Family>)> {
    let props = Props::new(eval, node, Accepted::of(&FONT, usize::MAX), scope);
    let first = node.arg(0, "a name and a file, as in `font big \"sans\" size=24`")?;
    let name = first.name().filter(|_| node.args.len() > 1);
    let written = &node.args[usize::from(name.is_some())..];
    if written.len() > MAX_FACES || node.block.is_some() {
        return fail(node.span, format!("a font is one line, with at most {MAX_FACES} faces"));
    }
    let options = FontOptions {
        size: props.get(eval, OWN.size),
        scale: props.get(eval, OWN.scale) as u16,
        hinting: props.get(eval, OWN.hinting),
        bitmaps: props.get(eval, OWN.bitmaps),
        weight: props.get(eval, OWN.weight).map(|weight| weight as u16),
        smooth: props.get(eval, OWN.smooth),
        tabular: props.get(eval, OWN.tabular),
        kerning: props.get(eval, OWN.kerning),
        letter_spacing: props.get(eval, OWN.letter_spacing) as i16,
        ..FontOptions::default()
    };
    let mut index = Some(props.get(eval, OWN.index));
    let (mut faces, mut built_in) = (Vec::new(), None);
    for face in written {
        let loaded = eval.attempt(|eval| {
            eval.spend(100, face.span)?;
            let word = eval.word(face, scope)?;
            // `index` picks from the first collection in the chain.
            let index = if word.to_lowercase().ends_with('c') { index.take() } else { None };
            fonts.face(&mut eval.reporter, &word, index.unwrap_or(0) as u32, face.span)
        });
        if let Some((face, name)) = loaded {
            built_in = if faces.is_empty() { name } else { built_in };
            faces.push(face);
        }
    }
    if faces.len() == written.len() {
        check_use(eval, &props, &faces, index.is_none());
    }
    let key = format!("font {:?}", node.span);
    let family = Rc::new(Family {
        name: key,
        broken: faces.len() < written.len(),
        faces,
        built_in,
        options,
    });
    Ok((name, family))
}

/// Warns of the properties that none of its faces has a use for.
fn check_use(eval: &mut Evaluator, props: &Props, faces: &[Face], has_collection: bool) {
    if !has_collection {
        props.no_effect(eval, OWN.index, "without a `.ttc` or `.otc` file", "remove it");
    }
    if faces.iter().all(Face::is_scalable) {
        props.no_effect(eval, OWN.scale, "on an outline font", "use `size`");
    } else if !faces.iter().any(Face::is_scalable) {
        for name in [
            OWN.hinting.name,
            OWN.smooth.name,
            OWN.tabular.name,
            OWN.kerning.name,
            OWN.bitmaps.name,
        ] {
            props.no_effect_named(eval, name, "on a bitmap font", "remove it");
        }
    }
}

/// `glyph NAME { rows }` adds an icon, and `glyph "c" { rows }` adds or replaces a character.
pub fn glyph(eval: &mut Evaluator, fonts: &mut Fonts, node: &Node) -> Result<()> {
    node.check_shape(usize::MAX, &[], true, eval.reporter.diagnostics);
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
    let count = fonts.glyphs.len();
    if count == MAX_GLYPHS {
        return fail(node.span, format!("a layout draws at most {MAX_GLYPHS} glyphs of its own"));
    }
    let word = name.word()?;
    let character = match word.parse::<char>() {
        Ok(character) if matches!(name.kind, ExprKind::Text(_)) => character,
        _ => {
            let character = char::from_u32(FIRST_NAMED_GLYPH + count as u32).unwrap_or_default();
            eval.glyph_names.insert(word.into(), character);
            character
        }
    };
    fonts.glyphs.push(CustomGlyph::new(character, &art).map_err(|error| {
        let row = error.line.and_then(|line| rows.get(line.checked_sub(1)?));
        asset(row.map_or(node.span, |row| row.span))(error)
    })?);
    Ok(())
}
