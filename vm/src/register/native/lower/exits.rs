//! The ways out of native code: what other compilers call deoptimisation.
//!
//! An exit writes the values that the function holds back to their cells, so that the stepper can
//! go on. Each value that an exit needs stays alive up to it, and most exits are the checks of typed
//! code. So one that leads to a fault writes only what can still be read, and the runner enforces
//! that the fault does follow.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, BlockArg, Inst, InstBuilder, Value};

use super::cells::Cell;
use super::{Dialect, LEFT, Lowering, Speculation, Unit};
use crate::register::native::runtime;
use crate::register::op::{Reg, Target};

#[derive(Clone, Copy, Debug)]
pub(in super::super) struct SideExit {
    pub(in super::super) unit: Unit,
    pub(in super::super) op: Target,
    pub(in super::super) kind: ExitKind,
    pub(in super::super) refutes: Option<Speculation>,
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

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn pc(&self) -> u32 {
        self.task.code.exits[self.op].pc
    }

    /// Leaves, unless the condition holds. That refutes the speculation, if there is one.
    pub(super) fn deoptimise_unless(&mut self, condition: Value, refutes: Option<Speculation>) {
        let exit = self.exit(ExitKind::Before, self.op as Target, refutes, None);
        self.require(condition, exit);
    }

    /// The same, where the instruction is then sure to fail.
    pub(super) fn fault_unless(&mut self, condition: Value) -> Inst {
        let exit = self.failure();
        self.require(condition, exit)
    }

    pub(super) fn failure(&mut self) -> Block {
        self.exit(D::FAILURE, self.op as Target, None, None)
    }

    pub(super) fn leave(&mut self) {
        let exit = self.exit(ExitKind::Before, self.op as Target, None, None);
        self.cursor.ins().jump(exit, &[]);
    }

    /// On the way round a loop.
    pub(super) fn heed_interrupt(&mut self, target: Target) {
        let address = self.field(self.task.shared.addresses.interrupt);
        let flag = self.load_flag(address);
        let exit = self.exit(D::INTERRUPT, target, None, None);
        let next = self.block();
        let branch = self.cursor.ins().brif(flag, exit, &[], next, &[]);
        let load = self.cursor.func.dfg.value_def(flag).unwrap_inst();
        self.notes.interrupts.extend([load, branch]);
        self.cursor.goto_bottom(next);
    }

    /// A block that writes back what is cached now, and leaves.
    pub(super) fn exit(
        &mut self,
        kind: ExitKind,
        op: Target,
        refutes: Option<Speculation>,
        status: Option<Value>,
    ) -> Block {
        let position = self.cursor.position();
        let state = self.state.clone();
        let block = self.cold_block();
        self.cursor.goto_bottom(block);
        D::write_back_for(self, kind, op);
        let id = self.int((self.task.shared.exits.len() + self.exits.len()) as i64);
        let status = status.unwrap_or(id);
        self.cursor
            .ins()
            .jump(self.epilogue, &[id, status].map(BlockArg::Value));
        self.exits.push(SideExit {
            unit: self.task.unit,
            op,
            kind,
            refutes,
        });
        self.state = state;
        self.cursor.set_position(position);
        block
    }

    pub(super) fn finish_exits(&mut self) {
        self.cursor.func.layout.append_block(self.epilogue);
        self.cursor.func.layout.set_cold(self.epilogue);
        self.cursor.goto_bottom(self.epilogue);
        let [id, status] =
            [(); 2].map(|()| self.cursor.func.dfg.append_block_param(self.epilogue, I64));
        let fp = self.fp();
        self.call_helper(runtime::leave, &[id, fp, status]);
        let left = self.int(LEFT);
        let nothing = self.cursor.ins().f64const(0.0);
        let results: Vec<_> = self
            .cursor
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
        self.cursor.ins().return_(&results);
    }

    /// Has the stepper carry out the instruction at hand, which reads only the `needed` cells.
    pub(super) fn serve(&mut self, top: Reg, needed: impl Fn(Cell) -> bool) {
        self.spill(needed);
        let arguments = [self.int(self.pc().into()), self.fp(), self.int(top.into())];
        let is_done = self.call_helper(runtime::serve, &arguments);
        self.fault_unless(is_done);
    }
}
