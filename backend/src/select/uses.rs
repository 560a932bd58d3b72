//! What the code uses, and how.

use cranelift_entity::{EntitySet, SecondaryMap};
use plc_middle::{Exit, FunctionId, GlobalId, Kind, LocalId, Module, TrapKind, Type};

#[derive(Default)]
pub(super) struct Uses {
    pub(super) locals: SecondaryMap<FunctionId, SecondaryMap<LocalId, Option<Use>>>,
    pub(super) globals: SecondaryMap<GlobalId, Option<Use>>,
    /// The functions that are called through their address.
    pub(super) indirect: EntitySet<FunctionId>,
    /// Whether anything catches traps.
    pub(super) catches: bool,
    /// Whether a handler passes on what it has caught.
    pub(super) passes_traps_on: bool,
    /// Whether an address can lie in the heap.
    pub(super) has_heap: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Direct,
    /// Its address is more than loaded or stored through.
    Addressed,
}

impl Uses {
    pub(super) fn of(module: &Module) -> Self {
        let mut uses = Self::default();
        for (function, owner) in module.live_functions() {
            let body = &owner.body;
            let locals = &mut uses.locals[function];
            uses.passes_traps_on |= body.layout.iter().any(|&block| {
                matches!(&body.blocks[block].exit, Exit::Trap(trap, _) if trap.kind == TrapKind::Again)
            });
            let mut direct = None;
            // An address is visited straight after the load or the store that it belongs to.
            body.visit(|id, expr| {
                let how = Some(if direct == Some(id) {
                    Use::Direct
                } else {
                    Use::Addressed
                });
                match &expr.kind {
                    Kind::Load | Kind::Store => direct = Some(expr.operands[0]),
                    &Kind::Local(local) => locals[local] = locals[local].max(how),
                    &Kind::Global(global) => uses.globals[global] = uses.globals[global].max(how),
                    Kind::Call { into, .. } => {
                        for &local in into {
                            locals[local] = locals[local].max(Some(Use::Direct));
                        }
                    }
                    &(Kind::Function(callee) | Kind::Try(callee)) => {
                        uses.indirect.insert(callee);
                        uses.catches |= matches!(expr.kind, Kind::Try(_));
                    }
                    Kind::Index { .. } => {
                        let array = module.types.inner(body[expr.operands[0]].ty);
                        uses.has_heap |= matches!(module.types[array], Type::Dynamic(_));
                    }
                    Kind::Deref { .. } => uses.has_heap = true,
                    _ => {}
                }
            });
        }
        uses
    }
}
