//! Static single assignment form: each place where a promoted variable gets a value is one definition.
//!
//! ```text
//! if c { x = 1 } else { x = 2 }; write(x)      x1 = 1;  x2 = 2;  x3 = phi(x1, x2);  write(x3)
//! ```
//!
//! It is kept in tables beside the IR, which goes on naming its variables, so nothing has to be taken out of
//! this form again. Phis are placed here, by Cytron's method, and `values` gives them their operands.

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
    Phi(SmallVec<[DefinitionId; 4]>),
    /// The function's start, or a call.
    Elsewhere,
}

#[derive(Default)]
pub(crate) struct Definitions {
    pub(crate) all: PrimaryMap<DefinitionId, Definition>,
    /// Those at the start of each block.
    pub(crate) phis: SecondaryMap<BlockId, SmallVec<[DefinitionId; 4]>>,
}

impl Definitions {
    /// Makes the phis, which have no operands or values yet, at the iterated dominance frontiers.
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
        let mut has_phi: SecondaryMap<BlockId, Option<VariableId>> = SecondaryMap::new();
        for (variable, promoted) in variables
            .all
            .iter()
            .filter(|(_, promoted)| promoted.crosses_blocks)
        {
            pending.extend_from_slice(&promoted.sites);
            while let Some(site) = pending.pop() {
                for &block in &frontiers[site] {
                    work = work.checked_sub(1)?;
                    if has_phi[block].replace(variable) != Some(variable) {
                        work = work.checked_sub(graph.predecessors(block).len())?;
                        let value = ValueId::reserved_value();
                        let origin = Origin::Phi(SmallVec::new());
                        let phi = placed.all.push(Definition {
                            variable,
                            value,
                            block: Some(block),
                            origin,
                        });
                        placed.phis[block].push(phi);
                        pending.push(block);
                    }
                }
            }
        }
        Some(placed)
    }
}
