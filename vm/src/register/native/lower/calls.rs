//! Calls and returns.
//!
//! A call is the processor's own, with no entry in the machine's list of frames. Before it, one test covers
//! all that could be in the way: a callee that is not compiled, a stack too short for its frame, the limit on
//! depth and an interrupt. After it, one test of the status tells whether the callee has left, in which case
//! the caller leaves too.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::EntityRef;

use super::cells::Cell;
use super::memory::{Address, Area};
use super::{Dialect, ExitKind, Lowering, Unit};
use crate::assembly::{Executable, Loaded};
use crate::register::native::compiler::CalleeEntry;
use crate::register::native::runtime;
use crate::register::op::{Reg, Target};
use crate::typed::{RoutineId, TypeId};

pub(super) struct Call {
    pub(super) callee: Callee,
    /// The register where the callee's frame starts.
    pub(super) frame: Reg,
    pub(super) signature: Signature,
    /// With any other, the caller leaves too.
    pub(super) usual_status: i64,
}

/// A routine, by its number among the run's callees.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Known(usize),
    Computed(Value),
}

pub(in super::super) fn signature(
    unit: Unit,
    executable: &Executable,
    host: CallConv,
) -> Signature {
    match (unit, &executable.0) {
        (Unit::Entrance(_), _) => Signature {
            params: vec![AbiParam::new(I64); 2],
            returns: Vec::new(),
            call_conv: host,
        },
        (Unit::Routine(index), Loaded::Plc(program)) => {
            let routine = &program.program.routines[RoutineId::new(index)];
            routine_signature(
                routine.variables[..routine.parameters]
                    .iter()
                    .map(|parameter| parameter.ty),
                &routine.results,
            )
        }
        (Unit::Routine(_), _) => routine_signature([].into_iter(), &[]),
    }
}

pub(super) fn routine_signature(
    parameters: impl Iterator<Item = TypeId>,
    results: &[TypeId],
) -> Signature {
    let passed = |ty| AbiParam::new(if ty == TypeId::REAL { F64 } else { I64 });
    let word = AbiParam::new(I64);
    let returns = results.iter().copied().map(passed).chain([word]).collect();
    Signature {
        params: [word].into_iter().chain(parameters.map(passed)).collect(),
        returns,
        call_conv: CallConv::Tail,
    }
}

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn call(&mut self, call: Call) {
        let index = match call.callee {
            Callee::Known(index) => self.int(index as i64),
            Callee::Computed(index) => index,
        };
        let is_itself =
            matches!(call.callee, Callee::Known(index) if self.task.unit == Unit::Routine(index));
        let table = self.int(self.task.shared.callees.as_ptr().expose_provenance() as i64);
        let entry =
            Area::Machine.at(self.element_address(table, index, size_of::<CalleeEntry>() as i64));

        let mut arguments = vec![self.make_room(call.frame, index, entry, is_itself)];
        arguments.extend(self.pass_as(call.frame, &call.signature.params[1..]));
        self.forget(self.at_or_above(call.frame));
        self.release(Self::is_seen_by_other_routines);

        let signature = self.cursor.func.import_signature(call.signature);
        let instruction = if is_itself {
            let name = UserExternalName::new(0, self.task.id);
            let name = ExternalName::user(self.cursor.func.declare_imported_user_function(name));
            let itself = self.cursor.func.import_function(ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            });
            self.cursor.ins().call(itself, &arguments)
        } else {
            let address = self.load_word(entry, std::mem::offset_of!(CalleeEntry, code) as i32);
            self.cursor
                .ins()
                .call_indirect(signature, address, &arguments)
        };

        let mut results = self.cursor.func.dfg.inst_results(instruction).to_vec();
        let status = results.pop().expect("every routine gives a status");
        let is_usual = self
            .cursor
            .ins()
            .icmp_imm_s(IntCC::Equal, status, call.usual_status);
        let exit = self.exit(ExitKind::Call, self.op as Target, None, Some(status));
        self.require(is_usual, exit);
        self.receive(call.frame, &results);
    }

    /// Returns the values of the registers in `results`.
    pub(super) fn give_back(&mut self, results: std::ops::Range<Reg>, status: i64) {
        if let Unit::Entrance(_) = self.task.unit {
            return self.leave();
        }
        let types = self.cursor.func.signature.returns[..results.len()].to_vec();
        let mut values = self.pass_as(results.start, &types);
        values.push(self.int(status));
        self.spill(Self::is_seen_by_other_routines);
        self.cursor.ins().return_(&values);
    }

    fn is_seen_by_other_routines(cell: Cell) -> bool {
        !(D::HAS_PRIVATE_FRAMES && matches!(cell, Cell::Local(_)))
    }

    pub(super) fn receive(&mut self, first: Reg, values: &[Value]) {
        for (&value, register) in values.iter().zip(first..) {
            self.set(register, value);
        }
    }

    fn pass_as(&mut self, first: Reg, types: &[AbiParam]) -> Vec<Value> {
        let pass = |(ty, register): (&AbiParam, Reg)| {
            if ty.value_type == F64 {
                self.real(register)
            } else {
                self.bits(register)
            }
        };
        types.iter().zip(first..).map(pass).collect()
    }

    /// Gives the callee's place, once it is compiled, its frame fits, and no limit or interrupt is in the way.
    fn make_room(&mut self, frame: Reg, index: Value, callee: Address, is_itself: bool) -> Value {
        let addresses = self.task.shared.addresses;
        let reach = i64::from(self.task.region.reach);
        let place = self
            .cursor
            .ins()
            .iadd_imm_s(self.place, i64::from(frame) - (1 << 32));
        if is_itself && std::mem::replace(&mut self.state.has_room, true) {
            return place;
        }
        let size = if is_itself {
            // One test serves all its calls of itself, since no frame of theirs starts beyond its reach.
            self.int(reach + D::frame_size(self))
        } else {
            self.load_word(callee, std::mem::offset_of!(CalleeEntry, size) as i32)
        };
        let fp = self.low_half(place);
        let stack_end = self.load_field(addresses.stack_end);
        let end = self.cursor.ins().iadd(fp, size);
        let spare = self.cursor.ins().isub(stack_end, end);
        let interrupt = self.field(addresses.interrupt);
        let interrupt = self.load(I8, interrupt, 0);
        let interrupt = self.cursor.ins().sextend(I64, interrupt);
        // Each of the three is negative if the call cannot go ahead.
        let obstacles = self.cursor.ins().bor(spare, place);
        let obstacles = self.cursor.ins().bor(obstacles, interrupt);
        let is_clear = self
            .cursor
            .ins()
            .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, obstacles, 0);
        self.unless(is_clear, |this| {
            let extra = this.int(if is_itself { reach } else { 0 });
            let is_ready = this.call_helper(runtime::prepare_call, &[index, place, extra]);
            this.deoptimise_unless(is_ready, None);
        });
        place
    }
}
