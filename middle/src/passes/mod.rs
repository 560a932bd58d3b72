//! The passes, one to a file, and their order.
//!
//! None changes what a program writes, or the kind, the place or the call trace of the error that stops it.
//! So what can trap is not dropped, nor moved past input, output, a write or another trap, and a call is
//! dropped only by taking its callee's code in. A pass says whether it has opened the way for others.
//!
//! One [`Analysis`] serves a whole round, though the passes change the function under it. So until `tidy`
//! has run, a pass may replace a tree only by one with the same value, must leave the blocks as they are,
//! and must clear the facts of what it moves. Whatever changes a finished function must add an expression
//! to it, since that is how `settled_at` tells that it needs the passes again.

mod append_in_place;
mod count_past_limit;
mod drop_checks;
mod flatten_sequences;
mod fold_branches;
mod forward_values;
mod hoist_invariants;
mod inline_calls;
mod invert_loops;
mod localise_globals;
mod merge_blocks;
mod merge_output;
mod narrow_by_ranges;
mod propagate_values;
mod remove_dead_blocks;
mod remove_dead_stores;
mod remove_unused_functions;
mod share_subexpressions;
mod simplify_algebra;
mod split_aggregates;
#[cfg(test)]
mod tests;
mod thread_jumps;
mod unroll_loops;

pub use drop_checks::drop_checks;

use crate::analysis::{Analysis, Loops, Survey, Uses};
use crate::builder::Builder;
use crate::ir::{FunctionId, Module};
use crate::target::TargetDescription;

/// Runs a pass on the function that a builder holds, under its own name.
macro_rules! pass {
    ($builder:ident, $name:ident($($argument:expr),*)) => {{
        let outcome = $name::$name($($argument),*);
        $builder.finish_pass(stringify!($name));
        outcome
    }};
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// The direct translation.
    Direct,
    #[default]
    Optimised,
}

/// Each round works on what the last has uncovered. A module that has no room to grow gets the fewest.
const MOST_ROUNDS: usize = 12;
const FEWEST_ROUNDS: usize = 1;

/// How many more expressions the module may get by copies of its code.
struct Room(usize);

impl Room {
    /// Says whether there was that much.
    fn take(&mut self, size: usize) -> bool {
        let fits = size <= self.0;
        if fits {
            self.0 -= size;
        }
        fits
    }

    fn refund(&mut self, size: usize) {
        self.0 += size;
    }
}

/// Even the direct translation has no dead code, and appends to a string in place.
pub fn optimise(module: &mut Module, target: &TargetDescription, level: Level) {
    for function in module.functions.keys() {
        let builder = &mut Builder::edit(module, function);
        pass!(builder, remove_dead_blocks(&mut builder.body));
    }
    if !module.is_legalised() {
        let survey = Survey::of(module);
        for &function in &survey.order {
            let builder = &mut Builder::edit(module, function);
            pass!(builder, append_in_place(builder, &survey));
        }
        module.survey = survey;
    }
    let mut survey = Survey::of(module);
    if level == Level::Optimised {
        let size = survey
            .order
            .iter()
            .map(|&function| survey.functions[function].size)
            .sum();
        let mut room = Room(target.costs.room.saturating_sub(size));
        let rounds = if room.0 > 0 {
            MOST_ROUNDS
        } else {
            FEWEST_ROUNDS
        };
        for function in survey.order.clone() {
            let body = &module.functions[function].body;
            if body.settled_at != Some(body.exprs.len()) {
                optimise_function(module, function, target, &mut survey, &mut room, rounds);
            }
        }
    }
    remove_unused_functions::remove_unused_functions(module, &survey);
    module.survey = survey;
    module.finish_pass("remove_unused_functions");
}

fn optimise_function(
    module: &mut Module,
    function: FunctionId,
    target: &TargetDescription,
    survey: &mut Survey,
    room: &mut Room,
    rounds: usize,
) {
    prepare(module, function, target, survey, room);
    improve(
        &mut Builder::edit(module, function),
        target,
        survey,
        room,
        rounds,
    );
    survey.look_at(module, function);

    if !module.is_legalised()
        && inline_calls::inline_recursion(module, function, target, survey, room)
    {
        let mut builder = Builder::edit(module, function);
        builder.finish_pass("inline_calls");
        tidy(&mut builder, target);
        improve(&mut builder, target, survey, room, rounds);
        drop(builder);
        survey.look_at(module, function);
    }
}

/// Gives a function the shape that the rounds do most with. Those that it calls are finished.
fn prepare(
    module: &mut Module,
    function: FunctionId,
    target: &TargetDescription,
    survey: &mut Survey,
    room: &mut Room,
) {
    {
        let builder = &mut Builder::edit(module, function);
        pass!(builder, inline_calls(builder, target, survey, room));
    }
    if function == FunctionId::ENTRY && !module.is_legalised() {
        survey.look_at(module, function);
        let builder = &mut Builder::edit(module, function);
        pass!(builder, localise_globals(builder, survey));
    }
    let builder = &mut Builder::edit(module, function);
    if target.is_exact_one_past {
        pass!(builder, count_past_limit(builder));
    }
    tidy(builder, target);
    pass!(builder, invert_loops(&mut builder.body));
}

/// Runs rounds of the passes that need the analysis, until one changes nothing.
fn improve(
    builder: &mut Builder<'_>,
    target: &TargetDescription,
    survey: &Survey,
    room: &mut Room,
    rounds: usize,
) {
    let mut previous_size = 0usize;
    for round in 1..=rounds {
        let Some(mut analysis) = Analysis::of(builder, target, survey) else {
            break;
        };
        // What has folded away makes room for more copies.
        let size = analysis.steps.len();
        room.refund(previous_size.saturating_sub(size));
        previous_size = size;
        let mut has_changed = pass!(builder, narrow_by_ranges(builder, target, &analysis));
        has_changed |= pass!(builder, propagate_values(builder, &mut analysis));
        let uses = Uses::of(&builder.body, &analysis);
        has_changed |= pass!(builder, remove_dead_stores(builder, &analysis, &uses));
        if round == rounds {
            spend_locals(builder, target, &mut analysis);
        }
        has_changed |= pass!(builder, forward_values(builder, target, &analysis, &uses));
        has_changed |= tidy(builder, target);
        if round < rounds
            && !has_changed
            && !pass!(builder, split_aggregates(builder, target))
            && !pass!(
                builder,
                unroll_loops(&mut builder.body, target, &analysis, room)
            )
        {
            spend_locals(builder, target, &mut analysis);
            break;
        }
    }
    if !builder.module.is_legalised() {
        pass!(builder, merge_output(builder));
    }
    builder.body.settled_at = Some(builder.body.exprs.len());
}

/// These come last, since the other passes would rather see each value where it is used.
fn spend_locals(builder: &mut Builder<'_>, target: &TargetDescription, analysis: &mut Analysis) {
    let loops = Loops::of(&analysis.graph);
    pass!(builder, hoist_invariants(builder, target, analysis, &loops));
    pass!(
        builder,
        share_subexpressions(builder, target, analysis, &loops)
    );
}

/// The passes that need no analysis.
fn tidy(builder: &mut Builder<'_>, target: &TargetDescription) -> bool {
    pass!(builder, flatten_sequences(builder))
        | pass!(builder, simplify_algebra(builder, target))
        | pass!(builder, fold_branches(&mut builder.body))
        | pass!(builder, thread_jumps(&mut builder.body))
        | pass!(builder, remove_dead_blocks(&mut builder.body))
        | pass!(builder, merge_blocks(&mut builder.body))
}
