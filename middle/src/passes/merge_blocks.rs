//! Joins a block to the one that jumps to it, if nothing else leads there.
//!
//! ```text
//! a: x = 1; jump b      b: write(x)   =>   a: x = 1; write(x)
//! ```
//!
//! Some passes look no further than a block's end. The first block counts as having one more way in.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::{BlockId, Body, Exit};

/// Joins a block to the one that jumps to it, if nothing else leads there.
pub(super) fn merge_blocks(body: &mut Body) -> bool {
    let mut entries = SecondaryMap::<BlockId, u32>::with_capacity(body.blocks.len());
    let successors = body
        .layout
        .iter()
        .flat_map(|&block| body.blocks[block].exit.successors());
    for block in successors.chain([body.layout[0]]) {
        entries[block] += 1;
    }
    let mut merged = EntitySet::new();
    let before = body.layout.len();
    for &block in &body.layout {
        while let Exit::Jump(next) = body.blocks[block].exit
            && entries[next] == 1
            && !merged.contains(block)
        {
            let taken = &mut body.blocks[next];
            let statements = std::mem::take(&mut taken.statements);
            let span = taken.exit_span;
            let exit = std::mem::replace(&mut taken.exit, Exit::Stop(Vec::new()));
            let own = &mut body.blocks[block];
            own.statements.extend(statements);
            own.exit = exit;
            own.exit_span = span;
            merged.insert(next);
        }
    }
    body.layout.retain(|&block| !merged.contains(block));
    body.layout.len() < before
}
