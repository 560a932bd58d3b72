//! Walks over a function's body, and the questions that are asked of its trees.

use cranelift_entity::EntityRef;
use prefetch_index::prefetch_index;

use crate::analysis::Graph;
use crate::ir::{BlockId, Body, Constant, Exit, Expr, ExprId, Kind, LocalId};
use crate::op::Effects;

/// Walks go forward through the arena, but backward within each tree, which the processor does not foresee.
/// In a function too large for its caches, they would wait for memory at every node.
const LOOK_AHEAD: usize = 64;

impl std::ops::Index<ExprId> for Body {
    type Output = Expr;

    #[inline]
    fn index(&self, id: ExprId) -> &Expr {
        prefetch_index(self.exprs.as_values_slice(), id.index() + LOOK_AHEAD);
        &self.exprs[id]
    }
}

impl Body {
    /// The statements and the operands of the exits, in the order of the layout.
    pub fn roots(&self) -> impl Iterator<Item = ExprId> {
        self.layout.iter().flat_map(|&id| self.blocks[id].roots())
    }

    /// The blocks in use, each with whether it may run more than once in a call.
    pub fn blocks_in_loops(&self) -> impl Iterator<Item = (BlockId, bool)> {
        let graph = Graph::of(self);
        let may_repeat = graph.may_repeat();
        self.layout
            .iter()
            .map(move |&block| (block, may_repeat[graph.rank(block) as usize]))
    }

    /// Shows each expression in use, before its operands.
    pub fn visit<'a>(&'a self, mut visit: impl FnMut(ExprId, &'a Expr)) {
        for root in self.roots() {
            self.visit_tree(root, &mut visit);
        }
    }

    pub fn visit_tree<'a>(&'a self, root: ExprId, visit: &mut impl FnMut(ExprId, &'a Expr)) {
        fn walk<'a>(
            body: &'a Body,
            id: ExprId,
            depth: u32,
            visit: &mut impl FnMut(ExprId, &'a Expr),
        ) {
            let expr = &body[id];
            visit(id, expr);
            for &operand in &expr.operands {
                match &body[operand] {
                    leaf if leaf.operands.is_empty() => visit(operand, leaf),
                    _ => crate::descend(depth, |depth| walk(body, operand, depth, visit)),
                }
            }
        }
        walk(self, root, 0, visit);
    }

    /// The number of expressions in the blocks, and one for each exit.
    pub fn size_of(&self, blocks: &[BlockId]) -> usize {
        let mut size = blocks.len();
        for root in blocks.iter().flat_map(|&block| self.blocks[block].roots()) {
            self.visit_tree(root, &mut |_, _| size += 1);
        }
        size
    }

    /// The local that an expression loads, by name.
    #[inline]
    pub fn loaded_local(&self, id: ExprId) -> Option<LocalId> {
        self.accessed_local(id, &Kind::Load)
    }

    #[inline]
    pub fn stored_local(&self, id: ExprId) -> Option<LocalId> {
        self.accessed_local(id, &Kind::Store)
    }

    #[inline]
    fn accessed_local(&self, id: ExprId, access: &Kind) -> Option<LocalId> {
        let is_access = std::mem::discriminant(&self[id].kind) == std::mem::discriminant(access);
        if is_access && let Kind::Local(local) = self[self[id].operands[0]].kind {
            Some(local)
        } else {
            None
        }
    }

    /// Works an expression's effects out again from those of its operands.
    pub(crate) fn refresh(&mut self, id: ExprId) {
        self.exprs[id].effects = self.effects_of(&self[id].kind, &self[id].operands);
    }

    pub(crate) fn effects_of(&self, kind: &Kind, operands: &[ExprId]) -> Effects {
        operands.iter().fold(kind.effects(), |effects, &operand| {
            effects | self[operand].effects
        })
    }

    /// Every expression in use, each after its operands.
    pub fn postorder(&self) -> Vec<ExprId> {
        self.postorder_of(self.roots().collect())
    }

    pub fn postorder_of(&self, mut pending: Vec<ExprId>) -> Vec<ExprId> {
        let mut order = Vec::new();
        while let Some(id) = pending.pop() {
            order.push(id);
            pending.extend_from_slice(&self[id].operands);
        }
        order.reverse();
        order
    }

    pub fn constant(&self, id: ExprId) -> Option<&Constant> {
        if let Kind::Constant(constant) = &self[id].kind {
            Some(constant)
        } else {
            None
        }
    }

    /// The value of a constant integer, boolean or character.
    pub fn ordinal(&self, id: ExprId) -> Option<i64> {
        self.constant(id)?.ordinal()
    }

    /// The variable, or the loaded reference or pointer, that an address is a part of.
    pub fn root(&self, mut address: ExprId) -> ExprId {
        while let Kind::Index { .. } | Kind::Field(_) = self[address].kind {
            address = self[address].operands[0];
        }
        address
    }

    /// Whether two trees are written the same.
    pub fn same(&self, left: ExprId, right: ExprId) -> bool {
        let left = &self[left];
        let right = &self[right];
        left.kind == right.kind
            && left.operands.len() == right.operands.len()
            && left
                .operands
                .iter()
                .zip(&right.operands)
                .all(|(&left, &right)| crate::recurse(|| self.same(left, right)))
    }

    /// Puts the tree `new` where `old` stands.
    pub fn replace(&mut self, old: ExprId, new: ExprId) {
        self.exprs[old] = self[new].clone();
    }

    /// A second tree that is written the same, at the same places.
    pub(crate) fn copy(&mut self, id: ExprId) -> ExprId {
        let mut copy = self[id].clone();
        for operand in &mut copy.operands {
            *operand = crate::recurse(|| self.copy(*operand));
        }
        self.exprs.push(copy)
    }

    /// Ends the block `to` as `from` ends.
    pub(crate) fn copy_exit(&mut self, from: BlockId, to: BlockId) {
        let mut exit: Exit = self.blocks[from].exit.clone();
        for operand in exit.operands_mut().iter_mut() {
            *operand = self.copy(*operand);
        }
        self.blocks[to].exit = exit;
        self.blocks[to].exit_span = self.blocks[from].exit_span;
    }

    /// Puts each of the new blocks straight before an old one. They come in the order that they are to have.
    pub(crate) fn lay_out_before(&mut self, mut additions: Vec<(BlockId, BlockId)>) {
        additions.sort_by_key(|&(old, _)| old);
        for old in std::mem::take(&mut self.layout) {
            let own = additions[additions.partition_point(|&(other, _)| other < old)..].iter();
            self.layout.extend(
                own.take_while(|&&(other, _)| other == old)
                    .map(|&(_, new)| new)
                    .chain([old]),
            );
        }
    }
}
