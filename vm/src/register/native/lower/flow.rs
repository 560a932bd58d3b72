//! Jumps, and what is held where paths meet.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, Value};
use rustc_hash::FxHashMap;

use super::cells::{Cell, Form, Held, MOST_HELD, State};
use super::ranges::{Bounds, NOTHING, is_within, union};
use super::{ExitKind, Guess, Lowering};
use crate::register::op::{Domain, Reg, Relation, Target};

/// How a loop would have a cell at its header.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wish {
    InMemory,
    Held { form: Form, is_dirty: bool },
}

/// A block that several lead to.
#[derive(Clone)]
pub(super) struct Header {
    block: Block,
    state: State,
    /// The cells whose values the block takes as parameters.
    parameters: Vec<Cell>,
    /// What bounds the rounds of a brief loop, and whether that counts up.
    counter: Option<(Cell, bool)>,
}

impl Lowering<'_> {
    /// Ends the block at hand.
    pub(super) fn jump(&mut self, target: Target) {
        if self.task.code.starts_version(target) {
            self.forget(self.from(self.task.code.entry_at(target).top));
        }
        if let Some(header) = self.headers.get(&target).cloned() {
            self.learn(target, &header);
            if !self.is_brief(target, &header) {
                self.heed_interrupt(target);
            }
            self.enter(target, &header);
        } else if self.task.region.blocks.contains_key(&target) {
            let arrival = self
                .b
                .current_block()
                .map(|block| (block, self.state.clone()));
            self.arrivals.entry(target).or_default().extend(arrival);
        } else {
            let exit = self.exit(ExitKind::Arrival, target, None, None);
            self.b.ins().jump(exit, &[]);
        }
    }

    /// Whether this way round an innermost loop moves its counter on, as all others that are taken for brief do.
    fn is_brief(&mut self, target: Target, header: &Header) -> bool {
        let counts = |&cell: &Cell| {
            Some((
                cell,
                self.counts(header.state.get(cell)?, self.state.get(cell)?.value)?,
            ))
        };
        let counter = header
            .parameters
            .iter()
            .find_map(counts)
            .filter(|_| self.last_header == Some(target));
        counter.is_some_and(|counter| {
            self.headers
                .get_mut(&target)
                .is_some_and(|header| *header.counter.get_or_insert(counter) == counter)
        })
    }

    /// Jumps if the relation holds, after `on_the_way`, and otherwise goes on.
    pub(super) fn branch(
        &mut self,
        (domain, relation, left, right): (Domain, Relation, Reg, Result<i64, Reg>),
        target: Target,
        on_the_way: impl FnOnce(&mut Self),
    ) {
        // Cranelift lets a branch fall into its second block, which for a loop should be the way round.
        let is_loop = self.headers.contains_key(&target);
        let test = if self.typed.is_some() {
            Self::typed_test
        } else {
            Self::tagged_test
        };
        let condition = test(self, domain, relation.negated_if(is_loop), left, right);
        let tells = !matches!(domain, Domain::Real | Domain::Unsigned);
        let taken = self.block();
        let next = self.block();
        let state = self.state.clone();
        let (first, second) = if is_loop {
            (next, taken)
        } else {
            (taken, next)
        };
        self.b.ins().brif(condition, first, &[], second, &[]);
        self.b.goto_bottom(taken);
        tells.then(|| self.assume(relation, left, right));
        on_the_way(self);
        self.jump(target);
        self.b.goto_bottom(next);
        self.state = state;
        tells.then(|| self.assume(relation.negated_if(true), left, right));
    }

    /// The last target is for a position that is not below the number of the others.
    pub(super) fn switch(&mut self, position: Value, targets: &[Target]) {
        let state = self.state.clone();
        let mut blocks = FxHashMap::default();
        let mut order = Vec::new();
        let mut calls = Vec::new();
        for &target in targets {
            let block = *blocks.entry(target).or_insert_with(|| {
                order.push(target);
                self.block()
            });
            calls.push(self.b.func.dfg.block_call(block, &[]));
        }
        let (cases, otherwise) = calls.split_at(calls.len() - 1);
        let table = self
            .b
            .func
            .create_jump_table(JumpTableData::new(otherwise[0], cases));
        let most = self.int(cases.len() as i64);
        let position = self.b.ins().umin(position, most);
        let position = self.b.ins().ireduce(I32, position);
        self.b.ins().br_table(position, table);
        for target in order {
            self.b.goto_bottom(blocks[&target]);
            self.state = state.clone();
            self.jump(target);
        }
    }

    /// Says whether anything leads to it.
    pub(super) fn start_block(&mut self, target: Target) -> bool {
        let Some(mut arrivals) = self.arrivals.remove(&target) else {
            return false;
        };
        let is_header = self.task.region.blocks[&target].is_header;
        if let (false, [(block, state)]) = (is_header, &mut arrivals[..]) {
            self.state = std::mem::take(state);
            self.b.goto_bottom(*block);
            return true;
        }
        let header = self.meet(target, &arrivals);
        for (block, state) in arrivals {
            self.b.goto_bottom(block);
            self.state = state;
            self.enter(target, &header);
        }
        self.b.goto_bottom(header.block);
        self.state = header.state.clone();
        self.last_header = is_header.then_some(target).or(self.last_header);
        self.headers.extend(is_header.then_some((target, header)));
        true
    }

    /// A cell stays held if all hold it, if any has changed it, or if a loop wishes so.
    fn meet(&mut self, target: Target, arrivals: &[(Block, State)]) -> Header {
        let wishes = self
            .lessons
            .wishes
            .get(&target)
            .cloned()
            .unwrap_or_default();
        let mut cells: Vec<_> = wishes.iter().map(|wish| wish.0).collect();
        for &(cell, _) in arrivals.iter().flat_map(|(_, state)| &state.held) {
            cells.extend((!cells.contains(&cell)).then_some(cell));
        }
        let mut header = Header {
            block: self.block(),
            state: State::default(),
            parameters: Vec::new(),
            counter: None,
        };
        header.state.has_room = !self.task.region.blocks[&target].is_header
            && arrivals.iter().all(|(_, state)| state.has_room);
        for cell in cells {
            let wish = wishes.iter().find(|wish| wish.0 == cell).map(|wish| wish.1);
            let brought: Vec<_> = arrivals
                .iter()
                .filter_map(|(_, state)| state.get(cell))
                .collect();
            let is_everywhere = brought.len() == arrivals.len();
            let mut is_dirty = brought.iter().any(|held| held.is_dirty);
            let mut form = brought
                .iter()
                .map(|held| held.form)
                .reduce(|one, other| self.common_form(cell, one, other));
            match wish {
                _ if header.state.held.len() == MOST_HELD => continue,
                Some(Wish::Held {
                    form: wished,
                    is_dirty: changes,
                }) => {
                    form = Some(self.common_form(cell, wished, form.unwrap_or(wished)));
                    is_dirty = is_dirty || changes;
                }
                None if is_everywhere
                    && brought
                        .iter()
                        .all(|held| (held.value, Some(held.form)) == (brought[0].value, form)) =>
                {
                    let range = brought.iter().map(|held| held.range).fold(NOTHING, union);
                    header.state.set(
                        cell,
                        Held {
                            range,
                            is_dirty,
                            ..brought[0]
                        },
                    );
                    continue;
                }
                None if is_everywhere || is_dirty => {}
                _ => continue,
            }
            let loaded = (!is_everywhere).then(|| self.declared(cell).0);
            let form = form
                .into_iter()
                .chain(loaded)
                .reduce(|one, other| self.common_form(cell, one, other))
                .unwrap_or(Form::Bits);
            let mut held = Held {
                is_dirty,
                ..Held::new(
                    self.b.func.dfg.append_block_param(header.block, form.ty()),
                    form,
                )
            };
            let entered = brought
                .iter()
                .map(|brought| brought.range_as(form))
                .chain((!is_everywhere).then_some(held.range))
                .fold(NOTHING, union);
            let assumed = if wish.is_some() {
                let (bounds, widest) = self
                    .lessons
                    .bounds
                    .entry((target, cell))
                    .or_insert((Bounds::NEW, held.range));
                bounds.entered = entered;
                bounds.came = NOTHING;
                *widest = held.range;
                union(bounds.assumed, entered)
            } else {
                entered
            };
            held.range = (assumed.0.max(held.range.0), assumed.1.min(held.range.1));
            header.state.set(cell, held);
            header.parameters.push(cell);
        }
        header
    }

    fn steady(&self, cell: Cell) -> Guess {
        Guess::Steady(self.task.region.entry.pc as u32, cell)
    }

    fn common_form(&self, cell: Cell, one: Form, other: Form) -> Form {
        match (one, other) {
            _ if one == other => one,
            _ if self.typed.is_some() => Form::Real,
            (Form::Integer, Form::Real) | (Form::Real, Form::Integer) => Form::Real,
            (Form::Bits, number @ (Form::Integer | Form::Real))
            | (number @ (Form::Integer | Form::Real), Form::Bits)
                if self.trusts(self.steady(cell)).is_some() =>
            {
                number
            }
            _ => Form::Mixed,
        }
    }

    /// Notes where what comes round a loop differs from what its header has assumed.
    fn learn(&mut self, target: Target, header: &Header) {
        let mut learnt = Vec::new();
        for &(cell, assumed) in &header.state.held {
            let Some(held) = self.state.get(cell) else {
                learnt.push((cell, Wish::InMemory));
                continue;
            };
            if let Some((bounds, _)) = self.lessons.bounds.get_mut(&(target, cell)) {
                bounds.came = union(bounds.came, held.range_as(assumed.form));
            }
            let form = self.common_form(cell, assumed.form, held.form);
            let is_dirty = assumed.is_dirty || held.is_dirty;
            // A loop with a second way in can bring the same value with less known of it.
            let is_same = (held.value == assumed.value && is_within(held.range, assumed.range))
                || self
                    .lessons
                    .wishes
                    .get(&target)
                    .is_some_and(|wishes| wishes.iter().any(|wish| wish.0 == cell));
            if !is_same || (form, is_dirty) != (assumed.form, assumed.is_dirty) {
                learnt.push((cell, Wish::Held { form, is_dirty }));
            }
        }
        let wishes = self.lessons.wishes.entry(target).or_default();
        let is_new =
            |cell| header.state.get(cell).is_none() && wishes.iter().all(|wish| wish.0 != cell);
        let fresh = self
            .state
            .held
            .iter()
            .filter(|entry| is_new(entry.0))
            .take(MOST_HELD - header.state.held.len());
        learnt.extend(fresh.map(|&(cell, held)| {
            (
                cell,
                Wish::Held {
                    form: held.form,
                    is_dirty: held.is_dirty,
                },
            )
        }));
        for (cell, wish) in learnt {
            match wishes.iter_mut().find(|old| old.0 == cell) {
                Some((_, Wish::InMemory)) => {}
                Some((_, old)) => *old = wish,
                None => wishes.push((cell, wish)),
            }
            self.lessons.is_new = true;
        }
    }

    /// Jumps to a block with its parameters.
    fn enter(&mut self, target: Target, header: &Header) {
        self.release(|cell| header.state.get(cell).is_none());
        let mut arguments = Vec::new();
        for (&cell, wanted) in header
            .parameters
            .iter()
            .filter_map(|cell| Some((cell, header.state.get(*cell)?)))
        {
            let held = self.get(cell);
            let refuted = |this: &mut Self, holds| {
                let exit = this.exit(ExitKind::Arrival, target, Some(this.steady(cell)), None);
                this.require(holds, exit);
            };
            arguments.push(BlockArg::Value(match wanted.form {
                form if form == held.form => held.value,
                Form::Integer => self.integer_from(held, super::numbers::QUICK_BITS, refuted),
                Form::Real if self.typed.is_none() => self.number_from(held, refuted),
                Form::Real => self.as_real(held),
                _ => self.as_bits(held),
            }));
        }
        self.b.ins().jump(header.block, &arguments);
    }
}
