//! Lowering: from the typed tree to the IR.
//!
//! The checker has settled all that the program means, so nothing here looks a name up or can find
//! a mistake. What is left to decide is where things live, and in what order they happen:
//!
//! - `layout` gives each type and heading its form in the IR, and `variables` each variable a home;
//! - `places` makes the addresses that are read and written, and `pinning` keeps those valid;
//! - the rest turn statements into blocks, and expressions into trees.
//!
//! The standard routines that are more than one operation are IR text, in `library`, of which `runtime`
//! chooses the parts.

mod arguments;
mod arrays;
mod cases;
mod closures;
mod components;
mod expressions;
mod layout;
mod loops;
mod pinning;
mod places;
mod reading;
mod recipes;
mod routines;
mod runtime;
mod sets;
mod statements;
mod unwinding;
mod variables;
mod writing;

use std::collections::HashMap;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use plc_middle::{
    BlockId, Builder, Exit, FunctionId, GlobalId, Library, Module, Operands, Span, Variable,
};

use self::layout::Layout;
use self::loops::LoopExits;
use self::pinning::Pinned;
use self::unwinding::Guard;
use self::variables::Home;
use crate::typed::{
    Changes, Expr, ExprId, Features, LabelId, Program, RoutineId, Tree, VariableId,
};
use crate::types::{EnumerationId, HeadingId, Packing, Shape, Ty, Types};

/// An expression of the IR, as opposed to one of the typed tree.
type Code = plc_middle::ExprId;

struct Lowerer<'a> {
    tree: &'a Tree,
    types: &'a Types,
    features: &'a Features,
    changes: &'a Changes,

    ir: Builder<'a>,
    library: Library<'static>,
    layout: Layout,
    functions: SecondaryMap<RoutineId, Option<FunctionId>>,
    globals: HashMap<VariableId, GlobalId>,
    helpers: HashMap<Helper, FunctionId>,
    /// For each nested routine that is a value, the array of its activations' environments.
    environments: HashMap<RoutineId, GlobalId>,
    /// For each type of pointer, the array of those that have been written to files.
    filed_pointers: HashMap<plc_middle::TypeId, GlobalId>,
    packing: Packing<'a>,
    frame: Frame,
}

/// A function that is made for a type, when the program first needs it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    MemberName(EnumerationId),
    /// Empties the strings and dynamic arrays within a value.
    Empty(Ty),
    /// Calls the routine that a number stands for.
    Dispatch(HeadingId),
    /// These two turn a value into the bytes of a typed file, and back.
    Pack(Ty),
    Unpack(Ty),
    /// Gives the buffer variable of a file of this type.
    Buffer(Ty),
}

/// What belongs to the routine at hand.
struct Frame {
    routine: RoutineId,
    /// Of its own variables, and of those that it captures.
    homes: HashMap<VariableId, Home>,
    /// The parameter with the address at which the caller wants an aggregate result.
    result_address: Option<plc_middle::LocalId>,
    labels: HashMap<LabelId, BlockId>,
    loops: Vec<LoopExits>,
    guards: Vec<Guard>,
    pinned: IndexMap<ExprId, Pinned>,
}

impl Frame {
    fn new(routine: RoutineId) -> Self {
        Self {
            routine,
            homes: HashMap::new(),
            result_address: None,
            labels: HashMap::new(),
            loops: Vec::new(),
            guards: Vec::new(),
            pinned: IndexMap::new(),
        }
    }
}

pub(crate) fn lower(program: &Program) -> Module {
    let mut module = Module::default();
    let entry = module.declare("main", Span::NONE, Vec::new(), Vec::new());
    let mut lowerer = Lowerer {
        tree: &program.tree,
        types: &program.types,
        features: &program.features,
        changes: &program.changes,
        ir: Builder::edit(&mut module, entry),
        library: runtime::library(&program.features),
        layout: Layout::of(&program.types),
        functions: SecondaryMap::new(),
        globals: HashMap::new(),
        helpers: HashMap::new(),
        environments: HashMap::new(),
        filed_pointers: HashMap::new(),
        packing: Packing::new(&program.types, program.features.dialect, true),
        frame: Frame::new(RoutineId::MAIN),
    };
    lowerer.declare_globals();
    lowerer.declare_routines();
    for routine in program.tree.routines.keys() {
        lowerer.routine(routine);
    }
    drop(lowerer);
    module
}

impl<'a> Lowerer<'a> {
    fn expr(&self, id: ExprId) -> &'a Expr {
        &self.tree.exprs[id]
    }

    fn shape(&self, id: ExprId) -> Shape {
        self.types[self.expr(id).ty]
    }

    /// A call of a routine of the library.
    fn runtime(&mut self, routine: &str, arguments: impl Operands) -> Code {
        self.library.call(&mut self.ir, routine, arguments)
    }

    fn emit_runtime(&mut self, routine: &str, arguments: impl Operands) {
        let call = self.runtime(routine, arguments);
        self.ir.emit(call);
    }

    /// The helper's function. The first time, it is declared like this, and `build` gives it a body.
    fn helper(
        &mut self,
        helper: Helper,
        name: &str,
        parameters: Vec<Variable>,
        results: Vec<plc_middle::TypeId>,
        build: impl FnOnce(&mut Self),
    ) -> FunctionId {
        if let Some(&function) = self.helpers.get(&helper) {
            return function;
        }
        let function = self
            .ir
            .module
            .declare(name, Span::NONE, parameters, results);
        self.helpers.insert(helper, function);
        let outer = self.ir.begin(function);
        plc_middle::recurse(|| build(self));
        if self.ir.is_open() {
            self.ir.exit(Exit::Return(Vec::new()));
        }
        self.ir.resume(outer);
        function
    }

    fn emit_all(&mut self, statements: Vec<Code>) {
        for statement in statements {
            self.ir.emit(statement);
        }
    }

    /// Builds with `span` as the place in the source, and then goes back to the one before.
    fn at<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.ir.span, span);
        let built = plc_middle::recurse(|| build(self));
        self.ir.span = outer;
        built
    }
}
