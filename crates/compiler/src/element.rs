//! The tree of boxes that a screen becomes once components, loops and conditions are written out.

use pixplan_plan::{Align, Rect};
use pixplan_syntax::{Node, Span};

use crate::fault::Result;
use crate::paint::Painter;
use crate::value::Scalar;
use crate::widgets::Backing;

/// The index of the horizontal part of a pair.
pub const X: usize = 0;
/// The index of the vertical part of a pair.
pub const Y: usize = 1;

/// Something that paints in a box.
pub trait Widget<'a> {
    /// What it needs along `axis`. For [`Y`], `width` is the width that it was given.
    fn need(&self, axis: usize, width: i32) -> Need;

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()>;

    /// From its top to the baseline of its first line, if it is text.
    fn baseline(&self) -> Option<i32> {
        None
    }

    /// Whether it always keeps within its natural width, at the left of its box.
    fn keeps_left(&self) -> bool {
        false
    }
}

/// One box, and what is in it.
pub struct Element<'a> {
    pub node: &'a Node,
    /// The call of the component that it comes from.
    pub use_site: Option<Span>,
    pub bounds: Bounds,
    /// It shows only while all of these are true, but it keeps its box.
    pub visible: Vec<Scalar>,
    pub backing: Option<Box<Backing>>,
    pub widget: Option<Box<dyn Widget<'a> + 'a>>,
    pub flow: Flow,
    pub children: Vec<Element<'a>>,
    /// Margins included.
    pub need: [Need; 2],
    /// Margins excluded.
    pub slot: Slot,
}

/// A length that is known before layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Pixels(i32),
    /// Of the container's content.
    Percent(f64),
}

/// What `x=` or `y=` says.
#[derive(Clone)]
pub enum Offset {
    Fixed(Length),
    Live(Scalar),
}

/// What an element says about its own box.
#[derive(Clone, Default)]
pub struct Bounds {
    pub size: [Option<Length>; 2],
    /// With either of them, it stands outside the flow.
    pub offset: [Option<Offset>; 2],
    pub grow: Option<i32>,
    pub place: [Option<Align>; 2],
    /// Whether it takes all the room across the flow, whatever the container's alignment.
    pub fills: [bool; 2],
    /// Before and after, on each axis.
    pub padding: [[i32; 2]; 2],
    pub margin: [[i32; 2]; 2],
    /// The columns of a grid that it covers, less one.
    pub extra_columns: usize,
}

/// How an element lays out its children.
#[derive(Clone, Default)]
pub struct Flow {
    pub pattern: Pattern,
    pub gap: [i32; 2],
    pub align: [Option<Align>; 2],
    pub spread: Option<Spread>,
    /// Whether children fill the room across the flow even if they have no use for it.
    pub stretch: bool,
    /// Whether the texts in a row share a baseline.
    pub baseline: bool,
    /// Whether it only groups what would otherwise stand directly in its container.
    pub transparent: bool,
}

#[derive(Clone, Default, PartialEq)]
pub enum Pattern {
    /// One after another along an axis.
    Line(usize),
    /// On top of each other.
    #[default]
    Stack,
    Grid(Vec<Track>),
}

/// A column of a grid.
#[derive(Clone, Copy, PartialEq)]
pub enum Track {
    Fixed(Length),
    /// As wide as its widest cell.
    Auto,
    /// An equal share of the rest.
    Grow,
}

/// Where spare room goes, if between the children.
#[derive(Clone, Copy, PartialEq)]
pub enum Spread {
    Between,
    Around,
    Evenly,
}

/// The room that something wants along one axis.
#[derive(Clone, Copy, Debug, Default)]
pub struct Need {
    /// With less, something is certainly lost.
    pub least: i32,
    pub natural: i32,
    /// Whether it takes a share of spare room without being told to.
    pub greedy: bool,
    /// Whether it fills the room across a flow that has no alignment.
    pub stretch: bool,
    /// Whether it can fill that room and align its own content instead.
    pub aligns: bool,
}

/// The box that an element was given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    pub start: [i32; 2],
    pub size: [i32; 2],
    /// The columns around it that nothing else uses, its own included.
    pub room: (i32, i32),
    /// The side that its content should keep to, if it does not say.
    pub hint: Option<Align>,
    /// Whether `x=` put it there, so that it must not move to a character cell.
    pub exact: bool,
}

impl<'a> Element<'a> {
    pub fn new(node: &'a Node, use_site: Option<Span>) -> Self {
        Self {
            node,
            use_site,
            bounds: Bounds::default(),
            visible: vec![],
            backing: None,
            widget: None,
            flow: Flow::default(),
            children: vec![],
            need: Default::default(),
            slot: Slot::default(),
        }
    }

    /// Whether `x=` or `y=` takes it out of the flow.
    pub fn is_placed(&self) -> bool {
        self.bounds.offset.iter().any(Option::is_some)
    }

    /// Whether its children stay inside its box along `axis`.
    pub fn confines(&self, axis: usize) -> bool {
        self.bounds.size[axis].is_some() || self.backing.is_some()
    }

    /// Its box without the padding.
    pub fn content(&self) -> Slot {
        let mut slot = self.slot;
        for axis in [X, Y] {
            let [before, after] = self.bounds.padding[axis];
            slot.start[axis] += before;
            slot.size[axis] = (slot.size[axis] - before - after).max(0);
        }
        let [before, after] = self.bounds.padding[X];
        slot.room = match self.confines(X) {
            true => (slot.start[X], slot.end(X)),
            false => (slot.room.0 + before, slot.room.1 - after),
        };
        slot
    }
}

impl Length {
    pub fn of(self, whole: i32) -> i32 {
        match self {
            Self::Pixels(pixels) => pixels,
            Self::Percent(percent) => (f64::from(whole) * percent / 100.0).round() as i32,
        }
    }
}

impl Need {
    /// Exactly this much.
    pub fn exactly(length: i32) -> Self {
        Self { least: length, natural: length, ..Self::default() }
    }

    /// About this much, or any other amount.
    pub fn flexible(natural: i32) -> Self {
        Self { least: natural.min(1), natural, ..Self::default() }
    }

    /// At least `natural` if that can be had, and a share of whatever is spare.
    pub fn greedy(natural: i32) -> Self {
        Self { greedy: true, stretch: true, ..Self::flexible(natural) }
    }
}

impl Slot {
    /// A box with no room around it.
    pub fn new(start: [i32; 2], size: [i32; 2]) -> Self {
        Self { start, size, room: (start[X], start[X] + size[X]), hint: None, exact: false }
    }

    pub fn end(&self, axis: usize) -> i32 {
        self.start[axis] + self.size[axis]
    }

    pub fn rect(&self) -> Rect {
        Rect::new(self.start[X], self.start[Y], self.size[X], self.size[Y])
    }

    /// A box of `size` in the middle of this one.
    pub fn centered(&self, size: [i32; 2]) -> Self {
        Self::new([X, Y].map(|axis| self.start[axis] + (self.size[axis] - size[axis]) / 2), size)
    }

    /// The largest square in the middle.
    pub fn square(&self) -> Self {
        self.centered([self.size[X].min(self.size[Y]); 2])
    }
}

/// How far into `spare` room something with this alignment starts.
pub fn shift(align: Align, spare: i32) -> i32 {
    match align {
        Align::Start => 0,
        Align::Center => spare / 2,
        Align::End => spare,
    }
}
