//! Turns the typed tree into IR.
//!
//! | Fortran | IR |
//! | --- | --- |
//! | `REAL` | A real that is rounded after each operation |
//! | `COMPLEX` | Two reals |
//! | `CHARACTER` | A string; a run of characters, if its storage is shared or lent |
//! | An array | One dimension of cells, in column-major order |
//! | A dummy procedure | The number of an entry |
//! | `ENTRY` | A function with its own copy of the unit's body |
//!
//! Input and output, and the intrinsics that are more than one operation, are IR text in `library`.

mod calls;
mod characters;
mod data;
mod expressions;
mod homes;
mod library;
mod loops;
mod places;
mod routines;
mod statements;
mod transfers;

use std::collections::HashMap;

use cranelift_entity::SecondaryMap;
use plc_middle::{
    BlockId, Builder, ExprId as Code, FunctionId, Library, LocalId, Mode, Module, Op, Operand,
    Operands, Span, TypeId,
};

use self::homes::{Blocks, Home};
use self::loops::Loop;
use crate::typed::{EntryId, LabelId, Program, Type, VariableId};

struct Lowerer<'a> {
    program: &'a Program,
    ir: Builder<'a>,
    library: Library<'static>,
    functions: SecondaryMap<EntryId, Option<FunctionId>>,
    blocks: Blocks,
    /// The homes that outlive a call.
    statics: HashMap<VariableId, Home>,
    frame: Frame,
    /// What must run before the expression that is being made.
    prelude: Vec<Code>,
}

/// What belongs to the function that is being made.
#[derive(Default)]
struct Frame {
    entry: Option<EntryId>,
    homes: HashMap<VariableId, Home>,
    labels: HashMap<LabelId, BlockId>,
    loops: Vec<Loop>,
    /// While a whole array is read or written, the element that stands for it.
    element: Option<(VariableId, Home)>,
}

/// An integer that can be an operand any number of times.
#[derive(Clone, Copy)]
enum Number {
    Known(i64),
    Held(LocalId),
}

impl Operand for Number {
    fn build(self, ir: &mut Builder<'_>) -> Code {
        match self {
            Self::Known(value) => ir.value(value),
            Self::Held(local) => ir.value(local),
        }
    }
}

pub(crate) fn lower(program: &Program) -> Module {
    let mut module = Module::default();
    let main = module.declare("main", Span::NONE, Vec::new(), Vec::new());
    let mut lowerer = Lowerer {
        program,
        ir: Builder::edit(&mut module, main),
        library: library::library(program),
        functions: SecondaryMap::new(),
        blocks: Blocks::default(),
        statics: HashMap::new(),
        frame: Frame::default(),
        prelude: Vec::new(),
    };
    lowerer.declare_statics();
    lowerer.declare_entries();
    for entry in program.entries.keys() {
        lowerer.define_entry(entry);
    }
    drop(lowerer);
    module
}

/// That of a value, or of each part of a complex one.
fn value_type(ty: Type) -> TypeId {
    match ty {
        Type::Integer(_) => TypeId::INT,
        Type::Real(_) | Type::Complex(_) => TypeId::REAL,
        Type::Logical(_) => TypeId::BOOL,
        Type::Character => TypeId::STRING,
        Type::Nothing => TypeId::UNIT,
        // Only a name that nothing uses can be left without a type.
        Type::Error => TypeId::INT,
    }
}

fn cell_type(ty: Type) -> TypeId {
    if ty == Type::Character {
        TypeId::CHAR
    } else {
        value_type(ty)
    }
}

impl Lowerer<'_> {
    /// A call of a routine of the library.
    fn runtime(&mut self, routine: &str, arguments: impl Operands) -> Code {
        self.library.call(&mut self.ir, routine, arguments)
    }

    /// Adds a statement, after its prelude.
    fn emit(&mut self, statement: Code) {
        self.prelude.push(statement);
        self.emit_prelude();
    }

    fn emit_prelude(&mut self) {
        for statement in std::mem::take(&mut self.prelude) {
            self.ir.emit(statement);
        }
    }

    fn emit_runtime(&mut self, routine: &str, arguments: impl Operands) {
        let call = self.runtime(routine, arguments);
        self.emit(call);
    }

    /// Gives what `build` makes, with its prelude inside it, so that both run or neither.
    fn enclosed(&mut self, build: impl FnOnce(&mut Self) -> Code) -> Code {
        let outer = std::mem::take(&mut self.prelude);
        let value = build(self);
        let prelude = std::mem::replace(&mut self.prelude, outer);
        self.ir.sequence(prelude, value)
    }

    /// Evaluates the value in the prelude.
    fn hold(&mut self, value: Code) -> LocalId {
        let local = self.ir.temporary(self.ir.ty(value));
        let store = self.ir.store_local(local, value);
        self.prelude.push(store);
        local
    }

    fn number(&mut self, value: Code) -> Number {
        match self.ir.body.ordinal(value) {
            Some(known) => Number::Known(known),
            None => Number::Held(self.hold(value)),
        }
    }

    /// Builds with `span` as the place in the source, and then goes back to the one before.
    fn at<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.ir.span, span);
        let built = plc_middle::recurse(|| build(self));
        self.ir.span = outer;
        built
    }

    fn sum(&mut self, left: impl Operand, right: impl Operand) -> Code {
        self.arithmetic(Op::Add(Mode::Checked), left, right, 0)
    }

    fn difference(&mut self, left: impl Operand, right: impl Operand) -> Code {
        self.arithmetic(Op::Sub(Mode::Checked), left, right, 0)
    }

    fn product(&mut self, left: impl Operand, right: impl Operand) -> Code {
        self.arithmetic(Op::Mul(Mode::Checked), left, right, 1)
    }

    /// Leaves out an operation whose right operand is its identity, so that unoptimised code stays readable.
    fn arithmetic(
        &mut self,
        op: Op,
        left: impl Operand,
        right: impl Operand,
        identity: i64,
    ) -> Code {
        let left = self.ir.value(left);
        let right = self.ir.value(right);
        if self.ir.body.ordinal(right) == Some(identity) {
            left
        } else {
            self.ir.folded(op, (left, right))
        }
    }
}
