//! The table of targets.

use plc_middle::{Costs, Expr, Kind, Mode, Op, TargetDescription};
use plc_vm::ewvm::MAX_EXACT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Ewvm,
    Plc,
}

/// What the backend must know of a target before it selects instructions for it.
pub(crate) struct Row {
    pub(crate) description: TargetDescription,
    pub(crate) has_switch: bool,
    pub(crate) has_slices: bool,
    pub(crate) cuts_in_place: bool,
    /// Whether a program can be started with words after its name.
    pub(crate) has_arguments: bool,
    /// Whether it can read a part of a line, and leave the rest.
    pub(crate) reads_within_lines: bool,
    pub(crate) has_error_stream: bool,
    /// The end of byte memory, if that grows on request. If not, each program sets its own aside.
    pub(crate) memory_end: Option<i64>,
    /// The most bytes that a file may take once it is URL-encoded.
    pub(crate) request_limit: Option<usize>,
}

impl Target {
    pub(crate) const fn row(self) -> Row {
        match self {
            Self::Ewvm => Row {
                description: TargetDescription {
                    integers: -MAX_EXACT..=MAX_EXACT,
                    is_exact_one_past: true,
                    has_bit_operations: false,
                    has_square_root: false,
                    has_single_precision: false,
                    has_small_division: true,
                    costs: Costs {
                        of: steps,
                        keep: 2,
                        reuse: 1,
                        unrolling_pays: true,
                        copying_by_parts_pays: true,
                        has_registers: false,
                        // This keeps a program well within the request limit.
                        room: 3000,
                    },
                },
                has_switch: false,
                has_slices: false,
                cuts_in_place: false,
                has_arguments: false,
                reads_within_lines: false,
                has_error_stream: false,
                memory_end: None,
                request_limit: Some(100_000),
            },
            Self::Plc => Row {
                description: TargetDescription {
                    integers: i64::MIN..=i64::MAX,
                    is_exact_one_past: false,
                    has_bit_operations: true,
                    has_square_root: true,
                    has_single_precision: true,
                    has_small_division: false,
                    costs: Costs {
                        of: time,
                        keep: 0,
                        reuse: 0,
                        unrolling_pays: false,
                        copying_by_parts_pays: false,
                        has_registers: true,
                        room: 50_000,
                    },
                },
                has_switch: true,
                has_slices: true,
                cuts_in_place: true,
                has_arguments: true,
                reads_within_lines: true,
                has_error_stream: true,
                memory_end: Some(u32::MAX as i64),
                request_limit: None,
            },
        }
    }
}

impl Row {
    /// Whether it has fewer integers than the IR.
    pub(crate) fn has_narrow_integers(&self) -> bool {
        *self.description.integers.end() < i64::MAX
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
        Kind::Op(Op::RoundToSingle) => 9,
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
