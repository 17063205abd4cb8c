//! What a `data` declaration says about text: its length, its characters and its choices.

use std::collections::BTreeSet;
use std::rc::Rc;

use pixplan_plan::model::Op;
use pixplan_syntax::{Expr, ExprKind};

use crate::context::Context;
use crate::fault::{Result, fail};
use crate::limits::MAX_TEXT;
use crate::props::Props;
use crate::scope::Scope;
use crate::value::{Code, Estimate, Growth, Text};

/// The characters to make room for in text whose length is not declared.
const USUAL_LENGTH: usize = 6;

/// All of the Basic Multilingual Plane.
const MAX_CHARS: usize = 65_536;

/// The value that reads the text field called `name`. Records what is declared about it.
pub fn text<'a>(cx: &mut Context<'a>, kind: &Expr, props: &Props<'a>, name: &str) -> Result<Text> {
    let lengths = 1..=MAX_TEXT as i32;
    let max = match &kind.kind {
        ExprKind::Call(_, args) => Some(cx.whole(&args[0], lengths, &props.scope)?),
        _ => props.whole(cx, "max", lengths),
    };
    let choices = props.expr(cx, "choices", choices);
    let chars = props.expr(cx, "chars", characters).map(Rc::new);
    let keep_end = props.choice(cx, "keep", &[("start", false), ("end", true)]);
    let mut estimate = match (&choices, max.map(|max| max as usize)) {
        (Some(choices), _) => {
            Estimate::like(Estimate::words(choices.clone()).longest(), "", 0, Growth::Rarely)
        }
        (None, Some(max)) => Estimate::like("0".repeat(max), "", max - 1, Growth::Rarely),
        (None, None) => {
            Estimate::like("0".repeat(USUAL_LENGTH), "", USUAL_LENGTH - 1, Growth::Freely)
        }
    };
    estimate.fields.insert(name.into());
    let chars = chars.or_else(|| {
        Some(Rc::new(choices.as_ref()?.iter().flat_map(|word| word.chars()).collect()))
    });
    cx.fields.text_rules(name, |rules| {
        (rules.max, rules.chars, rules.choices, rules.keep_end) =
            (max.map(|max| max as u16), chars, choices, keep_end);
    });
    Ok(Text::held(Code::live(Op::Field(name.into()), &cx.fields), estimate.into()))
}

fn choices<'a>(cx: &mut Context<'a>, expr: &Expr, scope: &Scope<'a>) -> Result<Rc<[String]>> {
    let words: Rc<[String]> = match expr.list() {
        Ok(words) => words.iter().map(|word| cx.word(word, scope)).collect::<Result<_>>()?,
        Err(error) => {
            let list = cx.list(expr, scope)?;
            let word = |index: i32| Some(list.item(&index.into()).text()?.constant()?.to_owned());
            (0..list.capacity() as i32).map(word).collect::<Option<_>>().ok_or(error)?
        }
    };
    cx.spend(words.len(), expr.span)?;
    if words.is_empty() { fail(expr.span, "there must be at least one choice") } else { Ok(words) }
}

/// Characters, with `a-z` for a range and names for some scripts. A list joins several.
fn characters<'a>(cx: &mut Context<'a>, expr: &Expr, scope: &Scope<'a>) -> Result<BTreeSet<char>> {
    const SCRIPTS: &[(&str, &str)] = &[
        ("digits", "0-9.,:+-"),
        ("ascii", " -~"),
        ("latin1", " -~\u{a0}-\u{ff}"),
        ("latin", " -~\u{a0}-\u{17f}"),
        ("greek", "\u{384}-\u{3ce}"),
        ("cyrillic", "\u{400}-\u{45f}"),
        ("hebrew", "\u{5d0}-\u{5ea}"),
        ("kana", "\u{3000}-\u{30ff}\u{ff61}-\u{ff9f}"),
    ];
    let mut all = BTreeSet::new();
    for part in expr.list().unwrap_or(std::slice::from_ref(expr)) {
        let written = match part.name() {
            Some(name) if cx.declared(name, scope).is_none() => {
                cx.choice(part, SCRIPTS, scope)?.to_owned()
            }
            _ => cx.string(part, scope)?,
        };
        let written: Vec<char> = written.chars().collect();
        let mut rest = written.as_slice();
        while !rest.is_empty() {
            let (range, after) = match rest {
                [first, '-', last, after @ ..] if first <= last => (*first..=*last, after),
                [first, '-', last, ..] => {
                    return fail(part.span, format!("the range {first}-{last} runs backwards"));
                }
                _ => (rest[0]..=rest[0], &rest[1..]),
            };
            if all.len() + range.size_hint().0 > MAX_CHARS {
                return fail(
                    part.span,
                    format!("a text can declare at most {MAX_CHARS} characters"),
                );
            }
            cx.spend(range.size_hint().0, part.span)?;
            all.extend(range);
            rest = after;
        }
    }
    Ok(all)
}
