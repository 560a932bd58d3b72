//! The syntax tree: a flat list of statements, whose expressions are in one table.
//!
//! A name or a literal is its span, and [`Tree::spelling`] gives what it says.

mod parse;
mod print;

use cranelift_entity::PrimaryMap;
use plc_middle::{Relation, Span};

pub(crate) use self::parse::{SYNTAX, looks_like_fortran, parse};
pub(crate) use self::print::print;
use crate::scanner::Spellings;

ids!(ExprId);

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) statements: Vec<Statement>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
    spellings: Spellings,
}

#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub(crate) number: u32,
    pub(crate) span: Span,
}

pub(crate) struct Statement {
    pub(crate) label: Option<Label>,
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

pub(crate) enum StatementKind {
    Heading(Heading),
    Entry {
        name: Span,
        dummies: Vec<ExprId>,
    },
    End(Option<Span>),
    Specification(Specification),
    Data(Vec<DataSet>),
    Format(Span),
    Construct(Construct),
    Action(Action),
    /// The logical `IF`. The span is its action's.
    If {
        condition: ExprId,
        action: Action,
        span: Span,
    },
    /// It has had its error.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitKind {
    Program,
    Subroutine,
    Function,
    BlockData,
}

pub(crate) struct Heading {
    pub(crate) kind: UnitKind,
    pub(crate) name: Option<Span>,
    pub(crate) ty: Option<TypeName>,
    /// As in `FUNCTION NAME*8()`.
    pub(crate) length: Option<ExprId>,
    pub(crate) dummies: Vec<ExprId>,
    /// The word `RESULT`, and the name in its brackets.
    pub(crate) result: Option<(Span, Span)>,
    pub(crate) is_recursive: bool,
}

pub(crate) enum Specification {
    Declare {
        ty: TypeName,
        attributes: Vec<Entity>,
        entities: Vec<Entity>,
    },
    Dimension(Vec<Entity>),
    ImplicitNone,
    /// Each type with its letters, of which `A-H` has the shape of a difference.
    Implicit(Vec<(TypeName, Vec<ExprId>)>),
    Parameter(Vec<ExprId>),
    Common(Vec<CommonItem>),
    Equivalence(Vec<Vec<ExprId>>),
    External(Vec<Span>),
    Intrinsic(Vec<Span>),
    SaveAll,
    /// Without the common blocks, which always persist.
    Save(Vec<Span>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    Integer,
    Real,
    DoublePrecision,
    Complex,
    DoubleComplex,
    Logical,
    Character,
}

pub(crate) struct TypeName {
    pub(crate) base: Base,
    /// After `*`.
    pub(crate) size: Option<ExprId>,
    /// As in `(KIND=8)`.
    pub(crate) selector: Vec<ExprId>,
    pub(crate) span: Span,
}

pub(crate) struct Entity {
    pub(crate) name: Span,
    pub(crate) bounds: Option<Vec<ExprId>>,
    pub(crate) length: Option<ExprId>,
    pub(crate) initial: Option<Initial>,
}

pub(crate) enum Initial {
    Value(ExprId),
    Data(Vec<DataValue>),
}

pub(crate) enum CommonItem {
    /// The members after it are in the block of this name.
    Block(Option<Span>),
    Member(Entity),
}

pub(crate) struct DataSet {
    pub(crate) places: Vec<ExprId>,
    pub(crate) values: Vec<DataValue>,
}

pub(crate) struct DataValue {
    pub(crate) repeat: Option<ExprId>,
    pub(crate) value: ExprId,
}

/// A statement that opens, divides or closes a block.
pub(crate) enum Construct {
    If(ExprId),
    ElseIf(ExprId),
    Else,
    EndIf,
    Do {
        end: Option<ExprId>,
        control: Control,
    },
    EndDo,
    Select(ExprId),
    Case(Vec<ExprId>),
    Default,
    EndSelect,
}

pub(crate) enum Control {
    Forever,
    While(ExprId),
    Count(Count),
}

#[derive(Clone, Copy)]
pub(crate) struct Count {
    pub(crate) variable: Span,
    pub(crate) first: ExprId,
    pub(crate) last: ExprId,
    pub(crate) step: Option<ExprId>,
}

pub(crate) enum Action {
    /// Or the definition of a statement function.
    Assign {
        target: ExprId,
        value: ExprId,
    },
    AssignLabel {
        label: ExprId,
        variable: Span,
    },
    GoTo(ExprId),
    ComputedGoTo {
        labels: Vec<ExprId>,
        index: ExprId,
    },
    AssignedGoTo {
        variable: Span,
        labels: Vec<ExprId>,
    },
    ArithmeticIf {
        value: ExprId,
        labels: [ExprId; 3],
    },
    Call {
        name: Span,
        arguments: Vec<ExprId>,
    },
    Return(Option<ExprId>),
    Continue,
    Exit,
    Cycle,
    Stop(Option<ExprId>),
    Pause(Option<ExprId>),
    Transfer {
        direction: Direction,
        controls: Vec<ExprId>,
        items: Vec<ExprId>,
    },
    File {
        verb: FileVerb,
        operand: ExprId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileVerb {
    Open,
    Close,
    Inquire,
    Rewind,
    Backspace,
    EndFile,
}

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
}

/// The last four stand only within brackets.
pub(crate) enum ExprKind {
    Integer,
    Real,
    Truth,
    Text,
    /// A name, with each pair of brackets after it.
    Designator {
        name: Span,
        groups: Vec<Vec<ExprId>>,
    },
    /// An expression in brackets, a complex constant or an implied `DO`.
    Brackets(Vec<ExprId>),
    Unary {
        operator: Operator,
        operand: ExprId,
    },
    Binary {
        operator: Operator,
        left: ExprId,
        right: ExprId,
    },
    Star,
    /// An alternate return, as in `*10`.
    Label(ExprId),
    Keyword {
        name: Span,
        value: ExprId,
    },
    Range {
        low: Option<ExprId>,
        high: Option<ExprId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Join,
    Compare(Relation),
    Not,
    And,
    Or,
    Equivalent,
    Inequivalent,
}

impl Tree {
    pub(crate) fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.push(Expr { kind, span })
    }

    /// A name is in upper case. A token that repair has made up says nothing.
    pub(crate) fn spelling(&self, token: Span) -> &str {
        self.spellings.get(&token).map_or("", String::as_str)
    }

    /// The name, if the expression is nothing more.
    pub(crate) fn bare_name(&self, id: ExprId) -> Option<Span> {
        match &self.exprs[id].kind {
            ExprKind::Designator { name, groups } if groups.is_empty() => Some(*name),
            _ => None,
        }
    }

    /// The items and the control of `(A(I), I = 1, N)`.
    pub(crate) fn implied_do(&self, id: ExprId) -> Option<(&[ExprId], Count)> {
        let ExprKind::Brackets(parts) = &self.exprs[id].kind else {
            return None;
        };
        let keyword = |&part: &ExprId| matches!(self.exprs[part].kind, ExprKind::Keyword { .. });
        let (items, control) = parts.split_at(parts.iter().position(keyword)?);
        let (start, last, step) = match *control {
            [start, last] => (start, last, None),
            [start, last, step] => (start, last, Some(step)),
            _ => return None,
        };
        let ExprKind::Keyword { name, value } = self.exprs[start].kind else {
            return None;
        };
        Some((
            items,
            Count {
                variable: name,
                first: value,
                last,
                step,
            },
        ))
    }
}

impl Heading {
    pub(crate) fn new(kind: UnitKind, name: Option<Span>) -> Self {
        Self {
            kind,
            name,
            ty: None,
            length: None,
            dummies: Vec::new(),
            result: None,
            is_recursive: false,
        }
    }
}

impl Action {
    pub(crate) fn transfer(
        direction: Direction,
        controls: Vec<ExprId>,
        items: Option<Vec<ExprId>>,
    ) -> Self {
        Self::Transfer {
            direction,
            controls,
            items: items.unwrap_or_default(),
        }
    }

    /// `PRINT F` is `WRITE (*, F)`.
    pub(crate) fn short_transfer(
        tree: &mut Tree,
        direction: Direction,
        format: ExprId,
        items: Option<Vec<ExprId>>,
    ) -> Self {
        let unit = tree.add(ExprKind::Star, tree.exprs[format].span);
        Self::transfer(direction, vec![unit, format], items)
    }
}

impl Operator {
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Times => "*",
            Self::Divide => "/",
            Self::Power => "**",
            Self::Join => "//",
            Self::Compare(Relation::Equal) => ".EQ.",
            Self::Compare(Relation::Unequal) => ".NE.",
            Self::Compare(Relation::Less) => ".LT.",
            Self::Compare(Relation::AtMost) => ".LE.",
            Self::Compare(Relation::Greater) => ".GT.",
            Self::Compare(Relation::AtLeast) => ".GE.",
            Self::Not => ".NOT.",
            Self::And => ".AND.",
            Self::Or => ".OR.",
            Self::Equivalent => ".EQV.",
            Self::Inequivalent => ".NEQV.",
        }
    }
}
