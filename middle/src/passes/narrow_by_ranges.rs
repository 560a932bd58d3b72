//! Uses the range analysis to drop the checks that cannot fail, and to pick cheaper operations.
//!
//! ```text
//! while i < 10 { a[i]? = i *? 3 }   =>   while i < 10 { a[i] = i * 3 }        if i starts at 0
//! ```
//!
//! A check also goes if the same one is sure to have passed already. The operation that is left relies on
//! what proved it, so no later pass may move it above that.

use crate::analysis::{Analysis, Range, Ranges};
use crate::builder::Builder;
use crate::ir::{Constant, ExprId, Kind};
use crate::op::{Mode, Op};
use crate::target::TargetDescription;
use crate::types::{Type, TypeId};

const SMALL: Range = Range::new(i32::MIN as i64, i32::MAX as i64);

/// Drops the checks that cannot fail, and picks the cheaper operations that the operands' ranges allow.
pub(super) fn narrow_by_ranges(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    analysis: &Analysis,
) -> bool {
    let ranges = Ranges::of(builder, target, analysis);
    let mut has_changed = false;
    for id in analysis.exprs() {
        if builder.body[id].operands.is_empty() {
            continue;
        }
        if let Some(kind) = unchecked(builder, target, analysis, &ranges, id) {
            builder.body.exprs[id].kind = kind;
        }
        builder.body.refresh(id);
        builder.span = builder.body[id].span;
        if let Some(new) =
            known(builder, target, &ranges, id).or_else(|| cheaper(builder, target, &ranges, id))
        {
            builder.body.replace(id, new);
            has_changed = true;
        }
    }
    has_changed
}

/// The same operation with less to check.
fn unchecked(
    builder: &Builder<'_>,
    target: &TargetDescription,
    analysis: &Analysis,
    ranges: &Ranges,
    id: ExprId,
) -> Option<Kind> {
    let expr = &builder.body[id];
    let has_passed = || analysis.values.facts[id].earlier.is_some();
    match (&expr.kind, &expr.operands[..]) {
        (Kind::Index { checked: true }, &[array, index]) => {
            let is_inside = matches!(builder.module.types[builder.target(array)], Type::Array { first, length: length @ 1.., .. }
                if ranges.get(index).is_within(Range::new(first, first + (length as i64 - 1))));
            (is_inside || has_passed()).then_some(Kind::Index { checked: false })
        }
        // Legalisation may rely on the check to follow a pointer.
        (Kind::Deref { checked: true }, _) if !builder.module.is_legalised() => {
            has_passed().then_some(Kind::Deref { checked: false })
        }
        (Kind::Op(Op::RealDiv(Mode::Checked)), &[_, right]) => {
            matches!(builder.body.constant(right)?, Constant::Real(divisor) if *divisor != 0.0)
                .then_some(Kind::Op(Op::RealDiv(Mode::Exact)))
        }
        (&Kind::Op(op), &[left, right]) if expr.ty == TypeId::INT => {
            narrowed(op, ranges.get(left), ranges.get(right), target).map(Kind::Op)
        }
        _ => None,
    }
}

fn narrowed(op: Op, left: Range, right: Range, target: &TargetDescription) -> Option<Op> {
    let is_natural = left.low >= 0 && right.low >= 0;
    let op = match op {
        Op::FloorDiv(mode) if is_natural => Op::Div(mode),
        Op::FloorRem(mode) if is_natural => Op::Rem(mode),
        Op::ShiftRight if left.low >= 0 => return Some(Op::ShiftRightSigned),
        _ => op,
    };
    let fits = |range| Range::ideal(op, left, right).is_some_and(|ideal| ideal.is_within(range));
    let can_divide = !right.contains(0) && (!right.contains(-1) || !left.contains(i64::MIN));
    let op = match op {
        Op::Add(_) | Op::Sub(_) | Op::Mul(_) => {
            return fits(target.range()).then(|| op.with_mode(Mode::Exact));
        }
        Op::Div(mode) if target.has_small_division && fits(SMALL) => Op::SmallDiv(mode),
        Op::Div(_) | Op::SmallDiv(_) | Op::Rem(_) | Op::FloorDiv(_) | Op::FloorRem(_) => op,
        _ => return None,
    };
    Some(if can_divide {
        op.with_mode(Mode::Exact)
    } else {
        op
    })
}

/// The constant that an expression must be.
fn known(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    ranges: &Ranges,
    id: ExprId,
) -> Option<ExprId> {
    let value = ranges.get(id).single()?;
    if !builder.body[id].effects.is_harmless() {
        return None;
    }
    let constant = match builder.ty(id) {
        TypeId::INT if target.integers.contains(&value) => Constant::Int(value),
        TypeId::BOOL => Constant::Bool(value != 0),
        TypeId::CHAR => Constant::Char(char::from_u32(value.try_into().ok()?)?),
        _ => return None,
    };
    Some(builder.value(constant))
}

fn cheaper(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    ranges: &Ranges,
    id: ExprId,
) -> Option<ExprId> {
    let Kind::Op(op) = builder.body[id].kind else {
        return None;
    };
    let left = builder.body[id].operands[0];
    let range = ranges.get(left);
    if let Op::Check { low, high } | Op::Wrap { low, high } = op {
        return range.is_within(Range::new(low, high)).then_some(left);
    }
    let right = builder
        .body
        .ordinal(*builder.body[id].operands.get(1)?)
        .filter(|&right| right > 0 && range.low >= 0)?;
    let is_power = |value: i64| value.count_ones() == 1 && target.integers.contains(&value);
    let (op, right) = match (op, target.has_bit_operations) {
        (Op::Rem(_), _) if range.high < right.into() => return Some(left),
        (Op::BitAnd, _) if range.high <= right.into() && is_power(right.checked_add(1)?) => {
            return Some(left);
        }
        (Op::Div(_), true) if is_power(right) => {
            (Op::ShiftRightSigned, right.trailing_zeros().into())
        }
        (Op::Rem(_), true) if is_power(right) => (Op::BitAnd, right - 1),
        (Op::BitAnd, false) if is_power(right.checked_add(1)?) => (Op::Rem(Mode::Exact), right + 1),
        (Op::ShiftRightSigned, false) if right < 20 => (Op::Div(Mode::Exact), 1 << right),
        _ => return None,
    };
    Some(builder.op(op, (left, right)))
}
