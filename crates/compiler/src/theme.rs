//! Named colours, and what becomes of them at each depth.

use std::collections::{BTreeMap, HashMap};

use pixplan_plan::model::Op;
use pixplan_plan::{Depth, Operator};
use pixplan_syntax::{Diagnostic, Span};

use crate::context::Context;
use crate::env::Ink;
use crate::fonts::FontChoice;
use crate::value::Term;

pub const WHITE: u32 = 0xff_ffff;
pub const BLACK: u32 = 0;
pub const CLEAR: u32 = 0xff00_0000;

/// The colours that every theme has.
pub const ROLES: &[&str] =
    &["fg", "bg", "dim", "track", "surface", "accent", "good", "warn", "bad"];

/// The colours that mean the same in every theme.
pub const FIXED_COLORS: &[(&str, u32)] = &[
    ("on", WHITE),
    ("off", BLACK),
    ("none", CLEAR),
    ("transparent", CLEAR),
    ("white", WHITE),
    ("black", BLACK),
    ("gray", 0x80_8080),
    ("grey", 0x80_8080),
    ("red", 0xff_0000),
    ("green", 0x00_ff00),
    ("blue", 0x00_00ff),
    ("yellow", 0xff_ff00),
    ("cyan", 0x00_ffff),
    ("magenta", 0xff_00ff),
    ("orange", 0xff_a500),
    ("purple", 0x80_0080),
];

/// On a mono panel, a theme's colour shows if a channel differs from the background by this much.
const VISIBLE_DIFFERENCE: u8 = 96;

/// The colours and font that a layout has chosen. The others follow from them.
#[derive(Clone, Default)]
pub struct Theme {
    pub colors: BTreeMap<String, u32>,
    pub font: FontChoice,
}

impl Theme {
    pub fn built_in() -> HashMap<String, Self> {
        let light = Self { colors: [("bg".into(), WHITE)].into(), ..Self::default() };
        [("dark".into(), Self::default()), ("light".into(), light)].into()
    }

    /// The colour called `name`, as it should be on a panel of `depth`.
    pub fn color(&self, name: &str, depth: Depth) -> Option<u32> {
        let chosen = |name: &str| self.colors.get(name).copied();
        let bg = chosen("bg").unwrap_or(BLACK);
        let dark = luma(bg) < 128;
        let fg = chosen("fg").unwrap_or(if dark { WHITE } else { BLACK });
        let signal = |on_dark, on_light, grey| match (depth.is_color(), dark) {
            (true, true) => on_dark,
            (true, false) => on_light,
            (false, _) => mix(bg, fg, grey),
        };
        let color = chosen(name).or_else(|| {
            Some(match name {
                "bg" => bg,
                "fg" => fg,
                "dim" => mix(bg, fg, 60),
                "track" => mix(bg, fg, if depth == Depth::Gray4 { 33 } else { 20 }),
                "surface" => mix(bg, fg, 10),
                "accent" => signal(0x38_bdf8, 0x02_74b8, 85),
                "good" => signal(0x4a_de80, 0x15_803d, 70),
                "warn" => signal(0xfb_bf24, 0xc2_6a08, 85),
                "bad" => signal(0xf8_5c5c, 0xdc_2626, 100),
                _ => return None,
            })
        })?;
        if depth != Depth::Mono || color >> 24 != 0 {
            return Some(color);
        }
        let mut channels = rgb(color).into_iter().zip(rgb(bg));
        let shows = name == "fg" || channels.any(|(a, b)| a.abs_diff(b) >= VISIBLE_DIFFERENCE);
        Some(if shows == dark { WHITE } else { BLACK })
    }
}

impl Ink {
    /// The theme's colour called `name`, allowing for `inverse`.
    pub fn named(&self, name: &str, depth: Depth) -> Option<Term> {
        let color = self.theme.color(name, depth)?;
        let (fg, bg) = (self.theme.color("fg", depth)?, self.theme.color("bg", depth)?);
        let inverted = match name {
            _ if depth == Depth::Mono => color ^ WHITE,
            "fg" => bg,
            "bg" => fg,
            "dim" => mix(fg, bg, 75),
            "track" => mix(fg, bg, 35),
            "surface" => mix(fg, bg, 10),
            _ => color,
        };
        Some(self.inverse.select(f64::from(inverted), f64::from(color)))
    }

    /// One of the [`ROLES`].
    pub fn role(&self, name: &str, depth: Depth) -> Term {
        self.named(name, depth).unwrap_or_else(|| f64::from(WHITE).into())
    }

    /// The colour that `color=` chose, or else one of the [`ROLES`], ready to paint with.
    pub fn color_or(&self, role: &str, depth: Depth) -> Term {
        self.fade(&self.color.clone().unwrap_or_else(|| self.role(role, depth)))
    }

    /// `color` at the opacity of these surroundings.
    pub fn fade(&self, color: &Term) -> Term {
        fade(color, &self.opacity)
    }

    /// Exchanges the foreground and the background while `condition` is true.
    pub fn invert(&mut self, condition: &Term, depth: Depth) {
        if !condition.is_false() {
            self.inverse = match self.inverse.constant() {
                Some(0.0) => condition.clone(),
                _ => !self.inverse.equals(condition),
            }
            .shared();
            let fg = self.role("fg", depth);
            self.color = self.color.take().map(|color| condition.select(fg, color));
        }
    }
}

/// `color` with its opacity multiplied by a number from 0 to 1.
pub fn fade(color: &Term, opacity: &Term) -> Term {
    const UNIT: i32 = 1 << 24;
    if opacity.constant() == Some(1.0) {
        return color.clone();
    }
    let solid = -((color / UNIT).unary(Operator::Floor) - 255);
    let clear = -((solid * opacity).unary(Operator::Round) - 255);
    clear * UNIT + color.modulo(UNIT)
}

pub fn rgb(color: u32) -> [u8; 3] {
    let [_, red, green, blue] = color.to_be_bytes();
    [red, green, blue]
}

fn luma(color: u32) -> u8 {
    Depth::Gray256.encode(rgb(color))[0]
}

/// The colour `percent` of the way from `from` to `to`.
fn mix(from: u32, to: u32, percent: u32) -> u32 {
    rgb(from).into_iter().zip(rgb(to)).fold(0, |color, (a, b)| {
        color << 8 | ((u32::from(a) * (100 - percent) + u32::from(b) * percent + 50) / 100)
    })
}

/// The colours that a layout spells out, for finding two that the panel cannot tell apart.
#[derive(Default)]
pub struct Palette {
    /// Where each colour was last spelled out.
    pub written: HashMap<u32, Span>,
    /// The first colour in use for each that the panel shows.
    shown: HashMap<[u8; 3], (u32, Option<Span>)>,
}

impl Palette {
    /// Starts a screen, whose background and text are in use whatever else is.
    pub fn start(&mut self, colors: Option<[u32; 2]>, depth: Depth) {
        let entry = |color| (depth.quantize(rgb(color)), (color, None));
        self.shown = colors.into_iter().flatten().map(entry).collect();
    }
}

impl Context<'_> {
    /// Warns of each colour in `term` that looks like a different one in use.
    pub fn check_color(&mut self, term: &Term) {
        for op in &term.code.ops {
            let Op::Number(number) = op else { continue };
            let color = *number as u32;
            let Some(&span) = self.palette.written.get(&color).filter(|_| color >> 24 == 0) else {
                continue;
            };
            let shown = self.panel.depth.quantize(rgb(color));
            let (other, place) = *self.palette.shown.entry(shown).or_insert((color, Some(span)));
            if other != color {
                let panel = &self.panel.name;
                let message = format!("#{color:06x} and #{other:06x} are identical on `{panel}`");
                let warning = Diagnostic::warning(span, message).help(
                    "a theme's colours, such as `accent`, `dim` and `bad`, adapt to the panel",
                );
                self.report(
                    place.into_iter().fold(warning, |w, at| w.label(at, "the other colour")),
                );
            }
        }
    }
}
