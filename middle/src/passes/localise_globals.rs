//! Turns the globals that only the entry uses into its locals.
//!
//! ```text
//! global n: int; fn main() { $n = 1 }   =>   fn main() { var n: int; n = 1 }
//! ```
//!
//! A beginner's program keeps everything in globals, and the other passes do far more for a local, which no
//! call can change. The entry is never called, so its locals start at zero just once, as globals do.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::Survey;
use crate::builder::Builder;
use crate::ir::{FunctionId, GlobalId, Kind, LocalId};

/// A larger array gains nothing by it.
const MOST_CELLS: u64 = super::split_aggregates::MOST_CELLS;

/// Turns the globals that only the entry uses into its locals, which no call can change.
pub(super) fn localise_globals(builder: &mut Builder<'_>, survey: &Survey) {
    let mut shared = EntitySet::new();
    let reached = survey.reachable();
    let others = reached
        .iter()
        .filter(|&function| function != FunctionId::ENTRY);
    let spilled = builder
        .module
        .spilled_stack
        .into_iter()
        .flat_map(|(values, count)| [values, count]);
    for global in others
        .flat_map(|other| survey.functions[other].globals.iter().copied())
        .chain(spilled)
        .chain(builder.module.stacks.iter().copied())
    {
        shared.insert(global);
    }
    let mut locals = SecondaryMap::<GlobalId, Option<LocalId>>::new();
    builder.rewrite(|builder, id| {
        let Kind::Global(global) = builder.body[id].kind else {
            return None;
        };
        let variable = &builder.module.globals[global];
        // A pointer cannot lead into a frame.
        let stays = shared.contains(global)
            || (survey.makes_pointers && survey.addressed.contains(global))
            || builder.module.types.cells(variable.ty) > MOST_CELLS;
        (!stays)
            .then(|| {
                *locals[global].get_or_insert_with(|| builder.body.locals.push(variable.clone()))
            })
            .map(|local| builder.address(local))
    });
}
