//! The arithmetic that EWVM has no instruction for.

use plc_middle::{Builder, ExprId, Kind, Library, Mode, Op, Relation, TypeId};

use crate::snippet::snippet;
use crate::snippet::steps::*;

pub(super) fn lower(
    builder: &mut Builder<'_>,
    library: &Library<'_>,
    id: ExprId,
    overflow: Mode,
) -> Option<ExprId> {
    let Kind::Op(op) = builder.body[id].kind else {
        return None;
    };
    let operands = builder.body[id].operands.clone();
    let constant = operands
        .get(1)
        .and_then(|&right| builder.body.ordinal(right));
    let power = constant
        .map(|count| count & 63)
        .filter(|&count| count < 53)
        .map(|count| 1i64 << count);
    let routine = match (op, constant, power) {
        (Op::FloorRem(_), Some(divisor @ 1..=0x10_0000_0000_0000), _) => {
            return Some(floor_rem(builder, operands[0], divisor));
        }
        (Op::FloorDiv(_), Some(divisor @ 1..=0x10_0000_0000_0000), _) => {
            return Some(floor_div(builder, operands[0], divisor));
        }
        (Op::BitAnd, Some(mask @ 0..0x10_0000_0000_0000), _) if mask & (mask + 1) == 0 => {
            return Some(floor_rem(builder, operands[0], mask + 1));
        }
        (Op::BitXor, Some(-1), _) => return Some(builder.op(Op::Sub(overflow), (-1, operands[0]))),
        (Op::ShiftLeft, _, Some(power)) => {
            return Some(builder.op(Op::Mul(overflow), (operands[0], power)));
        }
        (Op::ShiftRightSigned, _, Some(power)) => {
            return Some(floor_div(builder, operands[0], power));
        }
        (Op::RealDiv(Mode::Checked), ..)
            if builder
                .body
                .constant(operands[1])
                .is_some_and(|divisor| !matches!(divisor, plc_middle::Constant::Real(0.0))) =>
        {
            return Some(builder.op(Op::RealDiv(Mode::Exact), operands.into_vec()));
        }
        (Op::Abs, ..) => {
            return Some(builder.bind([operands[0]], |builder, [value]| {
                // Subtracting from zero, unlike negating, makes -0 and 0 both 0.
                let positive = builder.compare(value, Relation::Greater, 0.0);
                let negated = builder.op(Op::RealSub, (0.0, value));
                builder.conditional(positive, value, negated)
            }));
        }
        (Op::RoundToSingle, ..) => return Some(round_to_single(builder, operands[0])),
        (Op::Negate, ..) => {
            return Some(snippet(
                builder,
                [Int(-1), FMUL],
                operands.into_vec(),
                TypeId::REAL,
            ));
        }
        (Op::Wrap { high, .. }, ..) => {
            return Some(library.call(builder, "wrap_signed", (operands[0], high + 1)));
        }
        (Op::FloorDiv(_), ..) => "floor_div",
        (Op::FloorRem(_), ..) => "floor_rem",
        (Op::BitAnd, ..) => "bit_and",
        (Op::BitOr, ..) => "bit_or",
        (Op::BitXor, ..) => "bit_xor",
        (Op::ShiftLeft, ..) => "shift_left",
        (Op::ShiftRight, ..) => "shift_right",
        (Op::ShiftRightSigned, ..) => "shift_right_signed",
        (Op::Below, ..) => "below",
        (Op::Round, ..) => "round",
        (Op::Sqrt, ..) => "sqrt",
        (Op::Exp, ..) => "exp",
        (Op::Ln, ..) => "ln",
        (Op::Atan, ..) => "atan",
        (Op::Power, ..) => "real_power",
        _ => return None,
    };
    Some(library.call(builder, routine, operands.into_vec()))
}

/// Veltkamp's splitting: a product with 2^29 + 1 pushes the last 29 bits out of a double.
fn round_to_single(builder: &mut Builder<'_>, value: ExprId) -> ExprId {
    #[rustfmt::skip]
    let steps = [
        CHECK_SINGLE, DUP, Int((1 << 29) + 1), FMUL, SWAP,  // product, value
        PUSHSP, load(-1), FSUB, FADD,
    ];
    snippet(builder, steps, (value,), TypeId::REAL)
}

fn floor_rem(builder: &mut Builder<'_>, value: ExprId, divisor: i64) -> ExprId {
    let steps = [Int(divisor), MOD, Int(divisor), ADD, Int(divisor), MOD];
    snippet(builder, steps, (value,), TypeId::INT)
}

/// The truncated quotient, less one if the remainder is negative.
fn floor_div(builder: &mut Builder<'_>, value: ExprId, divisor: i64) -> ExprId {
    #[rustfmt::skip]
    let steps = [
        DUP, Int(divisor), MOD, SWAP,   // remainder, value
        COPY_TWO, SWAP, SUB,            // remainder, value, multiple
        Int(divisor), FDIV, SWAP, POP,  // remainder, quotient
        SWAP, Int(0), INF, SUB,
    ];
    snippet(builder, steps, (value,), TypeId::INT)
}
