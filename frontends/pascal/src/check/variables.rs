//! Variables: who may change them, and the warnings about their use.

use plc_frontend::{SymbolId, SymbolKind};
use plc_middle::Span;

use super::Checker;
use super::facts::ArrayChange;
use super::names::Entity;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::syntax::Passing;
use crate::typed::{Change, ExprKind, RoutineId, Variable, VariableId, VariableKind};
use crate::types::{Shape, Ty};

/// What the walk has seen of a variable so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) symbol: Option<SymbolId>,
    /// The head of the `for` that it is counting.
    pub(super) counting: Option<Span>,
    /// Whether anything earlier in the source may have set it.
    pub(super) is_set: bool,
}

impl Checker<'_> {
    /// It belongs to the routine at hand, but is in no scope.
    pub(super) fn new_variable(
        &mut self,
        name: &str,
        span: Span,
        ty: Ty,
        kind: VariableKind,
    ) -> VariableId {
        self.new_variable_of(self.routine(), name, span, ty, kind)
    }

    pub(super) fn new_variable_of(
        &mut self,
        owner: RoutineId,
        name: &str,
        span: Span,
        ty: Ty,
        kind: VariableKind,
    ) -> VariableId {
        let id = self.typed.variables.push(Variable {
            name: name.to_owned(),
            span,
            ty,
            kind,
            owner,
            is_addressed: false,
        });
        let routine = &mut self.typed.routines[owner];
        match kind {
            VariableKind::Local => routine.locals.push(id),
            VariableKind::Parameter(_) => routine.parameters.push(id),
            VariableKind::Result => routine.result = Some(id),
            VariableKind::Global | VariableKind::Standard => {}
        }
        self.usage[id].is_set = matches!(kind, VariableKind::Parameter(_) | VariableKind::Standard);
        id
    }

    pub(super) fn declare_variable(
        &mut self,
        name: Span,
        ty: Ty,
        kind: VariableKind,
    ) -> VariableId {
        let variable = self.new_variable(self.text(name), name, ty, kind);
        let detail = self.types.spell(ty);
        let symbol = self.declare(
            name,
            SymbolKind::Variable,
            detail,
            Entity::Variable(variable),
        );
        self.usage[variable].symbol = Some(symbol);
        variable
    }

    pub(super) fn variable(&mut self, id: VariableId, span: Span) -> Value {
        let variable = &self.typed.variables[id];
        let ty = variable.ty;
        if !variable.is_global() {
            self.facts.local_uses += 1;
            if variable.owner != self.routine() {
                self.facts.outer_uses.insert((self.routine(), id));
            }
        }
        self.place(ExprKind::Variable(id), Root::Variable(id), ty, span)
    }

    /// The value if it may be changed, and an error if not.
    pub(super) fn assignable(&mut self, value: Value) -> Value {
        if value.is_error() || value.root() == Some(Root::Heap) {
            return value;
        }
        let span = value.span;
        let text = self.text(span);
        let Some(id) = value.variable() else {
            let named = self.scopes.get(self.key(span));
            let declared = named.map(|named| self.symbols[named.symbol].definition);
            return self.fail(match (&value.form, declared) {
                (Form::Known(_), Some(declared)) => {
                    mistakes::assignment_to_constant(text, span, declared)
                }
                (Form::Routines { .. }, _) => mistakes::assignment_to_routine(text, span),
                _ => mistakes::not_a_variable(span),
            });
        };
        if let Some(head) = self.usage[id].counting {
            return self.fail(mistakes::assignment_to_counter(text, span, head));
        }
        let variable = &self.typed.variables[id];
        if let VariableKind::Parameter(Passing::Const | Passing::ConstRef) = variable.kind {
            return self.fail(mistakes::assignment_to_const_parameter(
                &variable.name,
                span,
                variable.span,
            ));
        }
        value
    }

    pub(super) fn note_set(&mut self, place: &Value) {
        if let Some(variable) = place.variable() {
            self.usage[variable].is_set = true;
        }
    }

    /// A routine that reads an outer variable may be called after that is set, so only its owner's
    /// reads count.
    pub(super) fn note_read(&mut self, id: VariableId, span: Span) {
        let variable = &self.typed.variables[id];
        let is_scalar = matches!(
            self.types[variable.ty],
            Shape::Ordinal(_) | Shape::Real(_) | Shape::Pointer(_)
        );
        if !self.usage[id].is_set && is_scalar && variable.owner == self.routine() {
            self.usage[id].is_set = true;
            self.report(mistakes::read_before_set(self.text(span), span));
        }
    }

    /// Notes that a statement changes a place, if that may move a dynamic array.
    pub(super) fn note_change(&mut self, change: Change, place: &Value, statement: Span) {
        if !self.types.holds_dynamic_array(place.ty) {
            return;
        }
        let is_own = place.variable().is_some_and(|id| {
            let variable = &self.typed.variables[id];
            let is_own_kind = matches!(
                variable.kind,
                VariableKind::Local
                    | VariableKind::Result
                    | VariableKind::Parameter(Passing::Value)
            );
            is_own_kind && variable.owner == self.routine()
        });
        let visible_from = (!is_own).then_some(self.routine());
        self.facts.array_changes.push(ArrayChange {
            change,
            ty: place.ty,
            visible_from,
            span: statement,
        });
    }

    pub(super) fn warn_of_unused(&mut self, variables: &[VariableId]) {
        for &id in variables {
            let Some(symbol) = self.usage[id].symbol else {
                continue;
            };
            let symbol = &self.symbols[symbol];
            if symbol.uses.is_empty() {
                self.report(mistakes::never_used(&symbol.name, symbol.definition));
            }
        }
    }
}
