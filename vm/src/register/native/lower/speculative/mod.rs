//! The compiler for EWVM's code, in which any cell may hold any value.
//!
//! A value is NaN-boxed: a double, or a tag and a payload hidden in the bits of a NaN. Testing tags and
//! computing in doubles at every step would be slow, so this compiler *speculates*, as a JavaScript
//! engine does. It takes the usual case for granted, and puts a guard in front:
//!
//! ```text
//! pushg 0  pushi 1  add   =>   n = cell 0 as an integer, or else deoptimise;  n + 1
//! ```
//!
//! A guard that fails *deoptimises*: the stepper takes over, the [`Speculation`] is noted as refuted, and
//! the function is compiled again without it. So every speculation needs a slower way that is always right.

mod addresses;
mod comparisons;
mod conversions;
mod numbers;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use self::conversions::QUICK_BITS;
use super::calls::{Call, Callee, signature};
use super::cells::{Cached, Cell, EXACT, Form, Storage};
use super::jumps::Comparison;
use super::memory::Content;
use super::ranges::Range;
use super::{Dialect, ExitKind, Lowering, Unit};
use crate::ewvm::{self, value};
use crate::register::op::Term::{Bits, Register};
use crate::register::op::{Binary, Domain, Immediate, Op, Reg, Target};

/// After this many refutations a run speculates no more, since each costs a compilation.
const MOST_REFUTED: usize = 200;

/// What EWVM code is taken to do, until it does not. Each has the instruction that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::register::native) enum Speculation {
    /// The loop that starts there passes the checks that have been moved before it. Only typed code makes this one.
    Predicated(u32),
    /// Its operands and its result have the form `Integer`.
    Integers(u32),
    /// What it takes from the cells fits 32 bits.
    Small(u32),
    /// Its dividend is not negative, or its factors are small and not negative.
    Natural(u32),
    /// Its address is in a block.
    InBlock(u32),
    /// Its address is in the stack, away from the cells that are cached.
    Apart(u32),
    /// In the function that starts there, a cell that is a number on one way to a label is one on all.
    Steady(u32, Cell),
    /// The globals that the function uses lie below the arguments that it uses.
    Globals(u32),
}

pub(super) struct Speculative<'a> {
    program: &'a ewvm::Program,
    /// In a call, one cell could be both a global and a local. These two let the prologue rule that out:
    /// one past the last global that the function uses, and its lowest register.
    globals_end: i64,
    lowest_register: Reg,
}

impl<'a> Speculative<'a> {
    pub(super) fn new(program: &'a ewvm::Program) -> Self {
        Self {
            program,
            globals_end: 0,
            lowest_register: 0,
        }
    }
}

impl Dialect for Speculative<'_> {
    const INTEGER: Form = Form::Integer;
    const FAILURE: ExitKind = ExitKind::Before;
    const INTERRUPT: ExitKind = ExitKind::Arrival;
    const HAS_PRIVATE_FRAMES: bool = false;
    const IS_REFINED: bool = false;

    fn prologue(lowering: &mut Lowering<'_, Self>) {
        let Self {
            globals_end,
            lowest_register,
            ..
        } = *lowering.dialect;
        if globals_end == 0 || !lowering.globals_lie_apart() {
            return;
        }
        let fp = lowering.fp();
        let least = globals_end - i64::from(lowest_register);
        let are_apart =
            lowering
                .cursor
                .ins()
                .icmp_imm_s(IntCC::SignedGreaterThanOrEqual, fp, least);
        let speculation = Speculation::Globals(lowering.task.region.entry.pc as u32);
        let exit = lowering.exit(
            ExitKind::Arrival,
            lowering.op as Target,
            Some(speculation),
            None,
        );
        lowering.require(are_apart, exit);
    }

    fn operation(lowering: &mut Lowering<'_, Self>, op: Op) {
        lowering.operation(op);
    }

    fn test(lowering: &mut Lowering<'_, Self>, comparison: Comparison) -> Value {
        lowering.test(comparison)
    }

    fn constant(lowering: &mut Lowering<'_, Self>, bits: u64) -> Cached {
        let is_integer = |number: f64| {
            ((number as i64) as f64).to_bits() == bits && number.abs() < EXACT.high as f64
        };
        let (form, known) = match value::Value::from_bits(bits) {
            value::Value::Number(number) if is_integer(number) => (Form::Integer, number as i64),
            value::Value::Number(number) => {
                return Cached::new(lowering.cursor.ins().f64const(number), Form::Real);
            }
            value::Value::Stack(index) => (Form::Stack, index),
            _ => (Form::Mixed, bits as i64),
        };
        Cached::new(lowering.int(known), form).within(Range::only(known))
    }

    fn storage(lowering: &Lowering<'_, Self>, cell: Cell) -> Storage {
        let may_have_two_names = matches!(cell, Cell::Global(_) | Cell::Local(..0));
        Storage {
            form: Form::Bits,
            may_cache: !may_have_two_names || lowering.globals_lie_apart(),
            content: Content::ALL,
        }
    }

    fn note_use(lowering: &mut Lowering<'_, Self>, cell: Cell) {
        match cell {
            Cell::Global(cell) => lowering.note_globals(cell + 1),
            Cell::Local(register) if register < lowering.dialect.lowest_register => {
                lowering.dialect.lowest_register = register;
                lowering.fixpoint.has_changed = true;
            }
            _ => {}
        }
    }

    fn common_form(lowering: &Lowering<'_, Self>, cell: Cell, one: Form, other: Form) -> Form {
        match (one, other) {
            (Form::Integer, Form::Real) | (Form::Real, Form::Integer) => Form::Real,
            (Form::Bits, number @ (Form::Integer | Form::Real))
            | (number @ (Form::Integer | Form::Real), Form::Bits)
                if lowering.speculate(lowering.steady(cell)).is_some() =>
            {
                number
            }
            _ => Form::Mixed,
        }
    }

    fn phi_argument(
        lowering: &mut Lowering<'_, Self>,
        cached: Cached,
        form: Form,
        cell: Cell,
        label: Target,
    ) -> Value {
        let guard = |this: &mut Lowering<'_, Self>, holds| {
            let exit = this.exit(ExitKind::Arrival, label, Some(this.steady(cell)), None);
            this.require(holds, exit);
        };
        match form {
            Form::Integer => lowering.integer_from(cached, QUICK_BITS, guard),
            Form::Real => lowering.number_from(cached, guard),
            _ => lowering.as_bits(cached),
        }
    }

    /// A callee can read its caller's cells, so even a fault needs them all.
    fn write_back_for(lowering: &mut Lowering<'_, Self>, _: ExitKind, _: Target) {
        lowering.spill(|_| true);
    }

    fn frame_size(lowering: &Lowering<'_, Self>) -> i64 {
        lowering.task.region.reach.into()
    }

    fn global_cells(&self) -> std::ops::Range<usize> {
        0..usize::MAX
    }
}

impl Lowering<'_, Speculative<'_>> {
    fn operation(&mut self, op: Op) {
        use Op::*;
        match op {
            Serve { pc, top } => self.tagged_served(self.dialect.program.code[pc as usize], top),
            AnyCall { pc, frame, .. } => self.call_label(pc as usize, frame),
            AnyResume {
                top: 0.., target, ..
            } => self.jump(target),
            AnyResume { .. } => self.leave(),
            AnyReturn { top } => self.give_back(0..0, top.into()),
            AnyAdd(on) | AnySub(on) | AnyMul(on) => {
                self.arithmetic(op, on.dst, on.left, Register(on.right))
            }
            AnyAddImm(Immediate { dst, left, right }) => {
                self.arithmetic(op, dst, left, Bits(right))
            }
            AnyDiv(on) | AnyMod(on) => self.division(op, on),
            AnyFDiv(on) if self.truncates(on) => self.division(op, on),
            AnyFAdd(on) | AnyFSub(on) | AnyFMul(on) | AnyFDiv(on) => {
                let left = self.number(Register(on.left));
                let right = self.number(Register(on.right));
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            AnyFToI(on) => self.truncate(on),
            AnyCheck {
                dst,
                src,
                low,
                high,
            } => self.check_range(dst, src, low, high),
            Compare(domain, relation, Binary { dst, left, right }) => {
                let holds = self.test(Comparison {
                    domain,
                    relation,
                    left,
                    right: Register(right),
                });
                self.set_truth(dst, holds);
            }
            AnyBranchImm(relation, on) => self.plain_branch(on.testing(Domain::AnyInt, relation)),
            AnyBranchEqualImm(relation, on) => self.plain_branch(on.testing(Domain::Any, relation)),
            BranchOther(domain, relation, on) => self.plain_branch(on.testing(domain, relation)),
            _ => self.tagged_access(op),
        }
    }

    fn plain_branch(&mut self, (comparison, target): (Comparison, Target)) {
        self.branch(comparison, target, |_| {});
    }

    fn tagged_served(&mut self, instruction: ewvm::Instruction, top: Reg) {
        use ewvm::Plain::{AllocN, And, Concat, Not, Or, Read, StrF, StrI};
        use ewvm::{Counted, Instruction};
        if let Instruction::Plain(plain @ (Not | And | Or)) = instruction {
            return self.logic(plain, top);
        }
        // The collector looks for strings and blocks in the whole stack.
        self.serve(top, |_| true);
        let (needed, change) = instruction.effect().unwrap_or_default();
        self.forget(self.at_or_above(top - needed as Reg));
        if let Instruction::PushS(_)
        | Instruction::Counted(Counted::Alloc, _)
        | Instruction::Plain(AllocN | Concat | Read | StrF | StrI) = instruction
        {
            self.get_as(self.register(top + change as Reg - 1), Form::Mixed);
        }
    }

    /// Arguments and results stay in the cells. The status is the height that the callee leaves.
    fn call_label(&mut self, pc: usize, frame: Reg) {
        let program = self.dialect.program;
        let ewvm::Instruction::PushA(label) = program.code[pc - 1] else {
            unreachable!("register code calls only a label")
        };
        let start = program.position(label);
        let index = self
            .task
            .shared
            .callees
            .partition_point(|callee| callee.start < start);
        let usual_status = match self.task.code.ops[self.op + 1] {
            Op::AnyResume { top: top @ 0.., .. } => i64::from(top - frame),
            // It has never returned, so no height is usual.
            _ => i64::MIN,
        };
        self.call(Call {
            callee: Callee::Known(index),
            frame,
            signature: signature(Unit::Routine(index), self.task.executable, self.task.host),
            usual_status,
        });
    }

    /// The speculation, unless it has been refuted.
    fn speculate(&self, speculation: Speculation) -> Option<Speculation> {
        let refuted = &self.task.shared.refuted;
        (refuted.len() < MOST_REFUTED && !refuted.contains(&speculation)).then_some(speculation)
    }

    fn speculates_integers(&self) -> Option<Speculation> {
        self.speculate(Speculation::Integers(self.pc()))
    }

    fn steady(&self, cell: Cell) -> Speculation {
        Speculation::Steady(self.task.region.entry.pc as u32, cell)
    }

    /// Outside any call they do, since there each cell has just one name.
    fn globals_lie_apart(&self) -> bool {
        let entry = self.task.region.entry;
        entry.fixed_fp.is_some()
            || self
                .speculate(Speculation::Globals(entry.pc as u32))
                .is_some()
    }

    /// Has the prologue see to it that the globals up to here lie below the frame.
    fn note_globals(&mut self, end: i64) {
        if self.task.region.entry.fixed_fp.is_none() && end > self.dialect.globals_end {
            self.dialect.globals_end = end;
            self.fixpoint.has_changed = true;
        }
    }
}
