//! The checker: from the syntax tree to diagnostics, symbols and the typed tree.
//!
//! Pascal declares everything before its use, so one walk resolves each name and gives each
//! expression its type. A [`Value`] is what an expression comes to while its context is still to
//! decide on it: `f` may be a call or a routine, and `[1, 2]` a set or an array. What depends on the
//! whole program is noted on the way, and worked out at the end, in `facts`.
//!
//! What is wrong gets the type [`Ty::ERROR`], which agrees with everything, so one mistake is one
//! message.

mod arguments;
mod calls;
mod cases;
mod conversions;
mod declarations;
mod denoters;
mod exact;
mod exceptions;
mod expressions;
mod facts;
mod initialisers;
mod jumps;
mod loops;
mod methods;
mod names;
mod operators;
mod pointers;
mod routines;
mod selectors;
mod sets;
mod standard;
mod statements;
mod units;
mod values;
mod variables;

use std::collections::HashSet;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use plc_frontend::limits::DEEPEST_TREE;
use plc_frontend::mistakes::tree_too_deep;
use plc_frontend::{Diagnostic, Diagnostics, Scopes, Source, Symbols};
use plc_middle::{Span, recurse};

use self::exceptions::Handling;
use self::facts::Facts;
use self::jumps::{Enclosure, Label};
use self::loops::OpenLoop;
use self::names::{Excuses, Named};
use self::routines::{Overload, OverloadId};
use self::units::Units;
use self::values::Value;
use self::variables::Usage;
use crate::directives::Settings;
use crate::syntax::{self, Name};
use crate::typed::{self, LabelId, Routine, RoutineId, VariableId};
use crate::types::{Heading, PointerId, Ty, Types};
use crate::units::Files;

struct Checker<'a> {
    source: &'a Source,
    /// The source in lower case, from which names are cut to be looked up.
    folded: &'a str,
    files: &'a Files,
    /// These two are of the file at hand.
    syntax: &'a syntax::Tree,
    settings: &'a Settings,

    diagnostics: &'a mut Diagnostics,
    symbols: Symbols,
    types: Types,
    typed: typed::Tree,
    facts: Facts,

    scopes: Scopes<Named>,
    units: Units<'a>,
    overloads: PrimaryMap<OverloadId, Overload>,
    labels: PrimaryMap<LabelId, Label>,
    usage: SecondaryMap<VariableId, Usage>,
    excuses: Excuses<'a>,

    /// The program, and then each routine that the walk is inside.
    frames: Vec<Frame<'a>>,
    /// Within a `type` section, the pointers whose targets may still be declared.
    pending_pointers: Option<Vec<(PointerId, Name)>>,
    /// How many nodes lie between the root and the one at hand.
    depth: usize,
}

/// What belongs to the program or to one routine.
struct Frame<'a> {
    routine: RoutineId,
    variables: Vec<VariableId>,
    overloads: Vec<OverloadId>,
    labels: Vec<LabelId>,
    loops: Vec<OpenLoop>,
    /// The statements around the one at hand that a jump cannot simply enter or leave.
    enclosures: Vec<Enclosure>,
    /// The handlers around it.
    handling: Vec<Handling>,
    /// How many of the enclosing statements and operators may pass over what is at hand.
    branches: usize,
    unknown_names: HashSet<&'a str>,
}

impl Frame<'_> {
    fn new(routine: RoutineId) -> Self {
        Self {
            routine,
            variables: Vec::new(),
            overloads: Vec::new(),
            labels: Vec::new(),
            loops: Vec::new(),
            enclosures: Vec::new(),
            handling: Vec::new(),
            branches: 0,
            unknown_names: HashSet::new(),
        }
    }
}

/// The typed tree is there only if the program has no error.
pub(crate) fn check(
    source: &Source,
    files: &Files,
    diagnostics: &mut Diagnostics,
) -> (Symbols, Option<typed::Program>) {
    let mut folded = source.whole_text();
    folded.make_ascii_lowercase();
    let parsed = &files.parsed[0];
    let mut checker = Checker {
        source,
        folded: &folded,
        files,
        syntax: &parsed.tree,
        settings: &parsed.settings,
        diagnostics,
        symbols: Symbols::default(),
        types: Types::new(),
        typed: typed::Tree::default(),
        facts: Facts::default(),
        scopes: Scopes::default(),
        units: Units::default(),
        overloads: PrimaryMap::new(),
        labels: PrimaryMap::new(),
        usage: SecondaryMap::new(),
        excuses: Excuses::default(),
        frames: vec![Frame::new(RoutineId::MAIN)],
        pending_pointers: None,
        depth: 0,
    };
    let heading = checker.types.headings.push(Heading {
        parameters: Vec::new(),
        result: Ty::VOID,
    });
    checker
        .typed
        .routines
        .push(Routine::new("main", Span::NONE, heading, RoutineId::MAIN));
    let features = &mut checker.facts.features;
    features.dialect = parsed.settings.dialect;
    features.is_exact = source.conventions.is_exact;
    features.catches = files.parsed.iter().any(|file| file.catches);
    checker.program();

    let Checker {
        symbols,
        types,
        typed,
        facts,
        ..
    } = checker;
    let program =
        (!diagnostics.has_errors()).then(|| facts.conclude(typed, types, source, diagnostics));
    let program = program.filter(|_| !diagnostics.has_errors());
    (symbols, program)
}

impl<'a> Checker<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    /// A name as it is looked up. Empty if repair made it up.
    fn key(&self, name: Span) -> &'a str {
        let key = self.folded.get(name.range()).unwrap_or_default();
        // The label `007` is the label `7`.
        match key.trim_start_matches('0') {
            "" => &key[key.len().saturating_sub(1)..],
            trimmed => trimmed,
        }
    }

    fn is_iso(&self) -> bool {
        self.settings.dialect.is_iso()
    }

    fn span_of(&self, expr: syntax::ExprId) -> Span {
        self.syntax.exprs[expr].span
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        let innermost = self.frames.len() - 1;
        &mut self.frames[innermost]
    }

    /// The routine whose block is at hand.
    fn routine(&self) -> RoutineId {
        self.frames[self.frames.len() - 1].routine
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports an error, and gives the value that stands for what is wrong.
    fn fail(&mut self, diagnostic: Diagnostic) -> Value {
        let span = diagnostic.span();
        self.report(diagnostic);
        Value::error(span)
    }

    /// Like [`Self::fail`], for a type.
    fn fail_type(&mut self, diagnostic: Diagnostic) -> Ty {
        self.report(diagnostic);
        Ty::ERROR
    }

    /// For what is left unchecked. The errors after it may only follow from that.
    fn give_up(&mut self, error: Diagnostic, from: Span) {
        self.report(error);
        self.diagnostics
            .damage(Span::new(from.start as usize..self.folded.len()));
    }

    /// Checks a node one level down. None if that is too deep.
    fn nested<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth == DEEPEST_TREE {
            self.give_up(tree_too_deep(self.source, span), span);
            return None;
        }
        self.depth += 1;
        let checked = recurse(|| check(self));
        self.depth -= 1;
        Some(checked)
    }

    /// Checks what may be passed over when the program runs.
    fn in_branch<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame().branches += 1;
        let checked = check(self);
        self.frame().branches -= 1;
        checked
    }
}
