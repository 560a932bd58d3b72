//! The shape of a module: functions of blocks, and blocks of expression trees.
//!
//! A statement is an expression of type unit. An address is an expression too, of a reference type, so
//! reading a variable is `Load(Local)`. Operands are evaluated from left to right, and each expression
//! is the operand of at most one other. An array or a record is a value only on its way from a `Load`
//! into a `Store`; functions take them by reference.

use std::sync::Arc;

use arcstr::ArcStr;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};
use strum::{Display, EnumString};
use thin_vec::ThinVec;

use crate::analysis::Survey;
use crate::assembly::Assembly;
use crate::history::History;
use crate::inlinings::Inlinings;
use crate::look::{Form, Look};
use crate::marks::Marks;
use crate::op::{Effects, Op};
use crate::span::Span;
use crate::target::Stage;
use crate::types::{Signature, TypeId, Types};

/// The first address of byte memory.
pub const MEMORY_START: i64 = 4096;

macro_rules! ids {
    ($($name:ident $prefix:literal),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}
ids!(FunctionId "function", GlobalId "global", LocalId "local", BlockId "block", ExprId "expr");

impl FunctionId {
    /// Where the program starts. It takes nothing, gives nothing, and is never called.
    pub const ENTRY: Self = Self(0);
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub stage: Stage,
    pub types: Types,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub functions: PrimaryMap<FunctionId, Function>,
    /// How much byte memory to set aside on a target that cannot grow it.
    pub memory_capacity: u64,
    /// The addresses that hold the program's own data. It reserves them first, and seldom touches others.
    pub memory_laid_out: std::ops::Range<i64>,
    /// Global arrays that are only indexed, and read only where they have been written. A target may
    /// set aside just the part that is reached.
    pub stacks: Vec<GlobalId>,
    /// An array and its count of values, for a program whose stack of data lives in those globals.
    pub spilled_stack: Option<(GlobalId, GlobalId)>,
    /// What has been linked from libraries, by name.
    pub linked_functions: IndexMap<String, FunctionId>,
    pub linked_globals: IndexMap<String, GlobalId>,
    pub inlinings: Inlinings,
    /// Kept only if someone wants to see it.
    pub history: Option<History>,
    /// Only in a module that was lowered for a debugger, and that must then not be optimised.
    pub marks: Option<Marks>,
    /// From the last run of the passes, so that the next need look only at what has changed.
    pub(crate) survey: Survey,
}

pub type Global = Variable;

/// It starts as zero, false, empty or nil.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for a temporary.
    pub name: String,
    pub ty: TypeId,
    pub look: Option<Arc<Look>>,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// That of its name; none for a library's.
    pub span: Span,
    pub signature: Signature,
    pub body: Body,
}

#[derive(Clone, Debug, Default)]
pub struct Body {
    /// The parameters come first.
    pub locals: PrimaryMap<LocalId, Variable>,
    pub blocks: PrimaryMap<BlockId, Block>,
    /// The blocks in use, in the order of their code; the first is where the function starts.
    /// Empty in a function that nothing uses.
    pub layout: Vec<BlockId>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    /// How many expressions it had when it was last optimised. With no more, nothing has changed it.
    pub(crate) settled_at: Option<usize>,
    /// How many calls deep the code lies that was inlined furthest into it.
    pub(crate) inlined_depth: u32,
}

#[derive(Clone, Debug)]
pub struct Block {
    /// A word for its part in the source, such as `else`, from which its label is made.
    pub role: &'static str,
    pub statements: Vec<ExprId>,
    pub exit: Exit,
    pub exit_span: Span,
}

#[derive(Clone, Debug)]
pub enum Exit {
    Jump(BlockId),
    Branch {
        condition: ExprId,
        then: BlockId,
        otherwise: BlockId,
    },
    /// On an integer. The cases do not overlap.
    Switch {
        value: ExprId,
        cases: Vec<Case>,
        otherwise: BlockId,
    },
    Return(Vec<ExprId>),
    /// Ends the program with success, and leaves these values for whoever wants to see them.
    Stop(Vec<ExprId>),
    /// The value, if there is one, stands for the `{}` in the message.
    Trap(Trap, Option<ExprId>),
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub low: i64,
    pub high: i64,
    pub target: BlockId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trap {
    pub kind: TrapKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum TrapKind {
    Overflow,
    Division,
    Index,
    Range,
    Address,
    Input,
    Underflow,
    /// The program is right, but the target cannot run it.
    Target,
    /// The program's own, whose code is the trap's value.
    Thrown,
    /// The one that the function's last [`Kind::Try`] caught, whose code is the trap's value. If nothing
    /// else catches it, it is reported as if nothing had.
    Again,
    Other,
}

impl TrapKind {
    /// What [`Kind::Try`] gives for a trap of this kind. These are the numbers of the Forth standard.
    pub fn code(self) -> Option<i64> {
        match self {
            Self::Underflow => Some(-4),
            Self::Address | Self::Index => Some(-9),
            Self::Division => Some(-10),
            Self::Overflow => Some(-11),
            Self::Range | Self::Input | Self::Other => Some(-24),
            Self::Target | Self::Thrown | Self::Again => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub operands: SmallVec<[ExprId; 4]>,
    pub ty: TypeId,
    pub span: Span,
    /// Of the whole tree. A pass may leave effects here that it has removed.
    pub effects: Effects,
}

// A large function's passes wait on memory, so an expression keeps to the size of a cache line.
const _: () = assert!(size_of::<Expr>() <= 64);

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Constant(Constant),
    /// These two are the variable's address.
    Local(LocalId),
    Global(GlobalId),
    Function(FunctionId),
    /// `address`
    Load,
    /// `address, value`
    Store,
    /// `address`: back to the value that a variable starts with.
    Clear,
    /// `address of an array, index`: the address of an element, of a fixed array, a dynamic one or a slice.
    Index {
        checked: bool,
    },
    /// `address of a record`
    Field(u32),
    /// `pointer`: the address that it points to.
    Deref {
        checked: bool,
    },
    /// `condition, then, otherwise`: evaluates only one of the last two.
    Conditional,
    /// `statements…, value`. With no operands it is the statement that does nothing.
    Sequence,
    /// `arguments…`. One result is the call's value, unless it goes into a local, as several must.
    Call {
        function: FunctionId,
        into: ThinVec<LocalId>,
    },
    /// `arguments…, function`
    CallIndirect,
    /// `arguments…`: calls a function that gives nothing. Its value is 0, or the code of the trap that ended the call.
    Try(FunctionId),
    Op(Op),
    /// `value`: the same cell under another type. Only a backend makes these.
    Cast,
    /// Instructions of the target, which take the operands and leave the result. Only a backend makes these.
    Assembly(Assembly),
}

#[derive(Clone, Debug)]
pub enum Constant {
    Int(i64),
    Real(f64),
    Bool(bool),
    Char(char),
    String(ArcStr),
    /// Of the pointer, dynamic array or function type that the expression is given.
    Nil,
}

/// Equal constants can stand for one another, which 0.0 and -0.0 cannot.
impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Real(left), Self::Real(right)) => left.to_bits() == right.to_bits(),
            (Self::String(left), Self::String(right)) => left == right,
            _ => self.ty() == other.ty() && self.ordinal() == other.ordinal(),
        }
    }
}

impl Constant {
    /// What a scalar variable of this type starts as.
    pub fn zero(ty: TypeId) -> Self {
        match ty {
            TypeId::INT => Self::Int(0),
            TypeId::REAL => Self::Real(0.0),
            TypeId::BOOL => Self::Bool(false),
            TypeId::CHAR => Self::Char('\0'),
            TypeId::STRING => Self::String("".into()),
            _ => Self::Nil,
        }
    }

    pub fn ordinal(&self) -> Option<i64> {
        match *self {
            Self::Int(value) => Some(value),
            Self::Bool(value) => Some(value.into()),
            Self::Char(character) => Some(character as i64),
            _ => None,
        }
    }

    pub fn ty(&self) -> Option<TypeId> {
        Some(match self {
            Self::Int(_) => TypeId::INT,
            Self::Real(_) => TypeId::REAL,
            Self::Bool(_) => TypeId::BOOL,
            Self::Char(_) => TypeId::CHAR,
            Self::String(_) => TypeId::STRING,
            Self::Nil => return None,
        })
    }
}

impl Module {
    pub fn is_legalised(&self) -> bool {
        self.stage == Stage::Legalised
    }

    /// Adds a function with no body yet. The first is the entry.
    pub fn declare(
        &mut self,
        name: &str,
        span: Span,
        parameters: Vec<Variable>,
        results: Vec<TypeId>,
    ) -> FunctionId {
        let signature = Signature {
            parameters: parameters.iter().map(|parameter| parameter.ty).collect(),
            results,
        };
        let body = Body {
            locals: parameters.into_iter().collect(),
            ..Body::default()
        };
        self.functions.push(Function {
            name: name.to_owned(),
            span,
            signature,
            body,
        })
    }

    /// Once a frontend is done, since the backend's library has names of its own.
    pub fn forget_links(&mut self) {
        self.linked_functions.clear();
        self.linked_globals.clear();
    }

    pub fn global(&mut self, name: &str, ty: TypeId) -> GlobalId {
        self.globals.push(Variable::new(name, ty))
    }

    /// Whether no source wrote the function.
    pub fn is_library(&self, function: FunctionId) -> bool {
        function != FunctionId::ENTRY && self.functions[function].span.is_none()
    }

    /// The functions that have a body.
    pub fn live_functions(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        self.functions
            .iter()
            .filter(|(_, function)| !function.body.layout.is_empty())
    }

    /// The functions that have such an expression, and all that call them by name.
    pub fn functions_reaching(&self, is_wanted: impl Fn(&Expr) -> bool) -> EntitySet<FunctionId> {
        let mut callers = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
        let mut pending = Vec::new();
        for (id, function) in self.live_functions() {
            function.body.visit(|_, expr| match expr.kind {
                _ if is_wanted(expr) => pending.push(id),
                Kind::Call {
                    function: callee, ..
                }
                | Kind::Try(callee) => callers[callee].push(id),
                _ => {}
            });
        }
        let mut reaching = EntitySet::new();
        while let Some(function) = pending.pop() {
            if reaching.insert(function) {
                pending.append(&mut callers[function]);
            }
        }
        reaching
    }

    /// Where the source first calls a function, directly or through a library's.
    pub fn first_use(&self, function: FunctionId) -> Span {
        let mut reaching = vec![function];
        let mut next = 0;
        while let Some(&callee) = reaching.get(next) {
            for (caller, Function { body, .. }) in self.live_functions() {
                let calls = |expr: &&Expr| matches!(expr.kind, Kind::Call { function, .. } if function == callee);
                match body.postorder().into_iter().map(|id| &body[id]).find(calls) {
                    Some(call) if !call.span.is_none() => return self.inlinings.written(call.span),
                    Some(_) if !reaching.contains(&caller) => reaching.push(caller),
                    _ => {}
                }
            }
            next += 1;
        }
        Span::NONE
    }

    /// Every expression in use.
    pub fn exprs(&self) -> impl Iterator<Item = (&Body, &Expr)> {
        self.functions.values().flat_map(|Function { body, .. }| {
            body.postorder()
                .into_iter()
                .map(move |id| (body, &body[id]))
        })
    }
}

impl Variable {
    pub fn new(name: &str, ty: TypeId) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            look: None,
        }
    }

    pub fn with_look(self, look: Look) -> Self {
        Self {
            look: look.shared(),
            ..self
        }
    }

    /// It has a name for the assembly's reader, but is none of the source's variables.
    pub fn hidden(self) -> Self {
        self.with_look(Look::of(Form::Hidden))
    }
}

impl Kind {
    /// Its own, less those of its operands.
    pub fn effects(&self) -> Effects {
        match self {
            Self::Load => Effects::READS,
            Self::Store | Self::Clear => Effects::WRITES,
            Self::Index { checked: true } | Self::Deref { checked: true } => {
                Effects::TRAPS | Effects::READS
            }
            Self::Index { .. } | Self::Deref { .. } => Effects::READS,
            Self::Call { .. } | Self::CallIndirect | Self::Try(_) | Self::Assembly(_) => {
                Effects::ALL
            }
            Self::Op(op) => op.effects(),
            _ => Effects::NONE,
        }
    }
}

impl Expr {
    /// The address and the value, if this is a store.
    pub fn as_store(&self) -> Option<(ExprId, ExprId)> {
        matches!(self.kind, Kind::Store).then(|| (self.operands[0], self.operands[1]))
    }
    /// All but the address of a load or a store.
    pub(crate) fn escaping_operands(&self) -> &[ExprId] {
        &self.operands[usize::from(matches!(self.kind, Kind::Load | Kind::Store))..]
    }
}

impl Block {
    /// The statements, and the operands of the exit.
    pub fn roots(&self) -> impl Iterator<Item = ExprId> {
        self.statements.iter().chain(self.exit.operands()).copied()
    }
}

impl Exit {
    pub fn operands(&self) -> &[ExprId] {
        match self {
            Self::Jump(_) => &[],
            Self::Branch {
                condition: value, ..
            }
            | Self::Switch { value, .. } => std::slice::from_ref(value),
            Self::Return(values) | Self::Stop(values) => values,
            Self::Trap(_, value) => value.as_slice(),
        }
    }

    pub(crate) fn operands_mut(&mut self) -> &mut [ExprId] {
        match self {
            Self::Jump(_) => &mut [],
            Self::Branch {
                condition: value, ..
            }
            | Self::Switch { value, .. } => std::slice::from_mut(value),
            Self::Return(values) | Self::Stop(values) => values,
            Self::Trap(_, value) => value.as_mut_slice(),
        }
    }

    pub fn successors(&self) -> SmallVec<[BlockId; 4]> {
        match self {
            Self::Jump(target) => smallvec![*target],
            Self::Branch {
                then, otherwise, ..
            } => smallvec![*then, *otherwise],
            Self::Switch {
                cases, otherwise, ..
            } => cases
                .iter()
                .map(|case| case.target)
                .chain([*otherwise])
                .collect(),
            Self::Return(_) | Self::Stop(_) | Self::Trap(..) => SmallVec::new(),
        }
    }

    pub(crate) fn retarget(&mut self, mut new: impl FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(target) => *target = new(*target),
            Self::Branch {
                then, otherwise, ..
            } => {
                *then = new(*then);
                *otherwise = new(*otherwise);
            }
            Self::Switch {
                cases, otherwise, ..
            } => {
                for case in cases.iter_mut() {
                    case.target = new(case.target);
                }
                *otherwise = new(*otherwise);
            }
            Self::Return(_) | Self::Stop(_) | Self::Trap(..) => {}
        }
    }
}
