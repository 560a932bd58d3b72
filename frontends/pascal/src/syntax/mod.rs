//! The syntax tree: what the program says, before any name has a meaning.
//!
//! Nodes that can nest live in the arenas of a [`Tree`] and refer to one another by their ids, so
//! that dropping a very deep tree does not recurse. A broken file has a tree too. What repair had to
//! make up in it has an empty span.

mod build;
mod parse;
mod print;

use cranelift_entity::PrimaryMap;
use plc_middle::{Relation, Span};

pub(crate) use self::parse::{Parsed, SYNTAX, parse};
pub(crate) use self::print::print;

ids!(BlockId, DenoterId, StatementId, ExprId);

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) blocks: PrimaryMap<BlockId, Block>,
    pub(crate) denoters: PrimaryMap<DenoterId, Denoter>,
    pub(crate) statements: PrimaryMap<StatementId, Statement>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
}

/// What one file holds: a program, or a unit.
pub(crate) struct Program {
    pub(crate) title: Option<Title>,
    /// Only a unit has one. The rest is then its implementation.
    pub(crate) interface: Option<Interface>,
    pub(crate) units: Vec<Used>,
    pub(crate) block: BlockId,
    pub(crate) finalisation: Option<StatementId>,
}

pub(crate) struct Title {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
}

pub(crate) struct Interface {
    pub(crate) units: Vec<Used>,
    pub(crate) declarations: Vec<Declaration>,
}

/// `name`, or `name in 'path'`, under `uses`.
#[derive(Clone, Copy)]
pub(crate) struct Used {
    pub(crate) name: Name,
    pub(crate) path: Option<Span>,
}

/// An identifier, or the number of a label. Its text is in the source.
#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub(crate) span: Span,
}

pub(crate) struct Block {
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) body: StatementId,
}

pub(crate) enum Declaration {
    Constant(ConstantDefinition),
    /// All those under one `type`, since their pointers may refer ahead.
    Types(Vec<TypeDefinition>),
    Variables(VariableDeclaration),
    Labels {
        names: Vec<Name>,
        span: Span,
    },
    /// It has no block if it is `forward`.
    Routine {
        heading: Heading,
        block: Option<BlockId>,
    },
}

pub(crate) struct ConstantDefinition {
    pub(crate) name: Name,
    pub(crate) ty: Option<DenoterId>,
    pub(crate) value: ExprId,
    pub(crate) span: Span,
}

pub(crate) struct TypeDefinition {
    /// `a = type b`
    pub(crate) is_distinct: bool,
    pub(crate) name: Name,
    pub(crate) ty: DenoterId,
    pub(crate) span: Span,
}

pub(crate) struct VariableDeclaration {
    pub(crate) names: Vec<Name>,
    pub(crate) ty: DenoterId,
    pub(crate) value: Option<ExprId>,
    pub(crate) span: Span,
}

pub(crate) struct Heading {
    pub(crate) name: Name,
    pub(crate) signature: Signature,
    pub(crate) span: Span,
}

/// The body of a `forward` routine may leave out both its parameters and its result.
pub(crate) struct Signature {
    pub(crate) is_function: bool,
    pub(crate) parameters: Option<Vec<ParameterGroup>>,
    pub(crate) result: Option<DenoterId>,
}

/// `var a, b: integer`
pub(crate) struct ParameterGroup {
    pub(crate) passing: Passing,
    pub(crate) names: Vec<Name>,
    pub(crate) ty: DenoterId,
    pub(crate) default: Option<ExprId>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    Value,
    Const,
    ConstRef,
    Var,
    Out,
}

impl Passing {
    /// Whether the routine may change its argument, which must then be a variable.
    pub(crate) fn is_variable(self) -> bool {
        matches!(self, Self::Var | Self::Out)
    }

    /// Whether the parameter is its argument under another name, whatever its type.
    pub(crate) fn is_reference(self) -> bool {
        self.is_variable() || self == Self::ConstRef
    }
}

/// A type as it is written: the standard's *type denoter*.
pub(crate) struct Denoter {
    pub(crate) kind: DenoterKind,
    pub(crate) is_packed: bool,
    pub(crate) span: Span,
}

pub(crate) enum DenoterKind {
    /// `t`, or `unit.t`
    Named {
        name: ExprId,
    },
    Subrange {
        low: ExprId,
        high: ExprId,
    },
    /// Each is a name, which may be given a value with `=` or `:=`.
    Enumeration {
        members: Vec<ExprId>,
    },
    /// `string[n]`
    Sized {
        base: ExprId,
        capacities: Vec<ExprId>,
    },
    /// A dynamic or open array has no indexes.
    Array {
        indexes: Vec<DenoterId>,
        element: DenoterId,
    },
    Set {
        element: DenoterId,
    },
    Pointer {
        target: Name,
    },
    Record(FieldList),
    Routine(Signature),
    /// `procedure is nested`
    NestedRoutine(Signature),
    File {
        element: DenoterId,
    },
    /// One with no members of its own.
    Class {
        parent: ExprId,
    },
    /// An expression that stands where a type should.
    Misplaced {
        expr: ExprId,
    },
}

pub(crate) struct FieldList {
    pub(crate) fixed: Vec<FieldGroup>,
    pub(crate) variant_part: Option<VariantPart>,
}

pub(crate) struct FieldGroup {
    pub(crate) names: Vec<Name>,
    pub(crate) ty: DenoterId,
}

pub(crate) struct VariantPart {
    pub(crate) tag: Option<Name>,
    pub(crate) ty: DenoterId,
    /// The body of each is a record.
    pub(crate) variants: Vec<Arm<DenoterId>>,
}

/// `1, 3..5: body`, in a `case` of a statement or of a record.
pub(crate) struct Arm<Body> {
    pub(crate) labels: Vec<ExprId>,
    pub(crate) body: Body,
}

pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

pub(crate) enum StatementKind {
    Empty,
    Compound(Vec<StatementId>),
    /// With an operator for `+=` and its kin.
    Assign {
        target: ExprId,
        operator: Option<Operator>,
        value: ExprId,
    },
    /// With or without arguments.
    Call(ExprId),
    If {
        condition: ExprId,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    While {
        condition: ExprId,
        body: StatementId,
    },
    Repeat {
        body: Vec<StatementId>,
        condition: ExprId,
    },
    For(ForLoop),
    ForIn {
        variable: Name,
        collection: ExprId,
        body: StatementId,
    },
    Case {
        selector: ExprId,
        body: CaseBody,
    },
    With {
        records: Vec<ExprId>,
        body: StatementId,
    },
    Goto {
        label: Name,
    },
    Labelled {
        label: Name,
        statement: StatementId,
    },
    TryExcept {
        body: StatementId,
        handlers: Handlers,
    },
    TryFinally {
        body: StatementId,
        cleanup: StatementId,
    },
    /// With none, the exception that is being handled.
    Raise {
        exception: Option<ExprId>,
    },
}

pub(crate) struct Handlers {
    pub(crate) chosen: Vec<Handler>,
    pub(crate) otherwise: Option<StatementId>,
}

/// `on variable: class do body`
pub(crate) struct Handler {
    pub(crate) variable: Option<Name>,
    pub(crate) class: ExprId,
    pub(crate) body: StatementId,
}

pub(crate) struct ForLoop {
    pub(crate) counter: ExprId,
    pub(crate) start: ExprId,
    pub(crate) direction: Direction,
    pub(crate) limit: ExprId,
    pub(crate) body: StatementId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

pub(crate) struct CaseBody {
    pub(crate) arms: Vec<Arm<StatementId>>,
    pub(crate) otherwise: Option<Vec<StatementId>>,
}

pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
}

/// One token of lookahead cannot tell an expression from a type or from an initial value: `(a, b)`
/// and `n` may be any of the three. So the last few kinds are expressions only to the grammar.
pub(crate) enum ExprKind {
    Name,
    Integer,
    Real,
    Text,
    Unary {
        operator: Operator,
        operand: ExprId,
    },
    Binary {
        left: ExprId,
        operator: Operator,
        sign: Span,
        right: ExprId,
    },
    AddressOf {
        operand: ExprId,
    },
    Call {
        callee: ExprId,
        arguments: Vec<ExprId>,
    },
    Index {
        array: ExprId,
        indexes: Vec<ExprId>,
    },
    Field {
        record: ExprId,
        name: Name,
    },
    Dereference {
        pointer: ExprId,
    },
    /// `[a, b..c]`
    Brackets {
        elements: Vec<ExprId>,
    },
    /// `(a)`, or the list `(a, b)`
    Parentheses {
        items: Vec<ExprId>,
    },
    /// `value:width:decimals`, for `write`
    Formatted {
        value: ExprId,
        width: ExprId,
        decimals: Option<ExprId>,
    },
    Range {
        low: ExprId,
        high: ExprId,
    },
    /// `(x: 1; y: 2)`
    FieldValues {
        fields: Vec<NamedValue>,
    },
    /// `red := 1`, in an enumeration
    Member(NamedValue),
    /// `^name`: a pointer type, or a control character
    Caret {
        name: Name,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct NamedValue {
    pub(crate) name: Name,
    pub(crate) value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Operator {
    Plus, Minus, Times, Slash, Div, Mod, Power, And, Or, Xor, Not, Shl, Shr, In, Is, As,
    /// `><`, on sets
    Either,
    Compare(Relation),
}
