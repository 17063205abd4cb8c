//! Rows, columns, stacks, grids and spacers, and the screen itself.

use pixplan_plan::Align;
use pixplan_syntax::{Expr, ExprKind};

use super::{Backing, Children, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Offset, Pattern, Spread, Track, X, Y};
use crate::fault::{Result, fail};
use crate::props::Props;
use crate::scope::Scope;

pub const FLOW: &[&str] = &["gap", "align", "valign", "justify"];

const MAX_COLUMNS: i32 = 256;

const CONTAINER: Kind =
    Kind { props: FLOW, shared: &[backing::PROPS], children: Children::Widgets, ..PLAIN };

pub const ROW: Kind = Kind {
    names: &["row"],
    build: |cx, props, element, _| container(cx, props, element, Pattern::Line(X)),
    ..CONTAINER
};

pub const COLUMN: Kind = Kind {
    names: &["column"],
    build: |cx, props, element, _| container(cx, props, element, Pattern::Line(Y)),
    ..CONTAINER
};

pub const STACK: Kind = Kind {
    names: &["stack"],
    build: |cx, props, element, _| container(cx, props, element, Pattern::Stack),
    ..CONTAINER
};

pub const GRID: Kind = Kind {
    names: &["grid"],
    props: &["columns"],
    shared: &[FLOW, backing::PROPS],
    build: |cx, props, element, _| {
        let tracks = props.expr(cx, "columns", tracks).unwrap_or(vec![Track::Grow; 2]);
        container(cx, props, element, Pattern::Grid(tracks))
    },
    ..CONTAINER
};

pub const SPACER: Kind = Kind {
    names: &["spacer"],
    build: |_, _, element, _| {
        let bounds = &mut element.bounds;
        bounds.grow = bounds.grow.or((bounds.size == [None; 2]).then_some(1));
        Ok(())
    },
    ..PLAIN
};

/// A screen is a column. The pass that builds screens reads its own properties.
pub const SCREEN: Kind = Kind {
    names: &["screen"],
    props: &["when", "after", "then", "cycle"],
    shared: &[FLOW, backing::PROPS],
    args: 1,
    ..COLUMN
};

/// What a word says about alignment.
#[derive(Clone, Copy)]
enum Word {
    /// Along whichever axis the property is for.
    Side(Align),
    Along(usize, Align),
    Spread(Spread),
    Stretch,
    Baseline,
}

const WORDS: &[(&str, Word)] = &[
    ("start", Word::Side(Align::Start)),
    ("center", Word::Side(Align::Center)),
    ("centre", Word::Side(Align::Center)),
    ("end", Word::Side(Align::End)),
    ("left", Word::Along(X, Align::Start)),
    ("right", Word::Along(X, Align::End)),
    ("top", Word::Along(Y, Align::Start)),
    ("middle", Word::Along(Y, Align::Center)),
    ("bottom", Word::Along(Y, Align::End)),
    ("between", Word::Spread(Spread::Between)),
    ("space-between", Word::Spread(Spread::Between)),
    ("around", Word::Spread(Spread::Around)),
    ("evenly", Word::Spread(Spread::Evenly)),
    ("stretch", Word::Stretch),
    ("baseline", Word::Baseline),
];

fn container<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    pattern: Pattern,
) -> Result<()> {
    Backing::apply(cx, props, element);
    element.flow.pattern = pattern;
    flow(cx, props, element);
    Ok(())
}

/// Reads how an element with a pattern arranges its children.
pub fn flow<'a>(cx: &mut Context<'a>, props: &Props<'a>, element: &mut Element<'a>) {
    let flow = &mut element.flow;
    flow.gap =
        props.expr(cx, "gap", Context::edges).map_or([0; 2], |edges| edges.map(|[gap, _]| gap));
    let (along, across): (&[usize], &[usize]) = match flow.pattern {
        Pattern::Line(X) => (&[X], &[Y]),
        Pattern::Line(_) => (&[Y], &[X]),
        _ => (&[X], &[X, Y]),
    };
    for (key, axes) in [("align", across), ("justify", along), ("valign", &[Y])] {
        match props.choice(cx, key, WORDS) {
            Some(Word::Side(side)) => axes.iter().for_each(|&axis| flow.align[axis] = Some(side)),
            Some(Word::Along(axis, side)) => flow.align[axis] = Some(side),
            Some(Word::Spread(spread)) => flow.spread = Some(spread),
            Some(Word::Stretch) => flow.stretch = true,
            Some(Word::Baseline) => flow.baseline = true,
            None => {}
        }
    }
}

/// The flow of a shape that has things in its middle.
pub fn center_children<'a>(cx: &mut Context<'a>, props: &Props<'a>, element: &mut Element<'a>) {
    element.flow.pattern = Pattern::Line(Y);
    element.flow.align = [Some(Align::Center); 2];
    flow(cx, props, element);
}

fn tracks<'a>(cx: &mut Context<'a>, expr: &Expr, scope: &Scope<'a>) -> Result<Vec<Track>> {
    let ExprKind::List(columns) = &expr.kind else {
        return Ok(vec![Track::Grow; cx.whole(expr, 1..=MAX_COLUMNS, scope)? as usize]);
    };
    if columns.is_empty() || columns.len() > MAX_COLUMNS as usize {
        return fail(expr.span, format!("a grid has 1 to {MAX_COLUMNS} columns"));
    }
    let track = |column: &Expr| match column.name() {
        Some(name) if cx.declared(name, scope).is_none() => {
            cx.choice(column, &[("auto", Track::Auto), ("grow", Track::Grow)], scope)
        }
        _ => match cx.extent_of(column, 0, scope)? {
            Offset::Fixed(length) => Ok(Track::Fixed(length)),
            Offset::Live(_) => fail(column.span, "the width of a column cannot follow live values"),
        },
    };
    columns.iter().map(track).collect()
}
