//! The statements that are neither loops nor `case`.

use plc_frontend::mistakes::{unsupported, wrong_kind_of_name};
use plc_frontend::syntax::NodeId;
use plc_middle::{ExprId, Span, recurse};

use super::Translator;
use super::names::{Entity, LabelId, Named};
use super::values::{Form, Root, Value};
use crate::syntax::{Kind, Operator};
use crate::types::{Shape, Ty};
use crate::{mistakes, refusals};

impl Translator<'_> {
    pub(super) fn statement(&mut self, node: NodeId) {
        let (Some(kind), [first, second, third]) = (self.tree.kind(node), self.tree.parts(node))
        else {
            return;
        };
        self.ir.at(self.span(node));
        recurse(|| match kind {
            Kind::Compound => self.statements(node),
            Kind::Assign(operator) => self.assignment(first, operator, second, self.span(node)),
            Kind::If => self.conditional(first, second, third),
            Kind::While => self.while_loop(first, second),
            Kind::Repeat => self.repeat_loop(first, second),
            Kind::For { upward } => self.for_loop(node, upward),
            Kind::ForIn => self.for_in_loop(first, second, third),
            Kind::Case => self.case(first, second, third),
            Kind::With => self.with(first, second),
            Kind::Goto => self.goto(first),
            Kind::Labelled => {
                self.place_label(first);
                self.statement(second);
            }
            _ => self.call_statement(node),
        });
    }

    pub(super) fn statements(&mut self, list: NodeId) {
        self.tree
            .children(list)
            .iter()
            .for_each(|&statement| self.statement(statement));
    }

    fn assignment(
        &mut self,
        target: NodeId,
        operator: Option<Operator>,
        source: NodeId,
        span: Span,
    ) {
        let place = self.target(target);
        if operator.is_none() && self.update_set(&place, target, source) {
            return;
        }
        let mut value = if matches!(self.types[place.ty], Shape::Routine(_) | Shape::Error) {
            self.evaluate(source)
        } else {
            self.value(source)
        };
        if let Some(operator) = operator.filter(|_| !place.is_error()) {
            let old = self.target(target);
            value = self.binary(old, operator, value, span);
        }
        match self.types[place.ty] {
            Shape::Open(_) => self.report(mistakes::assignment_to_open_array(place.span)),
            Shape::Text => self.report(unsupported(refusals::FILES, span)),
            _ => {
                let root = place.root();
                self.ir.at(span);
                self.emit_store(place, value);
                self.note_set(root);
            }
        }
    }

    /// A place that is about to be changed.
    pub(super) fn target(&mut self, node: NodeId) -> Value {
        let place = self.designator(node);
        self.assignable(place)
    }

    fn call_statement(&mut self, node: NodeId) {
        let mut value = self.callee(node);
        if !self.is(node, Kind::Call) {
            let span = value.span;
            value = match value.form {
                Form::Routines { .. } | Form::Intrinsic(_) => self.call(value, &[], span),
                _ if value.is_error() || matches!(self.types[value.ty], Shape::Routine(_)) => {
                    self.call(value, &[], span)
                }
                _ => self.fail(mistakes::not_a_statement(span)),
            };
        }
        if let Form::Computed(call) | Form::Place { address: call, .. } = value.form {
            self.ir.emit(call);
        }
    }

    pub(super) fn condition(&mut self, node: NodeId) -> ExprId {
        let condition = self.value_as(node, Ty::BOOLEAN);
        self.ir.at(self.tree.span(node));
        condition
    }

    fn conditional(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) {
        let (condition, after) = (self.condition(condition), self.ir.block("endif"));
        let alternative = otherwise.present().map(|_| self.ir.block("else"));
        self.ir
            .require(condition, "then", alternative.unwrap_or(after));
        self.statement(then);
        if let Some(alternative) = alternative {
            self.ir.jump(after);
            self.ir.enter(alternative);
            self.statement(otherwise);
        }
        self.ir.enter(after);
    }

    fn with(&mut self, records: NodeId, body: NodeId) {
        let mut is_broken = false;
        for &node in self.tree.children(records) {
            let value = self.value(node);
            self.scopes.open();
            let Shape::Record(id) = self.types[value.ty] else {
                is_broken = self.mismatch(&value, "a record").is_error();
                continue;
            };
            let (root, address) = (value.root().unwrap_or(Root::Temporary), self.address(value));
            let record = self.ir.at(self.tree.span(node)).hold(address);
            for (index, (name, field)) in self.types.records[id].fields.iter().enumerate() {
                self.scopes.declare(
                    name,
                    Named {
                        entity: Entity::Field {
                            record,
                            root,
                            index,
                            ty: field.ty,
                        },
                        symbol: field.symbol,
                    },
                );
            }
        }
        // Without its record, any name in the body may be a field.
        if is_broken {
            self.diagnostics.damage(self.span(body));
        }
        self.statement(body);
        self.tree
            .children(records)
            .iter()
            .for_each(|_| self.scopes.close());
    }

    fn label(&mut self, name: NodeId) -> Option<LabelId> {
        let (text, span) = (self.text(name), self.span(name));
        if self.scopes.get(self.label_key(span)).is_none() {
            if self.is_first_miss(self.key(name)) {
                self.report(mistakes::label_not_declared(text, span));
            }
            return None;
        }
        match self.look_up(name) {
            Entity::Label(label) if self.labels[label].owner == self.ir.function => {
                return Some(label);
            }
            Entity::Label(_) => self.report(unsupported("jumps out of a routine", span)),
            Entity::Broken => {}
            _ => {
                let is = self.callee(name).kind_of_name();
                self.report(wrong_kind_of_name(text, span, is, "a label"));
            }
        }
        None
    }

    fn goto(&mut self, name: NodeId) {
        if let Some(label) = self.label(name) {
            self.labels[label]
                .first_jump
                .get_or_insert(self.tree.span(name));
            self.ir.jump(self.labels[label].block);
        }
    }

    fn place_label(&mut self, name: NodeId) {
        let Some(label) = self.label(name) else {
            return;
        };
        match self.labels[label].placed.replace(self.tree.span(name)) {
            Some(first) => self.report(mistakes::label_placed_twice(
                self.text(name),
                self.span(name),
                first,
            )),
            None => self.ir.enter(self.labels[label].block),
        }
    }
}
