//! The statements that need no table: pauses, pins and plain bytes.

use pixplan_plan::model::driver::Step;
use pixplan_syntax::{Diagnostic, Expr, Node, Span};

use super::{Action, BANK_SLOT, Lowerer, Place, What};
use crate::eval::{Kind, Run, Scope, terms};
use crate::passes::bus_configured::Route;
use crate::passes::ranges_proven::prove;

/// Longer than the slowest e-paper takes to refresh in the cold.
const USUAL_TIMEOUT_MS: u32 = 30_000;

/// Trying a value costs far less than compiling a statement.
const TRIALS_PER_WORK: usize = 8;

impl<'a> Lowerer<'a> {
    pub(super) fn wait(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(1, &[], false, self.diagnostics);
        let nanos = scope.pause(node.arg(0, "a duration such as `10ms`")?)?;
        self.pause(nanos, node.span);
        Ok(())
    }

    pub(super) fn pause(&mut self, nanos: u64, span: Span) {
        if nanos > 0 {
            self.push(span, Step::Wait(nanos));
        }
    }

    pub(super) fn set(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(2, &[], false, self.diagnostics);
        let (index, pin) = self.tables.pins.named(node.arg(0, "a pin")?, false)?;
        let drive = |active| Step::Pin(index, active == pin.active_high);
        let span = node.span;
        match self.level(node, scope)? {
            Run::Int(active) => self.push(span, drive(active != 0)),
            live => {
                let [on, off] =
                    [true, false].map(|on| vec![Action { span, what: What::Step(drive(on)) }]);
                self.out.push(Action { span, what: What::If(live, on, off) });
            }
        }
        Ok(())
    }

    fn level(&self, node: &Node, scope: &Scope) -> Result<Run, Diagnostic> {
        let level = node.arg(1, "`on` or `off` after the pin")?;
        if matches!(level.name(), Some("high" | "low")) || level.int().is_ok() {
            return Err(level.expected("`on` or `off`").help(
                "`on` is the level that the pin's `active=` names, which is high by default",
            ));
        }
        scope.run(level)
    }

    pub(super) fn pulse(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(2, &[], false, self.diagnostics);
        let (index, pin) = self.tables.pins.named(node.arg(0, "a pin")?, false)?;
        let nanos = scope.pause(node.arg(1, "a duration after the pin")?)?;
        self.push(node.span, Step::Pin(index, pin.active_high));
        self.pause(nanos, node.span);
        self.push(node.span, Step::Pin(index, !pin.active_high));
        self.lose_bank(node.span);
        Ok(())
    }

    pub(super) fn await_pin(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(2, &["timeout"], false, self.diagnostics);
        let (index, pin) = self.tables.pins.named(node.arg(0, "a pin")?, true)?;
        self.level(node, scope)?;
        let level = scope.flag(&node.args[1])? == pin.active_high;
        let timeout_ms =
            node.prop("timeout").map_or(Ok(USUAL_TIMEOUT_MS), |t| scope.period(t, 1))?;
        self.push(node.span, Step::Await { pin: index, level, timeout_ms });
        Ok(())
    }

    pub(super) fn raw(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(usize::MAX, &[], false, self.diagnostics);
        node.arg(0, "bytes, as in `raw 0x81 0x28`")?;
        let bytes = self.bytes(&node.args, scope)?;
        let routes = [self.bus.route_or(None, "command")?, self.bus.route_or(None, "parameter")?];
        self.emit(&routes, 1, bytes, node.span, scope)?;
        self.lose_bank(node.span);
        Ok(())
    }

    pub(super) fn send(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(usize::MAX, &[], false, self.diagnostics);
        node.arg(1, "a channel and bytes, as in `send data 0x00 0xFF`")?;
        let route = self.bus.route_or(node.args.first(), "")?;
        let bytes = self.bytes(&node.args[1..], scope)?;
        self.emit_on(&route, &bytes, node.span, scope)
    }

    pub(super) fn fill(&mut self, node: &Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(2, &["count"], false, self.diagnostics);
        let byte = node.arg(1, "a channel and a byte, as in `fill data 0x00 count=132`")?;
        let (byte, count) =
            (scope.int(byte, 0..=255u8)?, scope.int(node.require("count")?, 0..=u16::MAX)?);
        let route = self.bus.route_or(node.args.first(), "")?;
        if count > 0 && route.repeat == 1 && self.bus.channels[usize::from(route.channel)].stream {
            self.push(node.span, Step::Fill { channel: route.channel, byte, count });
            return Ok(());
        }
        self.emit_on(&route, &vec![Run::Int(byte.into()); count.into()], node.span, scope)
    }

    pub(super) fn transfer(&mut self, node: &'a Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(0, &[], true, self.diagnostics);
        let mut joined: Option<(u8, Vec<Run>)> = None;
        for action in self.capture(|this| this.block(node.children(), scope)) {
            match (action.what, &mut joined) {
                (What::Step(Step::Send(channel, bytes)), None) => joined = Some((channel, bytes)),
                (What::Step(Step::Send(channel, more)), Some((own, bytes))) if channel == *own => {
                    bytes.extend(more);
                }
                (What::Step(Step::Flush | Step::Set(..)), _) => {}
                _ => {
                    return Err(Diagnostic::error(
                        action.span,
                        "this cannot be part of the transfer",
                    )
                    .label(node.span, "a transfer holds only bytes, all on one channel"));
                }
            }
        }
        if let Some((channel, bytes)) = joined {
            for step in [Step::Flush, Step::Send(channel, bytes), Step::Flush] {
                self.push(node.span, step);
            }
            self.lose_bank(node.span);
        }
        Ok(())
    }

    pub(super) fn via(&mut self, node: &'a Node, scope: &Scope) -> Result<(), Diagnostic> {
        node.check_shape(1, &[], true, self.diagnostics);
        let route = self.bus.route_or(Some(node.arg(0, "a channel")?), "")?;
        let outer = self.via.replace(route);
        self.block(node.children(), scope);
        self.via = outer;
        Ok(())
    }

    /// Notes that the controller may no longer be in the bank that was last selected.
    pub(super) fn lose_bank(&mut self, span: Span) {
        if !self.tables.commands.banks.is_empty() && self.place != Place::Write {
            self.push(span, Step::Set(BANK_SLOT, Run::Int(-1)));
        }
    }

    /// The bytes in `exprs`, each a byte or a list of them.
    pub(super) fn bytes<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e Expr>,
        scope: &Scope,
    ) -> Result<Vec<Run>, Diagnostic> {
        let mut bytes = Vec::new();
        for expr in exprs {
            for item in scope.eval(expr)?.items() {
                let byte = item.run(expr.span)?;
                self.fits(&byte, 8, expr.span, scope)?;
                bytes.push(byte);
            }
        }
        Ok(bytes)
    }

    /// Checks that `value` always fits in `width` bits.
    pub(super) fn fits(
        &mut self,
        value: &Run,
        width: u8,
        span: Span,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        let most = (1i64 << width) - 1;
        let what = if width == 8 { "a byte".into() } else { format!("{width} bits") };
        self.proven(value, &Kind::Range(0, most), &what, span, scope)
            .map_err(|error| error.help(format!("keep the low bits with `(value & {most:#04X})`")))
    }

    /// Checks that `value` is always one that `kind` holds. `what` names its place.
    pub(super) fn proven(
        &mut self,
        value: &Run,
        kind: &Kind,
        what: &str,
        span: Span,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        let is_allowed =
            |number: i32| kind.holds(number.into()) || kind.holds((number as u32).into());
        let fault = |message: String| {
            Diagnostic::error(span, message).label(span, format!("must be {}", kind.requirement()))
        };
        match value {
            Run::Int(number) if is_allowed(*number) => scope.env.spend(1, span),
            Run::Int(number) => Err(fault(format!("{number} is out of range for {what}"))),
            _ => {
                let proof =
                    prove(value, &self.guards, &self.domains, is_allowed).map_err(|found| {
                        let (number, when) = (found.value, found.circumstances);
                        fault(format!(
                            "this is {number} when {when}, which is out of range for {what}"
                        ))
                    })?;
                let most = proof.most.map(i64::from).or(kind.bounds().map(|(_, most)| most));
                self.holds.note(value, most);
                scope.env.spend(1 + proof.trials / TRIALS_PER_WORK, span)
            }
        }
    }

    /// Sends a command, of which `opcode` bytes take the first route and the others the second.
    pub(super) fn emit(
        &mut self,
        [first, second]: &[Route; 2],
        opcode: usize,
        bytes: Vec<Run>,
        span: Span,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        if let Some(route) = self.via.clone() {
            return self.emit_on(&route, &bytes, span, scope);
        }
        let cut =
            if first.channel == second.channel { bytes.len() } else { opcode.min(bytes.len()) };
        self.emit_on(first, &bytes[..cut], span, scope)?;
        self.emit_on(second, &bytes[cut..], span, scope)
    }

    fn emit_on(
        &mut self,
        route: &Route,
        bytes: &[Run],
        span: Span,
        scope: &Scope,
    ) -> Result<(), Diagnostic> {
        let len = bytes.len() * route.repeat;
        scope.env.spend(bytes.iter().map(terms).sum::<usize>() * route.repeat, span)?;
        if len > 0 {
            self.push(
                span,
                Step::Send(route.channel, bytes.iter().cycle().take(len).cloned().collect()),
            );
        }
        Ok(())
    }
}
