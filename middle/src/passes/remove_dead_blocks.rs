//! Removes unreachable code.
//!
//! ```text
//! a: stop      b: write(1)   =>   a: stop
//! ```
//!
//! A block only leaves the layout, so no id changes. The analyses rely on every block being reachable.

use cranelift_entity::EntitySet;

use crate::ir::Body;

/// Takes the blocks that control cannot reach out of the layout.
pub(super) fn remove_dead_blocks(body: &mut Body) -> bool {
    let mut reached = EntitySet::new();
    let mut pending: Vec<_> = body.layout.first().copied().into_iter().collect();
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            pending.extend(body.blocks[block].exit.successors());
        }
    }
    let before = body.layout.len();
    body.layout.retain(|&block| reached.contains(block));
    body.layout.len() < before
}
