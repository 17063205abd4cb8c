//! Guarantees that each pin and rail has one name, one role and one index.

use pixplan_plan::model::panel::{Pin, PinRole};
use pixplan_syntax::{Diagnostic, Diagnostics, Dimension, Expr, Node, Span};

use super::items_selected::{Items, required_name};
use crate::eval::Scope;
use crate::limits::MAX_PINS;

/// A pin or a rail, and where it is declared.
#[derive(Clone, Debug)]
pub struct DeclaredPin {
    pub pin: Pin,
    pub span: Span,
    /// Whether it is a rail without which the bus does not work.
    pub feeds_bus: bool,
}

/// Rails are in the order in which they must come on.
#[derive(Debug, Default)]
pub struct Pins(pub Vec<DeclaredPin>);

impl Pins {
    pub fn declare(items: &Items, scope: &Scope, diagnostics: &mut Diagnostics) -> Self {
        let mut pins = Self::default();
        for node in items.latest(&["pin", "rail"]) {
            let added = declared(node, scope, diagnostics).and_then(|declared| pins.add(declared));
            diagnostics.ok(added);
        }
        pins
    }

    fn add(&mut self, declared: DeclaredPin) -> Result<u8, Diagnostic> {
        if self.0.len() == MAX_PINS {
            let message = format!("a panel has at most {MAX_PINS} pins and rails");
            return Err(Diagnostic::error(declared.span, message));
        }
        self.0.push(declared);
        Ok(self.0.len() as u8 - 1)
    }

    pub fn index(&self, name: &str) -> Option<u8> {
        self.0.iter().position(|declared| declared.pin.name == name).map(|index| index as u8)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|declared| declared.pin.name.as_str())
    }

    pub fn rails(&self) -> impl DoubleEndedIterator<Item = (u8, &DeclaredPin)> {
        let indexed = self.0.iter().enumerate().map(|(index, declared)| (index as u8, declared));
        indexed.filter(|(_, declared)| declared.pin.role == PinRole::Rail)
    }

    /// The pin that tells one channel from another, declared now if it is new.
    pub fn selector(&mut self, name: &str, span: Span) -> Result<u8, Diagnostic> {
        let (role, optional) = (PinRole::Select, false);
        let Some(index) = self.index(name) else {
            let pin =
                Pin { name: name.into(), role, active_high: true, optional, millivolts: None };
            return self.add(DeclaredPin { pin, span, feeds_bus: false });
        };
        let declared = &mut self.0[usize::from(index)];
        if matches!(declared.pin.role, PinRole::Input | PinRole::Rail) {
            return Err(Diagnostic::error(span, format!("`{name}` cannot select a channel"))
                .label(declared.span, "only an output can"));
        }
        (declared.pin.role, declared.pin.optional) = (role, optional);
        Ok(index)
    }

    /// The pin that a statement names, which must be an input or must not be one.
    pub fn named(&self, expr: &Expr, input: bool) -> Result<(u8, &Pin), Diagnostic> {
        let name = expr.word()?;
        let index = self.index(name).ok_or_else(|| {
            let role = if input { " input" } else { "" };
            Diagnostic::error(expr.span, format!("unknown pin `{name}`"))
                .did_you_mean(name, self.names())
                .help(format!("declare it with `pin {name}{role}`"))
        })?;
        let DeclaredPin { pin, span, .. } = &self.0[usize::from(index)];
        if (pin.role == PinRole::Input) == input {
            return Ok((index, pin));
        }
        let (what, help) = match input {
            true => ("is not an input", format!("declare it with `pin {name} input`")),
            false => ("is an input", format!("wait for it with `await {name} off`")),
        };
        Err(Diagnostic::error(expr.span, format!("`{name}` {what}"))
            .label(*span, "declared here")
            .help(help))
    }
}

fn declared(
    node: &Node,
    scope: &Scope,
    diagnostics: &mut Diagnostics,
) -> Result<DeclaredPin, Diagnostic> {
    let is_rail = node.name.text == "rail";
    let props: &[&str] = if is_rail { &["late", "optional"] } else { &["active", "optional"] };
    node.check_shape(2, props, false, diagnostics);
    let second = node.args.get(1);
    let (role, millivolts) = if is_rail {
        let voltage = second.map(|voltage| scope.measure(voltage, Dimension::Voltage));
        (PinRole::Rail, voltage.transpose()?.map(|millivolts| millivolts.round() as i32))
    } else {
        let roles = [("output", PinRole::Output), ("input", PinRole::Input)];
        (scope.choice_or_first(second, &roles)?, None)
    };
    let pin = Pin {
        name: required_name(node)?.into(),
        role,
        active_high: scope.is_high(node.prop("active"), true)?,
        optional: scope.flag_or(node.prop("optional"), role != PinRole::Input)?,
        millivolts,
    };
    let feeds_bus = is_rail && !scope.flag_or(node.prop("late"), false)?;
    Ok(DeclaredPin { pin, span: node.span, feeds_bus })
}
