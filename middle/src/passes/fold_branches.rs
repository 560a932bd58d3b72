//! Turns a branch that has only one way to go into a jump.
//!
//! ```text
//! branch true, a, b   =>   jump a           branch !c, a, b   =>   branch c, b, a
//! ```
//!
//! A condition that is not a literal is still evaluated. The arm left behind is for `remove_dead_blocks`.

use crate::ir::{Body, Exit, Kind};
use crate::op::Op;

/// Turns a branch or a switch that has only one way to go into a jump.
pub(super) fn fold_branches(body: &mut Body) -> bool {
    let mut has_changed = false;
    for block in body.layout.clone() {
        let exit = &body.blocks[block].exit;
        let Some(&operand) = exit.operands().first() else {
            continue;
        };
        // Only a literal will do: `1 div n = 1 div n` is always true, but it can also trap.
        let target = match (exit, body.ordinal(operand)) {
            (
                &Exit::Branch {
                    then, otherwise, ..
                },
                Some(value),
            ) => [otherwise, then][value as usize],
            (
                &Exit::Branch {
                    then, otherwise, ..
                },
                None,
            ) if then == otherwise => {
                body.blocks[block].statements.push(operand);
                then
            }
            (
                &Exit::Branch {
                    then, otherwise, ..
                },
                None,
            ) if matches!(body[operand].kind, Kind::Op(Op::Not)) => {
                let condition = body[operand].operands[0];
                body.blocks[block].exit = Exit::Branch {
                    condition,
                    then: otherwise,
                    otherwise: then,
                };
                continue;
            }
            (
                Exit::Switch {
                    cases, otherwise, ..
                },
                Some(value),
            ) => cases
                .iter()
                .find(|case| (case.low..=case.high).contains(&value))
                .map_or(*otherwise, |case| case.target),
            _ => continue,
        };
        body.blocks[block].exit = Exit::Jump(target);
        has_changed = true;
    }
    has_changed
}
