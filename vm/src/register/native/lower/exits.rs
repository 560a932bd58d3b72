//! The ways out of native code.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};

use super::cells::Cell;
use super::{LEFT, Lowering, TRUSTED, Unit};
use crate::register::code::Source;
use crate::register::native::runtime;
use crate::register::op::Target;

/// After this many wrong guesses a run makes no more, since each costs a compilation.
const MOST_REFUTED: usize = 200;

#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Exit {
    pub(in super::super) unit: Unit,
    pub(in super::super) op: Target,
    pub(in super::super) kind: ExitKind,
    pub(in super::super) refutes: Option<Guess>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum ExitKind {
    /// Before the operation, whose instruction the stepper is to carry out.
    Before,
    /// At a label.
    Arrival,
    /// After a call whose callee has left, or has returned with a stack of another height.
    Call,
}

/// What EWVM code is taken to do, until it does not. Each has the instruction that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in super::super) enum Guess {
    /// Its operands and its result have the form `Integer`.
    Integers(u32),
    /// What it takes from the cells fits 32 bits.
    Small(u32),
    /// Its dividend is not negative, or its factors are small and not negative.
    Natural(u32),
    /// Its address is in a block.
    InBlock(u32),
    /// Its address is in the stack, away from the cells that are held.
    Apart(u32),
    /// In the function that starts there, a cell that is a number on one way to a label is one on all.
    Steady(u32, Cell),
    /// The globals that the function uses lie below the arguments that it uses.
    Globals(u32),
}

impl Lowering<'_> {
    pub(super) fn pc(&self) -> u32 {
        self.task.code.exits[self.op].pc
    }

    pub(super) fn trusts(&self, guess: Guess) -> Option<Guess> {
        let refuted = &self.task.shared.refuted;
        (refuted.len() < MOST_REFUTED && !refuted.contains(&guess)).then_some(guess)
    }

    /// Leaves, unless the condition holds. That proves the guess wrong, if there is one.
    pub(super) fn guard(&mut self, condition: Value, refutes: Option<Guess>) {
        let exit = self.exit(ExitKind::Before, self.op as Target, refutes, false, None);
        self.require(condition, exit);
    }

    /// Like [`Self::guard`], where the instruction is sure to fail.
    pub(super) fn check(&mut self, condition: Value) {
        let exit = self.failure();
        self.require(condition, exit);
    }

    pub(super) fn failure(&mut self) -> Block {
        self.exit(ExitKind::Before, self.op as Target, None, true, None)
    }

    pub(super) fn leave(&mut self) {
        let exit = self.exit(ExitKind::Before, self.op as Target, None, false, None);
        self.b.ins().jump(exit, &[]);
    }

    /// On the way round a loop.
    pub(super) fn heed_interrupt(&mut self, target: Target) {
        let address = self.int(self.task.shared.addresses.interrupt as i64);
        let flag = self.b.ins().atomic_load(I8, TRUSTED, address);
        let (exit, next) = (
            self.exit(ExitKind::Arrival, target, None, true, None),
            self.block(),
        );
        self.b.ins().brif(flag, exit, &[], next, &[]);
        self.b.goto_bottom(next);
    }

    /// A block that writes back what is held now, and leaves. The variables of a typed routine that is about
    /// to fail are never seen again, so they need not stay alive for it.
    pub(super) fn exit(
        &mut self,
        kind: ExitKind,
        op: Target,
        refutes: Option<Guess>,
        is_fatal: bool,
        status: Option<Value>,
    ) -> Block {
        let (position, state, block) = (self.b.position(), self.state.clone(), self.cold_block());
        self.b.goto_bottom(block);
        let (code, catches) = (self.task.code, self.task.shared.catches);
        let deferred = &code.exits[op as usize].deferred;
        let sources: Vec<_> = code.deferred[deferred.start as usize..deferred.end as usize]
            .iter()
            .filter_map(|(_, operand)| {
                if let Source::Register(register) = operand.source {
                    Some(self.register(register))
                } else {
                    None
                }
            })
            .collect();
        let (needs_all, is_on_stack) = (
            !is_fatal || self.typed.is_none(),
            self.from(self.stack_start()),
        );
        self.spill(|cell| match cell {
            _ if needs_all || is_on_stack(cell) || sources.contains(&cell) => true,
            Cell::Global(_) => catches,
            Cell::Local(_) => false,
            Cell::Field(_) => true,
        });
        let id = self.int((self.task.shared.exits.len() + self.exits.len()) as i64);
        let status = status.unwrap_or(id);
        self.b
            .ins()
            .jump(self.last, &[id, status].map(BlockArg::Value));
        self.exits.push(Exit {
            unit: self.task.unit,
            op,
            kind,
            refutes,
        });
        self.state = state;
        self.b.set_position(position);
        block
    }

    pub(super) fn finish_exits(&mut self) {
        self.b.func.layout.append_block(self.last);
        self.b.func.layout.set_cold(self.last);
        self.b.goto_bottom(self.last);
        let [id, status] = [(); 2].map(|()| self.b.func.dfg.append_block_param(self.last, I64));
        let fp = self.fp();
        self.help(runtime::leave, &[id, fp, status]);
        let (left, nothing) = (self.int(LEFT), self.b.ins().f64const(0.0));
        let results: Vec<_> = self
            .b
            .func
            .signature
            .returns
            .iter()
            .map(|result| {
                if result.value_type == F64 {
                    nothing
                } else {
                    left
                }
            })
            .collect();
        self.b.ins().return_(&results);
    }
}
