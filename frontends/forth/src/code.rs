//! What definitions compile to: instructions for a machine with three stacks.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use plc_middle::{Op, Relation, Span, TrapKind, TypeId};

use crate::compiler::Action;
use crate::dictionary::{Dictionary, Marker, WordId};

/// How many cells each explicit stack holds.
pub(crate) const STACK_CELLS: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bank {
    Cells,
    Floats,
    Returns,
}

impl Bank {
    pub(crate) const ALL: [Self; 3] = [Self::Cells, Self::Floats, Self::Returns];

    pub(crate) fn of(ty: Option<TypeId>) -> Self {
        if ty == Some(TypeId::REAL) {
            Self::Floats
        } else {
            Self::Cells
        }
    }

    pub(crate) fn ty(self) -> TypeId {
        if self == Self::Floats {
            TypeId::REAL
        } else {
            TypeId::INT
        }
    }
}

/// A hidden global: a value, a deferred word, or a constant that is known only at run time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SlotId(u32);
entity_impl!(SlotId, "slot");

impl SlotId {
    pub(crate) const HERE: Self = Self(0);
}

#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) name: String,
    pub(crate) bank: Bank,
    pub(crate) is_constant: bool,
}

/// What [`Instruction::AtRunTime`] says of the words that need room for a heap.
pub(crate) const USES_HEAP: &str = "uses the heap";

/// The operations on files that take bytes of memory. Each gives a number, which is negative if it fails.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FileCall {
    /// `addr u creates -- handle`
    Open,
    /// `addr u -- 0`
    Delete,
    /// `old u new u -- 0`
    Rename,
    /// `addr u handle position -- count`
    Read,
    /// `addr u handle position -- 0`
    Write,
}

impl FileCall {
    pub(crate) fn takes(self) -> usize {
        match self {
            Self::Delete => 2,
            Self::Open => 3,
            Self::Rename | Self::Read | Self::Write => 4,
        }
    }

    /// Its name in the library.
    pub(crate) fn routine(self) -> &'static str {
        match self {
            Self::Open => "open_path",
            Self::Delete => "delete_path",
            Self::Rename => "rename_path",
            Self::Read => "read_bytes",
            Self::Write => "write_bytes",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    /// A float is its bits.
    Literal(Bank, i64),
    /// These two count from the top, which is 0.
    Pick(Bank, usize),
    Roll(Bank, usize),
    Drop(Bank),
    Move {
        from: Bank,
        to: Bank,
    },
    /// Copies from the return stack.
    Peek(usize),
    /// These three see the whole stack.
    Depth(Bank),
    PickAny,
    RollAny,

    /// Its integers and flags are on the stack of cells, and its reals on that of floats.
    Operate(Op),
    Compare(Bank, Relation),
    /// `a b flag -- a|b`
    Select,
    Get(SlotId, Bank),
    Set(SlotId, Bank),
    GetLocal(usize, Bank),
    SetLocal(usize, Bank),

    Print(Rc<[u8]>),
    /// In decimal: `n --` with a space after it, and `n width --`.
    WriteCell,
    WritePadded,
    /// `count -- digits exponent`, of a float that is `0.digits` times ten to the exponent.
    Significand,
    /// `addr u exponent --`, and leaves the float nearest to those digits times ten to the exponent.
    ReadFloat,
    StoreText(i64, Rc<[u8]>),
    OnFile(FileCall),
    /// The first address of the heap.
    HeapStart,
    /// `SOURCE`. While the program runs, these hold the line that called the word, for the messages of a tester.
    Source([SlotId; 2]),
    /// Marks a word that the evaluator must not run, with what it does.
    AtRunTime(&'static str),

    Call(WordId),
    /// These five take an execution token.
    Execute,
    Catch,
    Body,
    DeferFetch,
    DeferStore,
    /// `code --`, where the code is not 0. The message has `{}` for it.
    Throw(Rc<str>),
    /// An error that the machine itself could have raised.
    Fail(TrapKind, &'static str),
    Bye,
    Exit,
    Jump(usize),
    JumpIfZero(usize),
    /// Does nothing. It keeps the place of a word such as `THEN`, where a forward jump lands.
    Landing,
    /// Does nothing, but starts a block as if paths met here.
    Join,

    // Only the compiler can run the rest.
    Staged(Action),
    Compile(WordId),
    Does(WordId),
    Forget(Marker),
}

impl Instruction {
    pub(crate) fn cell(value: i64) -> Self {
        Self::Literal(Bank::Cells, value)
    }

    pub(crate) fn is_staged(&self) -> bool {
        matches!(
            self,
            Self::Staged(_) | Self::Compile(_) | Self::Does(_) | Self::Forget(_)
        )
    }

    pub(crate) fn target(&self) -> Option<usize> {
        if let Self::Jump(target) | Self::JumpIfZero(target) = *self {
            Some(target)
        } else {
            None
        }
    }

    /// Whether the next instruction can follow it.
    pub(crate) fn continues(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_) | Self::Exit | Self::Bye | Self::Throw(_) | Self::Fail(..)
        )
    }
}

/// Each instruction with the word of the source that it comes from; the prelude's have no span.
pub(crate) type Code = Vec<(Instruction, Span)>;

/// All that the compiler leaves for the IR.
pub(crate) struct Program {
    pub(crate) dictionary: Dictionary,
    pub(crate) main: Code,
    pub(crate) slots: PrimaryMap<SlotId, Slot>,
    /// The name of each `VARIABLE`, by its address.
    pub(crate) variables: BTreeMap<i64, String>,
    /// The bytes that are in memory from the start, by address.
    pub(crate) literals: Vec<(i64, Rc<[u8]>)>,
    /// The addresses that were computed with while compiling, so that `main` may not show them.
    pub(crate) escaped: BTreeSet<i64>,
    /// Where the literals start. `PAD` lies before them, since few programs use much of it.
    pub(crate) pad_end: i64,
    /// False if the compiler has followed the whole run, and that kept below `HERE`.
    pub(crate) may_use_slack: bool,
    /// The highest `HERE` that the compiler has seen.
    pub(crate) data_end: i64,
    /// The tokens that the text interpreter took, each with what it was.
    pub(crate) tokens: Vec<(Span, &'static str)>,
}

/// The layout of memory: three cells, then buffers and string literals, the data space and the heap.
pub(crate) mod address {
    pub(crate) const BASE: i64 = plc_middle::MEMORY_START + 8;
    pub(crate) const STATE: i64 = BASE + 8;
    pub(crate) const TO_IN: i64 = STATE + 8;
    pub(crate) const LITERALS: i64 = TO_IN + 8;
    /// How far past the highest `HERE` memory is valid.
    pub(crate) const SLACK: i64 = 4096;
}
