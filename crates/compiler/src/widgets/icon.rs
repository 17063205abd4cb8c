//! `icon`: one glyph, which a live value may choose.

use pixplan_plan::{Align, Overflow};

use super::caption::Caption;
use super::meter::Placeholder;
use super::{Backing, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X};
use crate::fault::Result;
use crate::font_choice::FontChoice;
use crate::paint::Painter;
use crate::props::Props;

pub const ICON: Kind = Kind {
    names: &["icon"],
    props: &["name", "size"],
    shared: &[backing::PROPS],
    args: 1,
    build,
    ..PLAIN
};

struct Icon {
    caption: Caption,
    placeholder: Placeholder,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    let size = props.expr(cx, "size", Context::font_size);
    let name = props.subject("name", "a name, as in `icon wifi`")?;
    let glyph = cx.icon(name, &props.scope)?;
    let own = glyph.estimate.chars.iter().any(|c| cx.glyph_names.values().any(|own| own == c));
    let font = match size {
        Some(size) if !own => cx.icon_font(size, name.span)?,
        _ => {
            let choice = FontChoice {
                size: size.or(props.scope.inherited.font.size),
                ..props.scope.inherited.font.clone()
            };
            cx.font(&choice, name.span)?
        }
    };
    let mut caption = Caption::new(
        cx,
        &glyph,
        font,
        props.scope.inherited.color_or("fg", cx.panel.paint_format()),
        name.span,
    )?;
    (caption.align, caption.valign, caption.overflow) =
        (Some(Align::Center), Align::Center, Some(Overflow::Clip));
    let placeholder = Placeholder::new(cx, props, glyph.is_missing())?;
    element.widget = Some(Box::new(Icon { caption, placeholder }));
    Ok(())
}

impl<'a> Widget<'a> for Icon {
    fn need(&self, axis: usize, _: i32) -> Need {
        Need::exactly(if axis == X { self.caption.width } else { self.caption.line_height })
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        self.placeholder.paint(painter, slot)?;
        painter.require(&!self.placeholder.missing.clone());
        self.caption.paint(painter, &Slot { room: (slot.start[X], slot.end(X)), ..*slot })
    }
}
