//! Jumps, branches and switches.
//!
//! Blocks are lowered in reverse postorder, so a jump forward finds its block still to come: it only notes
//! what it has cached, and `phis` ends it once all the ways in are known. A jump back finds its loop's header
//! made. A jump out of the region is a side exit.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value};
use rustc_hash::FxHashMap;

use super::phis::{Arrival, Counter};
use super::{Dialect, ExitKind, Lowering};
use crate::register::op::{Branch, Domain, Reg, Relation, Target, Term};

/// Up to this many ways, a few branches are quicker than one jump through a table.
const MOST_SEARCHED: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub(super) domain: Domain,
    pub(super) relation: Relation,
    pub(super) left: Reg,
    pub(super) right: Term,
}

impl<Right: Into<Term>> Branch<Right> {
    pub(super) fn testing(self, domain: Domain, relation: Relation) -> (Comparison, Target) {
        let comparison = Comparison {
            domain,
            relation,
            left: self.left,
            right: self.right.into(),
        };
        (comparison, self.target)
    }
}

impl Comparison {
    fn negated(self) -> Self {
        Self {
            relation: self.relation.negated_if(true),
            ..self
        }
    }
}

impl<D: Dialect> Lowering<'_, D> {
    /// Ends the block at hand.
    pub(super) fn jump(&mut self, target: Target) {
        if self.task.code.starts_version(target) {
            let entry = self.task.code.entry_at(target);
            self.forget(self.at_or_above(entry.top));
            let is_live = |&(cell, _): &_| !self.dialect.is_dead(cell, entry.pc);
            self.state.cached.retain(is_live);
        }
        if let Some(header) = self.headers.get(&target).cloned() {
            self.compare_with_header(target, &header);
            if !self.is_brief(target) {
                self.heed_interrupt(target);
            }
            self.enter(target, &header);
        } else if self.task.region.blocks.contains_key(&target) {
            let arrival = Arrival {
                block: self.cursor.current_block().expect("a jump ends a block"),
                state: self.state.clone(),
            };
            self.arrivals.entry(target).or_default().push(arrival);
        } else {
            let exit = self.exit(ExitKind::Arrival, target, None, None);
            self.cursor.ins().jump(exit, &[]);
        }
    }

    /// Whether this way round an innermost loop is sure to be taken only a few times, so that it need
    /// not look for an interrupt. All such ways round one loop must move the same counter the same way.
    fn is_brief(&mut self, target: Target) -> bool {
        if self.last_header != Some(target) {
            return false;
        }
        let header = &self.headers[&target];
        let moved = header.phis.iter().find_map(|&cell| {
            let is_upward = self.counts(header.state.get(cell)?, self.state.get(cell)?.value)?;
            Some(Counter { cell, is_upward })
        });
        match (moved, self.headers.get_mut(&target)) {
            (Some(moved), Some(header)) => *header.counter.get_or_insert(moved) == moved,
            _ => false,
        }
    }

    /// Jumps if the comparison holds, after `on_the_way`, and otherwise goes on.
    pub(super) fn branch(
        &mut self,
        comparison: Comparison,
        target: Target,
        on_the_way: impl FnOnce(&mut Self),
    ) {
        // Cranelift lets a branch fall into its second block, which for a loop should be the way round.
        let is_loop = self.headers.contains_key(&target);
        let condition = D::test(
            self,
            if is_loop {
                comparison.negated()
            } else {
                comparison
            },
        );
        let taken = self.block();
        let next = self.block();
        if is_loop {
            self.cursor.ins().brif(condition, next, &[], taken, &[]);
        } else {
            self.cursor.ins().brif(condition, taken, &[], next, &[]);
        }
        let state = self.state.clone();

        self.cursor.goto_bottom(taken);
        self.assume(comparison);
        on_the_way(self);
        self.jump(target);

        self.cursor.goto_bottom(next);
        self.state = state;
        self.assume(comparison.negated());
    }

    /// A binary search among stretches of positions, each with its first position and its way.
    fn search(&mut self, position: Value, stretches: &[(i64, Block)]) {
        if let [(_, only)] = *stretches {
            self.cursor.ins().jump(only, &[]);
            return;
        }
        let (lower, upper) = stretches.split_at(stretches.len() / 2);
        let halves = [lower, upper].map(|half| (self.block(), half));
        let is_lower = self
            .cursor
            .ins()
            .icmp_imm_s(IntCC::UnsignedLessThan, position, upper[0].0);
        self.cursor
            .ins()
            .brif(is_lower, halves[0].0, &[], halves[1].0, &[]);
        for (block, half) in halves {
            self.cursor.goto_bottom(block);
            self.search(position, half);
        }
    }

    fn jump_by_table(&mut self, position: Value, ways: &[Block]) {
        let calls: Vec<_> = ways
            .iter()
            .map(|&way| self.cursor.func.dfg.block_call(way, &[]))
            .collect();
        let (cases, otherwise) = calls.split_at(calls.len() - 1);
        let table = self
            .cursor
            .func
            .create_jump_table(JumpTableData::new(otherwise[0], cases));
        let most = self.int(cases.len() as i64);
        let position = self.cursor.ins().umin(position, most);
        let position = self.cursor.ins().ireduce(I32, position);
        self.cursor.ins().br_table(position, table);
    }

    /// The last target is for a position that is not below the number of the others.
    pub(super) fn switch(&mut self, position: Value, targets: &[Target]) {
        let state = self.state.clone();
        let mut blocks = FxHashMap::default();
        let mut order = Vec::new();
        let mut ways = Vec::new();
        for &target in targets {
            ways.push(*blocks.entry(target).or_insert_with(|| {
                order.push(target);
                self.block()
            }));
        }
        let mut stretches: Vec<_> = (0..).zip(ways.iter().copied()).collect();
        stretches.dedup_by_key(|&mut (_, way)| way);
        if stretches.len() <= MOST_SEARCHED {
            self.search(position, &stretches);
        } else {
            self.jump_by_table(position, &ways);
        }
        for target in order {
            self.cursor.goto_bottom(blocks[&target]);
            self.state = state.clone();
            self.jump(target);
        }
    }
}
