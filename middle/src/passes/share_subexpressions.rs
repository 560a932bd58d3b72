//! Common subexpression elimination.
//!
//! ```text
//! (n *? n +? 1) * (n *? n +? 1)   =>   do(t = n *? n +? 1, t) * t
//! ```
//!
//! The first computation must be sure to have run, so it has made any check for the later ones. Saving a
//! value costs steps too, so the target's costs decide, with a use in a loop counted several times.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Loops, Step};
use crate::builder::Builder;
use crate::ir::{BlockId, ExprId, Kind};
use crate::target::TargetDescription;
use crate::types::TypeId;

/// A string that waited in a local would have to be copied when it is next changed.
const SHARED: [TypeId; 4] = [TypeId::INT, TypeId::REAL, TypeId::BOOL, TypeId::CHAR];

/// A tree, as far as the gain from sharing it goes.
#[derive(Clone, Copy, Default)]
struct Site {
    cost: u32,
    /// None in the arm of a conditional.
    block: Option<BlockId>,
    /// A guess at how often it runs.
    weight: u64,
}

/// Saves a value in a local where it is first computed, if its later uses gain more than that costs.
pub(super) fn share_subexpressions(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    analysis: &Analysis,
    loops: &Loops,
) {
    let body = &builder.body;
    let facts = &analysis.values.facts;
    let costs = &target.costs;
    let repeated = |id: ExprId| {
        let earlier = facts[id].earlier.expand()?;
        (facts[id].is_spare
            && facts[earlier].value == facts[id].value
            && SHARED.contains(&body[id].ty))
        .then_some(earlier)
    };
    if !analysis.exprs().any(|id| repeated(id).is_some()) {
        return;
    }
    let mut places = SecondaryMap::<ExprId, Site>::new();
    let mut block = body.layout[0];
    let mut arms = 0;
    for &step in &analysis.steps {
        match step {
            Step::Block(entered) => block = entered,
            Step::Arm(..) => arms += 1,
            Step::EndArm => arms -= 1,
            Step::Expr(id) => {
                let cost = body[id]
                    .operands
                    .iter()
                    .map(|&operand| places[operand].cost)
                    .fold((costs.of)(&body[id]), u32::saturating_add);
                places[id] = Site {
                    cost,
                    block: (arms == 0).then_some(block),
                    weight: loops.weight(block),
                };
            }
            _ => {}
        }
    }
    // Gains count in halves, as a use in another block is taken to run half of the time.
    let mut firsts = FxHashMap::<ExprId, (u64, Vec<ExprId>)>::default();
    let mut pending: Vec<_> = body.roots().collect();
    let mut staying = EntitySet::new();
    while let Some(id) = pending.pop() {
        let Site {
            cost,
            block,
            weight,
        } = places[id];
        match repeated(id) {
            Some(first) if cost > costs.reuse && !matches!(body[id].kind, Kind::Constant(_)) => {
                let (gain, uses) = firsts.entry(first).or_default();
                let halves = if block.is_some() && block == places[first].block {
                    2
                } else {
                    1
                };
                *gain = gain.saturating_add(u64::from(cost - costs.reuse) * weight * halves);
                uses.push(id);
            }
            _ => {
                staying.insert(id);
                pending.extend_from_slice(&body[id].operands);
            }
        }
    }
    let mut shared: Vec<_> = firsts
        .into_iter()
        .filter(|(first, (gain, _))| {
            staying.contains(*first) && *gain > u64::from(costs.keep) * places[*first].weight * 2
        })
        .collect();
    shared.sort_unstable_by_key(|&(first, _)| first);
    let has_shared = !shared.is_empty();
    for (first, (_, uses)) in shared {
        builder.span = builder.body[first].span;
        let temporary = builder.temporary(builder.ty(first));
        let moved = builder.relocate(first);
        let store = builder.store_local(temporary, moved);
        let kept = builder.sequence(vec![store], temporary);
        builder.body.replace(first, kept);
        for id in uses {
            let load = builder.value(temporary);
            builder.body.replace(id, load);
        }
    }
    if has_shared {
        for id in builder.body.postorder() {
            builder.body.refresh(id);
        }
    }
}
