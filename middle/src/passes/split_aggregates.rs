//! Scalar replacement of aggregates: gives each part of a small array or record a local of its own.
//!
//! ```text
//! var p: [1..2]int; p[1] = 5; write(p[1])   =>   var p_0: int; p_0 = 5; write(p_0)
//! ```
//!
//! The other passes can follow a scalar, but not memory. Every use must name a part that is known at compile
//! time, so a copy of the whole is first made a copy of each part, where the target gains by that.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::builder::Builder;
use crate::ir::{ExprId, Kind, LocalId};
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

pub(super) const MOST_CELLS: u64 = 32;

/// Copies a small array or record part by part, and gives each part of a local one a local of its own if
/// all that is ever used of it are parts known at compile time.
pub(super) fn split_aggregates(builder: &mut Builder<'_>, target: &TargetDescription) -> bool {
    let types = &builder.module.types;
    let is_small = |ty| types.is_aggregate(ty) && types.cells(ty) <= MOST_CELLS;
    if builder.module.is_legalised()
        || !builder.body.locals.values().any(|local| is_small(local.ty))
    {
        return false;
    }
    let has_expanded = target.costs.copying_by_parts_pays && builder.rewrite(expand_copy);
    // For each local, how often it is named, less how often only to reach a known scalar.
    let mut other_uses = SecondaryMap::<LocalId, i32>::new();
    builder.body.visit(|_, expr| match expr.kind {
        Kind::Local(local) => other_uses[local] += 1,
        Kind::Load | Kind::Store => {
            if let Some((local, _)) = part(builder, expr.operands[0]) {
                other_uses[local] -= 1;
            }
        }
        _ => {}
    });
    let mut parts = FxHashMap::default();
    has_expanded
        | builder.rewrite(|builder, id| {
            let (local, cell) = part(builder, id).filter(|&(local, _)| other_uses[local] == 0)?;
            let own = *parts.entry((local, cell)).or_insert_with(|| {
                let name = format!("{}_{cell}", builder.body.locals[local].name);
                builder.local(&name, builder.target(id))
            });
            Some(builder.address(own))
        })
}

/// The small local and the cell in it, if the address is that of a known scalar within one.
fn part(builder: &Builder<'_>, address: ExprId) -> Option<(LocalId, u64)> {
    let body = &builder.body;
    let types = &builder.module.types;
    let is_part = matches!(body[address].kind, Kind::Index { .. } | Kind::Field(_))
        && !types.is_aggregate(builder.target(address));
    let (root, cell) = is_part.then(|| builder.fixed_place(address))??;
    let Kind::Local(local) = body[root].kind else {
        return None;
    };
    (types.cells(body.locals[local].ty) <= MOST_CELLS).then_some((local, cell))
}

fn expand_copy(builder: &mut Builder<'_>, id: ExprId) -> Option<ExprId> {
    let (to, from) = match (&builder.body[id].kind, &builder.body[id].operands[..]) {
        (Kind::Store, &[to, value]) if builder.module.types.is_aggregate(builder.ty(value)) => {
            (to, Some(builder.body[value].operands[0]))
        }
        (Kind::Clear, &[to]) => (to, None),
        _ => return None,
    };
    let is_fixed = [to]
        .into_iter()
        .chain(from)
        .all(|address| builder.fixed_place(address).is_some());
    (is_fixed && builder.module.types.cells(builder.target(to)) <= MOST_CELLS).then(|| {
        let mut stores = Vec::new();
        copy_parts(builder, to, from, &mut stores);
        builder.statements(stores)
    })
}

fn copy_parts(
    builder: &mut Builder<'_>,
    to: ExprId,
    from: Option<ExprId>,
    stores: &mut Vec<ExprId>,
) {
    let ty: TypeId = builder.target(to);
    let (first, count) = match builder.module.types[ty] {
        Type::Array { first, length, .. } => (Some(first), length as usize),
        Type::Record(_) => (None, builder.module.types.fields(ty).len()),
        _ => {
            let value = if let Some(from) = from {
                builder.load(from)
            } else {
                builder.zero(ty)
            };
            return stores.push(builder.store(to, value));
        }
    };
    for index in 0..count {
        let mut part_of = |whole| match (builder.body.copy(whole), first) {
            (whole, Some(first)) => builder.index(whole, first + index as i64, false),
            (whole, None) => builder.field(whole, index),
        };
        let to = part_of(to);
        let from = from.map(&mut part_of);
        crate::recurse(|| copy_parts(builder, to, from, stores));
    }
}
