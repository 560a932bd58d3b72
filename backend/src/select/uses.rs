//! Which variables the code uses, and how.

use cranelift_entity::SecondaryMap;
use plc_middle::{Body, GlobalId, Kind, LocalId};

#[derive(Default)]
pub(super) struct Uses {
    pub(super) locals: SecondaryMap<LocalId, Option<Use>>,
    pub(super) globals: SecondaryMap<GlobalId, Option<Use>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Direct,
    /// Its address is more than loaded or stored through.
    Addressed,
}

impl Uses {
    /// Forgets the locals of any earlier body.
    pub(super) fn add(&mut self, body: &Body) {
        self.locals.clear();
        for expr in body.postorder().into_iter().map(|id| &body[id]) {
            if let Kind::Call { into, .. } = &expr.kind {
                into.iter().for_each(|&local| self.locals[local] = self.locals[local].max(Some(Use::Direct)));
            }
            for (index, &operand) in expr.operands.iter().enumerate() {
                let how = if index == 0 && matches!(expr.kind, Kind::Load | Kind::Store) {
                    Use::Direct
                } else {
                    Use::Addressed
                };
                let known = match body[operand].kind {
                    Kind::Local(local) => &mut self.locals[local],
                    Kind::Global(global) => &mut self.globals[global],
                    _ => continue,
                };
                *known = (*known).max(Some(how));
            }
        }
    }
}
