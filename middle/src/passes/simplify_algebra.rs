//! Constant folding, and the identities of algebra.
//!
//! ```text
//! 2 *? 3   =>   6           n + 0   =>   n           !(a < b)   =>   a >= b
//! ```
//!
//! A rule must hold for every operand, with its traps: `1 /? 0` is left to fail, `read() * 0` still reads,
//! and the third rule is not for reals, because of NaN. Each rule makes a tree simpler, so they end.

use smallvec::SmallVec;

use crate::builder::Builder;
use crate::ir::{Body, Constant, ExprId, Kind};
use crate::op::{Mode, Op, Relation};
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

/// Folds constants, and applies the identities that hold for every operand. What would trap is left to do so.
pub(super) fn simplify_algebra(builder: &mut Builder<'_>, target: &TargetDescription) -> bool {
    builder.rewrite(|builder, id| {
        let mut simplest = simplified(builder, target, id)?;
        while let Some(simpler) = simplified(builder, target, simplest) {
            simplest = simpler;
        }
        Some(simplest)
    })
}

fn simplified(builder: &mut Builder<'_>, target: &TargetDescription, id: ExprId) -> Option<ExprId> {
    let body = &builder.body;
    let expr = &builder.body[id];
    builder.span = expr.span;
    match (&expr.kind, &expr.operands[..]) {
        (Kind::Conditional, &[condition, then, otherwise]) => {
            match (
                body.ordinal(condition),
                truth(body, then),
                truth(body, otherwise),
            ) {
                (Some(value), ..) => Some(if value != 0 { then } else { otherwise }),
                (_, Some(true), Some(false)) => Some(condition),
                (_, Some(false), Some(true)) => Some(builder.op(Op::Not, (condition,))),
                (_, Some(_), Some(_)) if body[condition].effects.is_harmless() => Some(then),
                _ => None,
            }
        }
        (&Kind::Index { checked }, &[slice, index]) => {
            element_of_slice(builder, slice, index, checked)
        }
        (&Kind::Op(op), operands @ [_, ..])
            if operands
                .iter()
                .all(|&operand| body.constant(operand).is_some()) =>
        {
            let constants: SmallVec<[_; 2]> = operands
                .iter()
                .filter_map(|&operand| body.constant(operand).cloned())
                .collect();
            target
                .evaluate(op, &constants, builder.module.stage)
                .map(|constant| builder.value(constant))
        }
        (&Kind::Op(op), &[operand]) => unary(builder, op, operand),
        (&Kind::Op(op), &[left, right]) => match (body.ordinal(left), body.ordinal(right)) {
            (Some(_), _) if let Some(commuted) = op.commuted() => {
                Some(builder.op(commuted, (right, left)))
            }
            (_, Some(constant)) if target.integers.contains(&constant) => {
                with_constant(builder, target, op, left, constant)
            }
            _ => on_flags(builder, op, left, right),
        },
        _ => None,
    }
}

/// An element of the slice of a fixed array is one of the array itself.
fn element_of_slice(
    builder: &mut Builder<'_>,
    slice: ExprId,
    index: ExprId,
    checked: bool,
) -> Option<ExprId> {
    let array = builder.sliced_array(slice)?;
    match builder.module.types[builder.target(array)] {
        Type::Array { first: 0, .. } => Some(builder.index(array, index, checked)),
        // An error would show the array's own indexes.
        Type::Array { first, .. } if !checked => {
            let shifted = builder.folded(Op::Add(Mode::Exact), (index, first));
            Some(builder.index(array, shifted, false))
        }
        _ => None,
    }
}

fn truth(body: &Body, id: ExprId) -> Option<bool> {
    if let Constant::Bool(value) = body.constant(id)? {
        Some(*value)
    } else {
        None
    }
}

/// The operation of an expression, and its first and last operands.
fn parts(body: &Body, id: ExprId) -> Option<(Op, ExprId, ExprId)> {
    let Kind::Op(op) = body[id].kind else {
        return None;
    };
    Some((op, *body[id].operands.first()?, *body[id].operands.last()?))
}

fn unary(builder: &mut Builder<'_>, op: Op, operand: ExprId) -> Option<ExprId> {
    let (inner, left, right) = parts(&builder.body, operand)?;
    match (op, inner) {
        (Op::Not, Op::Not) | (Op::Ordinal, Op::ToChar | Op::ToBool) => Some(left),
        (Op::ToChar | Op::ToBool, Op::Ordinal) if builder.ty(left) == op.result() => Some(left),
        (Op::SliceLength, Op::Slice) if builder.body[left].effects.is_harmless() => {
            match builder.module.types[builder.target(left)] {
                Type::Array { length, .. } => Some(builder.value(length as i64)),
                _ => None,
            }
        }
        (Op::Not, Op::Compare(relation))
            if relation.is_equality() || builder.ty(left) != TypeId::REAL =>
        {
            Some(builder.compare(left, relation.negated(), right))
        }
        _ => None,
    }
}

fn with_constant(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    op: Op,
    left: ExprId,
    constant: i64,
) -> Option<ExprId> {
    let can_go = builder.body[left].effects.is_harmless();
    match (op, constant) {
        (Op::Add(_) | Op::Sub(_) | Op::BitOr | Op::BitXor | Op::Or, 0)
        | (Op::ShiftLeft | Op::ShiftRight | Op::ShiftRightSigned, 0)
        | (Op::Mul(_) | Op::Div(_) | Op::SmallDiv(_) | Op::FloorDiv(_) | Op::And, 1)
        | (Op::BitAnd, -1) => Some(left),
        (Op::Mul(_) | Op::BitAnd, 0) | (Op::Rem(_) | Op::FloorRem(_), 1) if can_go => {
            Some(builder.value(0))
        }
        (Op::And, 0) | (Op::Or, 1) if can_go => Some(builder.value(constant != 0)),
        (Op::BitXor, -1) => {
            let condition = flag(&builder.body, left)?;
            let negated = builder.op(Op::Not, (condition,));
            Some(make_flag(builder, negated))
        }
        (Op::Add(mode) | Op::Sub(mode), _) => {
            let (inner, base, first) = offset(&builder.body, left)?;
            let sum = if op == Op::Add(mode) {
                first.checked_add(constant)
            } else {
                first.checked_sub(constant)
            };
            let sum = sum.filter(|sum| target.integers.contains(sum))?;
            (inner == Mode::Exact || (inner, mode) == (Mode::Wrapping, Mode::Wrapping)).then(|| {
                builder.op(
                    Op::Add(if inner == Mode::Exact { mode } else { inner }),
                    (base, sum),
                )
            })
        }
        (Op::Compare(relation), _) => comparison(builder, target, left, relation, constant),
        _ => None,
    }
}

/// An expression as another plus a constant.
fn offset(body: &Body, id: ExprId) -> Option<(Mode, ExprId, i64)> {
    match parts(body, id)? {
        (Op::Add(mode), base, constant) => Some((mode, base, body.ordinal(constant)?)),
        (Op::Sub(mode), base, constant) => {
            Some((mode, base, body.ordinal(constant)?.checked_neg()?))
        }
        _ => None,
    }
}

fn comparison(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    left: ExprId,
    relation: Relation,
    constant: i64,
) -> Option<ExprId> {
    let body = &builder.body;
    let two_valued = match flag(body, left) {
        Some(condition) => Some((condition, -1)),
        None => Some((ordinal_of_truth(body, left).unwrap_or(left), 1))
            .filter(|&(inner, _)| body[inner].ty == TypeId::BOOL),
    };
    if let Some((condition, if_true)) = two_valued {
        let then = relation.holds(if_true, constant);
        let otherwise = relation.holds(0, constant);
        return (then != otherwise).then(|| {
            if then {
                condition
            } else {
                builder.op(Op::Not, (condition,))
            }
        });
    }
    match (offset(body, left), parts(body, left)?) {
        (Some((Mode::Exact, base, added)), _) => {
            let bound = constant
                .checked_sub(added)
                .filter(|bound| target.integers.contains(bound))?;
            Some(builder.compare(base, relation, bound))
        }
        (_, (Op::Sub(mode), left, right))
            if constant == 0
                && (mode == Mode::Exact || (mode == Mode::Wrapping && relation.is_equality())) =>
        {
            Some(builder.compare(left, relation, right))
        }
        _ => None,
    }
}

fn ordinal_of_truth(body: &Body, id: ExprId) -> Option<ExprId> {
    parts(body, id)
        .filter(|&(op, inner, _)| op == Op::Ordinal && body[inner].ty == TypeId::BOOL)
        .map(|parts| parts.1)
}

/// The condition of an integer that has all its bits set if that holds, and none if not.
fn flag(body: &Body, id: ExprId) -> Option<ExprId> {
    let (Op::Sub(_), zero, ordinal) = parts(body, id)? else {
        return None;
    };
    if body.ordinal(zero) == Some(0) {
        ordinal_of_truth(body, ordinal)
    } else {
        None
    }
}

fn make_flag(builder: &mut Builder<'_>, condition: ExprId) -> ExprId {
    let ordinal = builder.op(Op::Ordinal, (condition,));
    builder.op(Op::Sub(Mode::Exact), (0, ordinal))
}

fn on_flags(builder: &mut Builder<'_>, op: Op, left: ExprId, right: ExprId) -> Option<ExprId> {
    let logical = match op {
        Op::BitAnd => Op::And,
        Op::BitOr => Op::Or,
        Op::BitXor => Op::Compare(Relation::Unequal),
        _ => return None,
    };
    let condition = builder.op(
        logical,
        (flag(&builder.body, left)?, flag(&builder.body, right)?),
    );
    Some(make_flag(builder, condition))
}
