//! The places where a followed variable gets a value. This is static single assignment, kept beside the IR.

use cranelift_entity::packed_option::ReservedValue;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use smallvec::SmallVec;

use super::variables::VariableId;
use super::{Graph, ValueId, Variables};
use crate::ir::{BlockId, ExprId};

/// The most work for each step of a function, and for any function.
const WORK_PER_STEP: usize = 8;
const LEAST_WORK: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DefinitionId(u32);
entity_impl!(DefinitionId);

pub(crate) struct Definition {
    pub(crate) variable: VariableId,
    pub(crate) value: ValueId,
    /// None for what a variable holds when the function starts.
    pub(crate) block: Option<BlockId>,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    Store(ExprId),
    /// Where paths meet: what each of them brings.
    Merge(SmallVec<[DefinitionId; 4]>),
    /// The function's start, or a call.
    Elsewhere,
}

#[derive(Default)]
pub(crate) struct Definitions {
    pub(crate) all: PrimaryMap<DefinitionId, Definition>,
    /// Those at the start of each block.
    pub(crate) merges: SecondaryMap<BlockId, SmallVec<[DefinitionId; 4]>>,
}

impl Definitions {
    /// Makes the merges, which have no operands or values yet, at the iterated dominance frontiers.
    pub(super) fn place(graph: &Graph, variables: &Variables, size: usize) -> Option<Self> {
        let mut work = size * WORK_PER_STEP + LEAST_WORK;
        let mut frontiers: SecondaryMap<BlockId, SmallVec<[BlockId; 4]>> = SecondaryMap::new();
        for &block in &graph.order {
            for &predecessor in graph.predecessors(block) {
                let mut runner = Some(predecessor);
                while let Some(on) = runner.filter(|&on| {
                    runner != graph.dominator(block) && frontiers[on].last() != Some(&block)
                }) {
                    work = work.checked_sub(1)?;
                    frontiers[on].push(block);
                    runner = graph.dominator(on);
                }
            }
        }
        let mut placed = Self::default();
        let mut pending = Vec::new();
        let mut merged: SecondaryMap<BlockId, Option<VariableId>> = SecondaryMap::new();
        for (variable, followed) in variables
            .all
            .iter()
            .filter(|(_, followed)| followed.crosses_blocks)
        {
            pending.extend_from_slice(&followed.sites);
            while let Some(site) = pending.pop() {
                for &block in &frontiers[site] {
                    work = work.checked_sub(1)?;
                    if merged[block].replace(variable) != Some(variable) {
                        work = work.checked_sub(graph.predecessors(block).len())?;
                        let value = ValueId::reserved_value();
                        let origin = Origin::Merge(SmallVec::new());
                        let merge = placed.all.push(Definition {
                            variable,
                            value,
                            block: Some(block),
                            origin,
                        });
                        placed.merges[block].push(merge);
                        pending.push(block);
                    }
                }
            }
        }
        Some(placed)
    }
}
