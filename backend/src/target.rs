//! The table of targets.

use plc_middle::Machine;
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
}

impl Target {
    pub(crate) const fn row(self) -> Row {
        match self {
            Self::Ewvm => Row {
                largest: MAX_EXACT,
                has_switch: false,
                is_complete: false,
                request_limit: Some(100_000),
            },
            Self::Plc => Row { largest: i64::MAX, has_switch: true, is_complete: true, request_limit: None },
        }
    }

    pub(crate) fn machine(self, is_legal: bool) -> Machine {
        let largest = self.row().largest;
        Machine { integers: -largest - i64::from(largest == i64::MAX)..=largest, is_legal }
    }
}
