//! What each instruction needs of the stack, and does to it.

use super::stack::{Kind, Stack};
use super::{Flaw, Linter, values};
use crate::ewvm::{Counted, Instruction, Plain, STRING_UNITS};
use crate::fault::{NUMBER_FOR_STRING, STOREN_OPERANDS};

impl Linter<'_> {
    /// Says whether the run can go on after the instruction. A call's address is left on the stack.
    pub(super) fn check(&mut self, pc: usize, instruction: Instruction, stack: &mut Stack) -> bool {
        let (taken, left) = signature(instruction);
        let is_storen = instruction == Instruction::Plain(Plain::StoreN);
        let (needed, change) = instruction.effect().unwrap_or((taken.len() as i64, 0));
        if let Some(height) = stack.height.filter(|&height| height < needed) {
            let help = match stack.fp {
                _ if is_storen => STOREN_OPERANDS,
                None => {
                    "a routine cannot take its arguments off the stack: copy one with `pushl -1`"
                }
                Some(0) => "push each operand first",
                Some(_) => {
                    "push each operand first; what was pushed before `start` is reached with `pushg`"
                }
            };
            self.report(
                pc,
                Flaw::Underflow,
                stack.is_certain,
                format!("this needs {}, but the stack has {height}", values(needed)),
                help,
            );
            return false;
        }
        let operands = taken
            .bytes()
            .rev()
            .zip(0..)
            .filter_map(|(wanted, below)| mismatch(wanted, stack.peek(below)?));
        if let Some((message, help)) = { operands }.next() {
            let lacks_address =
                is_storen && stack.peek(2).is_some_and(|kind| kind != Kind::Address);
            let help = if lacks_address { STOREN_OPERANDS } else { help };
            self.report(pc, Flaw::WrongKind, stack.is_certain, message, help);
            return false;
        }
        let top = stack.peek(0);
        let second = stack.peek(1);
        match instruction {
            Instruction::Plain(Plain::Free) => self.free(pc, stack.is_certain),
            Instruction::Plain(Plain::Equal)
                if [top, second]
                    .iter()
                    .any(|kind| matches!(kind, Some(Kind::Text(_))))
                    && self.program.code.get(pc.wrapping_sub(1))
                        != Some(&Instruction::PushI(0.0)) =>
            {
                let help = "compare the lengths with `strlen`, and each character with `charat`";
                self.report(
                    pc,
                    Flaw::Pitfall,
                    false,
                    "`equal` asks whether two strings are one object, not whether they read alike",
                    help,
                )
            }
            // It may be the right code for a source that divides by zero.
            Instruction::Plain(Plain::Div) if top == Some(Kind::Number(Some(0.0))) => self.report(
                pc,
                Flaw::Pitfall,
                false,
                "the divisor is always 0 here",
                "check the order of the operands: the divisor goes on top",
            ),
            _ => {}
        }
        let result = match (instruction, top, second) {
            (
                Instruction::Plain(Plain::Stop | Plain::Free)
                | Instruction::Err(_)
                | Instruction::CountedNan(_),
                ..,
            ) => return false,
            (
                Instruction::Counted(
                    counted @ (Counted::PushG | Counted::PushL | Counted::StoreG | Counted::StoreL),
                    cell,
                ),
                ..,
            ) => {
                return self.variable(pc, counted, cell, stack);
            }
            (Instruction::PushI(number) | Instruction::PushF(number), ..) => {
                Some(Kind::Number(Some(number).filter(|number| !number.is_nan())))
            }
            (Instruction::PushS(text), ..) => Some(Kind::Text(
                self.program.texts[text]
                    .encode_utf16()
                    .count()
                    .min(STRING_UNITS),
            )),
            (Instruction::PushA(label), ..) => Some(Kind::Code(self.program.position(label))),
            (Instruction::Plain(Plain::Concat), Some(Kind::Text(one)), Some(Kind::Text(other))) => {
                if one + other > STRING_UNITS {
                    self.report(
                        pc,
                        Flaw::Pitfall,
                        false,
                        "EWVM cuts the joined string at 100 characters",
                        "write the parts one by one",
                    );
                }
                Some(Kind::Text((one + other).min(STRING_UNITS)))
            }
            _ => [
                ('n', Kind::Number(None)),
                ('s', Kind::Text(0)),
                ('a', Kind::Address),
            ]
            .into_iter()
            .find(|&(letter, _)| letter == left)
            .map(|(_, kind)| kind),
        };
        match instruction {
            Instruction::Plain(Plain::Start) => stack.move_fp(),
            Instruction::Plain(Plain::PopN | Plain::DupN | Plain::CopyN) => stack.lose_track(),
            Instruction::Plain(Plain::Swap) => {
                stack.grow(-2);
                for kind in [top, second] {
                    stack.push(kind);
                }
            }
            Instruction::Counted(Counted::Dup, 1) => stack.push(top),
            _ if left == '-' => stack.grow(change),
            _ => {
                stack.grow(change - 1);
                stack.push(result);
            }
        }
        if matches!(
            instruction,
            Instruction::Counted(Counted::Store, _) | Instruction::Plain(Plain::StoreN)
        ) {
            // It may have reached any cell, or made the stack grow.
            stack.forget_kinds();
            stack.is_certain = false;
        }
        true
    }

    fn variable(&mut self, pc: usize, counted: Counted, cell: i64, stack: &mut Stack) -> bool {
        let is_global = matches!(counted, Counted::PushG | Counted::StoreG);
        let is_store = matches!(counted, Counted::StoreG | Counted::StoreL);
        let stored = if is_store { stack.pop() } else { None };
        let place = if is_global {
            stack.fp.map(|fp| cell - fp)
        } else {
            Some(cell)
        };
        let count = match place {
            Some(_) if is_global => stack.length(),
            Some(_) => stack.height,
            None => self.globals,
        };
        if let Some(count) = count.filter(|&count| cell >= count) {
            let (kind, start) = if is_global {
                ("global", "the program")
            } else {
                ("local", "its routine")
            };
            let message = format!(
                "{kind} {cell} was never reserved: there {} only {count}",
                if count == 1 { "is" } else { "are" }
            );
            let fails = stack.is_certain && !is_store && cell > count;
            self.report(
                pc,
                Flaw::UnreservedCell,
                fails,
                message,
                format!(
                    "reserve it with `pushn {}` at the start of {start}",
                    cell + 1
                ),
            );
            if is_store && place.is_some() {
                stack.grow(cell + 1 - count);
            }
        }
        match place {
            Some(place) if is_store && stack.height.is_some() => stack.set(place, stored),
            _ if is_store => stack.forget_kinds(),
            _ => stack.push(place.and_then(|place| stack.get(place))),
        }
        true
    }
}

/// A letter for each operand that has a kind, the top last, and one for the result. `i` is an integer, `n` a
/// number, `s` a string, `a` an address, `c` one of code, `d` anything but an address, `v` anything, `-` nothing.
fn signature(instruction: Instruction) -> (&'static str, char) {
    use Plain::*;
    match instruction {
        Instruction::Plain(plain) => match plain {
            Add | Sub | Mul | Div | Mod | Inf | InfEq | Sup | SupEq => ("ii", 'n'),
            And | Or | FAdd | FSub | FMul | FDiv | FInf | FInfEq | FSup | FSupEq => ("nn", 'n'),
            Not | IToF => ("i", 'n'),
            FSin | FCos | FToI => ("n", 'n'),
            Equal => ("vv", 'n'),
            AToI | AToF | StrLen | ChrCode => ("s", 'n'),
            StrI => ("i", 's'),
            StrF => ("n", 's'),
            Concat => ("ss", 's'),
            CharAt => ("sn", 'n'),
            Read => ("", 's'),
            PushGp | PushFp | PushSp => ("", 'a'),
            PAdd => ("ai", 'a'),
            AllocN => ("i", 'a'),
            LoadN => ("ai", 'v'),
            StoreN => ("aid", '-'),
            PopN | DupN | CopyN | WriteI | WriteChr => ("i", '-'),
            WriteF => ("n", '-'),
            WriteS => ("s", '-'),
            Call => ("c", '-'),
            Swap | PopSt | Free | Return | Start | Nop | Stop | WriteLn => ("", '-'),
        },
        Instruction::Counted(Counted::Load, _) => ("a", 'v'),
        Instruction::Counted(Counted::Store, _) => ("av", '-'),
        Instruction::Counted(Counted::Alloc | Counted::PushSt, _) => ("", 'a'),
        Instruction::PushI(_)
        | Instruction::PushF(_)
        | Instruction::PushS(_)
        | Instruction::PushA(_) => ("", 'v'),
        Instruction::Check(..) => ("n", '-'),
        _ => ("", '-'),
    }
}

/// The message and its help.
fn mismatch(wanted: u8, found: Kind) -> Option<(String, &'static str)> {
    let (needed, help) = match (wanted, found) {
        (b'i', Kind::Number(Some(number))) if number.fract() != 0.0 => (
            "an integer",
            "use the instruction for reals (`fadd`, `finf`, `writef`), or convert with `ftoi`",
        ),
        (b'v', _)
        | (b'i' | b'n' | b'd', Kind::Number(_))
        | (b's' | b'd', Kind::Text(_))
        | (b'a', Kind::Address)
        | (b'c', Kind::Code(_)) => {
            return None;
        }
        (b'i' | b'n', Kind::Text(_)) => (
            "a number",
            "convert a string with `atoi` or `atof`, or print it with `writes`",
        ),
        (b'i' | b'n', _) => ("a number", "take the value at an address with `load 0`"),
        (b's', _) => ("a string", NUMBER_FOR_STRING),
        (b'a', _) => (
            "an address",
            "an address comes from `pushgp`, `pushfp` or `alloc`, and goes on the stack before the index",
        ),
        (b'c', _) => (
            "a code address",
            "write `pusha` and the routine's label just before `call`",
        ),
        _ => (
            "a number or a string",
            "write `padd` before pushing the value, and `store 0` after it",
        ),
    };
    let found = match found {
        Kind::Number(Some(number)) => crate::printed_form(number),
        Kind::Number(None) => "a number".to_owned(),
        Kind::Text(_) => "a string".to_owned(),
        Kind::Address | Kind::Code(_) => "an address".to_owned(),
    };
    Some((format!("this needs {needed}, but gets {found}"), help))
}
