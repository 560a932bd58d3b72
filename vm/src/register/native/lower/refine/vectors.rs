//! Vectorisation: several rounds of a simple loop at a time, in the lanes of the processor's vectors.
//!
//! ```text
//! for i := 1 to n do y[i] := y[i] + a * x[i]      =>      y[i..i+1] := y[i..i+1] + (a, a) * x[i..i+1]
//! ```
//!
//! A new loop runs first, and the old one does the rounds that are left, which are at least one. So the old
//! one still makes every value that is used afterwards. The loop must be a straight line with no check left in
//! it, and carry nothing but counters. Each lane then does just what its round would, and no sum is reordered,
//! so the results are the same to the bit.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{BlockArg, Inst, InstBuilder, InstructionData, Opcode, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::Dialect;
use super::super::memory::{Address, Area};
use super::evolution::{Evolution, Evolver, Slope};
use super::is_pure;

const CELL: i64 = 8;
const LANES: i64 = 2;
/// How many of the old loop's rounds one of the new loop's does.
const ROUNDS_AT_ONCE: i64 = 2 * LANES;
/// Each store is compared with each other access before the loop.
const MOST_PAIRS: usize = 24;

/// The instructions that have a vector form, in order.
pub(super) struct Plan {
    steps: Vec<Inst>,
    accesses: FxHashMap<Inst, Access>,
    /// Each store, with an access that may reach the same cells.
    rivals: Vec<(Inst, Inst)>,
}

/// A load or a store that moves on by a cell in each round, or a load that stays where it is.
#[derive(Clone, Copy)]
struct Access {
    /// That of the first round, less `offset`.
    first: Address,
    offset: i32,
    moves: bool,
}

impl<D: Dialect> Evolver<'_, '_, D> {
    pub(super) fn plan_vectors(&self) -> Option<Plan> {
        let function = &*self.out.cursor.func;
        let graph = &function.dfg;
        if graph
            .block_params(self.shape.entry.header)
            .iter()
            .any(|&phi| self.of(phi).is_none())
        {
            return None;
        }
        let mut plan = Plan {
            steps: Vec::new(),
            accesses: FxHashMap::default(),
            rivals: Vec::new(),
        };
        let mut vectors = FxHashSet::<Value>::default();
        let mut branches = 0;
        for (_, inst) in self.shape.instructions(function) {
            let opcode = graph.insts[inst].opcode();
            let is_vector = |value: &Value| vectors.contains(&graph.resolve_aliases(*value));
            let has_lanes = |value: &Value| {
                let is_whole = matches!(graph.value_type(*value), I64 | F64);
                is_vector(value) || (is_whole && self.invariant(*value).is_some())
            };
            let operands = graph.inst_args(inst);
            let is_step = match opcode {
                Opcode::Jump => false,
                Opcode::Brif => {
                    branches += 1;
                    false
                }
                Opcode::Load if matches!(graph.ctrl_typevar(inst), I64 | F64) => {
                    plan.accesses.insert(inst, self.access(inst)?);
                    true
                }
                Opcode::Store if has_lanes(&operands[0]) => {
                    plan.accesses
                        .insert(inst, self.access(inst).filter(|access| access.moves)?);
                    true
                }
                _ if is_pure(opcode) => {
                    is_lanewise(opcode)
                        && operands.iter().any(is_vector)
                        && operands.iter().all(has_lanes)
                }
                _ => return None,
            };
            if is_step {
                plan.steps.push(inst);
                vectors.extend(graph.inst_results(inst));
            }
        }
        let is_store = |inst: &&Inst| graph.insts[**inst].opcode() == Opcode::Store;
        let stores: Vec<_> = plan.steps.iter().filter(is_store).copied().collect();
        for &store in &stores {
            let content = plan.accesses[&store].first.content;
            let is_rival = |other: &&Inst| {
                **other != store
                    && plan
                        .accesses
                        .get(other)
                        .is_some_and(|access| access.first.content.meets(content))
            };
            plan.rivals.extend(
                plan.steps
                    .iter()
                    .filter(is_rival)
                    .map(|&other| (store, other)),
            );
        }
        (branches == 1 && !stores.is_empty() && plan.rivals.len() <= MOST_PAIRS).then_some(plan)
    }

    fn access(&self, inst: Inst) -> Option<Access> {
        let data = &self.out.cursor.func.dfg.insts[inst];
        let (InstructionData::Load { arg: base, .. }
        | InstructionData::Store {
            args: [_, base], ..
        }) = *data
        else {
            return None;
        };
        let Evolution { start, slope } = self.of(base)?;
        let address = self.out.notes.accesses[&inst];
        let is_simple = matches!(slope, Slope::Constant(0 | CELL))
            && matches!(address.area, Area::Cells | Area::Frame | Area::Globals);
        is_simple.then_some(Access {
            first: Address {
                value: start,
                ..address
            },
            offset: data.load_store_offset()?,
            moves: slope == Slope::Constant(CELL),
        })
    }

    /// Makes the new loop. Gives the values with which the phis of the old one now enter.
    pub(super) fn vectorise(&mut self, plan: &Plan, last_round: Value) -> Vec<Value> {
        let [body, rest] = [(); 2].map(|()| self.out.block());
        let [round, done] =
            [body, rest].map(|block| self.out.cursor.func.dfg.append_block_param(block, I64));
        let zero = self.out.int(0);
        let end = self
            .out
            .cursor
            .ins()
            .band_imm_s(last_round, -ROUNDS_AT_ONCE);
        let mut may_start = self.out.cursor.ins().icmp(IntCC::NotEqual, end, zero);
        for (store, other) in &plan.rivals {
            let are_apart = self.are_apart(plan.accesses[store], plan.accesses[other], end);
            may_start = self.out.cursor.ins().band(may_start, are_apart);
        }
        let none = [BlockArg::Value(zero)];
        self.out
            .cursor
            .ins()
            .brif(may_start, body, &none, rest, &none);

        self.out.cursor.goto_bottom(body);
        for skipped in (0..ROUNDS_AT_ONCE).step_by(LANES as usize) {
            let mut vectors = FxHashMap::default();
            for &inst in &plan.steps {
                self.widen(inst, plan, round, skipped, &mut vectors);
            }
        }
        let next = self.out.cursor.ins().iadd_imm_s(round, ROUNDS_AT_ONCE);
        let is_done = self.out.cursor.ins().icmp(IntCC::Equal, next, end);
        self.out.cursor.ins().brif(
            is_done,
            rest,
            &[BlockArg::Value(end)],
            body,
            &[BlockArg::Value(next)],
        );

        self.out.cursor.goto_bottom(rest);
        let phis = self
            .out
            .cursor
            .func
            .dfg
            .block_params(self.shape.entry.header)
            .to_vec();
        let evolutions: Vec<_> = phis.into_iter().filter_map(|phi| self.of(phi)).collect();
        evolutions
            .into_iter()
            .map(|evolution| self.in_round(evolution, done))
            .collect()
    }

    /// Whether no lane of the one reaches the cell that another lane of the same vector does in the other.
    fn are_apart(&mut self, store: Access, other: Access, rounds: Value) -> Value {
        let cursor = &mut self.out.cursor;
        let apart = cursor.ins().isub(other.first.value, store.first.value);
        let distance = cursor
            .ins()
            .iadd_imm_s(apart, i64::from(other.offset) - i64::from(store.offset));
        if other.moves {
            let size = cursor.ins().iabs(distance);
            return cursor.ins().icmp_imm_s(IntCC::NotEqual, size, CELL);
        }
        let stored = cursor.ins().imul_imm_s(rounds, CELL);
        cursor
            .ins()
            .icmp(IntCC::UnsignedGreaterThanOrEqual, distance, stored)
    }

    /// Emits the vector form of an instruction, for the lanes from the round `round + skipped`.
    fn widen(
        &mut self,
        inst: Inst,
        plan: &Plan,
        round: Value,
        skipped: i64,
        vectors: &mut FxHashMap<Value, Value>,
    ) {
        let graph = &self.out.cursor.func.dfg;
        let opcode = graph.insts[inst].opcode();
        let result = graph.inst_results(inst).first().copied();
        let ty = graph.ctrl_typevar(inst);
        let mut operands = graph.inst_args(inst).to_vec();
        let access = plan.accesses.get(&inst);
        if access.is_some() {
            operands.pop();
        }
        let operands: Vec<_> = operands
            .into_iter()
            .map(|operand| self.lanes(operand, vectors))
            .collect();
        let made = match (access, &operands[..]) {
            (Some(access), _) if access.moves => {
                let value = self.out.element_address(access.first.value, round, CELL);
                let address = Address {
                    value,
                    ..access.first
                };
                let offset = access.offset + (skipped * CELL) as i32;
                match operands[..] {
                    [stored] => return self.out.store(address, offset, stored),
                    _ => self.out.load(vector_of(ty), address, offset),
                }
            }
            (Some(access), _) => {
                let scalar = self.out.load(ty, access.first, access.offset);
                self.out.cursor.ins().splat(vector_of(ty), scalar)
            }
            (None, &[operand]) if opcode == Opcode::Fdemote => {
                self.out.cursor.ins().fvdemote(operand)
            }
            (None, &[operand]) if opcode == Opcode::Fpromote => {
                self.out.cursor.ins().fvpromote_low(operand)
            }
            (None, &[operand]) => {
                let (made, graph) = self.out.cursor.ins().Unary(opcode, vector_of(ty), operand);
                graph.first_result(made)
            }
            (None, _) => {
                let (made, graph) =
                    self.out
                        .cursor
                        .ins()
                        .Binary(opcode, vector_of(ty), operands[0], operands[1]);
                graph.first_result(made)
            }
        };
        vectors.extend(result.map(|result| (result, made)));
    }

    fn lanes(&mut self, value: Value, vectors: &FxHashMap<Value, Value>) -> Value {
        let graph = &self.out.cursor.func.dfg;
        let ty = graph.value_type(value);
        vectors
            .get(&graph.resolve_aliases(value))
            .copied()
            .unwrap_or_else(|| {
                let scalar = self
                    .invariant(value)
                    .expect("the plan has only vectors and invariants");
                self.out.cursor.ins().splat(vector_of(ty), scalar)
            })
    }
}

fn vector_of(lane: cranelift_codegen::ir::Type) -> cranelift_codegen::ir::Type {
    lane.by(LANES as u32).expect("a cell's type has a vector")
}

fn is_lanewise(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(
        opcode,
        Fadd | Fsub
            | Fmul
            | Fdiv
            | Fneg
            | Fabs
            | Sqrt
            | Fdemote
            | Fpromote
            | Iadd
            | Isub
            | Band
            | Bor
            | Bxor
    )
}
