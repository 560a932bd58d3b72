//! The statements that are neither loops nor `case`.

use plc_frontend::mistakes::unsupported;
use plc_middle::Span;

use super::Checker;
use super::jumps::Enclosure;
use super::names::{Entity, Named};
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::syntax::{self, Operator};
use crate::typed::{Change, Condition, StatementId, StatementKind};
use crate::types::{Shape, Ty};

/// What stands for a statement that is empty, or wrong.
pub(super) const NOTHING: StatementKind = StatementKind::Sequence(Vec::new());

impl Checker<'_> {
    pub(super) fn statement(&mut self, id: syntax::StatementId) -> StatementId {
        let statement = &self.syntax.statements[id];
        let checked = self.nested(statement.span, |this| this.statement_of(statement));
        checked.unwrap_or_else(|| self.add_statement(NOTHING, statement.span))
    }

    fn statement_of(&mut self, statement: &syntax::Statement) -> StatementId {
        use syntax::StatementKind as Written;
        let span = statement.span;
        let kind = match statement.kind {
            Written::Empty => NOTHING,
            Written::Compound(ref statements) => return self.sequence(statements, span),
            Written::Assign {
                target,
                operator,
                value,
            } => return self.assignment_statement(target, operator, value, span),
            Written::Call(call) => return self.call_statement(call),
            Written::If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise),
            Written::While { condition, body } => self.while_loop(condition, body),
            Written::Repeat {
                ref body,
                condition,
            } => self.repeat_loop(body, condition, span),
            Written::For(ref head) => self.for_loop(head),
            Written::ForIn {
                variable,
                collection,
                body,
            } => self.for_in_loop(variable, collection, body),
            Written::Case { selector, ref body } => self.case(selector, body, span),
            Written::With { ref records, body } => return self.with(records, body, span),
            Written::TryExcept { body, ref handlers } => self.try_except(body, handlers, span),
            Written::TryFinally { body, cleanup } => self.try_finally(body, cleanup),
            Written::Raise { exception } => self.raise(exception, span),
            Written::Goto { label } => self.goto(label, span),
            Written::Labelled { label, statement } => self.labelled(label, statement),
        };
        self.add_statement(kind, span)
    }

    pub(super) fn sequence(
        &mut self,
        statements: &[syntax::StatementId],
        span: Span,
    ) -> StatementId {
        let mut checked = Vec::new();
        for &statement in statements {
            if !matches!(
                self.syntax.statements[statement].kind,
                syntax::StatementKind::Empty
            ) {
                checked.push(self.statement(statement));
            }
        }
        self.add_statement(StatementKind::Sequence(checked), span)
    }

    fn assignment_statement(
        &mut self,
        target: syntax::ExprId,
        operator: Option<Operator>,
        source: syntax::ExprId,
        span: Span,
    ) -> StatementId {
        if let Some((variable, view)) = self.cast_variable(target) {
            let mut value = self.value(source);
            if let Some(operator) = operator {
                let old = self.value(target);
                value = self.binary(old, operator, value, span);
            }
            return self.assignment_through_cast(variable, view, value, span);
        }
        let place = self.target(target);
        let mut value = self.value_for(source, place.ty);
        if let Some(operator) = operator
            && !place.is_error()
        {
            let old = self.target(target);
            value = self.binary(old, operator, value, span);
        }
        match self.types[place.ty] {
            Shape::Open(_) => self.report(mistakes::assignment_to_open_array(place.span)),
            _ if self.types.holds_file(place.ty) => self.report(mistakes::file_copied(span)),
            // It might outlive the variables that it uses.
            Shape::Routine(_)
                if self.is_nested_routine(&value, place.ty) && !self.types.is_nested(place.ty) =>
            {
                let error = unsupported("nested routines in variables", value.span);
                self.report(error.help("pass it as an argument, or declare the type `is nested`"));
            }
            _ => return self.assignment(place, value, span),
        }
        self.add_statement(NOTHING, span)
    }

    /// Converts a value, and gives it to a place that is known to be assignable.
    pub(super) fn assignment(&mut self, place: Value, value: Value, span: Span) -> StatementId {
        let value = self.read_as(value, place.ty);
        self.note_change(Change::Replace, &place, span);
        let target = self.written(place);
        self.add_statement(StatementKind::Assign { target, value }, span)
    }

    fn call_statement(&mut self, call: syntax::ExprId) -> StatementId {
        let span = self.span_of(call);
        let mut value = self.callee(call);
        if !matches!(self.syntax.exprs[call].kind, syntax::ExprKind::Call { .. }) {
            let is_routine = matches!(
                value.form,
                Form::Routines { .. } | Form::Intrinsic(_) | Form::Method(_)
            ) || matches!(self.types[value.ty], Shape::Routine(_) | Shape::Error);
            value = if is_routine {
                self.call(value, &[], span)
            } else {
                self.fail(mistakes::not_a_statement(span))
            };
        }
        match value.form {
            Form::Statement(statement) => statement,
            Form::Computed(result) => self.add_statement(StatementKind::Evaluate(result), span),
            _ => self.add_statement(NOTHING, span),
        }
    }

    pub(super) fn condition(&mut self, expr: syntax::ExprId) -> Condition {
        Condition {
            value: self.value_as(expr, Ty::BOOLEAN),
            span: self.span_of(expr),
        }
    }

    fn conditional(
        &mut self,
        condition: syntax::ExprId,
        then: syntax::StatementId,
        otherwise: Option<syntax::StatementId>,
    ) -> StatementKind {
        let condition = self.condition(condition);
        if otherwise.is_none() {
            self.warn_of_empty_body(then, "if", "then");
        }
        self.in_branch(|this| {
            let then = this.statement(then);
            let otherwise = otherwise.map(|otherwise| this.statement(otherwise));
            StatementKind::If {
                condition,
                then,
                otherwise,
            }
        })
    }

    /// For `if … then;`, after which what looks like the body is the next statement.
    pub(super) fn warn_of_empty_body(
        &mut self,
        body: syntax::StatementId,
        statement: &str,
        keyword: &str,
    ) {
        let body = &self.syntax.statements[body];
        let next = Span::between(body.span.start, body.span.start + 1);
        if matches!(body.kind, syntax::StatementKind::Empty) && self.text(next) == ";" {
            self.report(mistakes::empty_body(statement, keyword, next));
        }
    }

    /// `with a, b do s` is `with a do with b do s`.
    fn with(
        &mut self,
        records: &[syntax::ExprId],
        body: syntax::StatementId,
        span: Span,
    ) -> StatementId {
        let mut opened = Vec::new();
        for &record in records {
            let value = self.value(record);
            self.scopes.open();
            let Shape::Record(id) = self.types[value.ty] else {
                self.mismatch(&value, "a record");
                continue;
            };
            let root = value.root().unwrap_or(Root::Temporary);
            let record = self.read(value);
            for (index, (name, field)) in self.types.records[id].fields.iter().enumerate() {
                let entity = Entity::Field {
                    record,
                    root,
                    index,
                    ty: field.ty,
                };
                self.scopes.declare(
                    name,
                    Named {
                        entity,
                        symbol: field.symbol,
                    },
                );
            }
            opened.push(record);
        }
        // Without its record, any name in the body may be a field.
        if opened.len() < records.len() {
            self.diagnostics.damage(self.syntax.statements[body].span);
        }
        let mut body = self.enclosed(Enclosure::Stateful, |this| this.statement(body));
        for _ in records {
            self.scopes.close();
        }
        for record in opened.into_iter().rev() {
            body = self.add_statement(StatementKind::With { record, body }, span);
        }
        body
    }
}
