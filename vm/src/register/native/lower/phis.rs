//! Builds static single assignment form: which cells get a phi where paths meet.
//!
//! ```text
//! i = 0                         jump loop(0)
//! loop: i = i + 1       =>      loop(i1): i2 = i1 + 1
//! if i < n jump loop            if i2 < n jump loop(i2)
//! ```
//!
//! Cranelift writes a phi as a parameter of its block. Where all the ways in come from above, they are
//! simply compared. But what comes round a loop is unknown when its header is made. So the header
//! assumes, each jump back compares what it brings with that, and any difference goes into the
//! [`Fixpoint`], after which the function is lowered again.
//!
//! This ends, because what is assumed of a cell only ever weakens: from unchanged to a phi, from one
//! form to a more general one, from clean to dirty, and at last to memory.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder};
use rustc_hash::FxHashMap;

use super::cells::{Cached, Cell, Form, MOST_CACHED, State};
use super::ranges::{LoopBounds, Range};
use super::refine::LoopEntry;
use super::{Dialect, ExitKind, Lowering, Speculation};
use crate::register::op::Target;

/// What earlier attempts at a function have found out about its loops.
#[derive(Default)]
pub(super) struct Fixpoint {
    /// By the loop's header.
    carried: FxHashMap<Target, Vec<(Cell, Carried)>>,
    bounds: FxHashMap<(Target, Cell), LoopBounds>,
    /// Whether the attempt at hand has made an assumption that does not hold.
    pub(super) has_changed: bool,
}

/// How a cell goes round a loop.
#[derive(Clone, Copy, PartialEq)]
enum Carried {
    InMemory,
    InPhi { form: Form, is_dirty: bool },
}

/// A block that has yet to jump to a label, with what it has cached.
pub(super) struct Arrival {
    pub(super) block: Block,
    pub(super) state: State,
}

/// A block that several lead to.
#[derive(Clone)]
pub(super) struct Join {
    block: Block,
    pub(super) state: State,
    /// The cells whose values the block takes as parameters.
    pub(super) phis: Vec<Cell>,
    /// What bounds the rounds of a brief loop.
    pub(super) counter: Option<Counter>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Counter {
    pub(super) cell: Cell,
    pub(super) is_upward: bool,
}

impl Fixpoint {
    /// After an attempt: says whether another is needed, or could prove more.
    pub(super) fn advance(&mut self) -> bool {
        let mut has_changed = std::mem::take(&mut self.has_changed);
        for bounds in self.bounds.values_mut() {
            has_changed |= bounds.widen();
        }
        if has_changed {
            return true;
        }
        for bounds in self.bounds.values_mut() {
            has_changed |= bounds.narrow();
        }
        has_changed
    }

    fn carried(&self, header: Target, cell: Cell) -> Option<Carried> {
        let mut known = self.carried.get(&header)?.iter();
        known
            .find(|(other, _)| *other == cell)
            .map(|&(_, carried)| carried)
    }

    fn weaken(&mut self, header: Target, cell: Cell, carried: Carried) {
        let known = self.carried.entry(header).or_default();
        match known.iter_mut().find(|(other, _)| *other == cell) {
            Some((_, Carried::InMemory)) => {}
            Some((_, old)) => *old = carried,
            None => known.push((cell, carried)),
        }
        self.has_changed = true;
    }
}

impl<D: Dialect> Lowering<'_, D> {
    /// Goes on at a label, and ends the blocks that lead to it. Says whether there are any.
    pub(super) fn start_block(&mut self, label: Target) -> bool {
        let Some(mut arrivals) = self.arrivals.remove(&label) else {
            return false;
        };
        let is_header = self.task.region.blocks[&label].is_header;
        if !is_header && let [only] = &mut arrivals[..] {
            self.state = std::mem::take(&mut only.state);
            self.cursor.goto_bottom(only.block);
            return true;
        }
        let mut join = self.join(label, &arrivals);
        for arrival in arrivals {
            self.cursor.goto_bottom(arrival.block);
            self.state = arrival.state;
            self.enter(label, &join);
        }
        self.cursor.goto_bottom(join.block);
        self.state = join.state.clone();
        if is_header {
            self.open_loop(label, &mut join);
            self.last_header = Some(label);
            self.headers.insert(label, join);
        }
        true
    }

    /// Makes the join a preheader, where `refine` can put what it takes out of the loop, and goes on in
    /// a header with phis of its own.
    fn open_loop(&mut self, label: Target, join: &mut Join) {
        let speculation = Speculation::Predicated(self.task.code.entry_at(label).pc as u32);
        if !D::IS_REFINED || self.task.shared.refuted.contains(&speculation) {
            return;
        }
        let entry = LoopEntry {
            preheader: join.block,
            header: self.block(),
            retreat: self.exit(ExitKind::Arrival, label, Some(speculation), None),
        };
        let mut arguments = Vec::new();
        for &cell in &join.phis {
            let first = join.state.get(cell).expect("a phi's cell is cached");
            let value = self
                .cursor
                .func
                .dfg
                .append_block_param(entry.header, first.form.ty());
            arguments.push(BlockArg::Value(first.value));
            join.state.set(cell, Cached { value, ..first });
        }
        self.cursor.ins().jump(entry.header, &arguments);
        self.cursor.goto_bottom(entry.header);
        self.state = join.state.clone();
        join.block = entry.header;
        self.notes.entries.push(entry);
    }

    fn join(&mut self, label: Target, arrivals: &[Arrival]) -> Join {
        // Only so many can be cached, and those that go round the loop come first.
        let carried = self.fixpoint.carried.get(&label).into_iter().flatten();
        let mut cells: Vec<_> = carried.map(|&(cell, _)| cell).collect();
        for &(cell, _) in arrivals.iter().flat_map(|arrival| &arrival.state.cached) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        let mut join = Join {
            block: self.block(),
            state: State::default(),
            phis: Vec::new(),
            counter: None,
        };
        join.state.has_room = !self.task.region.blocks[&label].is_header
            && arrivals.iter().all(|arrival| arrival.state.has_room);
        for cell in cells {
            if join.state.cached.len() < MOST_CACHED {
                self.join_cell(&mut join, label, cell, arrivals);
            }
        }
        join
    }

    /// A cell stays cached if all the ways in have it, if any has changed it, or if a loop carries it.
    fn join_cell(&mut self, join: &mut Join, label: Target, cell: Cell, arrivals: &[Arrival]) {
        let brought: Vec<_> = arrivals
            .iter()
            .filter_map(|arrival| arrival.state.get(cell))
            .collect();
        let is_everywhere = brought.len() == arrivals.len();
        let mut is_dirty = brought.iter().any(|cached| cached.is_dirty);
        let mut forms: Vec<_> = brought.iter().map(|cached| cached.form).collect();
        let is_first =
            |cached: &Cached| cached.value == brought[0].value && cached.form == brought[0].form;

        let carried = self.fixpoint.carried(label, cell);
        match carried {
            Some(Carried::InPhi {
                form,
                is_dirty: is_changed,
            }) => {
                forms.push(form);
                is_dirty |= is_changed;
            }
            // One value on all the ways in needs no phi.
            None if is_everywhere && brought.iter().all(is_first) => {
                let range = Range::covering(brought.iter().map(|cached| cached.range));
                join.state.set(
                    cell,
                    Cached {
                        range,
                        is_dirty,
                        ..brought[0]
                    },
                );
                return;
            }
            None if is_everywhere || is_dirty => {}
            _ => return,
        }

        // A way in that lacks the cell will load it.
        if !is_everywhere {
            forms.push(D::storage(self, cell).form);
        }
        let form = forms
            .into_iter()
            .reduce(|one, other| self.common_form(cell, one, other));
        let form = form.unwrap_or(Form::Bits);
        let mut range = if is_everywhere {
            Range::covering(brought.iter().map(|cached| cached.range_as(form)))
        } else {
            form.widest()
        };
        if carried.is_some() {
            let bounds = self.fixpoint.bounds.entry((label, cell)).or_default();
            range = bounds.enter(range, form.widest());
        }
        let value = self
            .cursor
            .func
            .dfg
            .append_block_param(join.block, form.ty());
        let range = range.intersection(form.widest());
        join.state.set(
            cell,
            Cached {
                value,
                form,
                range,
                is_dirty,
            },
        );
        join.phis.push(cell);
    }

    fn common_form(&self, cell: Cell, one: Form, other: Form) -> Form {
        if one == other {
            one
        } else {
            D::common_form(self, cell, one, other)
        }
    }

    /// On a jump back: notes where what comes round differs from what the header has assumed.
    pub(super) fn compare_with_header(&mut self, label: Target, header: &Join) {
        for &(cell, assumed) in &header.state.cached {
            let Some(came) = self.state.get(cell) else {
                self.fixpoint.weaken(label, cell, Carried::InMemory);
                continue;
            };
            if let Some(bounds) = self.fixpoint.bounds.get_mut(&(label, cell)) {
                bounds.come_round(came.range_as(assumed.form));
            }
            let form = self.common_form(cell, assumed.form, came.form);
            let is_dirty = assumed.is_dirty || came.is_dirty;
            // A loop with a second way in can bring the same value with less known of it.
            let is_unchanged = came.value == assumed.value && came.range.is_within(assumed.range);
            let lacks_phi = !is_unchanged && self.fixpoint.carried(label, cell).is_none();
            if lacks_phi || form != assumed.form || is_dirty != assumed.is_dirty {
                self.fixpoint
                    .weaken(label, cell, Carried::InPhi { form, is_dirty });
            }
        }

        // What the loop loads is better loaded once, before it.
        let mut room = MOST_CACHED - header.state.cached.len();
        for &(cell, Cached { form, is_dirty, .. }) in &self.state.cached {
            if room > 0
                && header.state.get(cell).is_none()
                && self.fixpoint.carried(label, cell).is_none()
            {
                self.fixpoint
                    .weaken(label, cell, Carried::InPhi { form, is_dirty });
                room -= 1;
            }
        }
    }

    /// Jumps to a join, with an argument for each of its phis.
    pub(super) fn enter(&mut self, label: Target, join: &Join) {
        self.release(|cell| join.state.get(cell).is_none());
        let mut arguments = Vec::new();
        for &cell in &join.phis {
            let phi = join.state.get(cell).expect("a phi's cell is cached");
            let cached = self.get(cell);
            let argument = if cached.form == phi.form {
                cached.value
            } else {
                D::phi_argument(self, cached, phi.form, cell, label)
            };
            arguments.push(BlockArg::Value(argument));
        }
        self.cursor.ins().jump(join.block, &arguments);
    }
}
