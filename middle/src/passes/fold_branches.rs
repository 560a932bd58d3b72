use crate::ir::{Body, Exit};

/// Turns a branch or a switch on a constant into a jump. The arms left behind are for `remove_dead_blocks`.
pub(super) fn fold_branches(body: &mut Body) {
    for block in body.layout.clone() {
        let exit = &body.blocks[block].exit;
        // Only a literal will do: `1 div n = 1 div n` is always true, but it can also trap.
        let Some(value) = exit.operands().first().and_then(|&operand| body.ordinal(operand)) else {
            continue;
        };
        body.blocks[block].exit = Exit::Jump(match *exit {
            Exit::Branch { then, otherwise, .. } => [otherwise, then][value as usize],
            Exit::Switch { ref cases, otherwise, .. } => cases
                .iter()
                .find(|case| (case.low..=case.high).contains(&value))
                .map_or(otherwise, |case| case.target),
            _ => continue,
        });
    }
}
