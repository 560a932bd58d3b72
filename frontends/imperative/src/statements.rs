//! Statements.

use plc_middle::{ExprId, Mode, Op, TypeId, recurse};

use crate::values::Form;
use crate::{Kind, Language, Translator, Value, mistakes};
use plc_frontend::syntax::NodeId;

impl<L: Language> Translator<'_, L> {
    /// Or a declaration.
    pub fn statement(&mut self, node: NodeId) {
        let Some(kind) = self.tree.kind(node) else {
            return;
        };
        let [first, second, third, fourth] = self.tree.parts(node);
        self.ir.at(self.tree.span(node));
        recurse(|| match kind {
            Kind::Variables => self.variables(node),
            Kind::Structure => self.structure(node),
            Kind::Function => self.function(node),
            Kind::Block => {
                self.scopes.open();
                for &item in self.tree.children(node) {
                    self.statement(item);
                }
                self.scopes.close();
            }
            Kind::Assign => {
                let place = self.place(first);
                let value = self.value(second);
                if let Some((place, value)) = place.zip(value) {
                    self.assign(place, value);
                }
            }
            Kind::Step(amount) => _ = self.step(first, amount),
            Kind::If => self.conditional(first, second, third),
            Kind::While => self.repetition(first, second, NodeId::ABSENT),
            Kind::For => {
                self.statement(first);
                self.repetition(second, fourth, third);
            }
            Kind::Return => _ = self.return_(node),
            Kind::Print { ends_line } => {
                if let Some(value) = self.value(first) {
                    self.print(value, ends_line);
                }
            }
            Kind::Own(own) => _ = L::translate(self, own, node),
            _ => {
                if let Some(call) = self.call(node) {
                    self.ir.emit(call);
                }
            }
        });
    }

    pub fn place(&mut self, node: NodeId) -> Option<Value> {
        let value = self.value(node)?;
        if let Form::Place(_) = value.form {
            Some(value)
        } else {
            self.fail(mistakes::not_a_place(value.span))
        }
    }

    pub fn assign(&mut self, place: Value, value: Value) -> Option<()> {
        let span = place.span.to(value.span);
        let value = self.convert(value, place.ty)?;
        let address = self.address(place);
        self.ir.at(span);
        for statement in self.stores(address, value) {
            self.ir.emit(statement);
        }
        Some(())
    }

    fn step(&mut self, node: NodeId, amount: i64) -> Option<()> {
        let span = self.ir.span;
        let place = self.place(node)?;
        let (op, amount) = match place.ty {
            TypeId::INT => (
                if amount > 0 {
                    Op::Add(Mode::Checked)
                } else {
                    Op::Sub(Mode::Checked)
                },
                self.ir.value(amount.abs()),
            ),
            TypeId::REAL => (Op::RealAdd, self.ir.value(amount as f64)),
            _ => return self.mismatch(&place, "a number"),
        };
        let address = self.address(place);
        let address = self.ir.at(span).read_once(address);
        let old = self.ir.load(address);
        let new = self.ir.op(op, (old, amount));
        self.ir.assign(address, new);
        Some(())
    }

    pub fn print(&mut self, value: Value, ends_line: bool) -> Option<()> {
        if self.ir.module.types.is_aggregate(value.ty) {
            return self.mismatch(&value, "a number or a string");
        }
        let loaded = self.load(value);
        self.ir.emit_op(Op::Write, (loaded,));
        ends_line.then(|| self.ir.emit_op(Op::WriteLine, ()))
    }

    pub fn condition(&mut self, node: NodeId) -> ExprId {
        let holds = self.value(node).and_then(|value| self.truth(value));
        holds.unwrap_or_else(|| self.ir.value(true))
    }

    fn conditional(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) {
        let holds = self.condition(condition);
        let after = self.ir.block("endif");
        let alternative = otherwise.present().map(|_| self.ir.block("else"));
        self.ir.require(holds, "then", alternative.unwrap_or(after));
        self.statement(then);
        if let Some(alternative) = alternative {
            self.ir.jump(after);
            self.ir.enter(alternative);
            self.statement(otherwise);
        }
        self.ir.enter(after);
    }

    fn repetition(&mut self, condition: NodeId, body: NodeId, step: NodeId) {
        let test = self.ir.block("while");
        let done = self.ir.block("endwhile");
        self.ir.enter(test);
        let holds = self.condition(condition);
        self.ir.require(holds, "do", done);
        self.statement(body);
        self.statement(step);
        self.ir.at(self.tree.span(condition)).jump(test);
        self.ir.enter(done);
    }
}
