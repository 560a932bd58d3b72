//! Turns a join onto a string's own variable into an append.
//!
//! ```text
//! s = concat(s, t)   =>   append(&s, t)
//! ```
//!
//! A join copies the whole string, so a loop of them would take quadratic time; this runs even at `-O0`.
//! If `t` can change `s`, the old `s` must still be the one that is appended to.

use crate::builder::Builder;
use crate::ir::{ExprId, Kind};
use crate::op::{Effects, Op};
use crate::types::TypeId;

/// Turns `s = s + …` into an append, which takes time for the new characters alone.
pub(super) fn append_in_place(builder: &mut Builder<'_>) {
    if !builder
        .body
        .exprs
        .values()
        .any(|expr| matches!(expr.kind, Kind::Op(Op::Concat)))
    {
        return;
    }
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
        if !builder.body[suffix].effects.any(Effects::WRITES) {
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

fn append(builder: &mut Builder<'_>, address: ExprId, suffix: ExprId) -> ExprId {
    match builder.body[suffix].kind {
        Kind::Op(Op::CharToText) => {
            builder.op(Op::AppendChar, (address, builder.body[suffix].operands[0]))
        }
        _ => builder.op(Op::Append, (address, suffix)),
    }
}
