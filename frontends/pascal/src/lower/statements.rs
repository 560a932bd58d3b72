//! The statements that are neither loops nor `case`.

use plc_middle::{BlockId, Constant, Exit, Mode, Op, Span, TrapKind};

use super::pinning::{Around, Pinned};
use super::unwinding::Escape;
use super::{Code, Lowerer};
use crate::syntax::Direction;
use crate::typed::{Condition, ExprId, LabelId, StatementId, StatementKind};
use crate::types::Ty;

impl Lowerer<'_> {
    pub(super) fn statement(&mut self, id: StatementId) {
        let statement = &self.tree.statements[id];
        let span = statement.span;
        self.ir.at(span);
        plc_middle::recurse(|| match statement.kind {
            StatementKind::Sequence(ref statements) => {
                for &statement in statements {
                    self.statement(statement);
                }
            }
            StatementKind::Assign { .. } => {
                let assignment = self.assignment_code(id);
                self.ir.emit(assignment);
            }
            StatementKind::Evaluate(call) => {
                let is_aggregate = self.types.is_aggregate(self.expr(call).ty);
                let call = if is_aggregate {
                    self.address(call)
                } else {
                    self.value(call)
                };
                self.ir.emit(call);
            }
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise),
            StatementKind::While { condition, body } => self.while_loop(condition, body),
            StatementKind::Repeat { body, until } => self.repeat_loop(body, until),
            StatementKind::For(ref head) => self.for_loop(head),
            StatementKind::ForIn(ref head) => self.for_in_loop(head, span),
            StatementKind::Case(ref case) => self.case(case),
            StatementKind::With { record, body } => self.with(record, body, span),
            StatementKind::Goto(label) => {
                let block = self.label(label);
                self.ir.jump(block);
            }
            StatementKind::Labelled { label, statement } => {
                let block = self.label(label);
                self.ir.enter(block);
                self.statement(statement);
            }
            StatementKind::Unwind => self.unwind(),
            StatementKind::TryExcept {
                body,
                exception,
                handler,
            } => self.try_except(body, exception, handler),
            StatementKind::TryFinally { body, cleanup } => self.try_finally(body, cleanup),
            StatementKind::PassOn { exception } => {
                let exception = self.value(exception);
                self.pass_on(exception);
            }
            StatementKind::Break => self.escape(Escape::Break),
            StatementKind::Continue => self.escape(Escape::Continue),
            StatementKind::Exit => self.escape(Escape::Exit),
            StatementKind::Halt { code } => self.halt(code),
            StatementKind::Assert { condition, message } => self.assert(condition, message),

            StatementKind::Step {
                target,
                direction,
                amount,
            } => self.step(target, direction, amount),
            StatementKind::Include { set, member } => self.change_set("include", set, member),
            StatementKind::Exclude { set, member } => self.change_set("exclude", set, member),
            StatementKind::Dispose { pointer } => {
                let pointer = self.value(pointer);
                self.ir.emit_op(Op::Dispose, (pointer,));
            }
            StatementKind::SetLength { array, ref lengths } => self.set_length(array, lengths),
            StatementKind::Insert {
                source,
                array,
                position,
            } => self.insert(source, array, position),
            StatementKind::Delete {
                array,
                start,
                count,
            } => self.delete(array, start, count),
            StatementKind::Clear { target } => self.clear(target),
            StatementKind::Fill { target, value } => self.fill(target, value),

            StatementKind::Write {
                to,
                ref items,
                ending,
            } => self.write(to, items, ending),
            StatementKind::SkipLine { from } => self.skip_line(from),
            StatementKind::Put { file } => self.put(file),
        });
    }

    pub(super) fn assignment_code(&mut self, id: StatementId) -> Code {
        let statement = &self.tree.statements[id];
        let StatementKind::Assign { target, value } = statement.kind else {
            unreachable!("only an assignment copies a value");
        };
        self.at(statement.span, |this| {
            let before = this.pinned_if_moved(target, &[value]);
            let store = this.set_update(target, value).unwrap_or_else(|| {
                let place = this.place(target);
                let value = this.value(value);
                this.store(place, value)
            });
            this.ir.sequence(before, store)
        })
    }

    /// For the statement at hand, which changes `target` once it has evaluated `operands`.
    fn pinned_if_moved(&mut self, target: ExprId, operands: &[ExprId]) -> Vec<Code> {
        let mut before = Vec::new();
        if self.is_moved_within(target, self.ir.span) {
            self.pin_place(target, &mut before);
            for &operand in operands {
                self.pin_value(operand, &mut before);
            }
        }
        before
    }

    /// Like [`Self::pinned_if_moved`], and emits the statements.
    pub(super) fn pin_if_moved(&mut self, target: ExprId, operands: &[ExprId]) {
        let before = self.pinned_if_moved(target, operands);
        self.emit_all(before);
    }

    fn step(&mut self, target: ExprId, direction: Direction, amount: ExprId) {
        self.pin_if_moved(target, &[amount]);
        let place = self.place(target);
        let (place, again) = self.twice(place);
        let old = self.at(self.expr(target).span, |this| this.load(again));
        let old = self.ir.ordinal(old);
        let amount = self.value(amount);
        let op = match direction {
            Direction::Up => Op::Add(Mode::Checked),
            Direction::Down => Op::Sub(Mode::Checked),
        };
        let new = self.ir.op(op, (old, amount));
        let new = self.confine(new, self.expr(target).ty);
        let store = self.store(place, new);
        self.ir.emit(store);
    }

    /// The value of an ordinal type that any integer becomes.
    pub(super) fn confine(&mut self, ordinal: Code, ty: Ty) -> Code {
        let confined = match self.types.confinement(ty) {
            Some(op) => self.ir.folded(op, (ordinal,)),
            None => ordinal,
        };
        let ty = self.ty(ty);
        self.ir.with_ordinal(ty, confined)
    }

    /// Leaves the builder at the condition's place in the source.
    pub(super) fn condition(&mut self, condition: Condition) -> Code {
        self.ir.at(condition.span);
        self.value(condition.value)
    }

    fn conditional(
        &mut self,
        condition: Condition,
        then: StatementId,
        otherwise: Option<StatementId>,
    ) {
        let holds = self.condition(condition);
        let after = self.ir.block("endif");
        let alternative = otherwise.map(|_| self.ir.block("else"));
        self.ir.require(holds, "then", alternative.unwrap_or(after));
        self.statement(then);
        if let Some((alternative, otherwise)) = alternative.zip(otherwise) {
            self.ir.jump(after);
            self.ir.enter(alternative);
            self.statement(otherwise);
        }
        self.ir.enter(after);
    }

    fn with(&mut self, record: ExprId, body: StatementId, span: Span) {
        self.ir.at(self.expr(record).span);
        let changes = self.changes.inside(span);
        let mut after = Vec::new();
        if self.is_only_resized(record, changes) {
            // Each use of a field finds the element where it is by then. A bad index is still an
            // error of the `with`.
            let mut before = Vec::new();
            self.pin_place(record, &mut before);
            before.push(self.locate(record).address());
            self.emit_all(before);
        } else {
            let address = self.address_during(record, span, &mut after);
            let address = self.ir.hold(address);
            let address = self.ir.value(address);
            self.frame.pinned.insert(record, Pinned::Address(address));
        }
        self.statement(body);
        self.emit_all(after);
    }

    /// An address that stays valid throughout a statement, which `after` must then follow.
    pub(super) fn address_during(
        &mut self,
        place: ExprId,
        statement: Span,
        after: &mut Vec<Code>,
    ) -> Code {
        let Some(array) = self.array_at_risk(place, false, self.changes.inside(statement)) else {
            return self.address(place);
        };
        let mut around = Around::default();
        self.pin_place(place, &mut around.before);
        let anchored = self.anchored(place, array, &mut around);
        self.emit_all(around.before);
        after.extend(around.after);
        anchored.place.address()
    }

    pub(super) fn label(&mut self, label: LabelId) -> BlockId {
        *self
            .frame
            .labels
            .entry(label)
            .or_insert_with(|| self.ir.block("label"))
    }

    fn halt(&mut self, code: Option<ExprId>) {
        let code = code.filter(|&code| self.tree.ordinal(code) != Some(0));
        let mut code = code.map(|code| self.value(code));
        if !self.tree.finalisers.is_empty() {
            let held = code.map(|code| self.ir.hold(code));
            self.finalise();
            code = held.map(|held| self.ir.value(held));
        }
        if let Some(code) = code {
            self.emit_runtime("check_halt", (code,));
        }
        self.ir.exit(Exit::Stop(Vec::new()));
    }

    fn assert(&mut self, condition: ExprId, message: Option<ExprId>) {
        const FAILED: &str = "the assertion failed";
        let holds = self.value(condition);
        let failed = self.ir.block("failed");
        let after = self.ir.block("asserted");
        self.ir.branch(holds, after, failed);
        self.ir.enter(failed);
        let mut message = message.map(|message| self.value(message));
        if self.features.catches {
            let text = message.unwrap_or_else(|| self.ir.value("Assertion failed"));
            let text = self.ir.hold(text);
            self.emit_runtime("note_failed_assertion", (text,));
            message = message.map(|_| self.ir.value(text));
        }
        match message {
            Some(message) if let Some(Constant::String(text)) = self.ir.body.constant(message) => {
                self.ir
                    .trap(TrapKind::Other, format!("{FAILED}: {text}"), None)
            }
            Some(message) => {
                self.ir
                    .trap(TrapKind::Other, format!("{FAILED}: {{}}"), Some(message))
            }
            None => self.ir.trap(TrapKind::Other, FAILED, None),
        }
        self.ir.enter(after);
    }
}
