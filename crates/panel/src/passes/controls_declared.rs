//! Guarantees that each control is an option whose values the runtime can hold.

use pixplan_plan::model::driver::Var;
use pixplan_syntax::{Diagnostic, Diagnostics, Expr, Node};

use super::items_selected::{Items, item_name};
use super::options_chosen::{Chosen, Options};
use crate::eval::{Kind, Run, Scope, Value};
use crate::limits::MAX_CONTROLS;

/// The controls of every panel, so that a layout which sets one suits them all.
const GENERAL: [&str; 3] = ["brightness", "invert", "mirror"];
pub const INVERT: usize = 1;
pub const MIRROR: usize = 2;

#[derive(Clone, Debug)]
pub struct Control<'a> {
    pub name: String,
    pub index: u8,
    pub kind: Kind,
    pub range: [i32; 2],
    pub initial: i32,
    /// The versions of its block. There are none if the controller has no part in it.
    pub versions: Vec<&'a Node>,
    pub repaints: bool,
}

impl Control<'_> {
    pub fn var(&self) -> Var {
        Var::Control(self.index)
    }

    /// 1 while a control of two values is not at its initial one.
    pub fn changed(&self) -> Run {
        Run::from(self.var()) ^ self.initial
    }

    /// What its name stands for in a sequence.
    pub fn value(&self) -> Value {
        match &self.kind {
            Kind::Words(words) => Value::Word(words.clone(), self.var().into()),
            _ => Value::Live(self.var().into()),
        }
    }
}

#[derive(Debug)]
pub struct Controls<'a>(pub Vec<Control<'a>>);

impl<'a> Controls<'a> {
    /// The options whose change has an effect while the panel runs.
    pub fn names(items: &Items) -> Vec<String> {
        let declared = items.versions(&["control"]).into_iter().map(|v| item_name(v[0]));
        declared.chain([GENERAL[INVERT], GENERAL[MIRROR]]).map(String::from).collect()
    }

    pub fn declare(
        items: &Items<'a>,
        options: &Options,
        scope: &Scope,
        found: &mut Diagnostics,
    ) -> Self {
        let general = GENERAL.iter().filter_map(|name| options.find(name));
        let mut controls =
            Self(general.zip(0..).filter_map(|(o, index)| control(o, index)).collect());
        for versions in items.versions(&["control"]) {
            let added = controls.add(versions, options, scope, found);
            found.ok(added);
        }
        controls
    }

    fn add(
        &mut self,
        versions: Vec<&'a Node>,
        options: &Options,
        scope: &Scope,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let node = versions[versions.len() - 1];
        let name = item_name(node);
        match node.decls.is_empty() {
            true => node.check_shape(1, &["repaints"], true, diagnostics),
            false => node.check_props(&["repaints"], diagnostics),
        }
        let fault = |message: String| Diagnostic::error(node.span, message);
        let Some(option) = options.find(name) else {
            node.arg(0, "the name of an option")?;
            return Err(scope.env.absent(
                fault(format!("there is no option `{name}` to control"))
                    .did_you_mean(name, options.list.iter().map(|option| &option.name))
                    .help(format!(
                        "give it a type and a default: `control {name}: 0..63 = 32 {{ ... }}`"
                    )),
            ));
        };
        if !GENERAL.contains(&name) {
            if self.0.len() == MAX_CONTROLS {
                return Err(fault(format!("a panel has at most {MAX_CONTROLS} controls")));
            }
            let control = control(option, self.0.len() as u8).filter(|_| !option.general);
            self.0.push(control.ok_or_else(|| {
                fault(format!("`{name}` cannot change while the panel runs"))
                    .help("a control is a `bool`, a range of whole numbers, or words")
            })?);
        }
        // Many controllers flip only what is written afterwards.
        let repaints = scope.flag_or(node.prop("repaints"), name == "mirror")?;
        if let Some(control) = self.0.iter_mut().find(|control| control.name == name) {
            (control.versions, control.repaints) = (versions, repaints);
        }
        Ok(())
    }

    pub fn named(&self, name: &Expr) -> Result<&Control<'a>, Diagnostic> {
        let word = name.word()?;
        let declared = || self.0.iter().filter(|control| !control.versions.is_empty());
        declared().find(|control| control.name == word).ok_or_else(|| {
            Diagnostic::error(name.span, format!("there is no `control {word} {{ ... }}`"))
                .suggest(word, declared().map(|control| &control.name))
        })
    }
}

fn control(option: &Chosen, index: u8) -> Option<Control<'static>> {
    let (kind, range, initial) = match (&option.kind, &option.value) {
        (_, value) if option.name == "mirror" => (Kind::Bool, [0, 1], value.int()? & 1),
        (Kind::Words(words), Value::Word(_, Run::Int(position))) => {
            (option.kind.clone(), [0, words.len() as i32 - 1], (*position).into())
        }
        (Kind::Bool | Kind::Range(..), value) => {
            let (least, most) = option.kind.bounds()?;
            (option.kind.clone(), [least.try_into().ok()?, most.try_into().ok()?], value.int()?)
        }
        _ => return None,
    };
    let (name, initial) = (option.name.clone(), initial as i32);
    Some(Control { name, index, kind, range, initial, versions: Vec::new(), repaints: false })
}
