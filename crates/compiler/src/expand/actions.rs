//! `on` and `every` blocks, and the actions in them.

use pixplan_plan::model::{Action, Op, Rule, Trigger};
use pixplan_syntax::{Diagnostic, Expr, Name, Node, Span};

use crate::context::{Context, Precedence};
use crate::eval::{FIGURE_SPACE, mismatch};
use crate::fault::{Result, advise, fail};
use crate::scope::Scope;
use crate::test_block::INPUTS;
use crate::value::{Scalar, Text, Value};

impl<'a> Context<'a> {
    /// Adds the rule of an `on` or `every` block.
    pub fn handler(&mut self, node: &'a Node, scope: &Scope<'a>) -> Result<()> {
        node.check_shape(1, &["when"], true, self.reporter.diagnostics);
        let trigger = match node.name.text.as_str() {
            "every" => Trigger::Every(self.milliseconds(node.arg(0, "a duration")?, scope)?),
            _ => {
                let event = node.arg(0, "`next`, `previous`, `select`, `back` or a condition")?;
                match event.name() {
                    Some(name)
                        if INPUTS.iter().any(|(input, _)| *input == name)
                            || !self.knows(name, scope) =>
                    {
                        Trigger::Input(event.choice(INPUTS)?)
                    }
                    _ => Trigger::Becomes(self.condition(event, scope)?.program()),
                }
            }
        };
        let when = node.prop("when").map(|when| self.condition(when, scope)).transpose()?;
        let guard = scope.shown.and(when.unwrap_or(true.into()));
        let actions = self.actions(node.children(), scope);
        let precedence =
            if self.screen.is_some() { Precedence::Screen } else { Precedence::Layout };
        self.add_rule(precedence, trigger, &guard, actions);
        Ok(())
    }

    /// Adds a rule to the screen that is being built, or to all if none is.
    pub fn add_rule(
        &mut self,
        precedence: Precedence,
        trigger: Trigger,
        guard: &Scalar,
        actions: Vec<Action>,
    ) {
        if !guard.is_false() {
            let guard = guard.is_live().then(|| guard.program());
            self.rules.push((precedence, Rule { screen: self.screen, trigger, guard, actions }));
        }
    }

    pub fn actions(&mut self, nodes: &'a [Node], scope: &Scope<'a>) -> Vec<Action> {
        let mut actions = Vec::new();
        for node in nodes {
            self.attempt(|cx| cx.action(node, scope, &mut actions));
        }
        actions
    }

    fn action(&mut self, node: &Node, scope: &Scope<'a>, out: &mut Vec<Action>) -> Result<()> {
        self.spend(8, node.span)?;
        match node.name.text.as_str() {
            "set" if node.args.is_empty() && !node.props.is_empty() => {
                for prop in &node.props {
                    let target = self.lookup_path(&prop.key, scope)?;
                    let value = match target {
                        Value::Bool(_) => Value::Bool(self.condition(&prop.value, scope)?),
                        _ => self.eval(&prop.value, scope)?,
                    };
                    if !value.agrees_with(&target) {
                        return Err(mismatch(target.describe(), &value, prop.value.span));
                    }
                    out.push(self.assignment(&target, &value, prop.key.span)?);
                }
            }
            "set" => return fail(node.span, "write `set NAME=VALUE`"),
            "toggle" => {
                node.check_shape(1, &[], false, self.reporter.diagnostics);
                let name = node.arg(0, "the name of a bool")?;
                let switch = self.condition(name, scope)?;
                out.push(self.assignment(
                    &Value::Bool(switch.clone()),
                    &Value::Bool(!switch.holds()),
                    name.span,
                )?);
            }
            "show" => {
                node.check_shape(1, &[], false, self.reporter.diagnostics);
                out.push(Action::Show(
                    self.screen_index(node.arg(0, "a screen")?, scope)?.program(),
                ));
            }
            "if" => {
                return advise(
                    node.name.span,
                    "an action cannot be an `if`",
                    "write `when=(condition)` after the event, or `(a ? b : c)` in a value",
                );
            }
            other => return Err(unknown_action(other, &node.name).into()),
        }
        Ok(())
    }

    /// The action that gives the data `target` a value of its own type.
    pub fn assignment(&mut self, target: &Value, value: &Value, span: Span) -> Result<Action> {
        let Some(name) = target.field().filter(|name| !name.starts_with('$')) else {
            return advise(
                span,
                "only a single `data` value can be set",
                "declare it with `data`, not `const`",
            );
        };
        let (Value::Text(_), Some(text)) = (target, value.text()) else {
            return Ok(Action::Set(name, value.scalar().unwrap_or_else(Scalar::missing).program()));
        };
        let text = text.replace(FIGURE_SPACE, ' ');
        self.spend(text.weight(), span)?;
        self.fields.text_rules(&name, |rules| {
            rules.assigned.extend(&text.estimate.chars);
            rules.sources.extend(text.estimate.fields.iter().cloned());
            rules.wanted_bytes = rules.wanted_bytes.max(text.estimate.longest().len());
        });
        Ok(Action::Set(name, text.program()))
    }

    /// The index of the screen that `expr` names. `next` and `previous` name its neighbours.
    pub fn screen_index(&mut self, expr: &Expr, scope: &Scope<'a>) -> Result<Scalar> {
        let bare = expr.name().filter(|name| {
            !matches!(self.declared(name, scope), Some(Value::Text(_) | Value::Broken))
        });
        let name = match bare {
            Some(name) => Text::fixed(name),
            None => self.text(expr, scope)?,
        };
        self.evaluator.spend(self.evaluator.screen_names.len(), expr.span)?;
        let Some(word) = name.constant() else { return Ok(name.position(&self.screen_names)) };
        match (self.screen_names.iter().position(|known| known == word), word) {
            (Some(index), _) => Ok((index as i32).into()),
            (None, "next" | "previous") => Ok(self.neighbour(word == "next")),
            (None, _) => {
                let error =
                    Diagnostic::error(expr.span, format!("there is no screen called `{word}`"));
                Err(error.suggest(word, &self.screen_names).into())
            }
        }
    }

    /// The index of the screen after or before the current one, among those in the cycle.
    pub fn neighbour(&self, after: bool) -> Scalar {
        if let Some(current) = self.screen {
            let found = match after {
                true => self.cycle.iter().find(|index| **index > current).or(self.cycle.first()),
                false => self.cycle.iter().rfind(|index| **index < current).or(self.cycle.last()),
            };
            return found.map_or_else(Scalar::missing, |index| i32::from(*index).into());
        }
        let current = Scalar::live(Op::Screen, &self.fields).present();
        let mut order: Vec<_> =
            self.cycle.iter().map(|index| Scalar::from(i32::from(*index))).collect();
        if after {
            order.reverse();
        }
        let wrapped = order.last().cloned().unwrap_or_else(Scalar::missing);
        order.into_iter().fold(wrapped, |further, index| {
            let beyond = if after { current.less(&index) } else { index.less(&current) };
            beyond.select(index, further)
        })
    }
}

fn unknown_action(word: &str, name: &Name) -> Diagnostic {
    let error = Diagnostic::error(name.span, format!("`{word}` is not an action"));
    match word {
        "goto" | "go" | "screen" => error.help("did you mean `show`?"),
        _ => error.suggest(word, ["set", "show", "toggle"]),
    }
}
