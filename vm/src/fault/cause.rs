//! Everything that can go wrong in a run, each with the values that show it.

use super::{Fallible, FaultKind, Shown};

#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Cause {
    // The operands of an untyped instruction.
    WrongKind { expected: Expected, found: Shown },
    TooFewValues { needed: usize, available: usize, floor: Floor },
    /// `storen` has too few operands, or no address where it needs one.
    BadStoreN(Box<Cause>),
    StoreNOfAddress,
    /// As in `storeg - 1`.
    OperandIsNan,
    Free,
    NoFirstCharacter(Shown),
    NoLeadingInteger(Shown),

    // The stack, the blocks and the code of an untyped program.
    /// A variable that was never reserved.
    NoCell { cell: i64, length: i64 },
    NoNumberedBlock { number: i64, count: usize },
    NoBlockToRemove,
    BlockIsGone,
    OutsideBlock { size: usize, offset: i64 },
    BadBlockSize(i64),
    NoCharacter { length: usize, index: Shown },
    NoCall,
    UndefinedLabel(String),

    // Arithmetic.
    /// With the dividend, where the instruction has looked at it.
    DivisionByZero(Option<Shown>),
    Overflow { left: i64, sign: char, right: i64 },
    RealTooLarge(Shown),
    QuotientTooLarge,
    OutOfRange { value: Shown, low: Shown, high: Shown },
    NotACharacter(i64),

    // The arrays, strings and pointers of a typed program.
    Index { index: i64, first: i64, length: u64, container: Container },
    Substring { length: u64, skipped: i64, count: i64 },
    BadArrayLength(i64),
    SliceTooLong(u64),
    NilPointer,
    DisposedPointer,
    NilRoutine,
    UnsetAddress,
    PointerToLocal,
    DisposeOfVariable,
    InvalidAddress(i64),
    PastEndOfMemory { address: i64, count: i64 },

    // Input.
    EndOfInput,
    NotANumeral { expected: Numeral, text: Shown },
    NumeralTooLarge(Shown),

    // Files.
    /// With the path.
    OutsideFolders(String),
    UnreadableFile,

    // The program's own.
    Raised(String),
    Thrown(i64),
    /// It stands for the fault that the frame at hand caught last.
    Rethrown,

    // Limits.
    StepLimit(u64),
    DepthLimit(usize),
    /// With the limit, in bytes.
    MemoryLimit(usize),
    NoRoomForBlock(usize),
    AddressBeyondMemory,
    TimeLimit,
    Interrupted,
}

/// What an untyped instruction needs as an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Integer,
    Number,
    Real,
    String,
    Address,
    CodeAddress,
}

/// What keeps an instruction from the values lower on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floor {
    /// There are none.
    Bottom,
    Start,
    Call,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Array,
    String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numeral {
    Integer,
    Real,
}

impl Cause {
    /// Out of line, so that the allocation stays off the path of an instruction that succeeds.
    #[cold]
    pub(crate) fn raise<T>(self) -> Fallible<T> {
        Err(Box::new(self))
    }

    pub fn kind(&self) -> FaultKind {
        use Cause::*;
        match self {
            BadStoreN(cause) => cause.kind(),
            WrongKind { .. }
            | StoreNOfAddress
            | OperandIsNan
            | Free
            | NoFirstCharacter(_)
            | NoLeadingInteger(_)
            | NoNumberedBlock { .. }
            | BadBlockSize(_) => FaultKind::IllegalOperand,
            TooFewValues { .. }
            | NoCell { .. }
            | NoBlockToRemove
            | BlockIsGone
            | OutsideBlock { .. }
            | NoCharacter { .. }
            | NoCall
            | UndefinedLabel(_) => FaultKind::Segmentation,
            DivisionByZero(_) => FaultKind::DivisionByZero,
            Overflow { .. } | RealTooLarge(_) | QuotientTooLarge => FaultKind::Overflow,
            OutOfRange { .. } | NotACharacter(_) | BadArrayLength(_) | SliceTooLong(_) => {
                FaultKind::OutOfRange
            }
            Index { .. } | Substring { .. } => FaultKind::Index,
            NilPointer | DisposedPointer | NilRoutine | UnsetAddress | PointerToLocal
            | DisposeOfVariable => FaultKind::Pointer,
            InvalidAddress(_) | PastEndOfMemory { .. } => FaultKind::Address,
            EndOfInput | NotANumeral { .. } | NumeralTooLarge(_) => FaultKind::Input,
            UnreadableFile => FaultKind::Input,
            OutsideFolders(_) => FaultKind::Forbidden,
            Raised(_) | Rethrown => FaultKind::Raised,
            Thrown(code) => FaultKind::Thrown(*code),
            StepLimit(_) => FaultKind::StepLimit,
            DepthLimit(_) => FaultKind::DepthLimit,
            MemoryLimit(_) | NoRoomForBlock(_) | AddressBeyondMemory => FaultKind::MemoryLimit,
            TimeLimit => FaultKind::TimeLimit,
            Interrupted => FaultKind::Interrupted,
        }
    }

    /// The text, if what went wrong is that a text is no number.
    pub fn bad_numeral(&self) -> Option<&str> {
        match self {
            Self::NotANumeral {
                text: Shown::Text(text),
                ..
            }
            | Self::NoLeadingInteger(Shown::Text(text)) => Some(text),
            _ => None,
        }
    }
}
