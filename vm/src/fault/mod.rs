//! Why a run stopped early.
//!
//! An instruction that fails gives a [`Cause`], which holds the values that were involved and no
//! words. The machine adds the place and the stack, which makes a [`Fault`]. Only `wording` turns a
//! cause into English, so no layer has to read another's sentences.

mod caught;
mod cause;
mod shown;
mod wording;

pub(crate) use caught::Caught;
pub use cause::{Cause, Container, Expected, Floor, Numeral};
pub use shown::{Real, Shown};
pub(crate) use wording::{NUMBER_FOR_STRING, STOREN_OPERANDS};

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub cause: Cause,
    /// The instruction that failed, or that a limit kept from running.
    pub instruction: usize,
    /// The top of the stack before that instruction, the topmost value last.
    pub stack: Vec<Shown>,
    /// How many more values lay below those.
    pub hidden: usize,
    /// The instruction of each open call, the innermost first.
    pub calls: Vec<usize>,
}

/// The box keeps the result of an instruction that succeeds small.
pub(crate) type Fallible<T> = Result<T, Box<Cause>>;

/// What a handler, or the tool that started the run, needs to know of a [`Cause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// An operand of the wrong kind.
    IllegalOperand,
    /// Too few operands, or no cell, block or call where one is needed.
    Segmentation,
    DivisionByZero,
    Overflow,
    /// A failed `check`, or a number that is no character or length.
    OutOfRange,
    Index,
    Pointer,
    /// An address outside byte memory.
    Address,
    Input,
    /// A path that the host does not allow.
    Forbidden,
    /// An `err` instruction.
    Raised,
    Thrown(i64),
    StepLimit,
    MemoryLimit,
    DepthLimit,
    TimeLimit,
    Interrupted,
}

impl Fault {
    pub fn kind(&self) -> FaultKind {
        self.cause.kind()
    }
}

impl FaultKind {
    pub fn is_limit(self) -> bool {
        matches!(
            self,
            Self::StepLimit | Self::MemoryLimit | Self::DepthLimit | Self::TimeLimit
        )
    }

    /// Whether the run was stopped from outside, rather than by something that it did wrong.
    pub fn is_imposed(self) -> bool {
        self.is_limit() || self == Self::Interrupted
    }

    /// What `catch` receives, for the faults that it can catch.
    pub(crate) fn catch_code(self) -> Option<i64> {
        match self {
            _ if self.is_imposed() => None,
            Self::Forbidden => None,
            Self::Thrown(code) => Some(code),
            Self::Address | Self::Index | Self::Pointer => Some(-9),
            Self::DivisionByZero => Some(-10),
            Self::Overflow => Some(-11),
            _ => Some(-24),
        }
    }
}
