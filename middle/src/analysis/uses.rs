//! Counts the loads that need each definition. One that only feeds needless stores does not count.

use cranelift_entity::SecondaryMap;

use super::{Analysis, DefinitionId, Origin};
use crate::ir::{Body, ExprId, Kind};

pub(crate) struct Uses(SecondaryMap<DefinitionId, u8>);

impl Uses {
    pub(crate) fn of(body: &Body, analysis: &Analysis) -> Self {
        let mut counts = SecondaryMap::<_, u8>::new();
        let values = &analysis.values;
        let mut trees: Vec<_> = body.roots().collect();
        let mut needed: Vec<_> = Vec::new();
        let can_go = |store: ExprId| {
            body.stored_local(store)
                .is_some_and(|local| analysis.variables.local(local).is_some())
                && body[body[store].operands[1]].effects.is_harmless()
        };
        loop {
            while let Some(id) = trees.pop() {
                match body[id].kind {
                    Kind::Load if let Some(definition) = values.definition(&body[id]) => {
                        needed.push((definition, 1))
                    }
                    Kind::Store if can_go(id) => {}
                    _ => trees.extend_from_slice(&body[id].operands),
                }
            }
            let Some((definition, count)) = needed.pop() else {
                return Self(counts);
            };
            match &values.definitions.all[definition].origin {
                _ if counts[definition] > 0 => {}
                &Origin::Store(store) if can_go(store) => trees.push(body[store].operands[1]),
                Origin::Phi(operands) => {
                    needed.extend(operands.iter().map(|&operand| (operand, 2)))
                }
                _ => {}
            }
            counts[definition] = counts[definition].saturating_add(count);
        }
    }

    pub(crate) fn is_unused(&self, definition: DefinitionId) -> bool {
        self.0[definition] == 0
    }

    /// Whether one load needs it, and can be reached by no other definition.
    pub(crate) fn is_used_once(&self, definition: DefinitionId) -> bool {
        self.0[definition] == 1
    }
}
