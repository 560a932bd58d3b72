//! Scalar evolution: the values that change by the same amount in each round of a loop.
//!
//! ```text
//! i = 1;  loop: p = a + 8 * i;  i = i + 2      in round k, i is 1 + 2k, and p is (a + 8) + 16k
//! ```
//!
//! A phi that each latch moves by one amount is an *induction variable*. Sums of such values, and their
//! products with invariants, evolve in the same way, even where they wrap. The start and the slope of each
//! are computed before the loop, by a copy of its instruction; Cranelift drops the copies that stay unused.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Inst, InstBuilder, InstructionData, Opcode, Value};
use rustc_hash::FxHashMap;

use super::super::{Dialect, Lowering};
use super::loops::{Loop, arguments_from};
use super::{constant_of, is_pure, substitute};

#[derive(Clone, Copy)]
pub(super) struct Evolution {
    /// What it is in the first round.
    pub(super) start: Value,
    pub(super) slope: Slope,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slope {
    Constant(i64),
    Computed(Value),
}

const LEVEL: Slope = Slope::Constant(0);

/// The test that ends a counted loop: it goes on while the counter is short of the limit.
#[derive(Clone, Copy)]
pub(super) struct CountedExit {
    pub(super) block: Block,
    pub(super) counter: Value,
    pub(super) step: i64,
    pub(super) limit: Value,
    pub(super) relation: IntCC,
}

/// Works on one loop, with the cursor at the end of its preheader.
pub(super) struct Evolver<'e, 'a, D> {
    pub(super) out: &'e mut Lowering<'a, D>,
    pub(super) shape: &'e Loop<'e>,
    known: FxHashMap<Value, Evolution>,
}

impl<'e, 'a, D: Dialect> Evolver<'e, 'a, D> {
    /// `firsts` are the values with which the phis enter.
    pub(super) fn new(out: &'e mut Lowering<'a, D>, shape: &'e Loop<'e>, firsts: &[Value]) -> Self {
        let function = &*out.cursor.func;
        let phis = function.dfg.block_params(shape.entry.header).to_vec();
        let rounds: Vec<_> = shape
            .latches
            .iter()
            .map(|&latch| arguments_from(function, latch))
            .collect();
        let mut this = Self {
            out,
            shape,
            known: FxHashMap::default(),
        };
        // Twice, since a counter's step may be a phi that never changes.
        for _ in 0..2 {
            for (position, (&phi, &start)) in phis.iter().zip(firsts).enumerate() {
                let steps: Vec<_> = rounds
                    .iter()
                    .map(|nexts| this.step(phi, nexts[position]))
                    .collect();
                if let Some(slope) = steps[0].filter(|_| steps.iter().all(|&step| step == steps[0]))
                {
                    this.known.insert(phi, Evolution { start, slope });
                }
            }
        }
        this
    }

    fn step(&self, phi: Value, next: Value) -> Option<Slope> {
        if next == phi {
            return Some(LEVEL);
        }
        let graph = &self.out.cursor.func.dfg;
        let inst = graph
            .value_def(next)
            .inst()
            .filter(|&inst| graph.first_result(inst) == next)?;
        let is_sum = matches!(
            graph.insts[inst].opcode(),
            Opcode::Iadd | Opcode::SaddOverflow
        );
        let amount = match *graph.inst_args(inst) {
            [base, amount] | [amount, base] if is_sum && base == phi => amount,
            _ => return None,
        };
        let computed = || self.invariant(amount).map(Slope::Computed);
        constant_of(graph, amount)
            .map(Slope::Constant)
            .or_else(computed)
    }

    pub(super) fn of(&self, value: Value) -> Option<Evolution> {
        let function = &*self.out.cursor.func;
        let value = function.dfg.resolve_aliases(value);
        if self.shape.defines(function, value) {
            return self.known.get(&value).copied();
        }
        Some(Evolution {
            start: value,
            slope: LEVEL,
        })
    }

    /// The value, as it is before the loop, if it never changes.
    pub(super) fn invariant(&self, value: Value) -> Option<Value> {
        self.of(value)
            .filter(|found| found.slope == LEVEL)
            .map(|found| found.start)
    }

    pub(super) fn rename(&mut self, old: Value, new: Value) {
        self.known
            .remove(&old)
            .map(|evolution| self.known.insert(new, evolution));
    }

    /// Finds how an instruction's result evolves, if it does. An invariant one moves out of the loop.
    pub(super) fn follow(&mut self, inst: Inst) -> Option<()> {
        let graph = &self.out.cursor.func.dfg;
        let opcode = Some(graph.insts[inst].opcode()).filter(|&opcode| is_pure(opcode))?;
        let results = graph.inst_results(inst).to_vec();
        let operands = graph
            .inst_args(inst)
            .iter()
            .map(|&operand| self.of(operand));
        let operands: Vec<_> = operands.collect::<Option<_>>()?;
        let is_invariant = operands.iter().all(|operand| operand.slope == LEVEL);
        let slope = match (opcode, &operands[..]) {
            _ if is_invariant => LEVEL,
            _ if graph.value_type(results[0]) != I64 => return None,
            (Opcode::Iadd | Opcode::SaddOverflow, [left, right]) => {
                self.sum(left.slope, right.slope)
            }
            (Opcode::Isub | Opcode::SsubOverflow, [left, right]) => {
                let negated = self.product(right.slope, Slope::Constant(-1));
                self.sum(left.slope, negated)
            }
            (Opcode::Imul | Opcode::SmulOverflow, [moving, factor] | [factor, moving])
                if factor.slope == LEVEL =>
            {
                let factor = constant_of(graph, factor.start)
                    .map_or(Slope::Computed(factor.start), Slope::Constant);
                self.product(moving.slope, factor)
            }
            _ => return None,
        };
        let starts: Vec<_> = operands.iter().map(|operand| operand.start).collect();
        let copy = self.copy(inst, &starts);
        let copied = self.out.cursor.func.dfg.inst_results(copy).to_vec();
        if is_invariant {
            substitute(self.out.cursor.func, inst, &copied);
        } else {
            self.known.insert(
                results[0],
                Evolution {
                    start: copied[0],
                    slope,
                },
            );
        }
        Some(())
    }

    /// Appends the same instruction, with other operands.
    pub(super) fn copy(&mut self, inst: Inst, operands: &[Value]) -> Inst {
        let copy = self.out.cursor.func.dfg.clone_inst(inst);
        self.out
            .cursor
            .func
            .dfg
            .inst_args_mut(copy)
            .copy_from_slice(operands);
        self.out.cursor.insert_inst(copy);
        copy
    }

    fn sum(&mut self, left: Slope, right: Slope) -> Slope {
        if let (Slope::Constant(left), Slope::Constant(right)) = (left, right) {
            return Slope::Constant(left.wrapping_add(right));
        }
        let [left, right] = [left, right].map(|slope| self.value_of(slope));
        Slope::Computed(self.out.cursor.ins().iadd(left, right))
    }

    fn product(&mut self, left: Slope, right: Slope) -> Slope {
        match (left, right) {
            (Slope::Constant(left), Slope::Constant(right)) => {
                Slope::Constant(left.wrapping_mul(right))
            }
            (LEVEL, _) => LEVEL,
            _ => {
                let [left, right] = [left, right].map(|slope| self.value_of(slope));
                Slope::Computed(self.out.cursor.ins().imul(left, right))
            }
        }
    }

    pub(super) fn value_of(&mut self, slope: Slope) -> Value {
        match slope {
            Slope::Constant(constant) => self.out.int(constant),
            Slope::Computed(value) => value,
        }
    }

    /// The value in this round, counted from 0.
    pub(super) fn in_round(&mut self, evolution: Evolution, round: Value) -> Value {
        if evolution.slope == LEVEL {
            return evolution.start;
        }
        let slope = self.value_of(evolution.slope);
        let change = self.out.cursor.ins().imul(slope, round);
        self.out.cursor.ins().iadd(evolution.start, change)
    }

    /// For a branch of which only one way stays in the loop.
    pub(super) fn counted_exit(
        &self,
        block: Block,
        condition: Value,
        stays_if: bool,
    ) -> Option<CountedExit> {
        let graph = &self.out.cursor.func.dfg;
        let InstructionData::IntCompare { cond, args, .. } =
            graph.insts[graph.value_def(condition).inst()?]
        else {
            return None;
        };
        let relation = if stays_if { cond } else { cond.complement() };
        let (counter, limit, relation) = match self.invariant(args[1]) {
            Some(limit) => (self.of(args[0])?, limit, relation),
            None => (
                self.of(args[1])?,
                self.invariant(args[0])?,
                relation.swap_args(),
            ),
        };
        let Slope::Constant(step) = counter.slope else {
            return None;
        };
        const LONGEST_STEP: i64 = 1 << 20;
        let approaches = match relation {
            IntCC::SignedLessThan | IntCC::SignedLessThanOrEqual => {
                (1..LONGEST_STEP).contains(&step)
            }
            IntCC::SignedGreaterThan | IntCC::SignedGreaterThanOrEqual => {
                (-LONGEST_STEP..0).contains(&step)
            }
            _ => false,
        };
        approaches.then_some(CountedExit {
            block,
            counter: counter.start,
            step,
            limit,
            relation,
        })
    }
}
