//! Calls and returns. A typed routine takes and gives values; one of EWVM's works on the cells, and gives
//! the height of its stack as its status.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, UserExternalName, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::EntityRef;

use super::cells::Cell;
use super::memory::{Address, Area};
use super::{ExitKind, Guess, Lowering, Task, Unit};
use crate::assembly::{Executable, Loaded};
use crate::register::native::compiler::Callee;
use crate::register::native::runtime;
use crate::register::op::{Op, Reg, Target};
use crate::typed::{RoutineId, Type, TypeId};

/// More locals than this are cleared by a call.
const CLEARED_IN_LINE: Reg = 48;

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

fn routine_signature(parameters: impl Iterator<Item = TypeId>, results: &[TypeId]) -> Signature {
    let passed = |ty| AbiParam::new(if ty == TypeId::REAL { F64 } else { I64 });
    let word = AbiParam::new(I64);
    let returns = results.iter().copied().map(passed).chain([word]).collect();
    Signature {
        params: [word].into_iter().chain(parameters.map(passed)).collect(),
        returns,
        call_conv: CallConv::Tail,
    }
}

impl Lowering<'_> {
    pub(super) fn prologue(&mut self) {
        if let (Unit::Routine(_), Some(first), Some(_)) =
            (self.task.unit, self.b.current_block(), self.typed)
        {
            let arguments = self.b.func.dfg.block_params(first)[1..].to_vec();
            self.receive(0, &arguments);
            self.clear_locals(arguments.len() as Reg);
        }
        if self.typed.is_none() && self.lessons.globals_end > 0 && self.globals_lie_apart() {
            let fp = self.fp();
            let least = self.lessons.globals_end - i64::from(self.lessons.lowest);
            let are_apart = self
                .b
                .ins()
                .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, fp, least);
            let guess = Guess::Globals(self.task.region.entry.pc as u32);
            let exit = self.exit(ExitKind::Arrival, self.op as Target, Some(guess), None);
            self.require(are_apart, exit);
        }
    }

    pub(super) fn globals_lie_apart(&self) -> bool {
        let entry = self.task.region.entry;
        entry.fixed_fp.is_some() || self.trusts(Guess::Globals(entry.pc as u32)).is_some()
    }

    /// In a call of EWVM's, the prologue sees to it that the globals up to here lie below the frame.
    pub(super) fn note_globals(&mut self, end: i64) {
        if self.typed.is_none()
            && self.task.region.entry.fixed_fp.is_none()
            && end > self.lessons.globals_end
        {
            self.lessons.globals_end = end;
            self.lessons.is_new = true;
        }
    }

    fn receive(&mut self, first: Reg, values: &[Value]) {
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

    fn clear_locals(&mut self, first: Reg) {
        let count = self.stack_start() - first;
        if count > CLEARED_IN_LINE {
            let fp = self.fp();
            let count = self.int(count.into());
            let start = self.b.ins().iadd_imm_s(fp, i64::from(first));
            self.help(runtime::clear_cells, &[start, count]);
            return;
        }
        let zero = self.constant(0);
        for register in first..first + count {
            self.put(Cell::Local(register), zero);
        }
    }

    pub(super) fn call(&mut self, op: Op) {
        let Task {
            code,
            shared,
            executable,
            host,
            ..
        } = self.task;
        let (frame, known, index, signature) = match op {
            Op::Call { frame, .. } | Op::AnyCall { frame, .. } => {
                let index = self.callee_at(op);
                (
                    frame,
                    Some(index),
                    self.int(index as i64),
                    signature(Unit::Routine(index), executable, host),
                )
            }
            Op::CallIndirect { pc, frame, routine } if let Some(program) = self.typed => {
                let Type::Routine(parameters, results) =
                    &program.program.types[program.operand_at(pc as usize, 0)]
                else {
                    unreachable!("verified")
                };
                let index = self.bits(routine);
                self.check(index);
                (
                    frame,
                    None,
                    index,
                    routine_signature(parameters.iter().copied(), results),
                )
            }
            _ => unreachable!("{op:?} is no call"),
        };
        let table = self.int(shared.callees.as_ptr().expose_provenance() as i64);
        let callee =
            Area::Machine.at(self.element_address(table, index, size_of::<Callee>() as i64));
        let is_itself = known.map(Unit::Routine) == Some(self.task.unit);
        let place = self.make_room(frame, index, callee, is_itself);

        let arguments = [vec![place], self.pass_as(frame, &signature.params[1..])].concat();
        let is_typed = self.typed.is_some();
        self.forget(self.from(frame));
        self.release(|cell| !is_typed || !matches!(cell, Cell::Local(_)));
        let signature = self.b.func.import_signature(signature);
        let call = if is_itself {
            let name = ExternalName::user(
                self.b
                    .func
                    .declare_imported_user_function(UserExternalName::new(0, self.task.id)),
            );
            let itself = self.b.func.import_function(ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            });
            self.b.ins().call(itself, &arguments)
        } else {
            let address = self.load_word(callee, std::mem::offset_of!(Callee, code) as i32);
            self.b.ins().call_indirect(signature, address, &arguments)
        };
        let mut results = self.b.func.dfg.inst_results(call).to_vec();
        let status = results.pop().unwrap_or(place);
        let expected = match code.ops[self.op + 1] {
            Op::AnyResume { top, .. } => {
                if top < 0 {
                    i64::MIN
                } else {
                    i64::from(top - frame)
                }
            }
            _ => 0,
        };
        let is_usual = self.b.ins().icmp_imm_s(IntCC::Equal, status, expected);
        let exit = self.exit(ExitKind::Call, self.op as Target, None, Some(status));
        self.require(is_usual, exit);
        self.receive(frame, &results);
    }

    /// The number of the routine that a call names.
    fn callee_at(&self, call: Op) -> usize {
        use crate::{ewvm, typed};
        let start = match (call, &self.task.executable.0) {
            (Op::Call { pc, .. }, Loaded::Plc(program)) => {
                match program.program.listing.code[pc as usize] {
                    typed::Instruction::Invoke(routine) | typed::Instruction::Catch(routine, _) => {
                        return routine.index();
                    }
                    other => unreachable!("{other:?} is no call"),
                }
            }
            (Op::AnyCall { pc, .. }, Loaded::Ewvm(loaded))
                if let ewvm::Instruction::PushA(label) = loaded.program.code[pc as usize - 1] =>
            {
                loaded.program.position(label)
            }
            _ => unreachable!("{call:?} is no call"),
        };
        self.task
            .shared
            .callees
            .partition_point(|callee| callee.start < start)
    }

    /// Gives the callee's place, once it is compiled, its frame fits, and no limit or interrupt is in the way.
    fn make_room(&mut self, frame: Reg, index: Value, callee: Address, is_itself: bool) -> Value {
        let addresses = self.task.shared.addresses;
        let reach = i64::from(self.task.region.reach);
        let place = self
            .b
            .ins()
            .iadd_imm_s(self.place, i64::from(frame) - (1 << 32));
        if is_itself && std::mem::replace(&mut self.state.has_room, true) {
            return place;
        }
        // No frame of its own starts beyond its reach.
        let size = match self.typed {
            Some(program) if is_itself => {
                self.int(reach + program.frame_sizes[program.routine_at(self.pc() as usize)] as i64)
            }
            None if is_itself => self.int(2 * reach),
            _ => self.load_word(callee, std::mem::offset_of!(Callee, size) as i32),
        };
        let fp = self.b.ins().band_imm_s(place, i64::from(u32::MAX));
        let stack_end = self.load_field(addresses.stack_end);
        let end = self.b.ins().iadd(fp, size);
        let spare = self.b.ins().isub(stack_end, end);
        let interrupt = self.field(addresses.interrupt);
        let interrupt = self.load(I8, interrupt, 0);
        let interrupt = self.b.ins().sextend(I64, interrupt);
        // Each of the three is negative if the call cannot go ahead.
        let obstacles = [place, interrupt]
            .into_iter()
            .fold(spare, |all, one| self.b.ins().bor(all, one));
        let is_clear = self
            .b
            .ins()
            .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, obstacles, 0);
        self.unless(is_clear, |this| {
            let extra = this.int(if is_itself { reach } else { 0 });
            let is_ready = this.help(runtime::prepare_call, &[index, place, extra]);
            this.guard(is_ready, None);
        });
        place
    }

    /// Returns `count` values from the register `first` on. In EWVM's code, `first` is the height of the stack.
    pub(super) fn give_back(&mut self, first: Reg, count: Reg) {
        if let Unit::Entrance(_) = self.task.unit {
            return self.leave();
        }
        let types = self.b.func.signature.returns[..count as usize].to_vec();
        let is_typed = self.typed.is_some();
        let mut results = self.pass_as(first, &types);
        results.push(self.int(if is_typed { 0 } else { first.into() }));
        self.spill(|cell| !is_typed || !matches!(cell, Cell::Local(_)));
        self.b.ins().return_(&results);
    }
}
