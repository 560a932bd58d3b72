//! Value numbering over the dominator tree, for loads and checks as well as arithmetic.
//!
//! ```text
//! a[i] := a[i] + 1      =>      the array's length is loaded once, and i is checked once
//! ```
//!
//! Each kind of [`Content`] has a *version*, which a store to it, or a meeting of paths that differ in it,
//! moves on. Two loads are the same if their addresses and their versions are.

use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Inst, InstructionData, Opcode, Type, Value};
use rustc_hash::FxHashMap;

use super::super::memory::Content;
use super::super::{Dialect, Lowering};
use super::{Guard, count, is_pure, substitute};

type Versions = [u32; Content::KINDS];

/// What an instruction computes. The version is 0 for one that does not load.
#[derive(PartialEq, Eq, Hash)]
struct Computation {
    data: InstructionData,
    ty: Type,
    version: u32,
}

#[derive(Default)]
struct Numbering {
    /// The latest instruction that has made each computation.
    made: FxHashMap<Computation, (Block, Inst)>,
    /// The block from which each condition is known to hold.
    checked: FxHashMap<Value, Block>,
    versions_after: FxHashMap<Block, Versions>,
    latest_version: u32,
}

impl Numbering {
    fn new_version(&mut self) -> u32 {
        self.latest_version += 1;
        self.latest_version
    }

    /// A source that has not been seen yet closes a loop, which may change anything.
    fn versions_before(&mut self, sources: impl Iterator<Item = Block>) -> Versions {
        let fresh = self.new_version();
        let meet = |one: Versions, other: Versions| {
            std::array::from_fn(|kind| {
                if one[kind] == other[kind] {
                    one[kind]
                } else {
                    fresh
                }
            })
        };
        let unknown = [fresh; Content::KINDS];
        let brought =
            sources.map(|source| self.versions_after.get(&source).copied().unwrap_or(unknown));
        brought.reduce(meet).unwrap_or(unknown)
    }
}

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn remove_redundancy(&mut self) {
        let graph = ControlFlowGraph::with_function(self.cursor.func);
        let dominators = DominatorTree::with_function(self.cursor.func, &graph);
        let mut numbering = Numbering::default();
        for &block in dominators.cfg_rpo() {
            let mut versions =
                numbering.versions_before(graph.pred_iter(block).map(|source| source.block));
            let is_cold = self.cursor.func.layout.is_cold(block);
            let instructions: Vec<_> = self.cursor.func.layout.block_insts(block).collect();
            for inst in instructions {
                for kind in self.changed_by(inst).kinds() {
                    versions[kind] = numbering.new_version();
                }
                if let Some(guard) = Guard::of(self.cursor.func, inst) {
                    let earlier = numbering.checked.get(&guard.condition);
                    if earlier.is_some_and(|&earlier| dominators.block_dominates(earlier, block)) {
                        count("redundancy");
                        self.replace_by_jump(inst, guard.onward);
                    } else if graph.pred_iter(guard.onward).count() == 1 {
                        numbering.checked.insert(guard.condition, guard.onward);
                    }
                } else if !is_cold && let Some(computation) = self.computation(inst, &versions) {
                    match numbering.made.get(&computation) {
                        Some(&(earlier, first)) if dominators.block_dominates(earlier, block) => {
                            let values = self.cursor.func.dfg.inst_results(first).to_vec();
                            substitute(self.cursor.func, inst, &values);
                        }
                        _ => _ = numbering.made.insert(computation, (block, inst)),
                    }
                }
            }
            numbering.versions_after.insert(block, versions);
        }
    }

    fn computation(&mut self, inst: Inst, versions: &Versions) -> Option<Computation> {
        let version = match self.cursor.func.dfg.insts[inst].opcode() {
            // A new version is higher than all before it, so the highest tells if any has changed.
            Opcode::Load => self
                .reach_of(inst)
                .kinds()
                .map(|kind| versions[kind])
                .max()?,
            opcode if is_pure(opcode) => 0,
            _ => return None,
        };
        let graph = &mut self.cursor.func.dfg;
        for position in 0..graph.inst_args(inst).len() {
            graph.inst_args_mut(inst)[position] =
                graph.resolve_aliases(graph.inst_args(inst)[position]);
        }
        Some(Computation {
            data: graph.insts[inst],
            ty: graph.ctrl_typevar(inst),
            version,
        })
    }
}
