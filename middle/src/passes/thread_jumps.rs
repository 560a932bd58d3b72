//! Jump threading.
//!
//! ```text
//! jump a      a: jump b                            =>   jump b
//! found = true; jump a      a: branch found, b, c  =>   found = true; branch found, b, c
//! ```
//!
//! After the second, the other passes know which way the copy goes. It never copies the test of a loop's
//! header, which could give the loop a second way in.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::{BlockId, Body, Exit};

/// The largest exit that is copied.
const SMALL: usize = 8;

/// Sends each edge past the blocks that only jump. A block that sets a local, and then jumps to a small
/// exit that reads it, gets a copy of that exit, where the value is known.
pub(super) fn thread_jumps(body: &mut Body) -> bool {
    let mut ends = SecondaryMap::<BlockId, Option<BlockId>>::new();
    let mut has_changed = false;
    // Chains mostly run forwards, so one pass backwards finds their ends, and a cycle cannot hold it up.
    for &block in body.layout.iter().rev() {
        if let (&Exit::Jump(next), true) = (
            &body.blocks[block].exit,
            body.blocks[block].statements.is_empty(),
        ) {
            ends[block] = Some(ends[next].unwrap_or(next));
        }
    }
    let mut passed = EntitySet::new();
    let mut headers = EntitySet::new();
    for &block in &body.layout {
        passed.insert(block);
        body.blocks[block].exit.retarget(|old| {
            let new = ends[old].unwrap_or(old);
            has_changed |= new != old;
            if passed.contains(new) {
                headers.insert(new);
            }
            new
        });
    }
    for block in body.layout.clone() {
        // A copy of a loop's first test could give the loop a second way in.
        if let Exit::Jump(next) = body.blocks[block].exit
            && !headers.contains(next)
            && decides(body, block, next)
        {
            body.copy_exit(next, block);
            has_changed = true;
        }
    }
    has_changed
}

fn decides(body: &Body, block: BlockId, next: BlockId) -> bool {
    let Some(local) = body.blocks[block]
        .statements
        .last()
        .and_then(|&last| body.stored_local(last))
    else {
        return false;
    };
    let exit = &body.blocks[next].exit;
    let mut pending = body.blocks[next].exit.operands().to_vec();
    let mut size = 0;
    let mut is_read = false;
    while let Some(id) = pending.pop()
        && size <= SMALL
    {
        size += 1;
        is_read = is_read || body.loaded_local(id) == Some(local);
        pending.extend_from_slice(&body[id].operands);
    }
    let stored =
        body[body.blocks[block].statements[body.blocks[block].statements.len() - 1]].operands[1];
    let pays = match exit {
        Exit::Return(_) => true,
        Exit::Branch { condition, .. } => {
            body.constant(stored).is_some() || body.loaded_local(*condition).is_some()
        }
        _ => false,
    };
    pays && is_read && size <= SMALL && body.blocks[next].statements.is_empty()
}
