//! `icon`: one glyph, which a live value may choose.

use pixplan_assets::{icon, icon_names};
use pixplan_plan::{Align, Overflow};
use pixplan_syntax::{Diagnostic, Expr, Span, one_of};

use super::caption::Caption;
use super::meter::Placeholder;
use super::{Backing, Kind, PLAIN, backing};
use crate::context::Context;
use crate::element::{Element, Flow, Need, Slot, Widget, X};
use crate::env::Env;
use crate::fault::{Fault, Result, advise};
use crate::fonts::FontChoice;
use crate::paint::Painter;
use crate::props::Props;
use crate::value::{Text, Value};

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
    let glyph = cx.icon(name, &props.env)?;
    let own = glyph.look.chars.iter().any(|c| cx.fonts.glyph_names.values().any(|own| own == c));
    let font = match size {
        Some(size) if !own => cx.icon_font(size, name.span)?,
        _ => {
            let choice =
                FontChoice { size: size.or(props.env.ink.font.size), ..props.env.ink.font.clone() };
            cx.font(&choice, name.span)?
        }
    };
    let mut caption =
        Caption::new(cx, &glyph, font, props.env.ink.color_or("fg", cx.panel.depth), name.span)?;
    (caption.align, caption.valign, caption.overflow) =
        (Some(Align::Center), Align::Center, Some(Overflow::Clip));
    let placeholder = Placeholder::new(cx, props, glyph.is_missing())?;
    element.widget = Some(Box::new(Icon { caption, placeholder }));
    Ok(())
}

impl<'a> Context<'a> {
    /// The name of an icon, bare or as text.
    pub fn icon_name(&mut self, expr: &Expr, env: &Env<'a>) -> Result<Text> {
        match expr.name() {
            Some(name)
                if !matches!(self.declared(name, env), Some(Value::Text(_) | Value::Broken)) =>
            {
                Ok(Text::fixed(name))
            }
            _ => self.text(expr, env),
        }
    }

    /// The character of the icon that `expr` names.
    pub fn icon(&mut self, expr: &Expr, env: &Env<'a>) -> Result<Text> {
        let name = self.icon_name(expr, env)?;
        let declared = || {
            let field = name.look.fields.first().filter(|_| name.look.fields.len() == 1)?;
            let choices = self.fields.text_rules(field, |rules| rules.choices.clone())?;
            Some((name.position(&choices), choices))
        };
        let Some((index, names)) = name.choices().or_else(declared) else {
            return advise(
                expr.span,
                "a plan holds only the icons that can appear, and this text could name any",
                "declare the names, as in `data sky: text choices=[\"sun\", \"cloud\"]`, or choose with `(a ? \"sun\" : \"cloud\")`",
            );
        };
        self.spend(names.len() * 4, expr.span)?;
        let glyphs =
            names.iter().map(|name| self.icon_char(name, expr.span)).collect::<Result<_>>()?;
        Ok(Text::word(index, glyphs))
    }

    /// An empty name is no icon at all.
    fn icon_char(&self, name: &str, span: Span) -> Result<String> {
        let found = self.fonts.glyph_names.get(name).copied().or_else(|| icon(name));
        found.map(String::from).or(name.is_empty().then(String::new)).ok_or_else(|| {
            let error = Diagnostic::error(span, format!("there is no icon called `{name}`"));
            let names = || {
                self.fonts
                    .glyph_names
                    .keys()
                    .map(String::as_str)
                    .chain(icon_names().map(|name| -> &str { name }))
            };
            let related: Vec<_> = icon_names()
                .filter(|known| known.split('-').any(|word| word == name))
                .take(6)
                .collect();
            Fault::from(match related.is_empty() {
                true => error.did_you_mean(name, names()),
                false => error.help(format!("did you mean {}?", one_of(related))),
            })
        })
    }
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
