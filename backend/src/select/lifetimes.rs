//! From where to where, in the order of the code, each local holds a value that may still be needed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use cranelift_entity::SecondaryMap;
use plc_middle::{BlockId, Body, Effects, ExprId, Graph, Kind, LocalId};
use rustc_hash::FxHashMap;

/// The most blocks that are searched for each point of a function. Past that, nothing more is shared.
const WORK_PER_POINT: u32 = 8;

#[derive(Clone)]
struct Lifetime {
    first: u32,
    last: u32,
    /// The blocks that may load it before they store it, and those that are sure to store it.
    needed_in: Vec<BlockId>,
    stored_in: Vec<BlockId>,
}

impl Default for Lifetime {
    fn default() -> Self {
        Self {
            first: u32::MAX,
            last: 0,
            needed_in: Vec::new(),
            stored_in: Vec::new(),
        }
    }
}

impl Lifetime {
    fn include(&mut self, point: u32) {
        self.first = self.first.min(point);
        self.last = self.last.max(point);
    }
}

#[derive(Default)]
pub(super) struct Lifetimes {
    of: SecondaryMap<LocalId, Lifetime>,
    point: u32,
}

impl Lifetimes {
    /// They hold for the locals that are only loaded and stored by name.
    pub(super) fn of(body: &Body, graph: &Graph) -> Self {
        let mut this = Self::default();
        let mut bounds = SecondaryMap::<BlockId, (u32, u32)>::new();
        for &block in &body.layout {
            let start = this.point;
            for root in body.blocks[block].roots() {
                this.walk(body, block, root, false, 0);
            }
            bounds[block] = (start, this.point + 1);
            this.point += 2;
        }
        let mut work = this.point.saturating_mul(WORK_PER_POINT);
        // For each block, the last local that was found to be needed at its start, and to be stored in it.
        let mut marks = SecondaryMap::<BlockId, (Option<LocalId>, Option<LocalId>)>::new();
        for (local, lifetime) in this.of.iter_mut() {
            for &block in &lifetime.stored_in {
                marks[block].1 = Some(local);
            }
            while let Some(block) = lifetime.needed_in.pop() {
                if work == 0 {
                    lifetime.first = 0;
                    lifetime.last = u32::MAX;
                } else if marks[block].0.replace(local) != Some(local) {
                    lifetime.include(bounds[block].0);
                    for &from in graph.predecessors(block) {
                        work = work.saturating_sub(1);
                        lifetime.include(bounds[from].1);
                        lifetime
                            .needed_in
                            .extend((marks[from].1 != Some(local)).then_some(from));
                    }
                }
            }
        }
        this
    }

    fn walk(&mut self, body: &Body, block: BlockId, id: ExprId, is_in_arm: bool, depth: u32) {
        let expr = &body[id];
        for (index, &operand) in expr
            .operands
            .iter()
            .enumerate()
            .filter(|&(_, &operand)| body[operand].effects != Effects::NONE)
        {
            let is_arm = is_in_arm || (index > 0 && matches!(expr.kind, Kind::Conditional));
            plc_middle::descend(depth, |depth| {
                self.walk(body, block, operand, is_arm, depth)
            });
        }
        let stored = body.stored_local(id);
        let stored = if let Kind::Call { into, .. } = &expr.kind {
            into
        } else {
            stored.as_slice()
        };
        self.point += 1;
        for &local in body.loaded_local(id).iter().chain(stored) {
            let lifetime = &mut self.of[local];
            lifetime.include(self.point);
            let blocks = match stored {
                _ if lifetime.stored_in.last() == Some(&block) => continue,
                [] => &mut lifetime.needed_in,
                _ if is_in_arm => continue,
                _ => &mut lifetime.stored_in,
            };
            if blocks.last() != Some(&block) {
                blocks.push(block);
            }
        }
    }

    pub(super) fn overlap(&self, one: LocalId, other: LocalId) -> bool {
        self.of[one].first <= self.of[other].last && self.of[other].first <= self.of[one].last
    }

    /// Groups the locals into as few slots as it can, each with one class of them.
    pub(super) fn share<Class: Eq + Hash>(
        &self,
        mut locals: Vec<LocalId>,
        class: impl Fn(LocalId) -> Class,
    ) -> Vec<Vec<LocalId>> {
        locals.sort_by_key(|&local| self.of[local].first);
        let mut slots = Vec::<Vec<_>>::new();
        let mut ends = FxHashMap::<Class, BinaryHeap<_>>::default();
        for local in locals {
            let lifetime = &self.of[local];
            let ends = ends.entry(class(local)).or_default();
            let is_free = ends
                .peek()
                .is_some_and(|&Reverse((last, _))| last < lifetime.first);
            let slot = if is_free && let Some(Reverse((_, slot))) = ends.pop() {
                slot
            } else {
                slots.len()
            };
            slots.resize(slots.len().max(slot + 1), Vec::new());
            slots[slot].push(local);
            ends.push(Reverse((lifetime.last, slot)));
        }
        slots
    }
}
