//! Loop-invariant code motion.
//!
//! ```text
//! while i < n { s = s + a * b }   =>   t = a * b; while i < n { s = s + t }
//! ```
//!
//! The loop may not run at all, so only what cannot trap is moved. It adds a preheader, and so leaves the
//! analysis's graph stale; and it clears the facts of what it moves.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Loops, Step};
use crate::builder::Builder;
use crate::ir::{BlockId, Exit, ExprId, Kind};
use crate::op::Effects;
use crate::target::TargetDescription;

/// Evaluates before a loop what is the same in each round. The loop might not have evaluated it at all, so
/// only operations that cannot fail are moved.
pub(super) fn hoist_invariants(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    analysis: &mut Analysis,
    loops: &Loops,
) {
    let mut preheaders = SecondaryMap::<BlockId, Option<BlockId>>::new();
    let mut additions = Vec::new();
    let mut hoisted = FxHashMap::default();
    for (header, id) in invariants(builder, target, analysis, loops) {
        let preheader = *preheaders[header].get_or_insert_with(|| {
            let preheader = builder.block(builder.body.blocks[header].role);
            builder.body.blocks[preheader].exit = Exit::Jump(header);
            for &from in analysis
                .graph
                .predecessors(header)
                .iter()
                .filter(|&&from| !loops.contains(header, from))
            {
                builder.body.blocks[from]
                    .exit
                    .retarget(|next| if next == header { preheader } else { next });
            }
            additions.push((header, preheader));
            preheader
        });
        builder.span = builder.body[id].span;
        let key = (header, analysis.values.value(id).ok_or(id));
        // What has moved is no longer where the analysis saw it.
        builder.body.visit_tree(id, &mut |part, _| {
            analysis.values.facts[part] = Default::default()
        });
        let temporary = *hoisted.entry(key).or_insert_with(|| {
            let temporary = builder.temporary(builder.ty(id));
            let moved = builder.relocate(id);
            let store = builder.store_local(temporary, moved);
            builder.body.blocks[preheader].statements.push(store);
            temporary
        });
        let load = builder.value(temporary);
        builder.body.replace(id, load);
    }
    builder.body.lay_out_before(additions);
}

/// The largest invariant trees that are worth a local, each with the header of its loop.
fn invariants(
    builder: &Builder<'_>,
    target: &TargetDescription,
    analysis: &Analysis,
    loops: &Loops,
) -> Vec<(BlockId, ExprId)> {
    let body = &builder.body;
    let values = &analysis.values;
    let mut found = Vec::new();
    // The cost of each tree that is invariant.
    let mut costs = SecondaryMap::<ExprId, Option<u32>>::new();
    let mut header = None;
    let pays = |id: ExprId, cost: Option<u32>| {
        matches!(body[id].kind, Kind::Op(_))
            && body[id].effects.any(Effects::READS)
            && cost > Some(target.costs.reuse)
    };
    for &step in &analysis.steps {
        match (step, header) {
            (Step::Block(block), _) => header = loops.header(block),
            (Step::Expr(id), Some(header)) => {
                let expr = &body[id];
                let own = (target.costs.of)(&body[id]);
                costs[id] = match expr.kind {
                    Kind::Constant(_) => Some(own),
                    Kind::Load => values
                        .definition(expr)
                        .filter(|&read| {
                            values.definitions.all[read]
                                .block
                                .is_none_or(|block| !loops.contains(header, block))
                        })
                        .map(|_| own),
                    Kind::Op(op) if target.is_total(op) => expr
                        .operands
                        .iter()
                        .try_fold(own, |sum, &operand| Some(sum + costs[operand]?))
                        .filter(|&cost| cost <= DEAREST),
                    _ => None,
                };
                let parts = expr
                    .operands
                    .iter()
                    .filter(|&&operand| costs[id].is_none() && pays(operand, costs[operand]));
                found.extend(parts.map(|&operand| (header, operand)));
            }
            _ => {}
        }
    }
    found
}

/// So few operations on integers cannot reach infinity on a machine that holds them as doubles.
const DEAREST: u32 = 32;
