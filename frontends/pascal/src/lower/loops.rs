//! `while`, `repeat` and both kinds of `for`.
//!
//! A `for` tests its counter before it steps it, so that a loop up to the largest integer ends:
//!
//! ```text
//! for i := a to b do s    =>    if a <= b { i = a;  loop { s;  if i >= b { break };  i = i + 1 } }
//! ```

use plc_middle::{BlockId, Held, LocalId, Mode, Op, Relation, Span, TypeId};

use super::pinning::Pinned;
use super::places::{FIRST_CHARACTER, Place};
use super::{Code, Lowerer};
use crate::syntax::Direction;
use crate::typed::{Collection, Condition, ExprId, ForInLoop, ForLoop, StatementId};
use crate::types::{Excess, Shape, Ty};

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
pub(super) struct LoopExits {
    pub(super) next: BlockId,
    pub(super) done: BlockId,
}

/// How `for … in` goes through a collection, by an index from `first` to `last`.
struct Walk {
    first: Code,
    last: Code,
    element: Pinned,
    /// Whether the index stands for an element, if not every one does.
    is_member: Option<Code>,
}

impl Lowerer<'_> {
    pub(super) fn innermost_loop(&self) -> LoopExits {
        *self
            .frame
            .loops
            .last()
            .expect("`break` and `continue` are checked to be in a loop")
    }

    fn loop_body(&mut self, body: StatementId, exits: LoopExits) {
        self.frame.loops.push(exits);
        self.statement(body);
        self.frame.loops.pop();
    }

    pub(super) fn while_loop(&mut self, condition: Condition, body: StatementId) {
        let test = self.ir.block("while");
        let done = self.ir.block("endwhile");
        self.ir.enter(test);
        let holds = self.condition(condition);
        self.ir.require(holds, "do", done);
        self.loop_body(body, LoopExits { next: test, done });
        self.ir.at(condition.span).jump(test);
        self.ir.enter(done);
    }

    pub(super) fn repeat_loop(&mut self, body: StatementId, until: Condition) {
        let top = self.ir.block("repeat");
        let test = self.ir.block("until");
        let done = self.ir.block("endrepeat");
        self.ir.enter(top);
        self.loop_body(body, LoopExits { next: test, done });
        self.ir.enter(test);
        let holds = self.condition(until);
        self.ir.branch(holds, done, top);
        self.ir.enter(done);
    }

    pub(super) fn for_loop(&mut self, head: &ForLoop) {
        self.ir.at(head.head);
        let start = self.value(head.start);
        let limit = self.value(head.limit);
        let limit_is_harmless = self.ir.body[limit].effects.is_harmless();
        let start = if limit_is_harmless {
            self.ir.read_once(start)
        } else {
            self.ir.hold(start)
        };
        let limit = self.ir.hold(limit);

        let top = self.ir.block("for");
        let next = self.ir.block("step");
        let done = self.ir.block("endfor");
        let is_upward = head.direction == Direction::Up;
        let relation = if is_upward {
            Relation::AtMost
        } else {
            Relation::AtLeast
        };
        let runs = self.ir.folded(Op::Compare(relation), (start, limit));
        if self.ir.body.ordinal(runs) != Some(1) {
            self.ir.require(runs, "first", done);
        }

        let ty = self.expr(head.counter).ty;
        let (counter, shadowed) = self.counter_address(head.counter);
        if let Some(check) = self.bound_check(limit, ty)
            && self.ir.body.constant(check).is_none()
        {
            self.ir.emit(check);
        }
        let first = self
            .bound_check(start, ty)
            .unwrap_or_else(|| self.ir.value(start));
        self.ir.assign(counter, first);
        self.ir.enter(top);
        if let Some(place) = shadowed {
            let value = self.ir.load(counter);
            let store = self.store(place, value);
            self.ir.emit(store);
        }
        self.loop_body(head.body, LoopExits { next, done });
        self.ir.at(head.head).enter(next);
        self.ir.count(counter, limit, is_upward, top, done);
        self.ir.enter(done);
    }

    /// A variable that may have no address is counted in a temporary, which each round copies to it.
    fn counter_address(&mut self, counter: ExprId) -> (Held, Option<Place>) {
        match self.place(counter) {
            Place::Cell(address) => (self.ir.hold(address), None),
            place => {
                let shadow = self.ir.temporary(TypeId::CHAR);
                let address = self.ir.address(shadow);
                (self.ir.hold(address), Some(place))
            }
        }
    }

    /// The bound as a value of a subrange. None if the counter's type is none.
    fn bound_check(&mut self, bound: Held, counter: Ty) -> Option<Code> {
        let range = self.types.ordinal(counter)?;
        let is_own_whole = self.types.whole(counter) == counter;
        if range.excess != Excess::Trapped || is_own_whole {
            return None;
        }
        let bound = self.ir.value(bound);
        let ordinal = self.ir.ordinal(bound);
        Some(self.confine(ordinal, counter))
    }

    pub(super) fn for_in_loop(&mut self, head: &ForInLoop, span: Span) {
        self.ir.at(head.head);
        let index = self.ir.temporary(TypeId::INT);
        let next = self.ir.block("step");
        let done = self.ir.block("endfor");
        let top = self.ir.block("for");
        let mut after = Vec::new();
        let walk = match head.collection {
            Collection::Ordinals => self.walk_ordinals(self.expr(head.each).ty, index),
            Collection::Set(set) => self.walk_set(set, self.expr(head.each).ty, index),
            Collection::String(text) => self.walk_string(text, index),
            Collection::Array(array) => self.walk_array(array, index, span, &mut after),
        };
        let first = self.ir.hold(walk.first);
        let last = self.ir.hold(walk.last);
        self.ir.assign_local(index, first);
        let runs = self.ir.compare(first, Relation::AtMost, last);
        self.ir.require(runs, "first", done);

        self.ir.enter(top);
        if let Some(is_member) = walk.is_member {
            self.ir.require(is_member, "member", next);
        }
        self.frame.pinned.insert(head.each, walk.element);
        if let Some(assignment) = head.assignment {
            self.statement(assignment);
        }
        let left_for = if head.is_inner {
            self.innermost_loop().done
        } else {
            done
        };
        self.loop_body(
            head.body,
            LoopExits {
                next,
                done: left_for,
            },
        );

        self.ir.at(head.head).enter(next);
        let counter = self.ir.address(index);
        let counter = self.ir.hold(counter);
        self.ir.count(counter, last, true, top, done);
        self.ir.enter(done);
        self.emit_all(after);
    }

    fn walk_ordinals(&mut self, ty: Ty, index: LocalId) -> Walk {
        let (first, last) = self
            .types
            .ordinal(ty)
            .map_or((1, 0), |range| (range.low, range.high));
        let ty = self.ty(ty);
        let ordinal = self.ir.value(index);
        let element = Pinned::Value(self.ir.with_ordinal(ty, ordinal));
        Walk {
            first: self.ir.value(first),
            last: self.ir.value(last),
            element,
            is_member: None,
        }
    }

    /// The set is copied, so that the body may change it.
    fn walk_set(&mut self, set: ExprId, element: Ty, index: LocalId) -> Walk {
        if self.shape(set) == Shape::Set(Ty::VOID) {
            let ty = self.ty(element);
            let never_read = self.ir.temporary(ty);
            let element = Pinned::Address(self.ir.address(never_read));
            return Walk {
                first: self.ir.value(1),
                last: self.ir.value(0),
                element,
                is_member: None,
            };
        }
        let set = self.value(set);
        let copy = self.temporary_holding(set);
        let copy = self.ir.hold(copy);
        let is_member = Some(self.runtime("is_in", (index, copy)));
        Walk {
            is_member,
            ..self.walk_ordinals(element, index)
        }
    }

    fn walk_string(&mut self, text: ExprId, index: LocalId) -> Walk {
        let text = self.value(text);
        let text = self.ir.hold(text);
        let last = self.ir.op(Op::Length, (text,));
        let element = Pinned::Value(self.ir.op(
            Op::CharAt {
                first: FIRST_CHARACTER,
            },
            (text, index),
        ));
        Walk {
            first: self.ir.value(FIRST_CHARACTER),
            last,
            element,
            is_member: None,
        }
    }

    /// A dynamic array gets one more owner, so that the body may change the variable.
    fn walk_array(
        &mut self,
        array: ExprId,
        index: LocalId,
        statement: Span,
        after: &mut Vec<Code>,
    ) -> Walk {
        let address = match self.shape(array) {
            Shape::Dynamic(_) => {
                let value = self.value(array);
                self.temporary_holding(value)
            }
            _ => self.address_during(array, statement, after),
        };
        let address = self.ir.hold(address);
        let (first, last) = self.index_range(address, self.expr(array).ty);
        let element = Pinned::Address(self.ir.index(address, index, false));
        Walk {
            first,
            last,
            element,
            is_member: None,
        }
    }

    /// The first and the last index of the array at an address.
    pub(super) fn index_range(&mut self, address: Held, ty: Ty) -> (Code, Code) {
        if let Some(bounds) = self.types.bounds(ty) {
            return (self.ir.value(bounds.low), self.ir.value(bounds.high));
        }
        let address = self.ir.value(address);
        let length = self.length_at(address, ty);
        (
            self.ir.value(0),
            self.ir.op(Op::Sub(Mode::Exact), (length, 1)),
        )
    }
}
