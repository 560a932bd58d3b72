//! Removes the functions that the entry cannot reach, such as those that were inlined at every call.
//!
//! ```text
//! fn main() { write(6) }  fn twice(n: int) -> int { … }   =>   fn main() { write(6) }
//! ```
//!
//! The libraries forget them too, so that one which is needed later is linked again.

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
