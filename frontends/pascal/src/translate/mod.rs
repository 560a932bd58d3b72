//! Checks a syntax tree and builds its IR, in one walk.
//!
//! What is wrong gets the type [`Ty::ERROR`], which agrees with everything, so one mistake is one message.
//! The IR of a program with errors is ill-formed, and is thrown away.

mod arguments;
mod calls;
mod cases;
mod conversions;
mod declarations;
mod denoters;
mod expressions;
mod initialisers;
mod layout;
mod loops;
mod names;
mod operators;
mod pointers;
mod routines;
mod selectors;
mod sets;
mod standard;
mod statements;
mod values;
mod variables;

use std::collections::{HashMap, HashSet};

use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use plc_frontend::syntax::NodeId;
use plc_frontend::{Diagnostic, Diagnostics, Scopes, Source, Symbols};
use plc_middle::{
    BlockId, Builder, Capture, ExprId, FunctionId, Library, LocalId, Module, Operands, Span,
    Suspended, TypeId,
};

use self::names::{Entity, Label, LabelId, Named};
use self::pointers::Addressed;
use self::routines::{Routine, RoutineId};
use self::standard::Unit;
pub(crate) use self::standard::standard_names;
use self::values::Value;
use self::variables::{Variable, VariableId};
use crate::directives::Settings;
use crate::syntax::{Kind, Program, Tree};
use crate::types::{EnumerationId, PointerId, Ty, Types};

const LIBRARY: [&str; 7] = [
    include_str!("../library/system.ir"),
    include_str!("../library/strings.ir"),
    include_str!("../library/numerals.ir"),
    include_str!("../library/format.ir"),
    include_str!("../library/math.ir"),
    include_str!("../library/sets.ir"),
    include_str!("../library/arrays.ir"),
];

struct Translator<'a> {
    source: &'a Source,
    /// The source in lower case, from which names are cut to be looked up.
    folded: &'a str,
    tree: &'a Tree,
    settings: &'a Settings,
    diagnostics: &'a mut Diagnostics,
    symbols: Symbols,

    types: Types,
    scopes: Scopes<Named>,
    variables: PrimaryMap<VariableId, Variable>,
    routines: PrimaryMap<RoutineId, Routine>,
    labels: PrimaryMap<LabelId, Label>,
    /// The program, and then each routine that the walk is inside.
    frames: Vec<Frame<'a>>,
    units: Vec<Unit>,
    /// The first unit under `uses` that is allowed but gives no names.
    empty_unit: Option<Span>,
    /// The standard names that have been looked up.
    standard: HashMap<(Unit, &'a str), Option<Entity>>,
    /// Within a `type` section, the pointers whose targets may still be declared.
    pending_pointers: Option<Vec<(PointerId, NodeId)>>,
    /// How many declarations were too broken to be sure of their names.
    lost_names: usize,
    excused_names: HashSet<&'a str>,
    addressed: Addressed<'a>,

    ir: Builder<'a>,
    library: Library<'static>,
    lowered: SecondaryMap<Ty, Option<TypeId>>,
    wrappers: SecondaryMap<Ty, Option<TypeId>>,
    /// By the function that uses a variable, the one that owns it, and the variable.
    captures: IndexMap<(FunctionId, FunctionId, LocalId), LocalId>,
    member_names: HashMap<EnumerationId, FunctionId>,
}

/// What belongs to the program or to one routine.
#[derive(Default)]
struct Frame<'a> {
    routine: Option<RoutineId>,
    result: Option<VariableId>,
    /// Where its IR goes on, while a routine inside it is being built.
    suspended: Option<Suspended>,
    variables: Vec<VariableId>,
    routines: Vec<RoutineId>,
    labels: Vec<LabelId>,
    /// For each open loop, where `continue` and `break` go.
    loops: Vec<(BlockId, BlockId)>,
    unknown_names: HashSet<&'a str>,
}

pub(crate) fn translate(
    source: &Source,
    program: &Program,
    module: &mut Module,
    diagnostics: &mut Diagnostics,
) -> Symbols {
    let (folded, entry) = (
        source.text().to_ascii_lowercase(),
        module.declare("main", Span::NONE, Vec::new(), Vec::new()),
    );
    let mut translator = Translator {
        source,
        folded: &folded,
        tree: &program.tree,
        settings: &program.settings,
        diagnostics,
        symbols: Symbols::default(),
        types: Types::new(),
        scopes: Scopes::default(),
        variables: PrimaryMap::new(),
        routines: PrimaryMap::new(),
        labels: PrimaryMap::new(),
        frames: vec![Frame::default()],
        units: vec![Unit::System],
        empty_unit: None,
        standard: HashMap::new(),
        pending_pointers: None,
        lost_names: 0,
        excused_names: HashSet::new(),
        addressed: Addressed::find(&program.tree, &folded),
        ir: Builder::new(module, entry),
        library: Library::new(&LIBRARY),
        lowered: SecondaryMap::new(),
        wrappers: SecondaryMap::new(),
        captures: IndexMap::new(),
        member_names: HashMap::new(),
    };
    let [units, block] = program.tree.parts(program.root);
    translator.use_units(units);
    translator.block(block);
    let (symbols, captures) = (
        std::mem::take(&mut translator.symbols),
        std::mem::take(&mut translator.captures),
    );
    drop(translator);
    if !diagnostics.has_errors() {
        let capture = |((function, owner, variable), alias)| Capture {
            function,
            alias,
            owner,
            variable,
        };
        plc_middle::lift(
            module,
            &captures.into_iter().map(capture).collect::<Vec<_>>(),
        );
        plc_middle::specialise(module);
    }
    symbols
}

impl<'a> Translator<'a> {
    fn span(&self, node: NodeId) -> Span {
        self.tree.span(node)
    }

    fn is(&self, node: NodeId, kind: Kind) -> bool {
        self.tree.kind(node) == Some(kind)
    }

    fn text(&self, node: NodeId) -> &'a str {
        self.source.slice(self.span(node))
    }

    /// A name as it is looked up. Empty if repair made it up.
    fn key(&self, node: NodeId) -> &'a str {
        self.folded.get(self.span(node).range()).unwrap_or_default()
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        let innermost = self.frames.len() - 1;
        &mut self.frames[innermost]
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

    fn runtime(&mut self, routine: &str, arguments: impl Operands) -> ExprId {
        self.library.call(&mut self.ir, routine, arguments)
    }

    fn emit_runtime(&mut self, routine: &str, arguments: impl Operands) {
        let call = self.runtime(routine, arguments);
        self.ir.emit(call);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        let (library, mut module) = (
            Library::new(&LIBRARY),
            plc_middle::parse("fn main() {}").unwrap(),
        );
        library
            .function_names()
            .for_each(|name| _ = library.link(&mut module, name, None));
        plc_middle::specialise(&mut module);
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
