//! The table of targets.

use plc_middle::{Costs, Expr, Kind, Machine, Mode, Op};
use plc_vm::ewvm::MAX_EXACT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Ewvm,
    Plc,
}

pub(crate) struct Row {
    /// The largest integer; the smallest is its negative, or one less.
    largest: i64,
    pub(crate) has_switch: bool,
    /// Whether every operation of the IR has an instruction. If not, the library makes up for it.
    pub(crate) is_complete: bool,
    /// The most bytes that a file may take once it is URL-encoded.
    pub(crate) request_limit: Option<usize>,
    costs: Costs,
}

impl Target {
    pub(crate) const fn row(self) -> Row {
        match self {
            Self::Ewvm => Row {
                largest: MAX_EXACT,
                has_switch: false,
                is_complete: false,
                request_limit: Some(100_000),
                // The room keeps a program well within the request limit.
                costs: Costs {
                    of: steps,
                    keep: 2,
                    reuse: 1,
                    has_bit_operations: false,
                    counts_steps: true,
                    room: 3000,
                },
            },
            Self::Plc => Row {
                largest: i64::MAX,
                has_switch: true,
                is_complete: true,
                request_limit: None,
                costs: Costs {
                    of: time,
                    keep: 0,
                    reuse: 0,
                    has_bit_operations: true,
                    counts_steps: false,
                    room: 50_000,
                },
            },
        }
    }

    pub(crate) fn machine(self, is_legal: bool) -> Machine {
        let Row { largest, costs, .. } = self.row();
        Machine {
            integers: -largest - i64::from(largest == i64::MAX)..=largest,
            is_legal,
            costs,
        }
    }
}

/// On EWVM, roughly.
fn steps(expr: &Expr) -> u32 {
    match expr.kind {
        Kind::Local(_)
        | Kind::Global(_)
        | Kind::Field(_)
        | Kind::Cast
        | Kind::Op(Op::Ordinal | Op::ToChar | Op::ToBool) => 0,
        Kind::Index { checked } | Kind::Deref { checked } => 1 + u32::from(checked),
        Kind::Op(op @ (Op::Add(_) | Op::Sub(_) | Op::Mul(_) | Op::Rem(_) | Op::RealDiv(_))) => {
            1 + u32::from(op.is_checked())
        }
        Kind::Op(Op::Div(_) | Op::CharAt { .. } | Op::Negate) => 3,
        Kind::Op(Op::Trunc(Mode::Checked) | Op::FloorRem(_) | Op::Abs) => 6,
        Kind::Op(
            Op::FloorDiv(_)
            | Op::BitAnd
            | Op::BitOr
            | Op::BitXor
            | Op::Round
            | Op::Sqrt
            | Op::Exp
            | Op::Ln
            | Op::Power,
        ) => 15,
        Kind::Op(Op::LoadByte | Op::LoadWord | Op::CompareText) => 15,
        _ => 1,
    }
}

/// On plc's machine, where variables and constants are registers and a test is one with its jump.
fn time(expr: &Expr) -> u32 {
    match expr.kind {
        Kind::Op(Op::Compare(_) | Op::Not | Op::Ordinal | Op::ToChar | Op::ToBool) => 0,
        Kind::Op(
            Op::Div(_) | Op::Rem(_) | Op::FloorDiv(_) | Op::FloorRem(_) | Op::RealDiv(_) | Op::Sqrt,
        ) => 3,
        Kind::Op(_) | Kind::Index { .. } | Kind::Deref { .. } => 1,
        _ => 0,
    }
}
