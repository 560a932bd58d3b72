//! Why a run stopped early.

use std::fmt;

use crate::number::printed_form;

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
    /// An `err` instruction.
    Raised,
    Thrown(i64),
    StepLimit,
    MemoryLimit,
    DepthLimit,
    TimeLimit,
    Interrupted,
}

impl FaultKind {
    pub fn is_limit(self) -> bool {
        matches!(
            self,
            Self::StepLimit | Self::MemoryLimit | Self::DepthLimit | Self::TimeLimit
        )
    }

    /// What `catch` receives, for the faults that it can catch.
    pub(crate) fn catch_code(self) -> Option<i64> {
        match self {
            _ if self.is_limit() || self == Self::Interrupted => None,
            Self::Thrown(code) => Some(code),
            Self::Address | Self::Index | Self::Pointer => Some(-9),
            Self::DivisionByZero => Some(-10),
            Self::Overflow => Some(-11),
            _ => Some(-24),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub kind: FaultKind,
    pub message: String,
    pub help: Option<String>,
    /// The instruction that failed, or that a limit kept from running.
    pub instruction: usize,
    /// The top of the stack before that instruction, the topmost value last.
    pub stack: Vec<Shown>,
    /// How many more values lay below those.
    pub hidden: usize,
    /// The instruction of each open call, the innermost first.
    pub calls: Vec<usize>,
}

/// A fault as an instruction reports it; the machine adds the place and the stack.
#[derive(Debug)]
pub(crate) struct Cause {
    pub(crate) kind: FaultKind,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
}

pub(crate) type Fallible<T> = Result<T, Box<Cause>>;

impl FaultKind {
    #[cold]
    pub(crate) fn because(self, message: impl Into<String>) -> Box<Cause> {
        Box::new(Cause {
            kind: self,
            message: message.into(),
            help: None,
        })
    }
}

impl Cause {
    pub(crate) fn help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }
}

/// A value, taken out of the machine for a person to read.
#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    Int(i64),
    /// In its printed form.
    Number(String),
    Text(String),
    /// An address, or another thing with no literal.
    Described(String),
}

impl Shown {
    pub(crate) fn number(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() <= 2f64.powi(53) {
            Self::Int(value as i64)
        } else {
            Self::Number(printed_form(value))
        }
    }

    pub(crate) fn text(characters: impl Iterator<Item = char>) -> Self {
        const LONGEST: usize = 100;
        let mut characters = characters.fuse();
        let mut text: String = characters.by_ref().take(LONGEST).collect();
        text.extend(characters.next().map(|_| '…'));
        Self::Text(text)
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Number(text) => f.write_str(text),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Described(what) => write!(f, "<{what}>"),
        }
    }
}
