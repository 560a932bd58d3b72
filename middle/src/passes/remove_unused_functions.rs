use cranelift_entity::EntitySet;

use crate::ir::{FunctionId, Kind, Module};

/// Empties the functions that the entry cannot reach. Their ids stay, so that no other changes.
pub(super) fn remove_unused_functions(module: &mut Module) {
    let mut used = EntitySet::new();
    let mut pending = vec![FunctionId::ENTRY];
    while let Some(function) = pending.pop() {
        if used.insert(function) {
            let body = &module.functions[function].body;
            pending.extend(body.postorder().into_iter().filter_map(|id| match body[id].kind {
                Kind::Call { function, .. } | Kind::Function(function) | Kind::Try(function) => {
                    Some(function)
                }
                _ => None,
            }));
        }
    }
    for (_, function) in module.functions.iter_mut().filter(|&(id, _)| !used.contains(id)) {
        function.body.layout.clear();
    }
    module.linked_functions.retain(|_, &mut function| used.contains(function));
}
