//! Loop inversion: repeats the test at the top of a loop at its bottom.
//!
//! ```text
//! while c { body }   =>   if c { do { body } while c }
//! ```
//!
//! Each round then takes one jump instead of two. The test is copied whole, so it runs as often as before.

use crate::analysis::{Graph, Loops};
use crate::ir::{Body, Exit};

/// The largest test that is copied.
const SMALL: usize = 40;

/// Repeats the test at the top of a loop at its bottom, which saves a jump in each round.
pub(super) fn invert_loops(body: &mut Body) {
    let graph = Graph::of(body);
    let loops = Loops::of(&graph);
    for &header in graph
        .order
        .iter()
        .filter(|&&block| loops.header(block) == Some(block))
    {
        let Exit::Branch {
            then, otherwise, ..
        } = body.blocks[header].exit
        else {
            continue;
        };
        let latches: Vec<_> = Loops::latches(&graph, header).collect();
        let ends_loop = loops.contains(header, then) != loops.contains(header, otherwise);
        let all_jump = latches
            .iter()
            .all(|&latch| matches!(body.blocks[latch].exit, Exit::Jump(_)));
        // A header that does the loop's work is followed only by its step, and is not worth a copy.
        let is_test = body.blocks[header]
            .statements
            .iter()
            .all(|&statement| body.stored_local(statement).is_some())
            && body.blocks[latches[0]].role != crate::control::STEP;
        if !(ends_loop && all_jump && is_test) || body.size_of(&[header]) * latches.len() > SMALL {
            continue;
        }
        for latch in latches {
            for statement in body.blocks[header].statements.clone() {
                let copy = body.copy(statement);
                body.blocks[latch].statements.push(copy);
            }
            body.copy_exit(header, latch);
        }
    }
}
