//! The statements of the typed tree.

use plc_middle::{ArcStr, Span};

use super::{ExprId, LabelId, StatementId};
use crate::syntax::Direction;

pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

pub(crate) enum StatementKind {
    Sequence(Vec<StatementId>),
    /// The value has the target's type.
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// A call, whose result is dropped if it has one.
    Evaluate(ExprId),
    If {
        condition: Condition,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    While {
        condition: Condition,
        body: StatementId,
    },
    Repeat {
        body: StatementId,
        until: Condition,
    },
    For(ForLoop),
    ForIn(ForInLoop),
    Case(Case),
    With {
        record: ExprId,
        body: StatementId,
    },
    Goto(LabelId),
    Labelled {
        label: LabelId,
        statement: StatementId,
    },
    /// Leaves routines up to the one whose [`super::Landing`] has just been set.
    Unwind,
    /// The handler runs if the body fails, with the exception in the variable.
    TryExcept {
        body: StatementId,
        exception: ExprId,
        handler: StatementId,
    },
    TryFinally {
        body: StatementId,
        cleanup: StatementId,
    },
    /// Lets the exception that was caught last go on its way.
    PassOn {
        exception: ExprId,
    },
    Break,
    Continue,
    Exit,
    Halt {
        code: Option<ExprId>,
    },
    Assert {
        condition: ExprId,
        message: Option<ExprId>,
    },

    /// `Inc` and `Dec`.
    Step {
        target: ExprId,
        direction: Direction,
        amount: ExprId,
    },
    Include {
        set: ExprId,
        member: ExprId,
    },
    Exclude {
        set: ExprId,
        member: ExprId,
    },
    Dispose {
        pointer: ExprId,
    },
    /// With a length for each rank.
    SetLength {
        array: ExprId,
        lengths: Vec<ExprId>,
    },
    Insert {
        source: ExprId,
        array: ExprId,
        position: ExprId,
    },
    Delete {
        array: ExprId,
        start: ExprId,
        count: ExprId,
    },
    /// Back to the value that a variable starts with.
    Clear {
        target: ExprId,
    },
    /// Gives the value to each innermost element of a fixed array.
    Fill {
        target: ExprId,
        value: ExprId,
    },

    Write {
        to: Channel,
        items: Vec<WriteItem>,
        ending: WriteEnding,
    },
    SkipLine {
        from: Channel,
    },
    /// Writes the buffer variable of a typed file.
    Put {
        file: ExprId,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Condition {
    pub(crate) value: ExprId,
    /// All of its text, where the debugger stops for the test.
    pub(crate) span: Span,
}

/// The bounds have the type that the counter's is a part of: one that lies outside a subrange is an
/// error only if the loop runs.
pub(crate) struct ForLoop {
    pub(crate) counter: ExprId,
    pub(crate) start: ExprId,
    pub(crate) direction: Direction,
    pub(crate) limit: ExprId,
    pub(crate) body: StatementId,
    pub(crate) head: Span,
}

pub(crate) struct ForInLoop {
    pub(crate) collection: Collection,
    /// Stands for the element at hand, in `assignment`, which gives it to the loop's variable.
    pub(crate) each: ExprId,
    /// None if the body is a loop over that element's own elements.
    pub(crate) assignment: Option<StatementId>,
    /// Whether it is such a body, so that `break` leaves the loop around it too.
    pub(crate) is_inner: bool,
    pub(crate) body: StatementId,
    pub(crate) head: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Collection {
    /// All the values of the element's type.
    Ordinals,
    Set(ExprId),
    String(ExprId),
    Array(ExprId),
}

pub(crate) struct Case {
    /// An integer or a string.
    pub(crate) selector: ExprId,
    pub(crate) labels: CaseLabels,
    pub(crate) arms: Vec<StatementId>,
    pub(crate) otherwise: Option<StatementId>,
}

/// In order, and none overlaps another.
pub(crate) enum CaseLabels {
    Ordinals(Vec<CaseLabel<i64>>),
    Strings(Vec<CaseLabel<ArcStr>>),
}

pub(crate) struct CaseLabel<T> {
    pub(crate) low: T,
    pub(crate) high: T,
    /// Its position among the arms.
    pub(crate) arm: usize,
}

/// Where text is read or written.
#[derive(Clone, Copy)]
pub(crate) struct Channel {
    pub(crate) stream: Stream,
    /// Whether a failure is left for `IOResult` to tell.
    pub(crate) is_tolerant: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Input,
    Output,
    Errors,
    /// A variable of the type `Text`, which can be evaluated any number of times.
    Computed(ExprId),
}

/// `value:width:decimals`. The value is an ordinal, a real or a string; only a real has decimals.
#[derive(Clone, Copy)]
pub(crate) struct WriteItem {
    pub(crate) value: ExprId,
    pub(crate) width: Option<ExprId>,
    pub(crate) decimals: Option<ExprId>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WriteEnding {
    Nothing,
    LineEnd,
    Flush,
}
