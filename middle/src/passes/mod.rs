//! The passes, one to a file, and their order.

mod append_in_place;
mod drop_checks;
mod fold_branches;
mod fold_constants;
mod remove_dead_blocks;
mod remove_unused_functions;

use std::ops::RangeInclusive;

pub use drop_checks::drop_checks;

use crate::builder::Builder;
use crate::ir::Module;
use crate::verify::debug_verify;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// The direct translation.
    Direct,
    #[default]
    Optimised,
}

/// All that the passes know of the target.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The integers that it holds exactly. Beyond them it traps, so nothing may be folded to there.
    pub integers: RangeInclusive<i64>,
    /// Whether the module has been legalised, after which no pass may bring in another kind of operation.
    pub is_legal: bool,
}

type Pass = fn(&mut Builder<'_>, &Machine);

/// Even the direct translation has no dead code, and appends to a string in place.
const PASSES: [(&str, Level, Pass); 4] = [
    ("fold_constants", Level::Optimised, fold_constants::fold_constants),
    ("fold_branches", Level::Optimised, |builder, _| fold_branches::fold_branches(&mut builder.body)),
    ("remove_dead_blocks", Level::Direct, |builder, _| {
        remove_dead_blocks::remove_dead_blocks(&mut builder.body)
    }),
    ("append_in_place", Level::Direct, |builder, machine| {
        if !machine.is_legal {
            append_in_place::append_in_place(builder)
        }
    }),
];

pub fn optimise(module: &mut Module, machine: &Machine, level: Level) {
    for (name, _, pass) in
        PASSES.into_iter().filter(|&(_, least, _)| least == Level::Direct || level == least)
    {
        for function in module.functions.keys() {
            pass(&mut Builder::edit(module, function), machine);
        }
        debug_verify(module, name);
    }
    remove_unused_functions::remove_unused_functions(module);
    debug_verify(module, "remove_unused_functions");
}
