use crate::analysis::Survey;
use crate::ir::Module;

/// Empties the functions that the entry cannot reach. Their ids stay, so that no other changes.
pub(super) fn remove_unused_functions(module: &mut Module, survey: &Survey) {
    let used = survey.reachable();
    for (_, function) in module
        .functions
        .iter_mut()
        .filter(|&(id, _)| !used.contains(id))
    {
        function.body.layout.clear();
    }
    module
        .linked_functions
        .retain(|_, &mut function| used.contains(function));
}
