//! The properties that a container passes to everything in it.

use pixplan_syntax::{Diagnostic, Expr};

use crate::context::Context;
use crate::eval::Evaluator;
use crate::fault::Result;
use crate::font_choice::FontChoice;
use crate::fonts::SIZES;
use crate::limits::MAX_FONT_SIZE;
use crate::props::Props;
use crate::scope::Scope;
use crate::theme::Theme;
use crate::value::Value;

pub const INK: &[&str] = &["color", "font", "size", "bold", "opacity", "theme", "zone", "style"];

impl<'a> Context<'a> {
    /// Applies the inherited properties to `props.scope`. A widget may have its `own_size`.
    pub(super) fn inherit(&mut self, props: &mut Props<'a>, own_size: bool) {
        if let Some(theme) = props.expr(self, "theme", Self::theme_named) {
            let ink = props.scope.inherited_mut();
            (ink.font, ink.color, ink.theme) = (theme.font.clone(), None, theme.into());
        }
        if let Some(color) = props.raw_color(self, "color") {
            props.scope.inherited_mut().color = Some(color.shared());
        }
        if let Some(opacity) = props.expr(self, "opacity", |cx, expr, scope| cx.share(expr, scope))
        {
            let ink = props.scope.inherited_mut();
            ink.opacity = &ink.opacity * opacity.otherwise(1);
        }
        if let Some(zone) = props.expr(self, "zone", |cx, expr, scope| cx.zone_named(expr, scope)) {
            props.scope.inherited_mut().zone = Some(zone);
        }
        for key in ["font", "size", "bold"].into_iter().filter(|key| !own_size || *key != "size") {
            let mut font = props.scope.inherited.font.clone();
            if props
                .expr(self, key, |cx, expr, scope| cx.choose_font(&mut font, key, expr, scope))
                .is_some()
            {
                props.scope.inherited_mut().font = font;
            }
        }
    }

    pub fn theme_named(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<Theme> {
        let name = self.word(expr, scope)?;
        self.evaluator.spend(
            self.themes.get(&name).map_or(self.themes.len(), |theme| theme.colors.len()),
            expr.span,
        )?;
        self.themes.get(&name).cloned().ok_or_else(|| {
            let error = Diagnostic::error(expr.span, format!("there is no theme called `{name}`"));
            error.suggest(&name, self.themes.keys()).into()
        })
    }

    /// Applies `font=`, `size=` or `bold=`.
    pub fn choose_font(
        &mut self,
        font: &mut FontChoice,
        key: &str,
        expr: &Expr,
        scope: &Scope<'a>,
    ) -> Result<()> {
        match key {
            "font" => {
                let name = self.word(expr, scope)?;
                let family = self.family(&name, expr.span)?;
                // A font that has a size of its own is not scaled by one from further out.
                if family.options.size.is_some()
                    || !family.faces.iter().any(|face| face.is_scalable())
                {
                    font.size = None;
                }
                font.family = Some(family);
            }
            "size" => font.size = Some(self.font_size(expr, scope)?),
            _ => font.bold = self.switch(expr, scope)?,
        }
        Ok(())
    }

    /// A size in pixels, in percent of the screen's height, or by name.
    pub fn font_size(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<u16> {
        let expr = self.settle(expr, scope)?;
        let value = match expr.name() {
            Some(name) if self.declared(name, scope).is_none() => Value::Missing,
            _ => self.eval(expr, scope)?,
        };
        let size = match value {
            Value::Percent(percent) => (f64::from(self.panel.height) * percent / 100.0).max(1.0),
            Value::Number(size) => Evaluator::known(&size, expr.span)?,
            _ => {
                let percent = self.choice(expr, SIZES, scope)?;
                let percent = if self.panel.cell.is_some() { 100 } else { percent };
                (self.base_size() * percent / 100).min(self.panel.height.into()).into()
            }
        };
        Ok(Evaluator::within(size, 1..=MAX_FONT_SIZE, expr.span)? as u16)
    }
}
