//! The checker: from the syntax tree to diagnostics, symbols and the typed tree.
//!
//! Each unit is checked alone, since it knows nothing of the others. A name gets its meaning bit by
//! bit: its type in one statement, its bounds in another, and its role when it is first used. `link` then
//! compares each call with its routine, which a Fortran compiler of 1977 could not do.
//!
//! What is wrong gets the type [`Type::Error`], which agrees with everything, so one mistake is one message.

mod actions;
mod blocks;
mod calls;
mod data;
mod designators;
mod expressions;
mod files;
mod fold;
mod intrinsics;
mod labels;
mod link;
mod names;
mod operators;
mod passing;
mod specifications;
mod storage;
mod transfers;
mod units;

use std::collections::HashMap;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use plc_frontend::{Diagnostic, Diagnostics, Source, Symbols};
use plc_middle::Span;

use self::blocks::Blocks;
use self::calls::Formula;
use self::data::DataList;
pub(crate) use self::intrinsics::intrinsic_names;
use self::labels::Labels;
use self::link::CallSite;
use self::names::{Declared, Facts};
use crate::syntax::{self, Tree};
use crate::typed::{
    BlockId, EntryId, ExprId, LabelId, Program, Statement, StatementKind, Type, UnitId, VariableId,
};

struct Checker<'a> {
    source: &'a Source,
    tree: &'a Tree,
    diagnostics: &'a mut Diagnostics,
    symbols: Symbols,
    program: Program,
    facts: SecondaryMap<VariableId, Facts<'a>>,
    /// What the whole file shares, by name.
    entries: HashMap<&'a str, EntryId>,
    common_blocks: HashMap<&'a str, BlockId>,
    call_sites: Vec<CallSite>,
    /// How deep the expression at hand is.
    depth: usize,
    scope: Scope<'a>,
}

/// What is known of the unit at hand.
#[derive(Default)]
struct Scope<'a> {
    unit: Option<UnitId>,
    /// Its heading's, and then those of its `ENTRY` statements.
    entries: Vec<EntryId>,
    names: IndexMap<&'a str, VariableId>,
    /// By initial letter. None under `IMPLICIT NONE`.
    implicit: [Option<Declared>; 26],
    /// Where the declarations have ended, if they have.
    first_action: Option<Span>,
    /// Whether a statement that can run has been seen. A statement function is none.
    has_run: bool,
    /// Whether a statement could not be read, and may have declared or set anything.
    is_damaged: bool,
    saves_all: bool,
    common: IndexMap<&'a str, Vec<VariableId>>,
    equivalences: Vec<&'a [syntax::ExprId]>,
    data: Vec<DataList<'a>>,
    formulas: Vec<Formula>,
    labels: Labels,
    blocks: Blocks,
    body: Vec<Statement>,
    /// That of the statement at hand.
    span: Span,
}

/// The program means nothing if there is an error.
pub(crate) fn check(
    source: &Source,
    tree: &Tree,
    diagnostics: &mut Diagnostics,
) -> (Symbols, Program) {
    let mut checker = Checker {
        source,
        tree,
        diagnostics,
        symbols: Symbols::default(),
        program: Program {
            has_plain_transfers: true,
            ..Program::default()
        },
        facts: SecondaryMap::new(),
        entries: HashMap::new(),
        common_blocks: HashMap::new(),
        call_sites: Vec::new(),
        depth: 0,
        scope: Scope::default(),
    };
    checker.units();
    checker.link();
    if !checker.diagnostics.has_errors() {
        checker.choose_passing();
    }
    (checker.symbols, checker.program)
}

impl<'a> Checker<'a> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    fn spelling(&self, token: Span) -> &'a str {
        self.tree.spelling(token)
    }

    fn span_of(&self, id: syntax::ExprId) -> Span {
        self.tree.exprs[id].span
    }

    fn ty(&self, id: ExprId) -> Type {
        self.program.exprs[id].ty
    }

    fn span(&self, id: ExprId) -> Span {
        self.program.exprs[id].span
    }

    fn emit(&mut self, kind: StatementKind) {
        self.scope.body.push(Statement {
            kind,
            span: self.scope.span,
        });
    }

    fn new_label(&mut self, role: &'static str) -> LabelId {
        self.program.labels.push(role)
    }
}
