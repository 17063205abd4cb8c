//! Walks the bytes of a program without running it.

use super::opcode::{OPERATOR_BASE, Opcode, Slot};
use crate::{Align, DatePart, Operator, Since};

/// The longest name of a feature, in bytes.
const MAX_FEATURE_BYTES: usize = 15;

/// The features that this build's opcodes and operators provide, beyond plan format 1.
pub const PROGRAM_FEATURES: &[&str] = &{
    let mut all = [""; Opcode::FEATURES.len() + Operator::FEATURES.len()];
    let (opcodes, operators) = all.split_at_mut(Opcode::FEATURES.len());
    opcodes.copy_from_slice(Opcode::FEATURES);
    operators.copy_from_slice(Operator::FEATURES);
    let mut index = 0;
    while index < all.len() {
        assert!(all[index].len() <= MAX_FEATURE_BYTES, "the name of a feature is too long");
        index += 1;
    }
    all
};

/// Why the bytes of a program cannot run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProgramError {
    /// It ends inside an instruction, or refers to something that is not there.
    Damaged,
    /// It has an opcode, an operator or a choice that this build does not know.
    Unsupported,
}

/// What one instruction does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Opcode(Opcode),
    Operator(Operator),
}

impl Instruction {
    /// Takes the first instruction off `code`, with its operands.
    pub fn take(code: &mut &[u8]) -> Result<Self, ProgramError> {
        use ProgramError::{Damaged, Unsupported};
        let byte = *code.split_off_first().ok_or(Damaged)?;
        let Some(opcode) = Opcode::from_code(byte) else {
            let operator = Operator::from_code(byte.wrapping_sub(OPERATOR_BASE));
            return operator.map(Self::Operator).ok_or(Unsupported);
        };
        let operands = code.split_off(..opcode.operand_bytes()).ok_or(Damaged)?;
        let knows_choice = match (opcode, operands) {
            (Opcode::Timer, &[since, ..]) => Since::from_code(since).is_some(),
            (Opcode::Date, &[part]) => DatePart::from_code(part).is_some(),
            (Opcode::Pad, &[_, _, align, ..]) => Align::from_code(align).is_some(),
            (Opcode::Store, &[slot]) => Slot::from_code(slot).is_some(),
            _ => true,
        };
        let length = operands.last_chunk().map_or(0, |&bytes| u16::from_le_bytes(bytes).into());
        match opcode {
            _ if !knows_choice => return Err(Unsupported),
            Opcode::Skip | Opcode::SkipUnless if length > code.len() => return Err(Damaged),
            _ if opcode.has_bytes() => _ = code.split_off(..length).ok_or(Damaged)?,
            _ => {}
        }
        Ok(Self::Opcode(opcode))
    }

    /// The feature that a runtime needs for it, unless every runtime has it.
    pub const fn feature(self) -> Option<&'static str> {
        match self {
            Self::Opcode(opcode) => opcode.feature(),
            Self::Operator(operator) => operator.feature(),
        }
    }
}

/// Whether every instruction of a program is known and complete.
pub fn check_program(mut code: &[u8]) -> Result<(), ProgramError> {
    while !code.is_empty() {
        Instruction::take(&mut code)?;
    }
    Ok(())
}

/// The features that the instructions of a sound program need, with repeats.
pub fn program_features(mut code: &[u8]) -> impl Iterator<Item = &'static str> {
    core::iter::from_fn(move || Instruction::take(&mut code).ok()).filter_map(Instruction::feature)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_format_1_lacks_names_a_known_feature() {
        for code in 0..=u8::MAX {
            let opcode = Opcode::from_code(code).map(|opcode| (opcode.feature(), code <= 30));
            let operator = Operator::from_code(code)
                .map(|operator| (operator.feature(), matches!(code, 0..=9 | 16..=32 | 48)));
            for (feature, is_old) in opcode.into_iter().chain(operator) {
                assert!(code < OPERATOR_BASE);
                assert_eq!(feature.is_none(), is_old, "code {code}");
                assert!(feature.is_none_or(|name| PROGRAM_FEATURES.contains(&name)));
            }
        }
    }

    #[test]
    fn a_program_is_refused_unless_it_is_known_and_complete() {
        use ProgramError::{Damaged, Unsupported};
        let add = OPERATOR_BASE + Operator::Add as u8;
        let [write, pad, skip, date] =
            [Opcode::Write, Opcode::Pad, Opcode::Skip, Opcode::Date].map(|opcode| opcode as u8);
        for (code, expected) in [
            (&[][..], Ok(())),
            (&[1, 0xff, 0xff, 1, 0x7f, 0, add], Ok(())),
            (&[write, 2, 0, 0xff, 0x7f, pad, 9, 0, 2, 1, 0, 0xff, skip, 1, 0, add], Ok(())),
            (&[add, 0xff], Err(Unsupported)),
            (&[0x7f], Err(Unsupported)),
            (&[date, 200], Err(Unsupported)),
            (&[1, 0], Err(Damaged)),
            (&[write, 2, 0, b'a'], Err(Damaged)),
            (&[skip, 2, 0, add], Err(Damaged)),
        ] {
            assert_eq!(check_program(code), expected, "{code:?}");
        }
    }
}
