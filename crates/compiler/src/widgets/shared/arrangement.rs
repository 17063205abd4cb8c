//! The properties that say how a container arranges its children.

use pixplan_plan::Align;

use crate::element::{Pattern, Spread};
use crate::geometry::{X, Y};
use crate::properties::properties;
use crate::properties::types::{Edges, choice};
use crate::widgets::kind::Builder;

properties!(ARRANGEMENT: ArrangementProperties {
    /// Between children: one length, or `[vertical, horizontal]`.
    gap: Edges,
    /// Across the flow: `start`, `center`, `end` or `stretch`. `left`, `right`, `top` and `bottom`
    /// always mean those sides.
    align: AlignmentWord,
    /// Up and down: `top`, `middle`, `bottom`, or in a row `baseline`.
    valign: AlignmentWord,
    /// Along the flow: `start`, `center`, `end`, `between`, `around` or `evenly`.
    justify: AlignmentWord,
});

/// What a word says about alignment.
#[derive(Clone, Copy)]
pub enum Alignment {
    /// Along whichever axis the property is for.
    Side(Align),
    Along(usize, Align),
    Spread(Spread),
    Stretch,
    Baseline,
}

choice!(AlignmentWord: Alignment = [
    ("start", Alignment::Side(Align::Start)),
    ("center", Alignment::Side(Align::Center)),
    ("centre", Alignment::Side(Align::Center)),
    ("end", Alignment::Side(Align::End)),
    ("left", Alignment::Along(X, Align::Start)),
    ("right", Alignment::Along(X, Align::End)),
    ("top", Alignment::Along(Y, Align::Start)),
    ("middle", Alignment::Along(Y, Align::Center)),
    ("bottom", Alignment::Along(Y, Align::End)),
    ("between", Alignment::Spread(Spread::Between)),
    ("space-between", Alignment::Spread(Spread::Between)),
    ("around", Alignment::Spread(Spread::Around)),
    ("evenly", Alignment::Spread(Spread::Evenly)),
    ("stretch", Alignment::Stretch),
    ("baseline", Alignment::Baseline),
]);

/// Reads how an element arranges its children in this pattern.
pub fn read(builder: &mut Builder, pattern: Pattern) {
    let (along, across): (&[usize], &[usize]) = match pattern {
        Pattern::Line(X) => (&[X], &[Y]),
        Pattern::Line(_) => (&[Y], &[X]),
        _ => (&[X], &[X, Y]),
    };
    let gap = builder.get(ARRANGEMENT.gap).map_or([0; 2], |edges| edges.map(|[gap, _]| gap));
    let words =
        [(ARRANGEMENT.align, across), (ARRANGEMENT.justify, along), (ARRANGEMENT.valign, &[Y])]
            .map(|(property, axes)| (builder.get(property), axes));
    let names = [ARRANGEMENT.align.name, ARRANGEMENT.justify.name, ARRANGEMENT.valign.name];
    for (name, (word, _)) in names.into_iter().zip(words) {
        let case = match (word, &pattern) {
            (Some(_), _) if builder.props.node.children().is_empty() => {
                builder.no_effect(&[name], "without children", "`place` aligns the widget itself");
                continue;
            }
            (Some(Alignment::Baseline), pattern) if *pattern != Pattern::Line(X) => "outside a row",
            (Some(Alignment::Spread(_)), Pattern::Stack | Pattern::Grid(_)) => {
                "outside a row or a column"
            }
            _ => continue,
        };
        builder.no_effect(
            &[name],
            &format!("with this word {case}"),
            "write `start`, `center` or `end`",
        );
    }
    let own = &mut builder.element.arrangement;
    (own.pattern, own.gap) = (pattern, gap);
    own.justify = builder.props.own_span(builder.eval, ARRANGEMENT.justify.name);
    for (word, axes) in words {
        match word {
            Some(Alignment::Side(side)) => {
                axes.iter().for_each(|&axis| own.align[axis] = Some(side))
            }
            Some(Alignment::Along(axis, side)) => own.align[axis] = Some(side),
            Some(Alignment::Spread(spread)) => own.spread = Some(spread),
            Some(Alignment::Stretch) => own.stretch = true,
            Some(Alignment::Baseline) => own.baseline = true,
            None => {}
        }
    }
}

/// The same for a shape that has things in its middle.
pub fn read_centered(builder: &mut Builder) {
    builder.element.arrangement.align = [Some(Align::Center); 2];
    read(builder, Pattern::Line(Y));
}
