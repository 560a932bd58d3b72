//! The shape of a natural loop.
//!
//! A *latch* is a block that jumps back to the header. The body is all that reaches a latch without passing
//! the header, and the *spine* is the part of it that every full round passes.

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};
use rustc_hash::FxHashSet;

use super::LoopEntry;

pub(super) struct Loop<'a> {
    pub(super) entry: LoopEntry,
    /// Each comes before those that it leads to.
    pub(super) blocks: Vec<Block>,
    pub(super) latches: Vec<Block>,
    members: FxHashSet<Block>,
    dominators: &'a DominatorTree,
}

impl<'a> Loop<'a> {
    /// None if it has another loop inside, or a second way in.
    pub(super) fn innermost(
        entry: LoopEntry,
        graph: &ControlFlowGraph,
        dominators: &'a DominatorTree,
    ) -> Option<Self> {
        let sources = |block| {
            let all = graph.pred_iter(block).map(|source| source.block);
            all.filter(|&source| dominators.is_reachable(source))
        };
        let latches: Vec<_> = sources(entry.header)
            .filter(|&source| source != entry.preheader)
            .collect();

        // A search backwards finishes each block after its sources, unless it meets a cycle.
        let mut blocks = vec![entry.header];
        let mut members = FxHashSet::from_iter([entry.header]);
        let mut open = FxHashSet::default();
        let mut pending: Vec<_> = latches.iter().map(|&latch| (latch, false)).collect();
        while let Some((block, is_done)) = pending.pop() {
            if is_done {
                open.remove(&block);
                blocks.push(block);
            } else if open.contains(&block) || !dominators.block_dominates(entry.header, block) {
                return None;
            } else if members.insert(block) {
                open.insert(block);
                pending.push((block, true));
                pending.extend(sources(block).map(|source| (source, false)));
            }
        }
        (!latches.is_empty()).then_some(Self {
            entry,
            blocks,
            latches,
            members,
            dominators,
        })
    }

    pub(super) fn contains(&self, block: Block) -> bool {
        self.members.contains(&block)
    }

    pub(super) fn dominates(&self, earlier: Block, later: Block) -> bool {
        self.dominators.block_dominates(earlier, later)
    }

    pub(super) fn is_on_spine(&self, block: Block) -> bool {
        self.latches
            .iter()
            .all(|&latch| self.dominates(block, latch))
    }

    pub(super) fn defines(&self, function: &Function, value: Value) -> bool {
        let block = match function.dfg.value_def(value) {
            ValueDef::Result(inst, _) => function.layout.inst_block(inst),
            ValueDef::Param(block, _) => Some(block),
            ValueDef::Union(..) => None,
        };
        block.is_some_and(|block| self.contains(block))
    }

    /// With the block of each.
    pub(super) fn instructions(&self, function: &Function) -> Vec<(Block, Inst)> {
        let of_block = |&block: &Block| {
            function
                .layout
                .block_insts(block)
                .map(move |inst| (block, inst))
        };
        self.blocks.iter().flat_map(of_block).collect()
    }
}

/// The values that the jump which ends this block gives to its target's phis.
pub(super) fn arguments_from(function: &Function, block: Block) -> Vec<Value> {
    let jump = function
        .layout
        .last_inst(block)
        .expect("a block ends in a jump");
    let arguments = function.dfg.inst_values(jump);
    arguments
        .map(|value| function.dfg.resolve_aliases(value))
        .collect()
}
