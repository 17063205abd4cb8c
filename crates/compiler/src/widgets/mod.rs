//! The widgets, each lowered to the runtime's few shapes.

mod backing;
mod bar;
mod canvas;
mod caption;
mod chart;
mod circle;
mod containers;
mod digits;
mod gauge;
mod icon;
mod image;
mod line;
mod log;
mod menu;
mod meter;
mod qr;
mod rect;
mod text;

pub use backing::Backing;
pub use containers::SCREEN;

use crate::context::Context;
use crate::element::{Element, Flow, Length, X, Y};
use crate::expand::{BOUNDS, INK, OFFSETS};
use crate::fault::Result;
use crate::props::{Props, Vocabulary};

/// One kind of widget.
pub struct Kind {
    /// Its name, and then any others that it answers to.
    pub names: &'static [&'static str],
    /// The properties that are its own. `size` and `width` here replace the usual meaning.
    pub props: &'static [&'static str],
    /// Properties that it shares with similar widgets.
    pub shared: &'static [&'static [&'static str]],
    /// How many positional arguments it takes.
    pub args: usize,
    pub children: Children,
    /// Runs before styles are applied.
    pub prepare: for<'a> fn(&mut Context<'a>, &mut Props<'a>, &mut Element<'a>),
    /// Reads its own properties. The flow is that of its container.
    pub build: for<'a> fn(&mut Context<'a>, &mut Props<'a>, &mut Element<'a>, &Flow) -> Result<()>,
}

/// What a widget's block holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Children {
    None,
    Widgets,
    /// Statements that the widget reads itself.
    Own,
}

/// What most kinds leave as it is.
const PLAIN: Kind = Kind {
    names: &[],
    props: &[],
    shared: &[],
    args: 0,
    children: Children::None,
    prepare: |_, _, _| {},
    build: |_, _, _, _| Ok(()),
};

const KINDS: &[&Kind] = &[
    &containers::ROW,
    &containers::COLUMN,
    &containers::STACK,
    &containers::GRID,
    &containers::SPACER,
    &text::TEXT,
    &rect::RECT,
    &line::LINE,
    &circle::CIRCLE,
    &bar::BAR,
    &gauge::GAUGE,
    &chart::CHART,
    &image::IMAGE,
    &icon::ICON,
    &qr::QR,
    &digits::DIGITS,
    &menu::MENU,
    &menu::LIST,
    &log::LOG,
    &canvas::CANVAS,
];

pub fn kind(name: &str) -> Option<&'static Kind> {
    KINDS.iter().copied().find(|kind| kind.names.contains(&name))
}

pub fn names<'n>() -> impl Iterator<Item = &'n str> {
    KINDS.iter().flat_map(|kind| kind.names).copied()
}

/// The properties of every widget, any of which a style may hold.
pub fn all_groups() -> Vec<&'static [&'static str]> {
    std::iter::once(INK).chain(KINDS.iter().flat_map(|kind| kind.groups())).collect()
}

impl Kind {
    pub fn groups(&self) -> Vec<&'static [&'static str]> {
        [&[self.props], self.shared, &[OFFSETS, BOUNDS, INK]].concat()
    }

    pub fn vocabulary<'v>(&self, groups: &'v [&'v [&'v str]]) -> Vocabulary<'v> {
        Vocabulary { groups, args: self.args }
    }
}

/// Reads the side of a round or square widget. Giving one side gives the other.
fn square<'a>(cx: &mut Context<'a>, props: &Props<'a>, element: &mut Element<'a>) {
    let side = ["size", "diameter"]
        .into_iter()
        .find(|key| props.has(key))
        .and_then(|key| props.expr(cx, key, |cx, expr, scope| Ok(cx.edges(expr, scope)?[X][0])));
    let size = &mut element.bounds.size;
    let in_pixels = |length: &Length| matches!(length, Length::Pixels(_));
    let side = side.map(Length::Pixels).or(size[X].filter(in_pixels)).or(size[Y].filter(in_pixels));
    *size = size.map(|length| length.or(side));
}
