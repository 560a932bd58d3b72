//! The compiler for plc's own dialect, whose types are known before it runs.
//!
//! The verifier has proved what each cell holds, so nothing is speculated and no function is ever
//! thrown away. What is left to test is what the program can get wrong: an overflow, an index, a
//! pointer. A test that fails always ends in a fault, which the stepper reports.

mod access;
mod arithmetic;
mod branches;
mod calls;
mod liveness;
mod owners;
mod served;
mod services;
mod strings;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64};
use cranelift_codegen::ir::{InstBuilder, Value};

use self::liveness::Liveness;
use super::cells::{Cached, Cell, Form, Storage};
use super::jumps::Comparison;
use super::memory::Content;
use super::ranges::Range;
use super::{Dialect, ExitKind, Lowering};
use crate::register::code::Source;
use crate::register::op::Term::{Bits, Register};
use crate::register::op::{Binary, Domain, Immediate, Op, Reg, Target};
use crate::typed::{FIRST_GLOBAL, Instruction, RoutineId, TypeId, Variable, Verified};

pub(super) struct Typed<'a> {
    program: &'a Verified,
    routine: RoutineId,
    liveness: Liveness<'a>,
}

impl<'a> Typed<'a> {
    /// For a function that starts at this instruction.
    pub(super) fn new(program: &'a Verified, start: usize) -> Self {
        let routine = program.routine_at(start);
        Self {
            program,
            routine,
            liveness: Liveness::of(&program.program, routine),
        }
    }

    /// The register where the routine's stack starts, above its variables.
    fn stack_start(&self) -> Reg {
        self.program.layouts.frames[self.routine].whole.size as Reg
    }

    fn content_of(&self, ty: TypeId) -> Content {
        let numbers = Content::INTEGERS | Content::REALS;
        match (
            self.program.program.types.is_aggregate(ty),
            self.program.is_managed(ty),
        ) {
            (true, true) => numbers | Content::HANDLES,
            (true, false) => numbers,
            (false, true) => Content::HANDLES,
            (false, false) if ty == TypeId::REAL => Content::REALS,
            (false, false) => Content::INTEGERS,
        }
    }

    /// The first cell of the variable that the instruction at `pc` names.
    fn cell_of(&self, pc: usize, variable: Variable) -> Cell {
        let (_, cell) = self.program.locate(pc, variable);
        match variable {
            Variable::Local(_) => Cell::Local(cell as Reg),
            Variable::Global(_) => Cell::Global(cell as i64),
        }
    }
}

impl Dialect for Typed<'_> {
    const INTEGER: Form = Form::Bits;
    const FAILURE: ExitKind = ExitKind::Fault;
    const INTERRUPT: ExitKind = ExitKind::Interrupt;
    const HAS_PRIVATE_FRAMES: bool = true;
    const IS_REFINED: bool = true;

    fn prologue(lowering: &mut Lowering<'_, Self>) {
        lowering.receive_arguments();
    }

    fn operation(lowering: &mut Lowering<'_, Self>, op: Op) {
        lowering.operation(op);
    }

    fn test(lowering: &mut Lowering<'_, Self>, comparison: Comparison) -> Value {
        lowering.test(comparison)
    }

    fn constant(lowering: &mut Lowering<'_, Self>, bits: u64) -> Cached {
        Cached::bits(lowering.int(bits as i64)).within(Range::only(bits as i64))
    }

    fn storage(lowering: &Lowering<'_, Self>, cell: Cell) -> Storage {
        let Self {
            program, routine, ..
        } = *lowering.dialect;
        let (variables, layout, offset) = match cell {
            Cell::Global(cell) => (
                &program.program.globals,
                &program.layouts.globals,
                cell as usize - FIRST_GLOBAL,
            ),
            Cell::Local(register) if register < lowering.dialect.stack_start() => (
                &program.program.routines[routine].variables,
                &program.layouts.frames[routine],
                register as usize,
            ),
            _ => {
                return Storage {
                    form: Form::Bits,
                    may_cache: true,
                    content: Content::ALL,
                };
            }
        };
        let variable = &variables[layout.offsets.partition_point(|&start| start <= offset) - 1];
        let is_reached_otherwise = variable.addressed
            || program.is_managed(variable.ty)
            || program.program.types.is_aggregate(variable.ty);
        Storage {
            form: if variable.ty == TypeId::REAL {
                Form::Real
            } else {
                Form::Bits
            },
            may_cache: !is_reached_otherwise,
            content: lowering.dialect.content_of(variable.ty),
        }
    }

    fn is_dead(&mut self, cell: Cell, pc: usize) -> bool {
        let Cell::Local(register) = cell else {
            return false;
        };
        if !(0..self.stack_start()).contains(&register) {
            return false;
        }
        let offsets = &self.program.layouts.frames[self.routine].offsets;
        let local = offsets.partition_point(|&start| start <= register as usize) - 1;
        !self.liveness.is_live(local as u32, pc)
    }

    /// The two forms differ only for a real that one path has seen as bits.
    fn common_form(_: &Lowering<'_, Self>, _: Cell, _: Form, _: Form) -> Form {
        Form::Real
    }

    fn phi_argument(
        lowering: &mut Lowering<'_, Self>,
        cached: Cached,
        form: Form,
        _: Cell,
        _: Target,
    ) -> Value {
        match form {
            Form::Real => lowering.as_real(cached),
            _ => lowering.as_bits(cached),
        }
    }

    fn write_back_for(lowering: &mut Lowering<'_, Self>, kind: ExitKind, op: Target) {
        match kind {
            ExitKind::Fault | ExitKind::Interrupt => lowering.spill_for_fault(op),
            _ => lowering.spill(|_| true),
        }
    }

    fn frame_size(lowering: &Lowering<'_, Self>) -> i64 {
        let Self {
            program, routine, ..
        } = *lowering.dialect;
        program.frame_sizes[routine] as i64
    }

    fn global_cells(&self) -> std::ops::Range<usize> {
        FIRST_GLOBAL..self.program.entry_fp()
    }
}

impl Lowering<'_, Typed<'_>> {
    fn operation(&mut self, op: Op) {
        use Op::*;
        if let Some((comparison, target)) = branches::as_branch(op) {
            return self.typed_branch(op, comparison, target);
        }
        match op {
            Serve { pc, top } => self.served(pc as usize, top),
            Call { pc, frame, .. } => self.call_by_name(pc as usize, frame),
            CallIndirect { pc, frame, routine } => self.call_indirect(pc as usize, frame, routine),
            Return => self.give_back(0..0, 0),
            ReturnValue { src } => self.give_back(src..src + 1, 0),
            ReturnValues { first, count } => self.give_back(first..first + count as Reg, 0),
            Add(on) | Sub(on) | Mul(on) | Div(on) | Mod(on) | FloorDiv(on) | FloorMod(on)
            | WAdd(on) | WSub(on) | WMul(on) | BitAnd(on) | BitOr(on) | BitXor(on) | Shl(on)
            | Shr(on) | Sar(on) => self.on_integers(op, on.dst, on.left, Register(on.right)),
            DivPower(Immediate { dst, left, right }) | ModPower(Immediate { dst, left, right }) => {
                self.on_integers(op, dst, left, Bits(1 << right))
            }
            AddImm(on) | MulImm(on) | WAddImm(on) | WMulImm(on) | BitAndImm(on) | SarImm(on)
            | DivImm(on) | ModImm(on) | FloorModImm(on) => {
                self.on_integers(op, on.dst, on.left, Bits(on.right))
            }
            FAdd(on) | FSub(on) | FMul(on) | FDiv(on) | FQuot(on) => {
                let left = self.real(on.left);
                let right = self.real(on.right);
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            FAddImm(on) | FMulImm(on) => {
                let left = self.real(on.left);
                let right = self.real_constant(on.right);
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            FSqrt(on) => {
                let real = self.real(on.src);
                let root = self.cursor.ins().sqrt(real);
                self.set(on.dst, root);
            }
            FSingle(on) => {
                let real = self.real(on.src);
                let single = self.cursor.ins().fdemote(F32, real);
                let rounded = self.cursor.ins().fpromote(F64, single);
                self.set(on.dst, rounded);
            }
            IToF(on) => {
                let integer = self.bits(on.src);
                let real = self.cursor.ins().fcvt_from_sint(F64, integer);
                self.set(on.dst, real);
            }
            Check { src, low, high } => _ = self.checked(src, Range::new(low, high)),
            Compare(domain, relation, Binary { dst, left, right }) => {
                let holds = self.test(Comparison {
                    domain,
                    relation,
                    left,
                    right: Register(right),
                });
                self.set_truth(dst, holds);
            }
            CompareImm(relation, Immediate { dst, left, right }) => {
                let holds = self.test(Comparison {
                    domain: Domain::Int,
                    relation,
                    left,
                    right: Bits(right),
                });
                self.set_truth(dst, holds);
            }
            Switch {
                src,
                table,
                cases,
                first,
            } => {
                let value = self.bits(src);
                let mut position = self.cursor.ins().iadd_imm_s(value, first.wrapping_neg());
                // Only a table that runs past the last integer could be reached by wrapping.
                if first.checked_add(cases.into()).is_none() {
                    let is_low = self
                        .cursor
                        .ins()
                        .icmp_imm_s(IntCC::SignedLessThan, value, first);
                    let outside = self.int(-1);
                    position = self.cursor.ins().select(is_low, outside, position);
                }
                self.switch(
                    position,
                    &self.task.code.tables[table as usize..=(table + cases) as usize],
                );
            }
            Select {
                dst,
                condition,
                choices,
            } => {
                let condition = self.bits(condition);
                let [one, other] = choices.map(|choice| self.bounded(choice.into()));
                let chosen = self.cursor.ins().select(condition, one.0, other.0);
                let range = Range::covering([one.1, other.1].into_iter());
                self.put(self.register(dst), Cached::bits(chosen).within(range));
            }
            ArrayLength(on) => self.array_length(on),
            GetGlobal { dst, cell } => self.copy(Cell::Global(cell.into()), self.register(dst)),
            SetGlobal { src, cell } => self.copy(self.register(src), Cell::Global(cell.into())),
            AddressOf(on) => {
                let fp = self.fp();
                let cell = self.cursor.ins().iadd_imm_s(fp, i64::from(on.src));
                self.set(on.dst, cell);
            }
            ReleaseVariables { .. } => self.release_variables(),
            Retain { .. } | StoreString(_) | StrLen { .. } | CharAt { .. } | AppendChar { .. } => {
                self.on_strings(op)
            }
            _ => self.typed_access(op),
        }
    }

    /// The routine's locals end with the fault, and so do the globals unless it can be caught.
    fn spill_for_fault(&mut self, op: Target) {
        let is_on_stack = self.at_or_above(self.dialect.stack_start());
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
        for pc in exit.pc as usize..=exit.last_pc as usize {
            if let Instruction::Push(variable) = self.dialect.program.program.listing.code[pc] {
                cells.push(self.dialect.cell_of(pc, variable));
            }
        }
        cells
    }
}
