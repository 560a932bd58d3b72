//! Lowering: from the typed tree to the IR.
//!
//! The checker has settled all that the program means, so nothing here looks a name up or can find
//! a mistake. What is left to decide is where things live, and in what order they happen:
//!
//! - `layout` gives each type and heading its form in the IR, and `variables` each variable a home;
//! - `places` makes the addresses that are read and written, and `pinning` keeps those valid;
//! - the rest turn statements into blocks, and expressions into trees.
//!
//! The standard routines that are more than one operation are IR text, in `library`.

mod arguments;
mod arrays;
mod cases;
mod expressions;
mod layout;
mod loops;
mod pinning;
mod places;
mod reading;
mod recipes;
mod routines;
mod sets;
mod statements;
mod variables;
mod writing;

use std::collections::HashMap;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use plc_middle::{BlockId, Builder, FunctionId, GlobalId, Library, Module, Operands, Span};

use self::layout::Layout;
use self::loops::LoopExits;
use self::pinning::Pinned;
use self::variables::Home;
use crate::typed::{
    Changes, Expr, ExprId, Features, LabelId, Program, RoutineId, Tree, VariableId,
};
use crate::types::{EnumerationId, Shape, Ty, Types};

/// An expression of the IR, as opposed to one of the typed tree.
type Code = plc_middle::ExprId;

const LIBRARY: [&str; 7] = [
    include_str!("../library/system.ir"),
    include_str!("../library/strings.ir"),
    include_str!("../library/numerals.ir"),
    include_str!("../library/format.ir"),
    include_str!("../library/math.ir"),
    include_str!("../library/sets.ir"),
    include_str!("../library/arrays.ir"),
];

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
    frame: Frame,
}

/// A function that is made for a type, when the program first needs it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    MemberName(EnumerationId),
    /// Empties the strings and dynamic arrays within a value.
    Empty(Ty),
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
        library: Library::new(&LIBRARY),
        layout: Layout::of(&program.types),
        functions: SecondaryMap::new(),
        globals: HashMap::new(),
        helpers: HashMap::new(),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_of_the_library_is_well_formed() {
        let library = Library::new(&LIBRARY);
        let mut module = plc_middle::parse("fn main() {}").unwrap();
        for name in library.function_names() {
            library.link(&mut module, name, Some(plc_middle::TypeId::INT));
        }
        assert_eq!(plc_middle::verify(&module), Ok(()));
    }
}
