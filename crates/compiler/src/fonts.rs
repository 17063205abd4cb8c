//! Chooses fonts, and records which glyphs of each can appear.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use pixplan_assets::{CustomGlyph, Face, Font, FontOptions, builtin_fonts, default_font};
use pixplan_syntax::{Diagnostic, Span};

use crate::context::Context;
use crate::fault::{Fault, Result, asset};
use crate::font_choice::{Family, FontChoice};
use crate::limits::{MAX_FONT_SIZE, MAX_FONTS, MAX_GLYPH_PIXELS};

/// The bitmap fonts that `size=` picks from where the default font is one, by line height.
const BITMAP_LADDER: &[(u16, &str)] = &[
    (6, "4x6"),
    (7, "5x7"),
    (8, "5x8"),
    (10, "6x10"),
    (13, "7x13"),
    (15, "9x15"),
    (16, "8x16"),
    (20, "10x20"),
    (24, "12x24"),
    (32, "16x32"),
];

/// Above this size, a hinted outline looks better than the largest bitmap.
const LARGEST_BITMAP_SIZE: u16 = 39;

/// The named sizes, in percent of the panel's default.
pub const SIZES: &[(&str, i32)] =
    &[("tiny", 65), ("small", 80), ("normal", 100), ("large", 160), ("huge", 320)];

/// A font at one size, and its place among [`Fonts::uses`].
#[derive(Clone)]
pub struct Chosen {
    pub font: Font,
    pub id: usize,
}

/// What the plan needs of one font.
pub struct FontUse {
    pub font: Font,
    pub span: Span,
    /// Its index in the plan, once a node names it.
    pub index: Option<u16>,
    pub fixed: BTreeSet<char>,
    pub live: BTreeSet<char>,
    /// The text fields that it shows, and whether their letters change case.
    pub fields: BTreeSet<(String, bool)>,
}

#[derive(Default)]
pub struct Fonts {
    pub families: HashMap<String, Rc<Family>>,
    pub glyphs: Vec<CustomGlyph>,
    pub uses: Vec<FontUse>,
    ids: HashMap<(String, Option<u16>, bool), usize>,
    indexed: u16,
    /// The families of built-in fonts and files, by name or by path.
    loaded: HashMap<String, Rc<Family>>,
    /// The glyphs that have been counted in `pixels`, each with its font.
    counted: HashSet<(usize, char)>,
    pixels: usize,
}

impl Fonts {
    /// The index in the plan of a font that a node uses.
    pub fn index(&mut self, id: usize) -> u16 {
        *self.uses[id].index.get_or_insert_with(|| {
            self.indexed += 1;
            self.indexed - 1
        })
    }
}

impl Context<'_> {
    /// The family that a declaration, a built-in font or a file called `name` gives.
    pub fn family(&mut self, name: &str, span: Span) -> Result<Rc<Family>> {
        if let Some(family) = self.fonts.families.get(name) {
            return Ok(family.clone());
        }
        let key = match name.contains(['.', '/']) {
            true => self.reporter.sources.resolve(span.file, name).display().to_string(),
            false => name.to_lowercase(),
        };
        if let Some(family) = self.fonts.loaded.get(&key) {
            return Ok(family.clone());
        }
        let (face, built_in) = self.face(name, 0, span)?;
        let (name, options) = (key.clone(), FontOptions::default());
        let family = Rc::new(Family { name, faces: vec![face], built_in, options, broken: false });
        self.fonts.loaded.insert(key, family.clone());
        Ok(family)
    }

    /// Counts glyphs before they are drawn, and fails once there would be too many pixels.
    pub fn count_glyphs(&mut self, id: usize, chars: &BTreeSet<char>, span: Span) -> Result<()> {
        let Fonts { uses, counted, pixels, .. } = &mut self.fonts;
        let font = &uses[id].font;
        let new = chars.iter().filter(|c| counted.insert((id, **c)) && font.has(**c)).count();
        *pixels += new * usize::from(font.line_height()).pow(2) / 2;
        if *pixels <= MAX_GLYPH_PIXELS {
            return Ok(());
        }
        if !std::mem::replace(&mut self.reporter.exhausted, true) {
            let message = format!("the glyphs of this layout have over {MAX_GLYPH_PIXELS} pixels");
            let help = "use fewer or smaller sizes, and limit live text with `chars=`";
            self.reporter.report(Diagnostic::error(span, message).help(help));
        }
        Err(Fault::Reported)
    }

    /// A built-in face with its name, or the face with this index in a file.
    pub fn face(&mut self, name: &str, index: u32, span: Span) -> Result<(Face, Option<String>)> {
        if let Some(face) = Face::builtin(name) {
            return Ok((face, Some(name.into())));
        }
        if !name.contains(['.', '/']) {
            let declared = self.fonts.families.keys().cloned();
            let names = declared.chain(builtin_fonts().map(String::from));
            let error = Diagnostic::error(span, format!("there is no font called `{name}`"));
            let help =
                "name a built-in font such as \"sans\" or \"6x10\", a `font` declaration or a file";
            return Err(error.did_you_mean(name, names).help(help).into());
        }
        let path = self.reporter.sources.resolve(span.file, name);
        self.reporter.sources.record(&path);
        Ok((self.cache.face(&path, index).map_err(asset(span))?, None))
    }

    fn default_font(&self) -> (&'static str, Option<u16>) {
        default_font(
            self.panel.width,
            self.panel.height,
            self.panel.paint_format(),
            self.panel.cell,
        )
    }

    /// The font that `choice` comes to on this panel.
    pub fn font(&mut self, choice: &FontChoice, span: Span) -> Result<Chosen> {
        let name = choice.family.as_ref().map_or("", |family| &family.name);
        self.remember((name.into(), choice.size, choice.bold), span, |cx| cx.load(choice, span))
    }

    /// The font of icons that are `size` pixels square.
    pub fn icon_font(&mut self, size: u16, span: Span) -> Result<Chosen> {
        let load = |cx: &mut Self| Font::icons(size, cx.panel.paint_format()).map_err(asset(span));
        self.remember(("$icons".into(), Some(size), false), span, load)
    }

    fn remember(
        &mut self,
        key: (String, Option<u16>, bool),
        span: Span,
        load: impl FnOnce(&mut Self) -> Result<Font>,
    ) -> Result<Chosen> {
        if let Some(&id) = self.fonts.ids.get(&key) {
            return Ok(Chosen { font: self.fonts.uses[id].font.clone(), id });
        }
        let id = self.fonts.uses.len();
        if id == MAX_FONTS {
            return Err(self
                .reporter
                .give_up(span, format!("has over {MAX_FONTS} fonts and sizes")));
        }
        let font = load(self)?;
        let (fixed, live, fields) = Default::default();
        self.fonts.uses.push(FontUse {
            font: font.clone(),
            span,
            index: None,
            fixed,
            live,
            fields,
        });
        self.fonts.ids.insert(key, id);
        Ok(Chosen { font, id })
    }

    fn load(&mut self, choice: &FontChoice, span: Span) -> Result<Font> {
        let (default, default_size) = self.default_font();
        let (family, size) = match (&choice.family, choice.size) {
            (Some(family), size) => (family.clone(), size.or(family.options.size)),
            (None, None) => (self.family(default, span)?, default_size),
            (None, Some(size)) if default_size.is_some() || size > LARGEST_BITMAP_SIZE => {
                (self.family("sans", span)?, Some(size))
            }
            (None, Some(size)) => {
                let rung = BITMAP_LADDER.iter().rfind(|(height, _)| *height <= size);
                (self.family(rung.unwrap_or(&BITMAP_LADDER[0]).1, span)?, None)
            }
        };
        if family.broken {
            return Err(Fault::Reported);
        }
        let mut faces = family.faces.clone();
        let bold = family.built_in.as_ref().filter(|_| choice.bold);
        if let Some(bold) = bold.and_then(|name| Face::builtin(&format!("{name}-bold"))) {
            faces.insert(0, bold);
        }
        let mut options = family.options.clone();
        options.glyphs = self.fonts.glyphs.clone();
        let new = |options: &FontOptions| {
            Font::new(&faces, options, self.panel.paint_format()).map_err(asset(span))
        };
        if faces.first().is_some_and(Face::is_scalable) {
            options.size = size.or(Some(self.base_size() as u16));
        } else if let Some(size) = size.filter(|_| options.scale == 1) {
            options.size = None;
            let largest = MAX_FONT_SIZE as u16;
            options.scale = (size.min(largest) / new(&options)?.line_height().max(1)).max(1);
        }
        new(&options)
    }
}
