//! The typed tree: a program with every name, type, constant and call resolved.
//!
//! A body is a flat list, as in the source. The checker has matched its blocks, and so has turned each
//! into labels and jumps; only a counted loop keeps its shape. Conversions and roundings are explicit.

mod print;

use std::collections::BTreeSet;
use std::fmt;

use cranelift_entity::PrimaryMap;
use plc_middle::{Constant, Op, Span};

pub(crate) use self::print::print;
pub(crate) use crate::syntax::{Direction, UnitKind};

ids!(
    UnitId, EntryId, VariableId, ExprId, LabelId, CallId, BlockId
);

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) units: PrimaryMap<UnitId, Unit>,
    pub(crate) entries: PrimaryMap<EntryId, Entry>,
    pub(crate) variables: PrimaryMap<VariableId, Variable>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
    pub(crate) calls: PrimaryMap<CallId, Call>,
    /// The word for what each label is, from which its name in the assembly is made.
    pub(crate) labels: PrimaryMap<LabelId, &'static str>,
    /// The names of the common blocks, and of the sets of equivalent variables.
    pub(crate) blocks: PrimaryMap<BlockId, String>,
    pub(crate) data: Vec<Datum>,
    /// Whether all its input and output is list-directed, on the standard streams.
    pub(crate) has_plain_transfers: bool,
    pub(crate) uses_files: bool,
    /// The letters of the descriptors in its constant formats, and their quotes.
    pub(crate) descriptors: BTreeSet<char>,
    pub(crate) has_computed_format: bool,
}

/// With a number of bytes, which for a complex number is that of each part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Integer(u8),
    Real(u8),
    Complex(u8),
    Logical(u8),
    /// Its length belongs to each variable and each value.
    Character,
    /// That of a call of a subroutine.
    Nothing,
    /// It has had its error, and agrees with everything.
    Error,
}

pub(crate) struct Unit {
    pub(crate) kind: UnitKind,
    pub(crate) is_recursive: bool,
    pub(crate) variables: Vec<VariableId>,
    pub(crate) body: Vec<Statement>,
}

/// A way into a unit: its heading, or an `ENTRY`.
pub(crate) struct Entry {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) unit: UnitId,
    /// None for the heading.
    pub(crate) start: Option<LabelId>,
    pub(crate) dummies: Vec<VariableId>,
    /// How many of its dummies are `*`.
    pub(crate) alternate_returns: usize,
    pub(crate) result: Option<VariableId>,
}

pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) ty: Type,
    /// Of a string. None if it is `*`, or the variable is no string.
    pub(crate) length: Option<i64>,
    /// Empty for a scalar.
    pub(crate) dimensions: Vec<Dimension>,
    pub(crate) storage: Storage,
    /// Whether its address is given to a routine, or to a `READ` or a `WRITE`, or a part of it is assigned.
    pub(crate) is_lent: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Dimension {
    pub(crate) lower: ExprId,
    /// None for `*`.
    pub(crate) upper: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// New in each call.
    Automatic,
    Static,
    /// At so many bytes into a block.
    Shared {
        block: BlockId,
        offset: i64,
    },
    /// The result of an `ENTRY`, which is that of an earlier one.
    Alias(VariableId),
    /// A dummy that is its argument.
    Reference,
    /// A dummy that nothing could tell from a copy of its argument.
    Copy,
    /// A dummy procedure, which holds the number of an entry.
    Procedure,
}

/// A value that a `DATA` statement gives to some consecutive elements.
pub(crate) struct Datum {
    pub(crate) variable: VariableId,
    /// The first one's place in the order of storage.
    pub(crate) element: i64,
    pub(crate) count: i64,
    /// How many characters of each element come before the value.
    pub(crate) skipped: i64,
    pub(crate) value: ExprId,
}

pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

pub(crate) enum StatementKind {
    Label(LabelId),
    Jump(LabelId),
    /// Goes on if the condition holds.
    Require {
        condition: ExprId,
        otherwise: LabelId,
    },
    /// Goes on if no case has the value.
    Switch {
        value: ExprId,
        cases: Vec<Case>,
    },
    Assign {
        place: Place,
        value: ExprId,
    },
    Evaluate(ExprId),
    /// These two enclose a counted loop.
    Do(Count),
    EndDo,
    /// With the number of an alternate return.
    Return(Option<ExprId>),
    Stop,
    /// A run-time error, whose value stands for the `{}` in its message.
    Fail {
        message: &'static str,
        value: ExprId,
    },
    Transfer(Box<Transfer>),
}

#[derive(Clone, Copy)]
pub(crate) struct Case {
    pub(crate) low: i64,
    pub(crate) high: i64,
    pub(crate) label: LabelId,
}

/// Its three values have the variable's type.
#[derive(Clone)]
pub(crate) struct Count {
    pub(crate) variable: Place,
    pub(crate) first: ExprId,
    pub(crate) last: ExprId,
    pub(crate) step: ExprId,
}

/// A `READ`, a `WRITE` or a `PRINT`.
pub(crate) struct Transfer {
    pub(crate) direction: Direction,
    pub(crate) stream: Stream,
    pub(crate) editing: Editing,
    /// Its number, in a direct file.
    pub(crate) record: Option<ExprId>,
    pub(crate) items: Vec<Item>,
    pub(crate) advances: bool,
    pub(crate) status: Option<Place>,
    pub(crate) at_end: Option<LabelId>,
    pub(crate) on_error: Option<LabelId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Editing {
    Unformatted,
    ListDirected,
    /// By its text.
    Format(ExprId),
}

pub(crate) enum Stream {
    /// By its number.
    Unit(ExprId),
    /// A string, or an array of them with a record in each.
    Internal(Place),
}

pub(crate) enum Item {
    /// One that is read is a `Load`.
    Value(ExprId),
    Array(Place),
    Loop {
        count: Count,
        items: Vec<Item>,
    },
}

/// A variable, an element or a substring. An array with no subscripts is the whole of it.
#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) variable: VariableId,
    pub(crate) subscripts: Vec<ExprId>,
    pub(crate) substring: Option<Substring>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Substring {
    pub(crate) first: ExprId,
    /// None for the string's own last.
    pub(crate) last: Option<ExprId>,
}

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) ty: Type,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) enum ExprKind {
    Constant(Constant),
    Load(Place),
    Op(Op, Vec<ExprId>),
    /// A function of the library, which takes and gives each complex number as two reals.
    Runtime(&'static str, Vec<ExprId>),
    /// Evaluates only one of its last two.
    Conditional {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Complex {
        real: ExprId,
        imaginary: ExprId,
    },
    /// 0 is the real part.
    Part(usize, ExprId),
    /// That of a string variable, which is not read for it.
    Length(Place),
    /// The text of all the elements of an array of strings.
    Joined(Place),
    Call(CallId),
    /// A statement function: the body, with each of its dummies given a value.
    Let {
        bindings: Vec<(VariableId, ExprId)>,
        body: ExprId,
    },
}

pub(crate) struct Call {
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<Argument>,
    /// The entries that it can reach.
    pub(crate) targets: Vec<EntryId>,
    /// The length that the caller takes a string result to have.
    pub(crate) result_length: Option<ExprId>,
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Entry(EntryId),
    Dummy(VariableId),
}

#[derive(Clone)]
pub(crate) enum Argument {
    Place(Place),
    /// The routine gets a copy.
    Value(ExprId),
    Procedure(EntryId, Span),
}

impl Type {
    pub(crate) const INTEGER: Self = Self::Integer(4);
    pub(crate) const REAL: Self = Self::Real(4);
    pub(crate) const DOUBLE: Self = Self::Real(8);
    pub(crate) const LOGICAL: Self = Self::Logical(4);

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Self::Integer(_) | Self::Real(_) | Self::Complex(_))
    }

    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::Integer(_))
    }

    /// What the cells of such a variable hold. Only variables whose cells agree share their values.
    pub(crate) fn of_cell(self) -> Self {
        match self {
            Self::Complex(bytes) => Self::Real(bytes),
            _ => self,
        }
    }

    pub(crate) fn cell_bytes(self) -> i64 {
        match self {
            Self::Integer(bytes)
            | Self::Real(bytes)
            | Self::Complex(bytes)
            | Self::Logical(bytes) => bytes.into(),
            _ => 1,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::INTEGER => f.write_str("INTEGER"),
            Self::Integer(bytes) => write!(f, "INTEGER*{bytes}"),
            Self::REAL => f.write_str("REAL"),
            Self::Real(_) => f.write_str("DOUBLE PRECISION"),
            Self::Complex(4) => f.write_str("COMPLEX"),
            Self::Complex(_) => f.write_str("DOUBLE COMPLEX"),
            Self::LOGICAL => f.write_str("LOGICAL"),
            Self::Logical(bytes) => write!(f, "LOGICAL*{bytes}"),
            Self::Character => f.write_str("CHARACTER"),
            Self::Nothing => f.write_str("nothing"),
            Self::Error => f.write_str("unknown"),
        }
    }
}

impl Variable {
    pub(crate) fn is_array(&self) -> bool {
        !self.dimensions.is_empty()
    }

    pub(crate) fn is_dummy(&self) -> bool {
        matches!(
            self.storage,
            Storage::Reference | Storage::Copy | Storage::Procedure
        )
    }

    /// How many cells an element has; none if that is known only at run time.
    pub(crate) fn element_cells(&self) -> Option<i64> {
        match self.ty {
            Type::Character => self.length,
            Type::Complex(_) => Some(2),
            _ => Some(1),
        }
    }
}

impl Place {
    pub(crate) fn whole(variable: VariableId, span: Span) -> Self {
        Self {
            variable,
            subscripts: Vec::new(),
            substring: None,
            span,
        }
    }
}

impl Program {
    pub(crate) fn constant(&self, id: ExprId) -> Option<&Constant> {
        match &self.exprs[id].kind {
            ExprKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub(crate) fn integer(&self, id: ExprId) -> Option<i64> {
        match self.constant(id)? {
            Constant::Int(value) => Some(*value),
            _ => None,
        }
    }

    /// Whether two expressions are written alike and call nothing, and so have one value.
    pub(crate) fn are_equal(&self, one: ExprId, other: ExprId) -> bool {
        let all_equal = |ones: &[ExprId], others: &[ExprId]| {
            let is_equal = |(&one, &other)| plc_middle::recurse(|| self.are_equal(one, other));
            ones.len() == others.len() && ones.iter().zip(others).all(is_equal)
        };
        match (&self.exprs[one].kind, &self.exprs[other].kind) {
            (ExprKind::Constant(one), ExprKind::Constant(other)) => one == other,
            (ExprKind::Op(op, ones), ExprKind::Op(other_op, others)) => {
                op == other_op && all_equal(ones, others)
            }
            (ExprKind::Load(one), ExprKind::Load(other)) => {
                one.variable == other.variable
                    && one.substring.or(other.substring).is_none()
                    && all_equal(&one.subscripts, &other.subscripts)
            }
            _ => false,
        }
    }

    /// None unless both are constants.
    pub(crate) fn bounds(&self, dimension: Dimension) -> Option<(i64, i64)> {
        Some((
            self.integer(dimension.lower)?,
            self.integer(dimension.upper?)?,
        ))
    }

    /// None if it is known only at run time.
    pub(crate) fn element_count(&self, variable: VariableId) -> Option<i64> {
        let mut count = 1i64;
        for &dimension in &self.variables[variable].dimensions {
            let (lower, upper) = self.bounds(dimension)?;
            count = count.saturating_mul(upper.saturating_sub(lower).saturating_add(1).max(0));
        }
        Some(count)
    }

    pub(crate) fn cell_count(&self, variable: VariableId) -> Option<i64> {
        Some(
            self.element_count(variable)?
                .saturating_mul(self.variables[variable].element_cells()?),
        )
    }

    pub(crate) fn is_whole_array(&self, place: &Place) -> bool {
        self.variables[place.variable].is_array() && place.subscripts.is_empty()
    }
}
