//! Counted loops. The standard counts the rounds on entry:
//!
//! ```text
//! DO V = first, last, step      runs MAX(INT((last - first + step) / step), 0) times
//! ```
//!
//! If the step is an integer constant, comparing `V` with `last` gives the same rounds, and lets the optimiser
//! see the range of `V`.

use plc_middle::{BlockId, ExprId as Code, LocalId, Mode, Op, Relation, Span};

use super::{Lowerer, Number};
use crate::typed::{Count, Place, Type};

pub(super) struct Loop {
    variable: Place,
    step: Step,
    test: BlockId,
    done: BlockId,
    span: Span,
}

enum Step {
    Constant(i64),
    Counted { step: LocalId, rounds_left: LocalId },
}

impl Lowerer<'_> {
    pub(super) fn open_loop(&mut self, count: &Count) -> Loop {
        let test = self.ir.block("do");
        let done = self.ir.block("enddo");
        let (step, goes_on) = match self.program.integer(count.step) {
            Some(step) => self.start_comparing(count, step),
            None => self.start_counting(count),
        };
        self.ir.enter(test);
        self.ir.require(goes_on, "body", done);
        Loop {
            variable: count.variable.clone(),
            step,
            test,
            done,
            span: self.ir.span,
        }
    }

    /// Gives the test of each round, too.
    fn start_comparing(&mut self, count: &Count, step: i64) -> (Step, Code) {
        let first = self.integer(count.first);
        let last = self.integer(count.last);
        let first = self.ir.value(first);
        let start = self.store(&count.variable, first);
        self.emit(start);
        let value = self.load(&count.variable);
        let relation = if step > 0 {
            Relation::AtMost
        } else {
            Relation::AtLeast
        };
        (Step::Constant(step), self.ir.compare(value, relation, last))
    }

    fn start_counting(&mut self, count: &Count) -> (Step, Code) {
        let [first, last, step] =
            [count.first, count.last, count.step].map(|id| self.held_value(id));
        let routine = match self.program.variables[count.variable.variable].ty {
            Type::REAL => "single_rounds",
            Type::Real(_) => "double_rounds",
            _ => "integer_rounds",
        };
        let rounds = self.runtime(routine, (first, last, step));
        let rounds_left = self.hold(rounds);
        let first = self.ir.value(first);
        let start = self.store(&count.variable, first);
        self.emit(start);
        (
            Step::Counted { step, rounds_left },
            self.ir.compare(rounds_left, Relation::Greater, 0),
        )
    }

    pub(super) fn close_loop(&mut self, open: Loop) {
        self.ir.at(open.span);
        let value = self.load(&open.variable);
        let ty = self.program.variables[open.variable.variable].ty;
        let mut next = match open.step {
            Step::Constant(step) => self.sum(value, step),
            Step::Counted { step, rounds_left } => {
                let fewer = self.ir.op(Op::Sub(Mode::Exact), (rounds_left, 1));
                self.ir.assign_local(rounds_left, fewer);
                let add = if ty.is_integer() {
                    Op::Add(Mode::Checked)
                } else {
                    Op::RealAdd
                };
                self.ir.op(add, (value, step))
            }
        };
        if ty == Type::REAL {
            next = self.ir.op(Op::RoundToSingle, (next,));
        }
        let store = self.store(&open.variable, next);
        self.emit(store);
        self.ir.jump(open.test);
        self.ir.enter(open.done);
    }

    /// From `first` up to, but without, `end`.
    pub(super) fn for_each_index(
        &mut self,
        first: Number,
        end: Number,
        body: impl FnOnce(&mut Self, Number),
    ) {
        let first = self.ir.value(first);
        let index = self.hold(first);
        self.emit_prelude();
        let test = self.ir.block("each");
        let done = self.ir.block("endeach");
        self.ir.enter(test);
        let goes_on = self.ir.compare(index, Relation::Less, end);
        self.ir.require(goes_on, "body", done);
        body(self, Number::Held(index));
        let next = self.ir.op(Op::Add(Mode::Exact), (index, 1));
        self.ir.assign_local(index, next);
        self.ir.jump(test);
        self.ir.enter(done);
    }
}
