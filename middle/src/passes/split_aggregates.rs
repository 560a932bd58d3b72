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
use crate::types::{Type, TypeId, Types};

pub(super) const MOST_CELLS: u64 = 32;
const MOST_IN_REGISTERS: u64 = 6;

/// Whether it is a record or an array of a few numbers or pointers.
pub(super) fn fits_registers(types: &Types, ty: TypeId) -> bool {
    fn is_plain(types: &Types, ty: TypeId) -> bool {
        match types[ty] {
            Type::Array { .. } => is_plain(types, types.inner(ty)),
            Type::Record(_) => types.fields(ty).iter().all(|&field| is_plain(types, field)),
            Type::String | Type::Dynamic(_) => false,
            _ => true,
        }
    }
    types.is_aggregate(ty)
        && (1..=MOST_IN_REGISTERS).contains(&types.cells(ty))
        && is_plain(types, ty)
}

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
    let has_expanded = if target.costs.has_registers {
        builder.rewrite(expand_copy_of_local)
    } else {
        target.costs.copying_by_parts_pays && builder.rewrite(expand_copy)
    };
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

/// Where a copy of an aggregate goes to and comes from. A `clear` comes from nowhere.
fn as_copy(builder: &Builder<'_>, id: ExprId) -> Option<(ExprId, Option<ExprId>)> {
    match (&builder.body[id].kind, &builder.body[id].operands[..]) {
        (Kind::Store, &[to, value]) if builder.module.types.is_aggregate(builder.ty(value)) => {
            Some((to, Some(builder.body[value].operands[0])))
        }
        (Kind::Clear, &[to]) => Some((to, None)),
        _ => None,
    }
}

/// One side may be anywhere, so its address is computed once, before the parts are copied.
fn expand_copy_of_local(builder: &mut Builder<'_>, id: ExprId) -> Option<ExprId> {
    let (to, from) = as_copy(builder, id)?;
    let is_local = |address| {
        let place = builder.fixed_place(address);
        place.is_some_and(|(root, _)| matches!(builder.body[root].kind, Kind::Local(_)))
    };
    if !fits_registers(&builder.module.types, builder.target(to))
        || !(is_local(to) || from.is_some_and(is_local))
    {
        return None;
    }
    let mut statements = Vec::new();
    let mut settle = |address| {
        if builder.fixed_place(address).is_some() {
            return address;
        }
        let kept = builder.temporary(builder.ty(address));
        statements.push(builder.store_local(kept, address));
        builder.value(kept)
    };
    let to = settle(to);
    let from = from.map(settle);
    copy_parts(builder, to, from, &mut statements);
    Some(builder.statements(statements))
}

fn expand_copy(builder: &mut Builder<'_>, id: ExprId) -> Option<ExprId> {
    let (to, from) = as_copy(builder, id)?;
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
