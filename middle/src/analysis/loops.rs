//! The loops of a function, each known by its header. A cycle with two ways in is not one.

use cranelift_entity::SecondaryMap;

use super::Graph;
use crate::ir::BlockId;

/// How often a loop is taken to run.
const ROUNDS: u64 = 8;
const DEEPEST_WEIGHED: u32 = 6;

pub struct Loops {
    innermost: SecondaryMap<BlockId, Option<BlockId>>,
    /// The header of the loop around each block; for a header, around its own loop.
    parents: SecondaryMap<BlockId, Option<BlockId>>,
    depths: SecondaryMap<BlockId, u32>,
}

impl Loops {
    pub fn of(graph: &Graph) -> Self {
        let mut innermost: SecondaryMap<BlockId, Option<BlockId>> = SecondaryMap::new();
        // For each block, the header of some loop around it: the outermost yet, once the links are followed.
        let mut outer = innermost.clone();
        let mut parents = innermost.clone();
        for &header in graph.order.iter().rev() {
            let mut pending: Vec<_> = Self::latches(graph, header).collect();
            if !pending.is_empty() {
                innermost[header] = Some(header);
            }
            while let Some(mut block) = pending.pop() {
                while let Some(next) = outer[block] {
                    outer[std::mem::replace(&mut block, next)] = Some(header);
                }
                if block != header {
                    outer[block] = Some(header);
                    parents[block] = Some(header);
                    innermost[block].get_or_insert(header);
                    pending.extend(graph.predecessors(block));
                }
            }
        }
        let mut depths = SecondaryMap::new();
        for &block in &graph.order {
            let around = parents[block].map_or(0, |header| depths[header]);
            depths[block] = around + u32::from(innermost[block] == Some(block));
        }
        Self {
            innermost,
            parents,
            depths,
        }
    }

    /// The blocks that go back to a header.
    pub(crate) fn latches(graph: &Graph, header: BlockId) -> impl Iterator<Item = BlockId> {
        graph
            .predecessors(header)
            .iter()
            .copied()
            .filter(move |&from| graph.dominates(header, from))
    }

    /// Of the innermost loop around the block.
    pub fn header(&self, block: BlockId) -> Option<BlockId> {
        self.innermost[block]
    }

    pub(crate) fn contains(&self, header: BlockId, block: BlockId) -> bool {
        let around = std::iter::successors(Some(block), |&inner| self.parents[inner]);
        around
            .take_while(|&other| self.depths[other] >= self.depths[header])
            .any(|other| other == header)
    }

    /// A guess at how often the block runs in one call.
    pub fn weight(&self, block: BlockId) -> u64 {
        ROUNDS.pow(self.depths[block].min(DEEPEST_WEIGHED))
    }
}
