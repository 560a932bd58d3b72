//! The typed tree: what the program means. `check` makes it, and `lower` reads it.
//!
//! It has no names to look up, no overloads to choose from and no constant expressions to work out.
//! Every conversion that Pascal makes by itself is a node, and so is every check of a range:
//!
//! ```text
//! x := n + 1      Assign { x, Operation(ToReal, [Operation(Add, [n, 1])]) }
//! ```
//!
//! A standard routine has become the nodes that it stands for: `readln(n)` is an assignment of what
//! is read. The tree of a program with errors has holes, and is never lowered.

mod changes;
mod expressions;
mod print;
mod statements;

use cranelift_entity::PrimaryMap;
use plc_middle::Span;

pub(crate) use self::changes::{ArrayChanges, Change, Changes};
pub(crate) use self::expressions::*;
pub(crate) use self::print::print;
pub(crate) use self::statements::*;
use crate::dialect::Dialect;
use crate::syntax::Passing;
use crate::types::{HeadingId, Known, Ty, Types};

ids!(VariableId, RoutineId, LabelId, StatementId, ExprId);

impl RoutineId {
    /// The main program counts as the first routine.
    pub(crate) const MAIN: Self = Self(0);
}

pub(crate) struct Program {
    pub(crate) tree: Tree,
    pub(crate) types: Types,
    pub(crate) features: Features,
    pub(crate) changes: Changes,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub(crate) variables: PrimaryMap<VariableId, Variable>,
    pub(crate) routines: PrimaryMap<RoutineId, Routine>,
    pub(crate) statements: PrimaryMap<StatementId, Statement>,
    pub(crate) exprs: PrimaryMap<ExprId, Expr>,
    /// Those of the units, in the order in which they run when the program ends.
    pub(crate) finalisers: Vec<RoutineId>,
}

impl Tree {
    /// The value of a constant integer, boolean, character or member of an enumeration.
    pub(crate) fn ordinal(&self, expr: ExprId) -> Option<i64> {
        match &self.exprs[expr].kind {
            ExprKind::Constant(Known::Scalar(constant)) => constant.ordinal(),
            _ => None,
        }
    }
}

/// What some programs do that the code of the others need not pay for.
#[derive(Default)]
pub(crate) struct Features {
    /// `@` is taken of a variable, so two pointers that differ may lead to one place.
    pub(crate) takes_addresses: bool,
    /// A character of a string is the argument for a `var` parameter.
    pub(crate) lends_characters: bool,
    pub(crate) names_error_stream: bool,
    /// That of the main program.
    pub(crate) dialect: Dialect,
    pub(crate) is_exact: bool,
    pub(crate) has_files: bool,
    /// `input` or `output` may come to stand for a file.
    pub(crate) redirects: bool,
    /// It has a `try`.
    pub(crate) catches: bool,
    /// It names `IOResult`, and so may go on after bad input.
    pub(crate) asks_io_result: bool,
    /// A pattern of `Format` may have `%e`, `%g`, `%n` or `%m`.
    pub(crate) formats_freely: bool,
    /// If a nested routine is used as a value, all the routines that are. Otherwise none.
    pub(crate) numbered_routines: Vec<RoutineId>,
}

pub(crate) struct Variable {
    /// Empty for one that the checker has made up.
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) ty: Ty,
    pub(crate) kind: VariableKind,
    pub(crate) owner: RoutineId,
    /// Whether `@` is taken of it or of a part of it, by its own name or through a parameter.
    pub(crate) is_addressed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariableKind {
    /// Of the main program, or a typed constant of any routine.
    Global,
    /// A global of the run-time library, which has it under the same name.
    Standard,
    Local,
    Parameter(Passing),
    Result,
}

impl Variable {
    pub(crate) fn is_global(&self) -> bool {
        matches!(self.kind, VariableKind::Global | VariableKind::Standard)
    }
}

pub(crate) struct Routine {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) heading: HeadingId,
    pub(crate) parameters: Vec<VariableId>,
    pub(crate) result: Option<VariableId>,
    pub(crate) locals: Vec<VariableId>,
    /// The variables of enclosing routines that it uses, or that a routine which it calls does.
    pub(crate) captures: Vec<VariableId>,
    /// The statements that give variables their initial values, and then its own.
    pub(crate) body: Vec<StatementId>,
    /// The routine that it is declared in.
    pub(crate) parent: RoutineId,
    /// Those declared in it that are used as values, each with the local that holds that value.
    pub(crate) closures: Vec<(RoutineId, VariableId)>,
    pub(crate) landing: Option<Landing>,
    /// Its last `end`.
    pub(crate) end: Span,
}

/// Where a `goto` comes down from a routine within.
pub(crate) struct Landing {
    /// The jump sets it to its label's position, from 1. So only the right activation takes the jump.
    pub(crate) variable: VariableId,
    pub(crate) labels: Vec<LabelId>,
}

impl Routine {
    /// One with no variables and no body yet.
    pub(crate) fn new(name: &str, span: Span, heading: HeadingId, parent: RoutineId) -> Self {
        Self {
            name: name.to_owned(),
            span,
            heading,
            parameters: Vec::new(),
            result: None,
            locals: Vec::new(),
            captures: Vec::new(),
            body: Vec::new(),
            parent,
            closures: Vec::new(),
            landing: None,
            end: Span::NONE,
        }
    }
}
