//! Runs programs up to their next event.

use pixplan_bus::Event;
use pixplan_plan::driver::{Op, code, var};

use crate::tables::NONE;
use crate::wire::Ready;
use crate::{Driver, Fault, Source};

impl<'a> Driver<'a> {
    /// The next event and the room for its reply, or `None` when all that was begun is done.
    ///
    /// The reply starts out as the bytes that are expected, so a bus that cannot read passes every
    /// check. After a fault, the next frame starts the panel afresh.
    pub fn next(
        &mut self,
        source: &mut dyn Source,
    ) -> Result<Option<(Event<'_>, &mut [u8])>, Fault> {
        if let Some(check) = self.wire.check {
            self.wire.check = None;
            self.wire.verify(check, &self.machine).inspect_err(|_| self.invalidate())?;
        }
        let ready = match self.wire.gap_ns {
            0 => self.advance(source),
            _ => Some(Ready::Gap(core::mem::take(&mut self.wire.gap_ns))),
        };
        match ready {
            Some(Ready::Done) => Ok(None),
            Some(ready) => {
                let lent = self.wire.lend(ready, &self.tables, &self.machine, self.picture.store);
                lent.map(Some).ok_or(Fault::Damaged)
            }
            None => {
                self.invalidate();
                Err(Fault::Damaged)
            }
        }
    }

    /// Runs until there is an event. An instruction that needs several stays the current one.
    #[inline]
    fn advance(&mut self, source: &mut dyn Source) -> Option<Ready<'a>> {
        loop {
            let op;
            (op, self.at) = self.machine.run(&self.tables, self.at, &mut self.wire.output)?;
            let ready = match op.code {
                code::BEGIN => {
                    let (begun, ready) = self.begin(op, op.source != 0, op.extra.get())?;
                    self.at += usize::from(begun);
                    ready
                }
                code::FILL => self.fill(op)?,
                _ if self.wire.open != NONE => self.close(op),
                code::PIXELS if self.pass.program != 0 => {
                    Some(self.burst(self.tables.bursts.get(usize::from(op.target))?, source)?)
                }
                code::END if self.pass.program != 0 => self.next_job(source).map(|()| None)?,
                _ => self.execute(op, source)?,
            };
            if let Some(ready) = ready {
                return Some(ready);
            }
        }
    }

    /// Makes room for `bits` on the instruction's channel. Says whether there is room now.
    #[inline]
    fn begin(&mut self, op: &Op, joins: bool, bits: u16) -> Option<(bool, Option<Ready<'a>>)> {
        let channel = self.tables.channels.get(usize::from(op.target))?;
        if self.wire.open != NONE {
            let fits = joins && self.wire.has_room(op.target, channel, bits.into());
            let flushed =
                if fits { None } else { self.wire.flush(&mut self.machine, &self.tables) };
            return Some((fits, flushed));
        }
        (self.wire.open, self.wire.output.bits) = (op.target, 0);
        self.machine.call(&self.tables, channel.prefix.get(), &mut self.wire.output);
        let pin = if self.wire.muted { None } else { self.wire.pin(channel.pin, channel.level) };
        (op.target != NONE).then_some((true, pin))
    }

    #[inline(never)]
    fn fill(&mut self, op: &Op) -> Option<Option<Ready<'a>>> {
        if self.filled >= op.extra.get() {
            (self.at, self.filled) = (self.at + 1, 0);
            return Some(None);
        }
        let (begun, ready) = self.begin(op, true, op.source.into())?;
        if begun {
            self.wire.output.push_bits(op.source, self.machine.get(var::A) as u32);
            self.filled += 1;
        }
        Some(ready)
    }

    /// Ends the open transfer, with a read if `op` is a check.
    #[inline]
    fn close(&mut self, op: &'a Op) -> Option<Ready<'a>> {
        let mut ready = self.wire.flush(&mut self.machine, &self.tables);
        if let (code::CHECK, Some(Ready::Transfer { read, .. })) = (op.code, &mut ready) {
            *read = op.target;
            self.wire.expect(op, &self.machine);
        }
        ready
    }

    /// Carries out an instruction that is not part of sending an area.
    #[inline(never)]
    fn execute(&mut self, op: &'a Op, source: &mut dyn Source) -> Option<Option<Ready<'a>>> {
        self.at += 1;
        match op.code {
            code::END => return self.end_program(source),
            code::PIN => return Some(self.wire.pin(op.target, op.source)),
            code::AWAIT if self.wire.muted => {}
            code::WAIT | code::AWAIT => return Some(Some(Ready::Pause(op))),
            code::PAINT if self.after_update.is_none() => self.begin_update(source, self.at)?,
            code::WRITE if self.after_update.is_some() && self.pass.program == 0 => {
                self.begin_pass(op, source)?;
            }
            code::FLUSH | code::CHECK => {}
            _ => return None,
        }
        Some(None)
    }
}
