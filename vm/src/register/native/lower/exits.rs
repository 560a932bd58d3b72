//! The ways out of native code: what other compilers call deoptimisation.
//!
//! An exit writes the values that the function holds back to their cells, so that the stepper can
//! go on. Each value that an exit needs stays alive up to it, and most exits are the checks of typed
//! code. So one that leads to a fault writes only what can still be read, and the runner enforces
//! that the fault does follow.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};

use super::cells::Cell;
use super::{LEFT, Lowering, Unit};
use crate::register::code::Source;
use crate::register::native::runtime;
use crate::register::op::Target;
use crate::typed::Instruction;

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
    /// The same in typed code, where the instruction is sure to fail.
    Fault,
    /// At a label.
    Arrival,
    /// The same, when the run has been told to stop.
    Interrupt,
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
        let exit = self.exit(ExitKind::Before, self.op as Target, refutes, None);
        self.require(condition, exit);
    }

    /// Like [`Self::guard`], where the instruction is sure to fail.
    pub(super) fn check(&mut self, condition: Value) {
        let exit = self.failure();
        self.require(condition, exit);
    }

    pub(super) fn failure(&mut self) -> Block {
        let kind = if self.typed.is_some() {
            ExitKind::Fault
        } else {
            ExitKind::Before
        };
        self.exit(kind, self.op as Target, None, None)
    }

    pub(super) fn leave(&mut self) {
        let exit = self.exit(ExitKind::Before, self.op as Target, None, None);
        self.b.ins().jump(exit, &[]);
    }

    /// On the way round a loop.
    pub(super) fn heed_interrupt(&mut self, target: Target) {
        let address = self.field(self.task.shared.addresses.interrupt);
        let flag = self.load_flag(address);
        let kind = if self.typed.is_some() {
            ExitKind::Interrupt
        } else {
            ExitKind::Arrival
        };
        let exit = self.exit(kind, target, None, None);
        let next = self.block();
        self.b.ins().brif(flag, exit, &[], next, &[]);
        self.b.goto_bottom(next);
    }

    /// A block that writes back what is held now, and leaves.
    pub(super) fn exit(
        &mut self,
        kind: ExitKind,
        op: Target,
        refutes: Option<Guess>,
        status: Option<Value>,
    ) -> Block {
        let position = self.b.position();
        let state = self.state.clone();
        let block = self.cold_block();
        self.b.goto_bottom(block);
        if let ExitKind::Fault | ExitKind::Interrupt = kind {
            self.spill_for_fault(op);
        } else {
            self.spill(|_| true);
        }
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

    /// The routine's locals end with the fault, and so do the globals unless it can be caught.
    fn spill_for_fault(&mut self, op: Target) {
        let is_on_stack = self.from(self.stack_start());
        let read = self.read_before_fault(op);
        let catches = self.task.shared.catches;
        self.spill(|cell| match cell {
            _ if is_on_stack(cell) || read.contains(&cell) => true,
            Cell::Global(_) => catches,
            Cell::Local(_) => false,
            Cell::Field(_) => true,
        });
    }

    /// The variables that the stepper reads on its way to the fault: for the pushes that were
    /// deferred, and for those among the operation's own instructions.
    fn read_before_fault(&self, op: Target) -> Vec<Cell> {
        let code = self.task.code;
        let exit = &code.exits[op as usize];
        let mut cells = Vec::new();
        for (_, operand) in &code.deferred[exit.deferred.start as usize..exit.deferred.end as usize]
        {
            if let Source::Register(register) = operand.source {
                cells.push(self.register(register));
            }
        }
        if let Some(program) = self.typed {
            for pc in exit.pc as usize..=exit.last_pc as usize {
                if let Instruction::Push(variable) = program.program.listing.code[pc] {
                    cells.push(Cell::of_variable(program, pc, variable));
                }
            }
        }
        cells
    }

    pub(super) fn finish_exits(&mut self) {
        self.b.func.layout.append_block(self.last);
        self.b.func.layout.set_cold(self.last);
        self.b.goto_bottom(self.last);
        let [id, status] = [(); 2].map(|()| self.b.func.dfg.append_block_param(self.last, I64));
        let fp = self.fp();
        self.help(runtime::leave, &[id, fp, status]);
        let left = self.int(LEFT);
        let nothing = self.b.ins().f64const(0.0);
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
