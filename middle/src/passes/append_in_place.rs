//! Turns a join onto a string's own variable into an append.
//!
//! ```text
//! s = concat(s, t)   =>   append(&s, t)
//! ```
//!
//! A join copies the whole string, so a loop of them would take quadratic time; this runs even at `-O0`.
//! If `t` can change `s`, the old `s` must still be the one that is appended to.

use cranelift_entity::EntitySet;

use crate::analysis::{Survey, Writes};
use crate::builder::Builder;
use crate::ir::{Body, ExprId, Kind, LocalId};
use crate::op::{Effects, Op};
use crate::types::TypeId;

/// Turns `s = s + …` into an append, which takes time for the new characters alone.
pub(super) fn append_in_place(builder: &mut Builder<'_>, survey: &Survey) {
    if !builder
        .body
        .exprs
        .values()
        .any(|expr| matches!(expr.kind, Kind::Op(Op::Concat)))
    {
        return;
    }
    let addressed = addressed_locals(&builder.body);
    builder.rewrite(|builder, id| {
        let body = &builder.body;
        let (address, mut head) = body[id].as_store()?;
        let mut suffixes = Vec::new();
        while body[head].kind == Kind::Op(Op::Concat) {
            suffixes.push(body[head].operands[1]);
            head = body[head].operands[0];
        }
        let repeatable = !body[address]
            .effects
            .any(Effects::WRITES | Effects::INPUT_OUTPUT);
        if suffixes.is_empty()
            || body[head].kind != Kind::Load
            || !repeatable
            || !body.same(address, body[head].operands[0])
        {
            return None;
        }
        let suffix = suffixes
            .into_iter()
            .rev()
            .reduce(|left, right| builder.op(Op::Concat, (left, right)))?;
        if !may_change(&builder.body, suffix, address, survey, &addressed) {
            return Some(append(builder, address, suffix));
        }
        // The suffix may change the string, so the old one waits in a temporary, and becomes its own again there.
        let place = builder.temporary(builder.ty(address));
        let old = builder.temporary(TypeId::STRING);
        let loaded = builder.load(place);
        let old_address = builder.address(old);
        let mut statements = vec![
            builder.store_local(place, address),
            builder.store_local(old, loaded),
        ];
        statements.push(builder.bind([suffix], |builder, [suffix]| {
            let steps = vec![
                builder.store(place, ""),
                builder.op(Op::Append, (old_address, suffix)),
            ];
            let restored = builder.store(place, old);
            builder.sequence(steps, restored)
        }));
        let released = builder.store_local(old, "");
        Some(builder.sequence(statements, released))
    });
}

fn addressed_locals(body: &Body) -> EntitySet<LocalId> {
    let mut addressed = EntitySet::new();
    body.visit(|_, expr| {
        for &operand in expr.escaping_operands() {
            if let Kind::Local(local) = body[operand].kind {
                addressed.insert(local);
            }
        }
    });
    addressed
}

/// Whether evaluating `suffix` can change the string at `address`.
fn may_change(
    body: &Body,
    suffix: ExprId,
    address: ExprId,
    survey: &Survey,
    addressed: &EntitySet<LocalId>,
) -> bool {
    let mut pending = vec![suffix];
    while let Some(id) = pending.pop() {
        let expr = &body[id];
        if !expr.effects.any(Effects::WRITES) {
            continue;
        }
        let writes = survey.writes(expr);
        let is_spared = match (&expr.kind, &body[address].kind) {
            (Kind::Store, _) => false,
            (Kind::Call { into, .. }, _) if !into.is_empty() => false,
            _ if writes == Writes::NONE => true,
            (_, &Kind::Local(local)) => !addressed.contains(local),
            (_, &Kind::Global(global)) => !writes.has(global) && !survey.addressed.contains(global),
            _ => false,
        };
        if !is_spared {
            return true;
        }
        pending.extend(&expr.operands);
    }
    false
}

fn append(builder: &mut Builder<'_>, address: ExprId, suffix: ExprId) -> ExprId {
    match builder.body[suffix].kind {
        Kind::Op(Op::CharToText) => {
            builder.op(Op::AppendChar, (address, builder.body[suffix].operands[0]))
        }
        _ => builder.op(Op::Append, (address, suffix)),
    }
}
