//! Loop predication: one test before a loop stands for a check in each of its rounds.
//!
//! ```text
//! for i := 1 to n do a[i] := 0      =>      unless a has 1 and n, retreat;  for i := 1 to n do a[i] := 0
//! ```
//!
//! A check of invariants is simply moved, and so is a load of what the loop never stores. An index that moves
//! at an even pace is within its bounds in every round if it is in the first and the last.
//!
//! A test that fails *retreats*: nothing of the loop has run yet, and the function is compiled again with this
//! loop's checks in place. So a fault still comes at its own line, after the output of the earlier rounds. Only
//! the checks of the spine are moved, so a test seldom fails unless the program is about to.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, BlockArg, Inst, InstBuilder, InstructionData, Opcode, Value};

use super::super::memory::{Area, Content};
use super::super::ranges::Range;
use super::super::{Dialect, Lowering};
use super::evolution::{CountedExit, Evolver, Slope};
use super::loops::{Loop, arguments_from};
use super::{Check, Guard, constant_of, count, substitute};

/// With no more rounds than this, and a slope that is `SMALL`, a value that starts `MODERATE` cannot wrap.
const MOST_ROUNDS: i64 = 1 << 30;
/// The product of two of the first fits, and so does the sum of two of the second.
const SMALL: Range = Range::new(-(1 << 31), 1 << 31);
const MODERATE: Range = Range::new(-(1 << 61), 1 << 61);

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn predicate(&mut self, shape: &Loop<'_>) {
        let preheader = shape.entry.preheader;
        let mut firsts = arguments_from(self.cursor.func, preheader);
        self.cursor.goto_last_inst(preheader);
        self.cursor.remove_inst();
        self.cursor.goto_bottom(preheader);

        let mut evolver = Evolver::new(self, shape, &firsts);
        evolver.hoist_invariants();
        evolver.drop_interrupt_checks();
        if let Some(exits) = evolver.counted_exits() {
            let mut last_round = None;
            evolver.hoist_checks(&exits, &mut last_round);
            if let Some(plan) = evolver.plan_vectors() {
                let last_round = evolver.last_round(&exits, &mut last_round);
                count("vectors");
                firsts = evolver.vectorise(&plan, last_round);
            }
        }
        let arguments: Vec<_> = firsts.into_iter().map(BlockArg::Value).collect();
        self.cursor.ins().jump(shape.entry.header, &arguments);
    }
}

impl<D: Dialect> Evolver<'_, '_, D> {
    fn instructions(&self) -> Vec<(Block, Inst)> {
        self.shape.instructions(self.out.cursor.func)
    }

    fn opcode(&self, inst: Inst) -> Opcode {
        self.out.cursor.func.dfg.insts[inst].opcode()
    }

    /// One whose failure leaves the loop, in a block that each round passes.
    fn spinal_guard(&self, block: Block, inst: Inst) -> Option<Guard> {
        let guard = Guard::of(self.out.cursor.func, inst)?;
        let stays = |target| self.shape.contains(target);
        let targets = self.targets(inst);
        (self.shape.is_on_spine(block) && stays(targets[0]) && !stays(targets[1])).then_some(guard)
    }

    fn targets(&self, inst: Inst) -> Vec<Block> {
        let graph = &self.out.cursor.func.dfg;
        let calls =
            graph.insts[inst].branch_destination(&graph.jump_tables, &graph.exception_tables);
        calls
            .iter()
            .map(|call| call.block(&graph.value_lists))
            .collect()
    }

    fn retreat_unless(&mut self, condition: Value) {
        self.out.require(condition, self.shape.entry.retreat);
    }

    fn retreat_unless_within(&mut self, value: Value, range: Range) {
        if constant_of(&self.out.cursor.func.dfg, value)
            .is_some_and(|constant| range.contains(constant))
        {
            return;
        }
        let is_within = self.out.is_within(value, range);
        self.retreat_unless(is_within);
    }

    /// Goes through the loop in order, so that each check is made before the loads that rely on it.
    fn hoist_invariants(&mut self) {
        let instructions = self.instructions();
        let changed = instructions
            .iter()
            .fold(Content::NOTHING, |all, &(_, inst)| {
                all | self.out.changed_by(inst)
            });
        let mut has_branched = false;
        for (block, inst) in instructions {
            if let Some(guard) = self.spinal_guard(block, inst) {
                if let Some(condition) = self.invariant(guard.condition) {
                    count("guard");
                    self.retreat_unless(condition);
                    self.out.replace_by_jump(inst, guard.onward);
                }
            } else if self.opcode(inst) == Opcode::Load {
                if self.shape.is_on_spine(block) && !changed.meets(self.out.reach_of(inst)) {
                    self.hoist_load(inst);
                }
            } else if self.targets(inst).len() > 1 {
                has_branched = true;
            } else if !(has_branched && self.is_proved_element(inst)) {
                self.follow(inst);
            }
        }
    }

    /// What a branch of the loop has proved of an index does not hold before the loop.
    fn is_proved_element(&self, inst: Inst) -> bool {
        let results = self.out.cursor.func.dfg.inst_results(inst);
        results
            .iter()
            .any(|result| self.out.notes.proved_elements.contains(result))
    }

    fn hoist_load(&mut self, load: Inst) -> Option<()> {
        let base = self.invariant(self.out.cursor.func.dfg.inst_args(load)[0])?;
        let mut address = *self.out.notes.accesses.get(&load)?;
        if let Area::Characters(entry) = &mut address.area {
            *entry = self.invariant(*entry)?;
        }
        count("load");
        let copy = self.copy(load, &[base]);
        self.out.notes.accesses.insert(copy, address);
        let loaded = self.out.cursor.func.dfg.first_result(copy);
        substitute(self.out.cursor.func, load, &[loaded]);
        Some(())
    }

    /// A loop that walks through memory and calls nothing must soon end.
    fn drop_interrupt_checks(&mut self) -> Option<()> {
        let mut polls = self.instructions();
        let slope_of = |&(block, inst): &(Block, Inst)| {
            let is_walk =
                self.out.notes.accesses.contains_key(&inst) && self.shape.is_on_spine(block);
            let address = self
                .out
                .cursor
                .func
                .dfg
                .inst_args(inst)
                .last()
                .filter(|_| is_walk)?;
            Some(self.of(*address)?.slope).filter(|&slope| slope != Slope::Constant(0))
        };
        let slope = polls.iter().find_map(slope_of)?;
        if polls.iter().any(|&(_, inst)| self.opcode(inst).is_call()) {
            return None;
        }
        polls.retain(|(_, inst)| self.out.notes.interrupts.contains(inst));
        if let (Slope::Computed(slope), false) = (slope, polls.is_empty()) {
            self.retreat_unless(slope);
        }
        for (_, inst) in polls {
            match self.targets(inst)[..] {
                [_, onward] => {
                    count("interrupt");
                    self.out.replace_by_jump(inst, onward);
                }
                _ => self.out.cursor.func.layout.remove_inst(inst),
            }
        }
        Some(())
    }

    /// None unless these tests are the loop's only ways out, faults aside, and each round makes one.
    fn counted_exits(&self) -> Option<Vec<CountedExit>> {
        let function = &*self.out.cursor.func;
        let leaves =
            |target: Block| !self.shape.contains(target) && !function.layout.is_cold(target);
        let mut exits = Vec::new();
        for &block in &self.shape.blocks {
            let branch = function.layout.last_inst(block)?;
            let targets = self.targets(branch);
            if !targets.iter().copied().any(leaves) {
                continue;
            }
            let InstructionData::Brif { arg, .. } = function.dfg.insts[branch] else {
                return None;
            };
            exits.push(self.counted_exit(block, arg, leaves(targets[1]))?);
        }
        let tests_before = |&latch: &Block| {
            exits
                .iter()
                .filter(|exit| self.shape.dominates(exit.block, latch))
                .count()
        };
        self.shape
            .latches
            .iter()
            .all(|latch| tests_before(latch) == 1)
            .then_some(exits)
    }

    /// The number of the last round, counted from 0. It is computed when it is first needed.
    fn last_round(&mut self, exits: &[CountedExit], known: &mut Option<Value>) -> Value {
        *known.get_or_insert_with(|| {
            let mut last = self.out.int(0);
            for &exit in exits {
                let passes = self.passes(exit);
                last = self.out.cursor.ins().umax(last, passes);
            }
            last
        })
    }

    /// How often the test lets the loop go on.
    fn passes(&mut self, exit: CountedExit) -> Value {
        self.retreat_unless_within(exit.counter, MODERATE);
        self.retreat_unless_within(exit.limit, MODERATE);
        let pace = exit.step.abs();
        let is_strict = matches!(
            exit.relation,
            IntCC::SignedLessThan | IntCC::SignedGreaterThan
        );
        let [near, far] = if exit.step > 0 {
            [exit.counter, exit.limit]
        } else {
            [exit.limit, exit.counter]
        };
        let gap = self.out.cursor.ins().isub(far, near);
        let rounded_up = self
            .out
            .cursor
            .ins()
            .iadd_imm_s(gap, pace - i64::from(is_strict));
        let [zero, pace] = [0, pace].map(|constant| self.out.int(constant));
        let distance = self.out.cursor.ins().smax(rounded_up, zero);
        let passes = self.out.cursor.ins().udiv(distance, pace);
        self.retreat_unless_within(passes, Range::new(0, MOST_ROUNDS));
        passes
    }

    fn hoist_checks(&mut self, exits: &[CountedExit], last_round: &mut Option<Value>) {
        for (block, inst) in self.instructions() {
            // The last round does not get past the test.
            let follows_test = exits
                .iter()
                .any(|exit| exit.block != block && self.shape.dominates(exit.block, block));
            if let Some(guard) = self.spinal_guard(block, inst)
                && let Some(&check) = self.out.notes.checks.get(&inst)
                && !follows_test
                && self.can_prove(check)
            {
                let last_round = self.last_round(exits, last_round);
                count("check");
                self.prove(check, last_round);
                self.out.replace_by_jump(inst, guard.onward);
            }
        }
    }

    fn can_prove(&self, check: Check) -> bool {
        let evolves = |value| self.of(value).is_some();
        match check {
            Check::Within(value, range) => {
                evolves(value) && !range.intersection(MODERATE).is_empty()
            }
            Check::Index { index, length } => evolves(index) && self.invariant(length).is_some(),
            Check::Fits { operands, .. } => operands.into_iter().all(evolves),
        }
    }

    fn prove(&mut self, check: Check, last_round: Value) {
        match check {
            Check::Within(value, range) => {
                self.prove_within(value, range.intersection(MODERATE), last_round)
            }
            Check::Index { index, length } => {
                let length = self.invariant(length).expect("it can be proved");
                for end in self.ends(index, last_round) {
                    let is_inside =
                        self.out
                            .cursor
                            .ins()
                            .icmp(IntCC::UnsignedLessThan, end, length);
                    self.retreat_unless(is_inside);
                }
            }
            Check::Fits {
                operands,
                result,
                is_product,
            } => {
                for operand in operands {
                    self.prove_within(
                        operand,
                        if is_product { SMALL } else { MODERATE },
                        last_round,
                    );
                }
                self.drop_overflow_flag(result, operands);
            }
        }
    }

    fn prove_within(&mut self, value: Value, range: Range, last_round: Value) {
        for end in self.ends(value, last_round) {
            self.retreat_unless_within(end, range);
        }
    }

    /// The value in the first round and in the last. If both are `MODERATE`, it never lies beyond them.
    fn ends(&mut self, value: Value, last_round: Value) -> [Value; 2] {
        let evolution = self.of(value).expect("it can be proved");
        let slope = self.value_of(evolution.slope);
        self.retreat_unless_within(slope, SMALL);
        [evolution.start, self.in_round(evolution, last_round)]
    }

    /// Cranelift would compute the flag even though nothing reads it.
    fn drop_overflow_flag(&mut self, result: Value, [left, right]: [Value; 2]) -> Option<()> {
        let inst = self.out.cursor.func.dfg.value_def(result).inst()?;
        let plain = match self.opcode(inst) {
            Opcode::SaddOverflow => Opcode::Iadd,
            Opcode::SsubOverflow => Opcode::Isub,
            Opcode::SmulOverflow => Opcode::Imul,
            _ => return None,
        };
        let ty = self.out.cursor.func.dfg.value_type(result);
        let position = self.out.cursor.position();
        self.out.cursor.goto_inst(inst);
        let (made, graph) = self.out.cursor.ins().Binary(plain, ty, left, right);
        let values = [
            graph.first_result(made),
            self.out.cursor.ins().iconst(I8, 0),
        ];
        self.out.cursor.set_position(position);
        self.rename(result, values[0]);
        substitute(self.out.cursor.func, inst, &values);
        Some(())
    }
}
