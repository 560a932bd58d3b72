//! A function as one list of steps, in which whatever is still open has run before the step at hand.

use super::Graph;
use crate::ir::{BlockId, Body, ExprId, Kind};

#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// Opens a block. It stays open over the blocks that it dominates.
    Block(BlockId),
    /// Opens the arm of a conditional that its condition chooses by this value.
    Arm(ExprId, bool),
    /// After its operands.
    Expr(ExprId),
    /// After the operands of the block's exit.
    Exit(BlockId),
    EndArm,
    EndBlock,
}

pub(super) fn steps(body: &Body, graph: &Graph) -> Vec<Step> {
    let mut steps = Vec::with_capacity(body.exprs.len() + 3 * graph.order.len());
    let mut open = Vec::new();
    for block in graph.tree_order() {
        while open
            .pop_if(|&mut last| !graph.dominates(last, block))
            .is_some()
        {
            steps.push(Step::EndBlock);
        }
        open.push(block);
        steps.push(Step::Block(block));
        for root in body.blocks[block].roots() {
            add_tree(body, root, 0, &mut steps);
        }
        steps.push(Step::Exit(block));
    }
    steps.extend(open.iter().map(|_| Step::EndBlock));
    steps
}

fn add_tree(body: &Body, id: ExprId, depth: u32, steps: &mut Vec<Step>) {
    let expr = &body[id];
    for (index, &operand) in expr.operands.iter().enumerate() {
        let is_arm = index > 0 && matches!(expr.kind, Kind::Conditional);
        if is_arm {
            steps.push(Step::Arm(id, index == 1));
        }
        crate::descend(depth, |depth| add_tree(body, operand, depth, steps));
        if is_arm {
            steps.push(Step::EndArm);
        }
    }
    steps.push(Step::Expr(id));
}
