//! Expressions become instructions.

use super::{Expr, Field, Operator, Var};
use crate::Span;
use crate::driver::{Op, code, var};
use crate::model::{Invalid, Writer};
use zerocopy::little_endian::I32;

/// The instructions so far, and the tables that they refer to.
pub(super) struct Assembler {
    pub writer: Writer,
    pub code: Vec<Op>,
    pub spans: Vec<Span>,
    pub controls: usize,
}

pub(super) fn op(code: u8, target: u8, source: u8, extra: u16) -> Op {
    Op { code, target, source, extra: extra.into(), ..Op::default() }
}

pub(super) fn wide(code: u8, target: u8, source: u8, value: u32) -> Op {
    Op { add: (value as i16).into(), ..op(code, target, source, (value >> 16) as u16) }
}

/// `value` as the smaller integer that a record holds.
pub(super) fn narrow<T: TryFrom<usize>>(value: usize, what: &str) -> Result<T, Invalid> {
    T::try_from(value).map_err(|_| Invalid(format!("the panel has too many {what}: {value}")))
}

pub(super) fn slot(index: u8) -> Result<u8, Invalid> {
    let slots = var::SLOTS.len();
    var::SLOTS.clone().nth(index.into()).ok_or_else(|| {
        Invalid(format!("there is no slot {index}: a panel can hold at most {slots} values"))
    })
}

impl Assembler {
    /// Adds a span for an instruction to refer to.
    pub fn span(&mut self, span: Span) -> Result<u16, Invalid> {
        self.spans.push(span);
        narrow(self.spans.len() - 1, "tables")
    }

    /// Makes a program of what `body` appends.
    pub fn program(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<(), Invalid>,
    ) -> Result<u16, Invalid> {
        let start = self.code.len();
        body(self)?;
        self.end_program(start)
    }

    /// Ends the program that began at `start`.
    pub fn end_program(&mut self, start: usize) -> Result<u16, Invalid> {
        if self.code.len() == start {
            return Ok(0);
        }
        self.code.push(op(code::END, 0, 0, 0));
        narrow::<u16>(self.code.len(), "instructions")?;
        Ok(start as u16)
    }

    /// Appends a jump for [`Self::land`] to aim, which is taken if `condition` is zero.
    pub fn unless(&mut self, condition: &Expr) -> Result<usize, Invalid> {
        self.branch(condition, var::TEMPORARIES.start)
    }

    fn branch(&mut self, condition: &Expr, free: u8) -> Result<usize, Invalid> {
        match excess(condition) {
            Some(excess) => self.with_operand(op(code::BELOW, 0, 0, 0), &excess, free)?,
            None => self.with_operand(op(code::UNLESS, 0, 0, 0), condition, free)?,
        }
        Ok(self.code.len() - 1)
    }

    /// Appends a jump that is taken if `slot` holds `key`.
    pub fn hold(&mut self, slot: u8, key: &Expr) -> Result<usize, Invalid> {
        self.with_operand(op(code::HOLD, slot, 0, 0), key, var::TEMPORARIES.start)?;
        Ok(self.code.len() - 1)
    }

    /// Aims the jump at `at` at the next instruction.
    pub fn land(&mut self, at: usize) -> Result<(), Invalid> {
        self.code[at].extra = narrow::<u16>(self.code.len() - at - 1, "instructions")?.into();
        Ok(())
    }

    /// Sets a variable, which the expression may itself read.
    pub fn set(&mut self, target: u8, value: &Expr) -> Result<(), Invalid> {
        self.assign(target, value, var::TEMPORARIES.start)
    }

    /// Sets `target`, in the last instruction to run, using temporaries from `free` on.
    fn assign(&mut self, target: u8, value: &Expr, free: u8) -> Result<(), Invalid> {
        if let Some((value, mask)) = masked(value) {
            return self.with_operand(op(code::MASK, target, 0, mask), value, free);
        }
        let Expr::If(condition, then, otherwise) = value else {
            self.with_operand(op(code::LOAD, target, 0, 0), value, free)?;
            self.code.pop_if(|load| (load.source, load.shift, load.add.get()) == (target, 0, 0));
            return Ok(());
        };
        let skip_then = self.branch(condition, free)?;
        self.assign(target, then, free)?;
        let skip_otherwise = self.unless(&Expr::Int(0))?;
        self.land(skip_then)?;
        self.assign(target, otherwise, free)?;
        self.land(skip_otherwise)
    }

    /// Appends instructions that append `fields` to the transfer.
    pub fn fields<'f>(
        &mut self,
        fields: impl IntoIterator<Item = &'f Field>,
    ) -> Result<(), Invalid> {
        let mut fields = fields.into_iter().peekable();
        while let Some(Field(bits, value)) = fields.next() {
            if let (8, Expr::Op(Operator::Shr, word, shift)) = (bits, value)
                && **shift == Expr::Int(8)
                && fields.next_if(|low| low.0 == 8 && low_byte(&low.1) == &**word).is_some()
            {
                self.with_operand(op(code::WORD, 0, 0, 0), word, var::TEMPORARIES.start)?;
                continue;
            }
            let (instruction, value) = match (bits, value) {
                (8, Expr::Op(Operator::Or, left, right)) => match (&**left, &**right) {
                    (&Expr::Int(bits), rest) | (rest, &Expr::Int(bits)) => {
                        (op(code::BYTE, 0, 0, bits as u16), rest)
                    }
                    _ => (op(code::BYTE, 0, 0, 0), value),
                },
                (8, _) => (op(code::BYTE, 0, 0, 0), value),
                (1..=32, _) => (op(code::BITS, *bits, 0, 0), value),
                _ => return Err(Invalid(format!("a field has {bits} bits, not 1 to 32"))),
            };
            let value = if *bits == 8 { low_byte(value) } else { value };
            self.with_operand(instruction, value, var::TEMPORARIES.start)?;
        }
        Ok(())
    }

    /// Appends `instruction` with `value` as its operand, using temporaries from `free` on.
    fn with_operand(&mut self, instruction: Op, value: &Expr, free: u8) -> Result<(), Invalid> {
        let (value, shift) = match value {
            Expr::Op(operator, left, right) => match (operator, &**right) {
                (Operator::Shr, &Expr::Int(shift)) => (&**left, shift as u8 & 31),
                _ => (value, 0),
            },
            _ => (value, 0),
        };
        let (value, add) = offset(value);
        let source = match value {
            None => var::ZERO,
            Some(Expr::Var(name)) => self.variable(*name)?,
            Some(value) => {
                self.compute(value, free)?;
                free
            }
        };
        self.code.push(Op { source, shift, add: add.into(), ..instruction });
        Ok(())
    }

    /// Leaves `value` in the temporary `target`, using those after it.
    fn compute(&mut self, value: &Expr, target: u8) -> Result<(), Invalid> {
        if !var::TEMPORARIES.contains(&target) {
            return Err(Invalid("an expression is nested too deeply; split it up".into()));
        }
        if let Expr::Op(Operator::Or, high, low) = value
            && let Expr::Op(Operator::Shl, high, shift) = &**high
            && let (&Expr::Var(high), &Expr::Int(shift)) = (&**high, &**shift)
        {
            let high = u16::from_le_bytes([self.variable(high)?, shift as u8]);
            return self.with_operand(op(code::JOIN, target, 0, high), low, target);
        }
        match value {
            _ if masked(value).is_some() => self.assign(target, value, target)?,
            Expr::Int(value) => self.code.push(wide(code::WIDE, target, 0, *value as u32)),
            Expr::Var(_) | Expr::If(..) => self.assign(target, value, target)?,
            Expr::Op(operator, left, right) => {
                use Operator::{Add, And, Eq, Max, Min, Mul, Ne, Or, Xor};
                // The simpler side makes the better operand.
                let commutes = matches!(operator, Add | And | Eq | Max | Min | Mul | Ne | Or | Xor);
                let swap = commutes && matches!(**left, Expr::Int(_) | Expr::Var(_));
                let (left, right) = if swap { (right, left) } else { (left, right) };
                self.assign(target, left, target)?;
                let instruction = op(code::COMPUTE, target, 0, *operator as u16);
                self.with_operand(instruction, right, target + 1)?;
            }
            Expr::Table(index, entries) => {
                let entries: Vec<I32> = entries.iter().map(|&entry| entry.into()).collect();
                let table = self.writer.add(entries.as_slice());
                let table = self.span(table)?;
                self.with_operand(op(code::TABLE, target, 0, table), index, target)?;
            }
        }
        Ok(())
    }

    fn variable(&self, name: Var) -> Result<u8, Invalid> {
        Ok(match name {
            Var::X => var::X,
            Var::Y => var::Y,
            Var::Right => var::RIGHT,
            Var::Bottom => var::BOTTOM,
            Var::First => var::FIRST,
            Var::Byte => var::BYTE,
            Var::Full => var::FULL,
            Var::Beat => var::BEAT,
            Var::Slot(index) => slot(index)?,
            Var::Control(index) if usize::from(index) < self.controls => {
                var::CONTROLS.start + index
            }
            Var::Control(index) => return Err(Invalid(format!("there is no control {index}"))),
        })
    }
}

/// `value` as something and a mask of 16 bits, if it is that.
fn masked(value: &Expr) -> Option<(&Expr, u16)> {
    let Expr::Op(operator, left, right) = value else { return None };
    match (operator, &**left, &**right) {
        (Operator::And, rest, &Expr::Int(mask)) | (Operator::And, &Expr::Int(mask), rest) => {
            Some((rest, mask.try_into().ok()?))
        }
        _ => None,
    }
}

/// `value` as something, or nothing, plus a small constant.
fn offset(value: &Expr) -> (Option<&Expr>, i16) {
    let (rest, constant) = match value {
        Expr::Int(constant) => (None, *constant),
        Expr::Op(operator, left, right) => match (operator, &**left, &**right) {
            (Operator::Add, rest, &Expr::Int(add)) | (Operator::Add, &Expr::Int(add), rest) => {
                (Some(rest), add)
            }
            (Operator::Sub, rest, &Expr::Int(sub)) => (Some(rest), sub.wrapping_neg()),
            _ => return (Some(value), 0),
        },
        _ => return (Some(value), 0),
    };
    let (rest, inner) = rest.map_or((None, 0), offset);
    i16::try_from(constant.wrapping_add(inner.into())).map_or((Some(value), 0), |add| (rest, add))
}

/// `value` without a mask that leaves its low byte alone.
fn low_byte(value: &Expr) -> &Expr {
    masked(value).filter(|(_, mask)| mask & 0xff == 0xff).map_or(value, |(unmasked, _)| unmasked)
}

/// For a comparison of a position with a constant, a value that is negative when it fails.
fn excess(condition: &Expr) -> Option<Expr> {
    let Expr::Op(operator @ (Operator::Lt | Operator::Le), limit, position) = condition else {
        return None;
    };
    match (&**limit, &**position) {
        (&Expr::Int(limit @ 0..0x7fff), Expr::Var(Var::X | Var::Y | Var::Right | Var::Bottom)) => {
            Some((**position).clone() - (limit + i32::from(*operator == Operator::Lt)))
        }
        _ => None,
    }
}
