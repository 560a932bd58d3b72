//! One look at a module, for what legalisation has to do and where.

use plc_middle::{
    Builder, Constant, Exit, Expr, FunctionId, Kind, MEMORY_START, Module, Op, Type, TypeId,
};
use rustc_hash::FxHashSet;

use crate::Target;

#[derive(Default)]
pub(super) struct Inventory {
    /// Those with anything but numbers, scalar variables, static arrays and calls.
    pub(super) functions: Vec<FunctionId>,
    /// How many functions the module had.
    count: usize,
    /// All but the basic ones.
    operations: FxHashSet<Op>,
    /// The operand of each `Reserve`, if it is known.
    reservations: Vec<Option<i64>>,
    /// The end of the furthest run of whole words that is zeroed.
    pub(super) erased_end: i64,
    catches: bool,
}

impl Inventory {
    pub(super) fn of(module: &Module, target: Target) -> Self {
        let mut inventory = Self {
            count: module.functions.len(),
            ..Self::default()
        };
        let types = &module.types;
        let integers = target.row().description.integers;
        let is_basic = |expr: &Expr| match expr.kind {
            Kind::Constant(Constant::Int(value)) => integers.contains(&value),
            Kind::Local(_) | Kind::Global(_) | Kind::Index { .. } | Kind::Field(_) => {
                types[expr.ty] != Type::Ref(TypeId::STRING)
            }
            Kind::Constant(_)
            | Kind::Load
            | Kind::Store
            | Kind::Conditional
            | Kind::Sequence
            | Kind::Call { .. } => {
                let is_block = matches!(types[expr.ty], Type::String | Type::Dynamic(_));
                !is_block && !types.is_aggregate(expr.ty)
            }
            Kind::Op(
                Op::Add(_) | Op::Sub(_) | Op::Mul(_) | Op::Div(_) | Op::SmallDiv(_) | Op::Rem(_),
            ) => true,
            Kind::Op(
                Op::Compare(_) | Op::Check { .. } | Op::Not | Op::And | Op::Or | Op::Ordinal,
            ) => true,
            _ => false,
        };
        for (id, function) in module.live_functions() {
            let body = &function.body;
            let mut has_work = id == FunctionId::ENTRY
                && module
                    .globals
                    .values()
                    .any(|global| global.ty == TypeId::STRING);
            has_work |= body
                .layout
                .iter()
                .any(|&block| matches!(body.blocks[block].exit, Exit::Switch { .. }));
            body.visit(|_, expr| {
                match expr.kind {
                    _ if is_basic(expr) => return,
                    Kind::Op(Op::Reserve) => {
                        inventory.reservations.push(body.ordinal(expr.operands[0]))
                    }
                    Kind::Op(Op::FillBytes)
                        if let Some(cells) = super::byte_memory::erased(body, expr) =>
                    {
                        inventory.erased_end = inventory.erased_end.max(cells.end * 8)
                    }
                    Kind::Op(op) => _ = inventory.operations.insert(op),
                    Kind::Try(_) => inventory.catches = true,
                    _ => {}
                }
                has_work = true;
            });
            inventory.functions.extend(has_work.then_some(id));
        }
        inventory
    }

    /// Visits the functions that have work, and all that have been added since or are added meanwhile.
    pub(super) fn each_function(
        &self,
        module: &mut Module,
        mut visit: impl FnMut(&mut Builder<'_>),
    ) {
        for function in self
            .functions
            .iter()
            .copied()
            .chain((self.count as u32..).map(FunctionId::from_u32))
        {
            if !module.functions.is_valid(function) {
                break;
            }
            visit(&mut Builder::edit(module, function));
        }
    }

    pub(super) fn has(&self, op: Op) -> bool {
        self.operations.contains(&op)
    }

    pub(super) fn reads_only(&self, is_allowed: impl Fn(Op) -> bool) -> bool {
        self.operations
            .iter()
            .all(|&op| !op.reads_input() || is_allowed(op))
    }

    /// Whether byte memory has a fixed end, and only whole words of it are used.
    pub(super) fn uses_only_words(&self) -> bool {
        use Op::*;
        let by_bytes = [
            LoadByte, StoreByte, LoadReal, StoreReal, FillBytes, MoveBytes,
        ];
        let [Some(end)] = self.reservations[..] else {
            return false;
        };
        end >= self.erased_end.max(MEMORY_START + 8)
            && !by_bytes.into_iter().any(|op| self.has(op))
            && !self.catches
    }
}
