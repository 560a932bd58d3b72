//! Steps a counted loop before its test, which spares a jump in each round.
//!
//! ```text
//! if i < n { i = i + 1; jump again }   =>   i = i + 1; if i <= n { jump again }; i = i - 1
//! ```
//!
//! The counter now goes one past its limit, which may be the largest integer. So this is only for a target
//! whose numbers are still exact there.

use crate::builder::Builder;
use crate::ir::{BlockId, Body, Exit, ExprId, Kind};
use crate::op::{Mode, Op, Relation};
use crate::types::TypeId;

pub(super) fn count_past_limit(builder: &mut Builder<'_>) {
    let mut entries = cranelift_entity::SecondaryMap::<BlockId, u32>::new();
    let successors = builder
        .body
        .layout
        .iter()
        .flat_map(|&block| builder.body.blocks[block].exit.successors());
    for block in successors {
        entries[block] += 1;
    }
    for block in builder.body.layout.clone() {
        let Exit::Branch {
            condition,
            then: step,
            otherwise: done,
        } = builder.body.blocks[block].exit
        else {
            continue;
        };
        let [forward] = builder.body.blocks[step].statements[..] else {
            continue;
        };
        let Exit::Jump(again) = builder.body.blocks[step].exit else {
            continue;
        };
        let Some((relation, inverse)) = past_limit(&builder.body, condition, forward) else {
            continue;
        };
        if entries[step] != 1 {
            continue;
        }
        let body = &mut builder.body;
        let back = body.copy(forward);
        let undone = body[back].operands[1];
        body.exprs[condition].kind = Kind::Op(Op::Compare(relation));
        body.exprs[undone].kind = Kind::Op(inverse);
        body.blocks[block].statements.push(forward);
        body.blocks[block].exit = Exit::Branch {
            condition,
            then: again,
            otherwise: step,
        };
        body.blocks[step].statements = vec![back];
        body.blocks[step].exit = Exit::Jump(done);
        body.blocks[step].role = body.blocks[done].role;
    }
}

/// The test to make after the step, and the operation that undoes the step.
fn past_limit(body: &Body, condition: ExprId, step: ExprId) -> Option<(Relation, Op)> {
    let counter = body.stored_local(step)?;
    let stepped = body[step].operands[1];
    let changed = match (&body[condition].kind, &body[stepped].kind) {
        (Kind::Op(Op::Compare(Relation::Less)), Kind::Op(Op::Add(Mode::Exact))) => {
            (Relation::AtMost, Op::Sub(Mode::Exact))
        }
        (Kind::Op(Op::Compare(Relation::Greater)), Kind::Op(Op::Sub(Mode::Exact))) => {
            (Relation::AtLeast, Op::Add(Mode::Exact))
        }
        _ => return None,
    };
    let [tested, limit] = &body[condition].operands[..] else {
        return None;
    };
    let [old, one] = &body[stepped].operands[..] else {
        return None;
    };
    let is_apart = body.constant(*limit).is_some()
        || body
            .loaded_local(*limit)
            .is_some_and(|limit| limit != counter);
    let counts = [tested, old]
        .iter()
        .all(|&&load| body.loaded_local(load) == Some(counter))
        && body.ordinal(*one) == Some(1);
    (is_apart && counts && body.locals[counter].ty == TypeId::INT).then_some(changed)
}
