//! `while`, `repeat` and both kinds of `for`.

use plc_frontend::syntax::NodeId;
use plc_middle::{BlockId, ExprId, Held, LocalId, Mode, Op, Relation, Span, TypeId};

use super::Translator;
use super::names::{Entity, Named};
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::types::{Base, Excess, Ordinal, Shape, Ty};

impl Translator<'_> {
    /// `next` and `done` are where `continue` and `break` go.
    fn loop_body(&mut self, next: BlockId, done: BlockId, body: impl FnOnce(&mut Self)) {
        self.frame().loops.push((next, done));
        body(self);
        self.frame().loops.pop();
    }

    pub(super) fn while_loop(&mut self, condition: NodeId, body: NodeId) {
        let (test, done) = (self.ir.block("while"), self.ir.block("endwhile"));
        self.ir.enter(test);
        let holds = self.condition(condition);
        self.ir.require(holds, "do", done);
        self.loop_body(test, done, |this| this.statement(body));
        self.ir.at(self.tree.span(condition)).jump(test);
        self.ir.enter(done);
    }

    pub(super) fn repeat_loop(&mut self, body: NodeId, condition: NodeId) {
        let (top, test, done) = (
            self.ir.block("repeat"),
            self.ir.block("until"),
            self.ir.block("endrepeat"),
        );
        self.ir.enter(top);
        self.loop_body(test, done, |this| this.statements(body));
        self.ir.enter(test);
        let holds = self.condition(condition);
        self.ir.branch(holds, done, top);
        self.ir.enter(done);
    }

    pub(super) fn for_loop(&mut self, node: NodeId, upward: bool) {
        let [name, start, limit, body] = self.tree.parts(node);
        let (head, counter) = (self.span(name).to(self.span(limit)), self.target(name));
        let counter = self.require_ordinal(counter);
        let (ty, root) = (counter.ty, counter.root());
        // A bound outside a subrange is an error only if the loop runs.
        let is_trapped = self
            .types
            .ordinal(ty)
            .is_some_and(|ordinal| ordinal.excess == Excess::Trapped);
        let wide = if is_trapped { self.types.whole(ty) } else { ty };
        let (start, limit) = (self.value_as(start, wide), self.value_as(limit, wide));
        let is_limit_harmless = self.ir.body[limit].effects.is_harmless();
        self.ir.at(head);
        let (start, limit) = (
            if is_limit_harmless {
                self.ir.read_once(start)
            } else {
                self.ir.hold(start)
            },
            self.ir.hold(limit),
        );
        let (top, next, done) = (
            self.ir.block("for"),
            self.ir.block("step"),
            self.ir.block("endfor"),
        );
        let runs = self.ir.folded(
            Op::Compare(if upward {
                Relation::AtMost
            } else {
                Relation::AtLeast
            }),
            (start, limit),
        );
        if self.ir.body.ordinal(runs) != Some(1) {
            self.ir.require(runs, "first", done);
        }
        self.note_set(root);
        let address = self.address(counter);
        let address = self.ir.hold(address);
        if wide != ty {
            let limit = self.held(limit, wide, head);
            if let Form::Computed(check) = self.convert(limit, ty).form {
                self.ir.emit(check);
            }
        }
        let (first, place) = (self.held(start, wide, head), self.ir.value(address));
        self.emit_store(Value::place(place, Root::Heap, ty, head), first);
        self.ir.enter(top);
        self.counting(
            root.filter(|_| self.is_whole_variable(name)),
            head,
            |this| this.loop_body(next, done, |this| this.statement(body)),
        );
        self.ir.at(head).enter(next);
        self.ir.count(address, limit, upward, top, done);
        self.ir.enter(done);
    }

    fn is_whole_variable(&self, name: NodeId) -> bool {
        !matches!(
            self.scopes.get(self.key(name)),
            Some(Named {
                entity: Entity::Field { .. },
                ..
            })
        )
    }

    fn held(&mut self, held: Held, ty: Ty, span: Span) -> Value {
        let expr = self.ir.value(held);
        self.computed(expr, ty, span)
    }

    /// Forbids changes to a loop's variable while `body` is translated.
    fn counting(&mut self, root: Option<Root>, head: Span, body: impl FnOnce(&mut Self)) {
        let Some(Root::Variable(variable)) = root else {
            return body(self);
        };
        self.variables[variable].counting = Some(head);
        self.note_set(root);
        body(self);
        self.variables[variable].counting = None;
    }

    pub(super) fn for_in_loop(&mut self, name: NodeId, collection: NodeId, body: NodeId) {
        let (head, variable) = (self.span(name).to(self.span(collection)), self.target(name));
        let collection = self.collection(collection, variable.ty);
        self.ir.at(head);
        let (index, next, done) = (
            self.ir.temporary(TypeId::INT),
            self.ir.block("step"),
            self.ir.block("endfor"),
        );
        let (top, root) = (self.ir.block("for"), variable.root());
        let Walk {
            first,
            last,
            element,
            member,
        } = self.walk(collection, index, head);
        let (first, last) = (self.ir.hold(first), self.ir.hold(last));
        self.ir.assign_local(index, first);
        let runs = self.ir.compare(first, Relation::AtMost, last);
        self.ir.require(runs, "first", done);
        self.ir.enter(top);
        member
            .into_iter()
            .for_each(|member| self.ir.require(member, "member", next));
        self.emit_store(variable, element);
        self.counting(
            root.filter(|_| self.is_whole_variable(name)),
            head,
            |this| this.loop_body(next, done, |this| this.statement(body)),
        );
        self.ir.at(head).enter(next);
        let counter = self.ir.address(index);
        let counter = self.ir.hold(counter);
        self.ir.count(counter, last, true, top, done);
        self.ir.enter(done);
    }

    /// `[…]` is a set if it can be one, as in Free Pascal.
    fn collection(&mut self, node: NodeId, element: Ty) -> Value {
        let value = self.evaluate(node);
        let fits_set = |bound: &Value| {
            bound
                .as_ordinal()
                .is_some_and(|ordinal| (0..256).contains(&ordinal))
                || !self.types.is_integer(bound.ty)
        };
        match &value.form {
            Form::Type => value,
            Form::Brackets(elements)
                if self.types.ordinal(element).is_some()
                    && elements
                        .iter()
                        .all(|(low, high)| high.is_some() || fits_set(low)) =>
            {
                self.as_set(value, None)
            }
            Form::Brackets(_) => {
                let array = self.types.intern(Shape::Dynamic(element));
                self.convert(value, array)
            }
            _ if self.types.base(value.ty) == Some(Base::Char) => self.convert(value, Ty::STRING),
            _ => self.settle(value),
        }
    }

    fn walk(&mut self, collection: Value, index: LocalId, head: Span) -> Walk {
        let (ty, span) = (collection.ty, collection.span);
        let over = |this: &mut Self, element: Ty, member| {
            let Ordinal { low, high, .. } = this.types.ordinal(element).unwrap_or(Ordinal {
                base: Base::Integer,
                low: 1,
                high: 0,
                excess: Excess::Kept,
            });
            let ordinal = this.ir.value(index);
            let element = if element == Ty::VOID {
                Value::error(span)
            } else {
                this.with_ordinal(ordinal, element, span)
            };
            Walk {
                first: this.ir.value(low),
                last: this.ir.value(high),
                element,
                member,
            }
        };
        match (self.types[ty], &collection.form) {
            (Shape::Ordinal(_), Form::Type) => over(self, ty, None),
            (Shape::Set(element), _) => {
                let set = self.load(collection);
                let set = self.temporary_holding(set);
                let set = self.ir.hold(set);
                let member = self.runtime("is_in", (index, set));
                over(self, element, Some(member))
            }
            (Shape::String { .. }, _) => {
                let text = self.load(collection);
                let text = self.ir.hold(text);
                let (last, character) = (
                    self.ir.op(Op::Length, (text,)),
                    self.ir.op(Op::CharAt { first: 1 }, (text, index)),
                );
                Walk {
                    first: self.ir.value(1),
                    last,
                    element: self.computed(character, Ty::CHAR, span),
                    member: None,
                }
            }
            (Shape::Array { element, .. } | Shape::Dynamic(element) | Shape::Open(element), _) => {
                // A dynamic array is held, so that the body may change the variable.
                let collection = match self.types[ty] {
                    Shape::Dynamic(_) => Value {
                        ty,
                        span,
                        form: Form::Computed(self.load(collection)),
                    },
                    _ => collection,
                };
                let [array, first, length] = self
                    .open_parts(collection)
                    .map(|part| self.ir.at(head).hold(part));
                let end = self.ir.folded(Op::Add(Mode::Exact), (first, length));
                let (last, address) = (
                    self.ir.folded(Op::Sub(Mode::Exact), (end, 1)),
                    self.ir.index(array, index, false),
                );
                Walk {
                    first: self.ir.value(first),
                    last,
                    element: Value::place(address, Root::Heap, element, span),
                    member: None,
                }
            }
            _ => {
                let element =
                    self.mismatch(&collection, "an array, a string, a set or an ordinal type");
                Walk {
                    first: self.ir.value(1),
                    last: self.ir.value(0),
                    element,
                    member: None,
                }
            }
        }
    }

    pub(super) fn leave_loop(&mut self, is_break: bool, span: Span) {
        match self.frame().loops.last().copied() {
            Some((next, done)) => self.ir.jump(if is_break { done } else { next }),
            None => self.report(mistakes::outside_loop(self.source.slice(span), span)),
        }
    }
}

/// How `for … in` goes through a collection, by an index from `first` to `last`.
struct Walk {
    first: ExprId,
    last: ExprId,
    element: Value,
    /// Whether the index stands for an element, if not every one does.
    member: Option<ExprId>,
}
