//! The expressions of the typed tree. Their operands are evaluated from left to right.

use plc_middle::{Op, Span};

use super::{Channel, ExprId, RoutineId, StatementId, VariableId, WriteItem};
use crate::standard::Recipe;
use crate::types::{HeadingId, Known, Members, Ty};

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) ty: Ty,
    /// Where an error in it is to be shown.
    pub(crate) span: Span,
}

pub(crate) enum ExprKind {
    /// What has had its error.
    Hole,
    Constant(Known),

    // Places, which can be read, and written unless they are a part of a computed value.
    Variable(VariableId),
    /// The record that an enclosing `with` has evaluated.
    Opened {
        record: ExprId,
    },
    Field {
        record: ExprId,
        index: usize,
    },
    /// Of an array of any kind. The index is an integer.
    Element {
        array: ExprId,
        index: ExprId,
        is_checked: bool,
    },
    /// Of a string that is itself a place.
    Character {
        string: ExprId,
        index: ExprId,
    },
    Dereference {
        pointer: ExprId,
    },
    /// `array[low..high]`, which is an open array.
    Slice {
        array: ExprId,
        low: ExprId,
        high: ExprId,
    },
    /// The element that an enclosing `for … in` has reached.
    Each,

    /// One of the operations that every language shares, on scalars of just the types that it takes.
    Operation {
        op: Op,
        operands: Vec<ExprId>,
    },
    /// `and` or `or`, which evaluates its right side only if the left leaves the answer open.
    ShortCircuit {
        left: ExprId,
        connective: Connective,
        right: ExprId,
    },
    /// To the type of this expression.
    Convert {
        conversion: Conversion,
        operand: ExprId,
    },
    Call(Call),
    RoutineValue(RoutineId),
    AddressOf {
        place: ExprId,
    },
    /// A pointer to a new variable.
    New,
    /// What a variable of this expression's type starts as.
    Zero,

    /// A set of the members that are known, and of those that are computed.
    SetOf {
        known: Members,
        computed: Vec<Interval>,
    },
    /// `value in [ … ]`, for which no set is made.
    InIntervals {
        value: ExprId,
        intervals: Vec<Interval>,
    },
    InSet {
        value: ExprId,
        set: ExprId,
    },
    /// No member of either set lies above `highest`.
    OnSets {
        left: ExprId,
        operation: SetOperation,
        right: ExprId,
        highest: i64,
    },

    /// A new dynamic array of these elements.
    ArrayOf {
        elements: Vec<ExprId>,
    },
    /// A new dynamic array of the elements of these arrays, which may be of any kind.
    Joined {
        arrays: Vec<ExprId>,
    },
    /// `Copy` on an array.
    Part {
        array: ExprId,
        start: ExprId,
        count: ExprId,
    },
    /// Of a dynamic or an open array.
    Length {
        array: ExprId,
    },

    /// What `write` would write, as a string.
    Text {
        items: Vec<WriteItem>,
    },
    Format {
        pattern: ExprId,
        arguments: Vec<FormatArgument>,
    },
    /// Takes a value from the input, and then the rest of the line too if it `ends_line`.
    Read {
        from: Channel,
        what: Readable,
        ends_line: bool,
    },
    /// `Eof` and its kin.
    LookAhead {
        from: Channel,
        sought: Boundary,
        skips_blanks: bool,
    },
    /// A pointer to the buffer variable of a typed file. If it `loads`, that then holds the component
    /// which is next to be read.
    Buffer {
        file: ExprId,
        loads: bool,
    },
    /// The message of an exception, which is a place.
    Message {
        exception: ExprId,
    },
    /// The number that `Val` finds.
    Parse {
        text: ExprId,
        numeral: Numeral,
    },
    /// The position at which the last `Parse` failed, or 0.
    ParseFailure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Conversion {
    /// From a boolean, a character or a member of an enumeration to its number, and back.
    ToOrdinal,
    FromOrdinal,
    /// A string, cut to this many characters.
    Truncate(u8),
    CharactersToString,
    /// To a fixed array, which is padded with `#0`, or to a dynamic one.
    StringToCharacters,
    /// A set, which must have no member outside these.
    NarrowSet {
        low: i64,
        high: i64,
    },
}

pub(crate) struct Call {
    pub(crate) callee: Callee,
    pub(crate) heading: HeadingId,
    /// One for each parameter.
    pub(crate) arguments: Vec<Argument>,
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Declared(RoutineId),
    Indirect(ExprId),
    Standard(Recipe),
}

#[derive(Clone, Copy)]
pub(crate) enum Argument {
    /// A scalar.
    Value(ExprId),
    /// A place, an aggregate or an array of any kind, which the routine reaches where it is.
    Reference(ExprId),
    /// For what has no address of the parameter's type, a variable that stands in for it.
    Copied {
        stand_in: ExprId,
        copy_in: StatementId,
        copy_out: Option<StatementId>,
    },
}

/// The integers from `low` to `high`, or `low` alone.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub(crate) low: ExprId,
    pub(crate) high: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOperation {
    Union,
    Difference,
    Intersection,
    SymmetricDifference,
    IsEqual,
    IsSubset,
    IsSuperset,
}

impl SetOperation {
    pub(crate) fn is_test(self) -> bool {
        matches!(self, Self::IsEqual | Self::IsSubset | Self::IsSuperset)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FormatArgument {
    pub(crate) kind: FormatKind,
    pub(crate) value: ExprId,
}

/// `library/format.ir` knows them by these numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FormatKind {
    Integer = 1,
    Real = 2,
    String = 3,
    /// An integer whose bits `%x` and `%u` show all 64 of.
    WideInteger = 4,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Readable {
    Integer,
    Real,
    Character,
    RestOfLine,
    /// The name of a member of an enumeration.
    Name,
    /// Up to this many characters of the line.
    AtMost(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    EndOfLine,
    EndOfInput,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Numeral {
    Signed,
    Unsigned,
    Real,
}

impl ExprKind {
    /// The array, record or string of which this place is a part.
    pub(crate) fn whole(&self) -> Option<ExprId> {
        match *self {
            Self::Opened { record: whole }
            | Self::Field { record: whole, .. }
            | Self::Element { array: whole, .. }
            | Self::Character { string: whole, .. }
            | Self::Slice { array: whole, .. } => Some(whole),
            _ => None,
        }
    }
}
