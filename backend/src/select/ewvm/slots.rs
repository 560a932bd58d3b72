//! Plans the top of a frame, where the scalar locals lie, so that the stack itself saves steps.
//!
//! - A value that is needed once, and first of all in a later statement, waits on the stack with no slot.
//! - The topmost slot is changed where it lies, with no load and no store.
//! - A slot whose first value comes at the function's start is made by pushing that value.

use cranelift_entity::{EntitySet, SecondaryMap};
use plc_middle::{Body, ExprId, Graph, Kind, LocalId, Loops, Op};

use crate::select::lifetimes::Lifetimes;

/// How many locals are considered for the topmost slot.
const CONTENDERS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Slots {
    /// The locals in each, from the bottom.
    pub(super) all: Vec<Vec<LocalId>>,
    pub(super) waiting: EntitySet<LocalId>,
    /// The stores that make a slot, and how many slots of zeros follow the last of them.
    pub(super) making: Vec<ExprId>,
    pub(super) late: i64,
}

impl Slots {
    /// `has_others` says that the function reserves other cells anyway.
    pub(super) fn plan(body: &Body, mut locals: Vec<LocalId>, has_others: bool) -> Self {
        if locals.is_empty() {
            return Self::default();
        }
        let graph = Graph::of(body);
        let waiting = waiting(body, &locals);
        locals.retain(|&local| !waiting.contains(local));
        let lifetimes = Lifetimes::of(body, &graph);
        let loops = Loops::of(&graph);
        let mut gains = SecondaryMap::<LocalId, u64>::new();
        for (&block, &statement) in body.layout.iter().flat_map(|block| {
            body.blocks[*block]
                .statements
                .iter()
                .map(move |id| (block, id))
        }) {
            if let Some(local) = body.stored_local(statement)
                && updated_load(body, statement, |other| other == local).is_some()
            {
                gains[local] += 2 * loops.weight(block);
            }
        }
        let mut contenders: Vec<_> = locals
            .iter()
            .copied()
            .filter(|&local| gains[local] > 0)
            .collect();
        let mut top: Vec<_> = Vec::new();
        contenders.sort_by_key(|&local| std::cmp::Reverse(gains[local]));
        for &local in contenders.iter().take(CONTENDERS) {
            if !top.iter().any(|&other| lifetimes.overlap(local, other)) {
                top.push(local);
            }
        }
        locals.retain(|local| !top.contains(local));
        let mut slots = Self {
            all: lifetimes.share(locals, |_| ()),
            waiting,
            ..Self::default()
        };
        let has_top = !top.is_empty();
        slots.all.extend(has_top.then_some(top));
        if graph.predecessors(body.layout[0]).is_empty() {
            slots.make_by_pushing(body, has_top, has_others);
        }
        slots
    }

    /// Orders the slots: those that start as zeros, those that a push makes, and zeros that can wait.
    fn make_by_pushing(&mut self, body: &Body, has_top: bool, has_others: bool) {
        let mut slot_of = SecondaryMap::<LocalId, Option<usize>>::new();
        for (slot, locals) in self.all.iter().enumerate() {
            for &local in locals {
                slot_of[local] = Some(slot);
            }
        }
        let top = has_top.then(|| self.all.len() - 1);
        let mut is_touched = vec![false; self.all.len()];
        let mut made = Vec::new();
        for &statement in &body.blocks[body.layout[0]].statements {
            let stored = body.stored_local(statement);
            let mut touched = Vec::new();
            body.visit_tree(
                stored.map_or(statement, |_| body[statement].operands[1]),
                &mut |_, expr| match &expr.kind {
                    Kind::Local(local) => touched.extend(slot_of[*local]),
                    Kind::Call { into, .. } => {
                        touched.extend(into.iter().filter_map(|&local| slot_of[local]))
                    }
                    _ => {}
                },
            );
            if touched.iter().any(|&slot| Some(slot) == top)
                || stored.is_some_and(|local| self.waiting.contains(local))
            {
                break;
            }
            for slot in touched {
                is_touched[slot] = true;
            }
            let Some(slot) = stored.and_then(|local| slot_of[local]) else {
                continue;
            };
            if !std::mem::replace(&mut is_touched[slot], true) {
                made.push((slot, statement));
            }
            if Some(slot) == top {
                break;
            }
        }
        let mut ranks = vec![0; self.all.len()];
        let ends_with_top = top.is_some() && made.last().map(|&(slot, _)| slot) == top;
        let has_early =
            has_others || is_touched.iter().filter(|&&touched| touched).count() > made.len();
        if !made.is_empty() && !ends_with_top && (has_top || !has_early) {
            for (rank, _) in ranks
                .iter_mut()
                .zip(&is_touched)
                .filter(|(_, touched)| !**touched)
            {
                *rank = usize::MAX;
            }
        }
        for (&(slot, _), rank) in made.iter().zip(1..) {
            ranks[slot] = rank;
        }
        self.late = ranks.iter().filter(|&&rank| rank == usize::MAX).count() as i64;
        self.making = made.into_iter().map(|(_, store)| store).collect();
        let mut ranked: Vec<_> = ranks
            .into_iter()
            .zip(std::mem::take(&mut self.all))
            .collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        self.all = ranked.into_iter().map(|(_, slot)| slot).collect();
    }
}

fn waiting(body: &Body, locals: &[LocalId]) -> EntitySet<LocalId> {
    let mut mentions = SecondaryMap::<LocalId, u32>::new();
    for &local in locals {
        mentions[local] = 1;
    }
    body.visit(|_, expr| match &expr.kind {
        Kind::Local(local) if mentions[*local] > 0 => mentions[*local] += 1,
        Kind::Call { into, .. } => {
            for &local in into {
                mentions[local] = 0;
            }
        }
        _ => {}
    });
    let mut waiting = EntitySet::new();
    let mut open = Vec::new();
    let mut is_open = EntitySet::new();
    for block in body.layout.iter().map(|&block| &body.blocks[block]) {
        for root in block.roots().take(block.statements.len() + 1) {
            if let Some(local) = body
                .loaded_local(first_evaluated(body, root))
                .filter(|&local| is_open.contains(local))
            {
                // Those that were stored later would lie on top of it.
                while open.pop().inspect(|&other| _ = is_open.remove(other)) != Some(local) {}
                waiting.insert(local);
            }
            if let Some(local) = body
                .stored_local(root)
                .filter(|&local| mentions[local] == 3)
            {
                open.push(local);
                is_open.insert(local);
            }
        }
        for local in open.drain(..) {
            is_open.remove(local);
        }
    }
    waiting
}

/// The part of a tree whose code comes before any other's.
pub(super) fn first_evaluated(body: &Body, mut id: ExprId) -> ExprId {
    loop {
        id = match (&body[id].kind, &body[id].operands[..]) {
            (Kind::Store, &[address, value])
                if matches!(body[address].kind, Kind::Local(_) | Kind::Global(_)) =>
            {
                value
            }
            (Kind::Op(Op::Concat), _) => return id,
            (Kind::Op(_) | Kind::Assembly(_) | Kind::Cast | Kind::Call { .. }, &[first, ..]) => {
                first
            }
            _ => return id,
        }
    }
}

/// For a store, the one load of its slot, if the value can be built on top of that.
pub(super) fn updated_load(
    body: &Body,
    store: ExprId,
    is_in_slot: impl Fn(LocalId) -> bool,
) -> Option<ExprId> {
    let value = body[store].operands[1];
    let mut mentions = 0;
    let last = matches!(
        body[value].kind,
        Kind::Op(Op::Add(_) | Op::Mul(_) | Op::RealAdd | Op::RealMul)
    )
    .then(|| body[value].operands[1]);
    let load = [first_evaluated(body, value)]
        .into_iter()
        .chain(last)
        .find(|&id| body.loaded_local(id).is_some_and(&is_in_slot))?;
    body.visit_tree(value, &mut |_, expr| match &expr.kind {
        Kind::Local(local) => mentions += usize::from(is_in_slot(*local)),
        Kind::Call { into, .. } => mentions += into.len(),
        _ => {}
    });
    (mentions == 1).then_some(load)
}
