//! Keeps an address valid while the dynamic array that it leads into may move.
//!
//! To *pin* a place is to evaluate its indexes and pointers into temporaries, from left to right.
//! Its address can then be taken at any later time, with no effects, from where the array is by then:
//!
//! ```text
//! t[n].left := Add(x)    =>    i = n;  v = Add(x);  t[i].left = v
//! ```
//!
//! A routine that has been lent an element cannot take its address again. The caller then *anchors*
//! the array: a temporary is one more owner of it, so its block stays where it is, and any `SetLength`
//! makes a copy. What a `var` parameter got in the old block is carried over to the new one.

use plc_middle::{LocalId, Op, Relation, Span};

use super::places::Place;
use super::{Code, Lowerer};
use crate::typed::{ArrayChanges, ExprId, ExprKind};
use crate::types::Shape;

/// What an expression has come to already. The code can be repeated.
#[derive(Clone, Copy)]
pub(super) enum Pinned {
    Value(Code),
    Address(Code),
}

/// The statements that must surround the use of some places.
#[derive(Default)]
pub(super) struct Around {
    pub(super) before: Vec<Code>,
    pub(super) after: Vec<Code>,
}

/// A place in the block of which `anchor` is an owner.
#[derive(Clone, Copy)]
pub(super) struct Anchored {
    anchor: LocalId,
    pub(super) place: Place,
}

impl Lowerer<'_> {
    /// A place and all that it is a part of, from the innermost, up to one whose address is pinned.
    fn path(&self, place: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(place), |&part| self.expr(part).kind.whole())
            .take_while(|part| !self.frame.pinned.contains_key(part))
    }

    /// The innermost dynamic array whose block holds a place, with the part of it that is on the way.
    fn container(&self, place: ExprId) -> Option<(ExprId, ExprId)> {
        self.path(place).find_map(|part| {
            let whole = self.expr(part).kind.whole()?;
            matches!(self.shape(whole), Shape::Dynamic(_)).then_some((whole, part))
        })
    }

    pub(super) fn may_move(&self, array: ExprId, changes: ArrayChanges) -> bool {
        self.changes
            .may_move(changes, self.expr(array).ty, self.types)
    }

    /// Whether a place lies in an array that a part of this statement or expression may move.
    pub(super) fn is_moved_within(&self, place: ExprId, span: Span) -> bool {
        self.container(place)
            .is_some_and(|(array, _)| self.may_move(array, self.changes.inside(span)))
    }

    /// Whether a place lies in an array that keeps its elements, though these changes may move it.
    pub(super) fn is_only_resized(&self, place: ExprId, changes: ArrayChanges) -> bool {
        self.container(place).is_some_and(|(array, _)| {
            self.changes
                .only_resizes(changes, self.expr(array).ty, self.types)
        })
    }

    pub(super) fn pin_place(&mut self, id: ExprId, before: &mut Vec<Code>) {
        if self.frame.pinned.contains_key(&id) {
            return;
        }
        let expr = self.expr(id);
        self.at(expr.span, |this| match expr.kind {
            ExprKind::Variable(_) | ExprKind::Opened { .. } => {}
            ExprKind::Field { record, .. } => this.pin_place(record, before),
            ExprKind::Element {
                array: whole,
                index,
                ..
            }
            | ExprKind::Character {
                string: whole,
                index,
            } => {
                this.pin_place(whole, before);
                this.pin_value(index, before);
            }
            ExprKind::Slice { array, low, high } => {
                this.pin_place(array, before);
                this.pin_value(low, before);
                this.pin_value(high, before);
            }
            ExprKind::Dereference { pointer } | ExprKind::Message { exception: pointer } => {
                this.pin_value(pointer, before)
            }
            _ => {
                let address = this.address_of_value(id);
                let address = this.keep(address, before);
                this.frame.pinned.insert(id, Pinned::Address(address));
            }
        });
    }

    /// An aggregate is not copied, so it is pinned as a place.
    pub(super) fn pin_value(&mut self, id: ExprId, before: &mut Vec<Code>) {
        if self.types.is_aggregate(self.expr(id).ty) {
            return self.pin_place(id, before);
        }
        if !self.frame.pinned.contains_key(&id) {
            let value = self.value(id);
            let value = self.keep(value, before);
            self.frame.pinned.insert(id, Pinned::Value(value));
        }
    }

    /// Evaluates code in `before`, and gives code that repeats what it came to.
    pub(super) fn keep(&mut self, code: Code, before: &mut Vec<Code>) -> Code {
        if self.ir.body.constant(code).is_some() {
            return code;
        }
        let temporary = self.ir.temporary(self.ir.ty(code));
        before.push(self.ir.store_local(temporary, code));
        self.ir.value(temporary)
    }

    /// The array that must be anchored to lend a place, or an array's elements, during these changes.
    pub(super) fn array_at_risk(
        &self,
        lent: ExprId,
        as_slice: bool,
        changes: ArrayChanges,
    ) -> Option<ExprId> {
        let array = match self.shape(lent) {
            Shape::Dynamic(_) if as_slice => lent,
            _ => self.container(lent)?.0,
        };
        self.may_move(array, changes).then_some(array)
    }

    /// A pinned place, as it lies in the block that `array` has now.
    pub(super) fn anchored(
        &mut self,
        lent: ExprId,
        array: ExprId,
        around: &mut Around,
    ) -> Anchored {
        let variable = self.locate(array).address();
        let block = self.ir.load(variable);
        let ty = self.ir.ty(block);
        let anchor = self.ir.temporary(ty);
        around.before.push(self.ir.store_local(anchor, block));

        let address = self.ir.address(anchor);
        let outer = self.frame.pinned.insert(array, Pinned::Address(address));
        let place = self.locate(lent);
        match outer {
            Some(outer) => self.frame.pinned.insert(array, outer),
            None => self.frame.pinned.swap_remove(&array),
        };

        let nothing = self.ir.zero(ty);
        around.after.push(self.ir.store_local(anchor, nothing));
        Anchored { anchor, place }
    }

    /// If the array has moved and still has the element, gives that the value in the old block.
    pub(super) fn carry_over(&mut self, lent: ExprId, anchored: Anchored) -> Option<Code> {
        let (array, element) = self.container(lent)?;
        let ExprKind::Element { index, .. } = self.expr(element).kind else {
            return None;
        };
        if let Shape::Open(_) = self.shape(lent) {
            return None;
        }
        let [block, block_again] = [(); 2].map(|()| self.value(array));
        let has_moved = self.ir.compare(block, Relation::Unequal, anchored.anchor);
        let index = self.value(index);
        let length = self.ir.op(Op::Count, (block_again,));
        let has_element = self.ir.compare(index, Relation::Less, length);
        let is_needed = self.ir.and_then(has_moved, has_element);

        let new = self.locate(lent);
        let old = self.duplicate_place(anchored.place);
        let value = self.load(old);
        let carry = self.store(new, value);
        let nothing = self.ir.statements(Vec::new());
        Some(self.ir.conditional(is_needed, carry, nothing))
    }
}
