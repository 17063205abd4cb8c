//! `theme`: defines a named theme, picks one, or changes the default.

use std::rc::Rc;

use pixplan_syntax::{Expr, Name, Node};

use crate::eval::Evaluator;
use crate::fault::{Result, fail};
use crate::fonts::Fonts;
use crate::properties::properties;
use crate::properties::types::{FontSize, Switch};
use crate::scope::Scope;
use crate::statement::{StatementDoc, check_name, check_settings, declared_name, settings};
use crate::theme::{ROLES, Theme, Themes};
use crate::widgets::shared::inherited::{self, FontName, INHERITED};

const MAX_COLORS: usize = 256;

pub const THEME: StatementDoc = StatementDoc::new(
    &["theme"],
    "theme name key=value",
    "Picks, changes or declares a [theme](language.md#colours-themes-and-styles).",
)
.own(&[ROLES, OWN.all]);

properties!(OWN: Own {
    /// The font of all text.
    font: FontName,
    /// Its size.
    size: FontSize,
    /// Picks its bold face.
    bold: Switch,
});

/// The theme that a statement comes to, and its name unless it is the new default.
pub fn read<'a>(
    eval: &mut Evaluator<'a>,
    fonts: &mut Fonts,
    node: &Node,
    scope: &Scope<'a>,
    themes: &Themes,
) -> Result<(Option<String>, Theme)> {
    check_settings(&mut eval.reporter, node, 1);
    let (pairs, current) = (settings(node), &scope.inherited.theme);
    let name = node.args.first().map(|_| declared_name(node)).transpose()?.map(|name| name.text);
    let defines = name.filter(|name| !pairs.is_empty() && !Theme::built_in().contains_key(name));
    let mut theme = Theme::clone(current);
    if let Some(name) = node.args.first().filter(|_| defines.is_none()) {
        let name = INHERITED.theme.read(eval, name, scope)?;
        theme = inherited::theme(eval, themes, &name)?;
        if theme.font.family.is_none() && theme.font.size.is_none() {
            theme.font = current.font.clone();
        }
    }
    if theme.colors.len() + pairs.len() > MAX_COLORS {
        return fail(node.span, format!("a theme holds at most {MAX_COLORS} colours"));
    }
    for (key, value) in pairs {
        let mut scope = scope.clone();
        scope.inherited_mut().theme = Rc::new(theme.clone());
        eval.attempt(|eval| set(eval, fonts, &mut theme, key, value, &scope));
    }
    Ok((defines, theme))
}

fn set<'a>(
    eval: &mut Evaluator<'a>,
    fonts: &mut Fonts,
    theme: &mut Theme,
    key: &Name,
    value: &Expr,
    scope: &Scope<'a>,
) -> Result<()> {
    eval.spend(theme.colors.len(), key.span)?;
    if key.text == OWN.font.name {
        let Name { text, span } = OWN.font.read(eval, value, scope)?;
        theme.font.set_family(fonts.family(&mut eval.reporter, &text, span)?);
    } else if key.text == OWN.size.name {
        theme.font.size = Some(OWN.size.read(eval, value, scope)?);
    } else if key.text == OWN.bold.name {
        theme.font.bold = OWN.bold.read(eval, value, scope)?;
    } else {
        let role = match key.text.as_str() {
            "background" => "bg",
            "foreground" | "color" | "colour" => "fg",
            other => other,
        };
        check_name(role, key.span, false)?;
        let color = Evaluator::known(&eval.color(value, scope)?, value.span)?;
        theme.colors.insert(role.into(), color as u32);
    }
    Ok(())
}
