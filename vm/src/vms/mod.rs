//! The classic machine that the course used before EWVM, with its worst faults mended.
//!
//! It shares EWVM's instructions, stack and heap, and only the stepper runs it. An integer is a number that
//! fits 32 bits, a real is a `Single`, and each unit of a string is a byte.

mod parse;
mod step;

pub(crate) use parse::parse;

use crate::ewvm::{Counted, Instruction, Plain, Program};

/// Whether a program has something that works on the classic machine, and means otherwise on EWVM.
pub fn is_typical(text: &str) -> bool {
    let differs = |program: Program| {
        program.code.iter().any(|instruction| match *instruction {
            Instruction::Counted(Counted::Dup, count) => count > 1,
            Instruction::Plain(plain) => matches!(plain, Plain::PushSp | Plain::Free | Plain::DupN),
            _ => false,
        })
    };
    parse(text).is_ok_and(|program| {
        differs(program)
            || crate::ewvm::parse(text).is_err_and(|errors| {
                errors
                    .iter()
                    .any(|error| error.mistake != crate::Mistake::UndefinedLabel)
            })
    })
}
