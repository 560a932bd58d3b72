//! The passes over a typed function's Cranelift code, which remove the checks that Cranelift cannot.
//!
//! Cranelift moves no load and no branch, since it does not know what a store can reach or that a failed
//! check has another way to go. The lowering knows both, and leaves [`Notes`] as it goes.
//!
//! | file | does |
//! | --- | --- |
//! | `loops` | finds the innermost loops |
//! | `evolution` | finds how each value changes from round to round |
//! | `predication` | makes a loop's checks once, before it |
//! | `vectors` | does several rounds of a simple loop at a time |
//! | `redundancy` | drops the loads and the checks that have been made already |

mod evolution;
mod loops;
mod predication;
mod redundancy;
mod vectors;

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{
    Block, DataFlowGraph, Function, Inst, InstBuilder, InstructionData, Opcode, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use self::loops::Loop;
use super::memory::{Address, Content};
use super::ranges::Range;
use super::{Dialect, Lowering};

/// What the lowering knows of its instructions.
#[derive(Default)]
pub(super) struct Notes {
    /// For each load and store.
    pub(super) accesses: FxHashMap<Inst, Address>,
    /// For the branches that check something which a loop can prove for all its rounds.
    pub(super) checks: FxHashMap<Inst, Check>,
    /// The calls that change nothing which the program can still read.
    pub(super) harmless_calls: FxHashSet<Inst>,
    /// The elements whose index needs no check where they stand, but would anywhere earlier.
    pub(super) proved_elements: FxHashSet<Value>,
    /// Each load of the flag that stops the run, and the branch on it.
    pub(super) interrupts: FxHashSet<Inst>,
    pub(super) entries: Vec<LoopEntry>,
}

#[derive(Clone, Copy)]
pub(super) enum Check {
    Within(Value, Range),
    Index {
        index: Value,
        length: Value,
    },
    /// That a sum, a difference or a product does not overflow.
    Fits {
        operands: [Value; 2],
        result: Value,
        is_product: bool,
    },
}

/// The only way into a loop.
#[derive(Clone, Copy)]
pub(super) struct LoopEntry {
    pub(super) preheader: Block,
    pub(super) header: Block,
    /// Leaves before the first round, and has the function compiled again with this loop left as it is.
    pub(super) retreat: Block,
}

/// A branch that leaves native code unless its condition holds.
#[derive(Clone, Copy)]
struct Guard {
    condition: Value,
    onward: Block,
}

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn refine(&mut self) {
        let graph = ControlFlowGraph::with_function(self.cursor.func);
        let dominators = DominatorTree::with_function(self.cursor.func, &graph);
        let entries = std::mem::take(&mut self.notes.entries);
        for &entry in &entries {
            if let Some(found) = Loop::innermost(entry, &graph, &dominators) {
                self.predicate(&found);
            }
        }
        self.remove_redundancy();
    }

    /// What a load, a store or a call can reach.
    fn reach_of(&self, inst: Inst) -> Content {
        match self.notes.accesses.get(&inst) {
            Some(address) => address.content,
            None if self.notes.harmless_calls.contains(&inst) => Content::NOTHING,
            None => Content::ALL,
        }
    }

    fn changed_by(&self, inst: Inst) -> Content {
        let opcode = self.cursor.func.dfg.insts[inst].opcode();
        if opcode == Opcode::Store || opcode.is_call() {
            self.reach_of(inst)
        } else {
            Content::NOTHING
        }
    }

    fn replace_by_jump(&mut self, branch: Inst, target: Block) {
        self.cursor.func.replace(branch).jump(target, &[]);
    }
}

impl Guard {
    /// A rare way of doing an instruction looks the same, but comes back.
    fn of(function: &Function, inst: Inst) -> Option<Self> {
        let InstructionData::Brif { arg, blocks, .. } = function.dfg.insts[inst] else {
            return None;
        };
        let [onward, otherwise] = blocks.map(|call| call.block(&function.dfg.value_lists));
        let is_guard = function.layout.is_cold(otherwise) && !function.layout.is_cold(onward);
        is_guard.then(|| Self {
            condition: function.dfg.resolve_aliases(arg),
            onward,
        })
    }
}

/// For the test of the engines.
fn count(_refinement: &'static str) {
    #[cfg(test)]
    crate::register::agreement::REFINEMENTS.with_borrow_mut(|made| made.insert(_refinement));
}

/// Whether it only makes values from its operands, and so may be done anywhere.
fn is_pure(opcode: Opcode) -> bool {
    let touches_memory = opcode.can_load() || opcode.can_store();
    let transfers = opcode.is_call() || opcode.is_terminator() || opcode.can_trap();
    !(touches_memory || transfers || opcode.other_side_effects())
}

fn constant_of(graph: &DataFlowGraph, value: Value) -> Option<i64> {
    match graph.insts[graph.value_def(value).inst()?] {
        InstructionData::UnaryImm {
            opcode: Opcode::Iconst,
            imm,
        } => Some(imm.bits()),
        _ => None,
    }
}

/// Removes an instruction, whose results are from now on these other values.
fn substitute(function: &mut Function, inst: Inst, values: &[Value]) {
    let results = function.dfg.inst_results(inst).to_vec();
    function.dfg.clear_results(inst);
    for (result, &value) in results.into_iter().zip(values) {
        function.dfg.change_to_alias(result, value);
    }
    function.layout.remove_inst(inst);
}
