//! A function's blocks as a graph: their order, their predecessors and their dominators.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{BlockId, Body};

pub struct Graph {
    /// The blocks that control can reach, each before its successors unless the edge closes a cycle.
    pub order: Vec<BlockId>,
    nodes: SecondaryMap<BlockId, Node>,
}

#[derive(Clone, Default)]
struct Node {
    rank: u32,
    /// One for each edge, in the order of their places.
    predecessors: SmallVec<[BlockId; 4]>,
    dominator: Option<BlockId>,
    /// Its place in a walk of the tree of dominators, and how many blocks it dominates.
    place: u32,
    subtree: u32,
}

impl Graph {
    pub fn of(body: &Body) -> Self {
        let mut nodes: SecondaryMap<BlockId, Node> = SecondaryMap::with_capacity(body.blocks.len());
        let mut order = Vec::with_capacity(body.layout.len());
        let mut pending = vec![(body.layout[0], false)];
        while let Some((block, is_done)) = pending.pop() {
            if is_done {
                order.push(block);
            } else if std::mem::replace(&mut nodes[block].subtree, 1) == 0 {
                pending.push((block, true));
                pending.extend(
                    body.blocks[block]
                        .exit
                        .successors()
                        .into_iter()
                        .map(|next| (next, false)),
                );
            }
        }
        order.reverse();
        for (&block, rank) in order.iter().zip(0..) {
            nodes[block].rank = rank;
            for next in body.blocks[block].exit.successors() {
                nodes[next].predecessors.push(block);
            }
        }
        let mut graph = Self { order, nodes };
        graph.refine_dominators();
        graph.number_tree();
        // The first round sees only the edges that go forward, which is enough where each cycle has one way in.
        if !graph.is_reducible() {
            while graph.refine_dominators() {}
            graph.number_tree();
        }
        for &block in &graph.order {
            let mut predecessors = std::mem::take(&mut graph.nodes[block].predecessors);
            predecessors.sort_unstable_by_key(|&from| graph.nodes[from].place);
            graph.nodes[block].predecessors = predecessors;
        }
        graph
    }

    /// A round of Cooper, Harvey and Kennedy's method; says whether it has changed anything. The deepest
    /// predecessor goes first, which keeps a chain of `else if` linear.
    fn refine_dominators(&mut self) -> bool {
        let mut has_changed = false;
        for &block in &self.order[1..] {
            let is_placed =
                |other: &BlockId| self.rank(*other) == 0 || self.dominator(*other).is_some();
            let placed = self
                .predecessors(block)
                .iter()
                .rev()
                .copied()
                .filter(is_placed);
            let dominator = placed.reduce(|one, other| self.common_dominator(one, other));
            has_changed |=
                std::mem::replace(&mut self.nodes[block].dominator, dominator) != dominator;
        }
        has_changed
    }

    fn is_reducible(&self) -> bool {
        self.order.iter().all(|&block| {
            let is_proper =
                |&from: &BlockId| self.rank(from) < self.rank(block) || self.dominates(block, from);
            self.predecessors(block).iter().all(is_proper)
        })
    }

    fn common_dominator(&self, mut one: BlockId, mut other: BlockId) -> BlockId {
        while one != other {
            let deeper = if self.rank(one) > self.rank(other) {
                &mut one
            } else {
                &mut other
            };
            *deeper = self.dominator(*deeper).unwrap_or(self.order[0]);
        }
        one
    }

    fn number_tree(&mut self) {
        for &block in &self.order {
            self.nodes[block].subtree = 1;
        }
        for &block in self.order.iter().rev() {
            if let Some(parent) = self.nodes[block].dominator {
                self.nodes[block].place = self.nodes[parent].subtree;
                self.nodes[parent].subtree += self.nodes[block].subtree;
            }
        }
        // So far a place counts back from the end of the parent's subtree.
        for &block in &self.order[1..] {
            let own = &self.nodes[block];
            let parent = &self.nodes[self.dominator(block).unwrap_or(block)];
            self.nodes[block].place = parent.place + parent.subtree + 1 - own.place - own.subtree;
        }
    }

    pub fn rank(&self, block: BlockId) -> u32 {
        self.nodes[block].rank
    }

    /// For each block in the order, whether it may be on a cycle.
    pub(crate) fn may_repeat(&self) -> Vec<bool> {
        let mut last = None;
        let may_repeat = |(&block, rank): (&BlockId, u32)| {
            last = last.max(
                self.predecessors(block)
                    .iter()
                    .map(|&from| self.rank(from))
                    .max(),
            );
            last >= Some(rank)
        };
        self.order.iter().zip(0..).map(may_repeat).collect()
    }

    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.nodes[block].predecessors
    }

    /// Where `from` stands among the predecessors of `to`.
    pub(crate) fn edge(&self, from: BlockId, to: BlockId) -> usize {
        self.predecessors(to)
            .partition_point(|&other| self.nodes[other].place < self.nodes[from].place)
    }

    pub(crate) fn dominator(&self, block: BlockId) -> Option<BlockId> {
        self.nodes[block].dominator
    }

    /// Whether every path to `block` passes `dominator`, which may be the block itself.
    pub(crate) fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let outer = &self.nodes[dominator];
        (outer.place..outer.place + outer.subtree).contains(&self.nodes[block].place)
    }

    /// Each block straight before those that it dominates, and otherwise in the graph's order.
    pub(crate) fn tree_order(&self) -> Vec<BlockId> {
        let mut order = self.order.clone();
        for &block in &self.order {
            order[self.nodes[block].place as usize] = block;
        }
        order
    }
}
