//! Calls of typed routines, which take their arguments and give their results in the processor's registers.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::InstBuilder;
use cranelift_entity::EntityRef;

use super::super::calls::{Call, Callee, routine_signature, signature};
use super::super::cells::Cell;
use super::super::{Lowering, Unit};
use super::Typed;
use crate::register::native::runtime;
use crate::register::op::Reg;
use crate::typed::{Instruction, Type};

/// More locals than this are cleared by a call.
const CLEARED_IN_LINE: Reg = 48;

impl Lowering<'_, Typed<'_>> {
    /// An entrance has none: it finds its variables in their cells.
    pub(super) fn receive_arguments(&mut self) {
        if let Unit::Routine(_) = self.task.unit
            && let Some(first) = self.cursor.current_block()
        {
            let arguments = self.cursor.func.dfg.block_params(first)[1..].to_vec();
            self.receive(0, &arguments);
            self.clear_locals(arguments.len() as Reg);
        }
    }

    fn clear_locals(&mut self, first: Reg) {
        let count = self.dialect.stack_start() - first;
        if count > CLEARED_IN_LINE {
            let fp = self.fp();
            let count = self.int(count.into());
            let start = self.cursor.ins().iadd_imm_s(fp, i64::from(first));
            self.call_helper(runtime::clear_cells, &[start, count]);
            return;
        }
        let zero = self.constant(0);
        for register in first..first + count {
            self.put(Cell::Local(register), zero);
        }
    }

    pub(super) fn call_by_name(&mut self, pc: usize, frame: Reg) {
        let index = match self.dialect.program.program.listing.code[pc] {
            Instruction::Invoke(routine) | Instruction::Catch(routine, _) => routine.index(),
            other => unreachable!("{other:?} is no call"),
        };
        self.call(Call {
            callee: Callee::Known(index),
            frame,
            signature: signature(Unit::Routine(index), self.task.executable, self.task.host),
            usual_status: 0,
        });
    }

    pub(super) fn call_indirect(&mut self, pc: usize, frame: Reg, routine: Reg) {
        let program = self.dialect.program;
        let Type::Routine(parameters, results) = &program.program.types[program.operand_at(pc, 0)]
        else {
            unreachable!("verified")
        };
        let index = self.bits(routine);
        self.fault_unless(index);
        self.call(Call {
            callee: Callee::Computed(index),
            frame,
            signature: routine_signature(parameters.iter().copied(), results),
            usual_status: 0,
        });
    }
}
