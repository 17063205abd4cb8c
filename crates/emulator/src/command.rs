//! Gathers a command's parameters, which may arrive over any number of transfers.

use crate::context::{Context, report};

/// The fewest and the most parameters that a command takes.
pub(crate) type Arity = (u8, u8);

#[derive(Default)]
pub(crate) struct Command {
    /// The latest opcode, and its arity if the chip knows it.
    current: Option<(u8, Option<Arity>)>,
    parameters: Vec<u8>,
    /// Whether this command has been reported already.
    blamed: bool,
}

impl Command {
    /// Starts a command, and says whether it can run without parameters.
    pub fn start(&mut self, cx: &mut Context, opcode: u8, arity: Option<Arity>) -> bool {
        self.check_complete(cx);
        self.current = Some((opcode, arity));
        self.parameters.clear();
        self.blamed = false;
        if arity.is_none() {
            cx.unknown_command(opcode);
        }
        matches!(arity, Some((0, _)))
    }

    /// Adds a parameter, and says whether the command has enough to run.
    pub fn push(&mut self, cx: &mut Context, byte: u8) -> bool {
        match self.current {
            Some((_, Some((fewest, most)))) if self.parameters.len() < most.into() => {
                self.parameters.push(byte);
                return self.parameters.len() >= fewest.into();
            }
            _ if self.blamed => {}
            // The command itself has been reported.
            Some((_, None)) => {}
            Some((opcode, Some((_, most)))) => report!(
                cx,
                StrayData,
                "command {opcode:02x} takes {most} parameters and the rest are ignored; \
                 check the dc pin, and that pixels follow a memory write command"
            ),
            None => report!(cx, StrayData, "data comes before any command; check the dc pin"),
        }
        self.blamed = true;
        false
    }

    pub fn opcode(&self) -> Option<u8> {
        self.current.map(|(opcode, _)| opcode)
    }

    /// The first `N` parameters, with zero for those that have not come.
    pub fn first<const N: usize>(&self) -> [u8; N] {
        std::array::from_fn(|index| self.parameters.get(index).copied().unwrap_or(0))
    }

    pub fn parameters(&self) -> &[u8] {
        &self.parameters
    }

    pub fn wants_more(&self) -> bool {
        matches!(self.current, Some((_, Some((fewest, _)))) if self.parameters.len() < fewest.into())
    }

    /// For chips whose parameters travel as command bytes. Gives the opcode once it can run.
    pub fn feed(
        &mut self,
        cx: &mut Context,
        byte: u8,
        count: impl FnOnce(u8) -> Option<u8>,
    ) -> Option<u8> {
        let ready = if self.wants_more() {
            self.push(cx, byte)
        } else {
            self.start(cx, byte, count(byte).map(|count| (count, count)))
        };
        self.opcode().filter(|_| ready)
    }

    /// Warns, once, if the command still waits for a parameter.
    pub fn check_complete(&mut self, cx: &mut Context) {
        if let Some((opcode, Some((fewest, _)))) = self.current
            && self.wants_more()
            && !std::mem::replace(&mut self.blamed, true)
        {
            let got = self.parameters.len();
            report!(
                cx,
                MissingParameter,
                "command {opcode:02x} got {got} of its {fewest} parameters; \
                 send them all, and check the dc level that this chip wants for them"
            );
        }
    }
}
