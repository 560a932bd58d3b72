//! Calls, returns and traps.
//!
//! EWVM cannot catch. In a program that does, two cells after the globals count the open `Try`s and
//! hold the code of a trap on its way to one. The trap returns at once, and so does each caller that finds
//! the code set; the `Try` then drops whatever they left on the stack.

use plc_middle::{ExprId, FunctionId, LocalId, Trap, TrapKind, TypeId};
use plc_vm::ewvm::{Counted, Instruction, Plain};

use super::Selector;
use crate::debug::Guard;
use crate::select::message_without_value;

impl Selector<'_> {
    fn open_tries(&self) -> i64 {
        self.dialect.frames.catch_cells
    }

    fn thrown(&self) -> i64 {
        self.open_tries() + 1
    }

    pub(super) fn push_function(&mut self, function: FunctionId) {
        self.emit(Instruction::PushA(
            self.dialect.labels[function].expect("a function that is used has a label"),
        ));
    }

    pub(super) fn call(&mut self, function: FunctionId, arguments: &[ExprId], into: &[LocalId]) {
        let frame = &self.dialect.frames.of[function];
        let results = self.module.functions[function].signature.results.len() as i64;
        let below = frame.below;
        let left = if frame.is_indirect { 0 } else { frame.above };
        self.values(arguments);
        self.repeated(Counted::PushN, below - arguments.len() as i64);
        self.push_function(function);
        self.plain(&[Plain::Call]);
        self.pass_on_trap();
        self.repeated(Counted::Pop, below + left - results);
        for &local in into.iter().rev() {
            self.store_local(local);
        }
    }

    pub(super) fn call_indirect(&mut self, id: ExprId) {
        let expr = &self.body[id];
        let arguments = expr.operands.len() as i64 - 1;
        let results = i64::from(expr.ty != TypeId::UNIT);
        self.repeated(Counted::PushN, results - arguments);
        self.values(&expr.operands);
        self.guarded(Instruction::Plain(Plain::Call), Guard::Callee);
        self.pass_on_trap();
        self.repeated(Counted::Pop, arguments - results);
    }

    /// Returns the values on top of the stack.
    pub(super) fn leave(&mut self, results: i64) {
        let frame = &self.dialect.frames.of[self.function];
        let below = frame.below;
        let own = if frame.is_indirect { frame.above } else { 0 };
        if !frame.is_bare {
            for result in (0..results).rev() {
                self.counted(Counted::StoreL, result - below);
            }
        }
        self.repeated(Counted::Pop, own);
        self.plain(&[Plain::Return]);
    }

    fn can_unwind(&self) -> bool {
        self.uses.catches && self.function != FunctionId::ENTRY
    }

    fn pass_on_trap(&mut self) {
        if self.can_unwind() {
            let returned = self.label("returned");
            self.emit_all([
                Instruction::Counted(Counted::PushG, self.thrown()),
                Instruction::Jz(returned),
                Instruction::Plain(Plain::Return),
            ]);
            self.place(returned);
        }
    }

    pub(super) fn try_call(&mut self, function: FunctionId, arguments: &[ExprId]) {
        let unwind = self.label("unwind");
        let unwound = self.label("unwound");
        // The marker is the function's own address, which no cell of a call that was cut short can hold.
        self.push_function(function);
        self.count_tries(1);
        self.values(arguments);
        self.push_function(function);
        self.plain(&[Plain::Call]);
        self.count_tries(-1);
        self.place(unwind);
        self.push_function(function);
        self.plain(&[Plain::Equal, Plain::Not]);
        self.emit_all([Instruction::Jz(unwound), Instruction::Jump(unwind)]);
        self.place(unwound);
        self.counted(Counted::PushG, self.thrown());
        self.integer(0);
        self.counted(Counted::StoreG, self.thrown());
    }

    fn count_tries(&mut self, change: i64) {
        self.counted(Counted::PushG, self.open_tries());
        self.integer(change);
        self.plain(&[Plain::Add]);
        self.counted(Counted::StoreG, self.open_tries());
    }

    pub(super) fn trap(&mut self, trap: &Trap, has_value: bool) {
        let unwinds = match trap.kind {
            TrapKind::Target => false,
            TrapKind::Thrown | TrapKind::Again => true,
            // Once caught it could not be reported as itself. Handlers that pass traps on are refused
            // unless they want only thrown ones.
            _ => !self.uses.passes_traps_on,
        };
        if self.can_unwind() && unwinds {
            let uncaught = self.label("uncaught");
            self.emit_all([
                Instruction::Counted(Counted::PushG, self.open_tries()),
                Instruction::Jz(uncaught),
            ]);
            if let Some(code) = trap.kind.code() {
                self.integer(code);
            }
            self.counted(Counted::StoreG, self.thrown());
            self.plain(&[Plain::Return]);
            self.place(uncaught);
        }
        let spelt = message_without_value(&trap.message)
            .replace(['"', '\\'], "'")
            .replace(
                |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
                " ",
            );
        let text = self.listing.texts.push(spelt);
        self.guarded(
            Instruction::Err(text),
            Guard::Trap(trap.clone(), has_value.then_some(0)),
        );
    }

    /// Traps if the value on top of the stack is zero.
    pub(super) fn check_divisor(&mut self) {
        let divisible = self.label("nonzero");
        self.counted(Counted::Dup, 1);
        self.integer(0);
        self.emit_all([Instruction::Plain(Plain::Equal), Instruction::Jz(divisible)]);
        self.trap(
            &Trap {
                kind: TrapKind::Division,
                message: "cannot divide by zero".to_owned(),
            },
            false,
        );
        self.place(divisible);
    }
}
