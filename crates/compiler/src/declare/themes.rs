//! `theme`: defines a named theme, picks one, or changes the default.

use std::rc::Rc;

use pixplan_syntax::Node;

use super::{check_name, check_settings, declared_name};
use crate::context::Context;
use crate::eval::Evaluator;
use crate::fault::{Result, fail};
use crate::props::settings;
use crate::scope::Scope;
use crate::theme::Theme;

const MAX_COLORS: usize = 256;

pub fn declare<'a>(cx: &mut Context<'a>, node: &'a Node, scope: &Scope<'a>) -> Result<()> {
    check_settings(cx, node, 1);
    let pairs = settings(node);
    let name = node.args.first().map(|_| declared_name(node)).transpose()?;
    let defines = name
        .as_ref()
        .filter(|name| !pairs.is_empty() && !Theme::built_in().contains_key(&name.text));
    let mut theme = match node.args.first().filter(|_| defines.is_none()) {
        Some(name) => {
            let picked = cx.theme_named(name, scope)?;
            let says_font = picked.font.family.is_some() || picked.font.size.is_some();
            Theme {
                font: if says_font { picked.font.clone() } else { cx.theme.font.clone() },
                ..picked
            }
        }
        None => Theme::clone(&cx.theme),
    };
    if theme.colors.len() + pairs.len() > MAX_COLORS {
        return fail(node.span, format!("a theme holds at most {MAX_COLORS} colours"));
    }
    for (key, value) in pairs {
        let mut scope = scope.clone();
        scope.inherited_mut().theme = Rc::new(theme.clone());
        cx.attempt(|cx| {
            cx.spend(theme.colors.len(), key.span)?;
            let role = match key.text.as_str() {
                "font" | "size" | "bold" => {
                    return cx.choose_font(&mut theme.font, &key.text, value, &scope);
                }
                "background" => "bg",
                "foreground" | "color" | "colour" => "fg",
                other => other,
            };
            check_name(role, key.span, false)?;
            let color = Evaluator::known(&cx.color(value, &scope)?, value.span)?;
            theme.colors.insert(role.into(), color as u32);
            Ok(())
        });
    }
    match defines {
        Some(name) => drop(cx.themes.insert(name.text.clone(), theme)),
        None => cx.theme = theme.into(),
    }
    Ok(())
}
