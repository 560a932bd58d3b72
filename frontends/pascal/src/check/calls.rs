//! Calls: choosing among overloads, and routines as values.

use plc_frontend::mistakes::{counted, wrong_argument_count};
use plc_middle::Span;

use super::Checker;
use super::facts::CallSite;
use super::names::Entity;
use super::routines::{Body, OverloadId};
use super::values::{Form, Value};
use crate::mistakes;
use crate::syntax::{self, ExprKind};
use crate::typed::{self, Callee, RoutineId, VariableKind};
use crate::types::{Heading, Parameter, Shape, Ty};

impl Checker<'_> {
    /// `callee(arguments)`, which is a cast if the callee is a type.
    pub(super) fn call(
        &mut self,
        callee: Value,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        if let Form::Intrinsic(intrinsic) = callee.form {
            return self.intrinsic(intrinsic, callee.span, arguments, span);
        }
        if let Form::Method(method) = callee.form {
            return self.call_method(*method, callee.span, arguments, span);
        }
        let name = self.text(callee.span);
        let mut values: Vec<_> = arguments
            .iter()
            .map(|&argument| self.argument(argument))
            .collect();
        if self.facts.features.is_exact && name.eq_ignore_ascii_case("random") {
            self.widen_limit(arguments, &mut values);
        }
        match (&callee.form, self.types[callee.ty]) {
            (_, Shape::Error) => Value::error(span),
            (Form::Routines { overloads, .. }, _) => {
                self.call_overload(callee.span, overloads, values, span)
            }
            (Form::Type, _) if values.len() != 1 => {
                self.fail(wrong_argument_count(name, span, "1 argument", values.len()))
            }
            (Form::Type, Shape::Routine(_)) => self.cast(values.remove(0), callee.ty, span),
            (Form::Type, _) => {
                let value = self.settle(values.remove(0));
                self.cast(value, callee.ty, span)
            }
            (_, Shape::Routine(heading)) if self.types.headings[heading].takes(values.len()) => {
                let routine = self.read(callee);
                self.invoke(Callee::Indirect(routine), heading, values, span)
            }
            (_, Shape::Routine(heading)) => {
                let wanted = wanted_arguments(&self.types.headings[heading]);
                self.fail(wrong_argument_count(name, span, &wanted, values.len()))
            }
            _ => {
                let is_array = self.types.element(callee.ty).is_some();
                self.fail(mistakes::not_callable(
                    name,
                    &self.describe(&callee),
                    callee.span,
                    is_array,
                ))
            }
        }
    }

    /// A routine's name is not called yet, since the parameter may be procedural.
    fn argument(&mut self, expr: syntax::ExprId) -> Value {
        if let ExprKind::Index { array, ref indexes } = self.syntax.exprs[expr].kind
            && let [range] = indexes[..]
            && let ExprKind::Range { low, high } = self.syntax.exprs[range].kind
        {
            return self.slice(array, low, high, self.span_of(expr));
        }
        let value = self.evaluate(expr);
        match value.form {
            Form::Routines { .. } => value,
            _ => self.settle(value),
        }
    }

    pub(super) fn call_overload(
        &mut self,
        name: Span,
        overloads: &[OverloadId],
        values: Vec<Value>,
        span: Span,
    ) -> Value {
        let overloads = self.with_outer_overloads(name, overloads);
        if overloads.iter().any(|&id| self.overloads[id].is_mended()) {
            return Value::error(span);
        }
        let mut fitting = overloads.clone();
        fitting.retain(|&id| self.heading_of(id).takes(values.len()));
        let text = self.text(name);
        match (&fitting[..], &overloads[..]) {
            // With no choice to make, each argument that does not fit gets an error of its own.
            (&[only], _) => self.invoke_overload(only, values, span),
            (_, &[only]) => {
                let declared = self.overloads[only].declared();
                let declared = declared.map_or(Span::NONE, |declared| {
                    self.symbols[declared.symbol].definition
                });
                let error = wrong_argument_count(
                    text,
                    span,
                    &wanted_arguments(self.heading_of(only)),
                    values.len(),
                );
                self.fail(error.secondary(declared, "declared here"))
            }
            _ if values.iter().any(Value::is_error) => Value::error(span),
            _ if let Some(best) = self.best_overload(&fitting, &values) => {
                self.invoke_overload(best, values, span)
            }
            _ => {
                let given: Vec<_> = values.iter().map(|value| self.describe(value)).collect();
                let known = overloads
                    .iter()
                    .map(|&id| self.types.spell_heading(text, self.heading_of(id)));
                self.fail(mistakes::no_overload(text, &given, known.collect(), span))
            }
        }
    }

    pub(super) fn invoke_overload(
        &mut self,
        id: OverloadId,
        values: Vec<Value>,
        span: Span,
    ) -> Value {
        let overload = self.overloads[id];
        let callee = match overload.body {
            Body::Declared(declared) => Callee::Declared(declared.routine),
            Body::Standard(recipe) => Callee::Standard(recipe),
        };
        self.invoke(callee, overload.heading, values, span)
    }

    /// A routine that is marked `overload` does not hide those of outer scopes and of the units.
    fn with_outer_overloads(&mut self, name: Span, overloads: &[OverloadId]) -> Vec<OverloadId> {
        let mut all = overloads.to_vec();
        if !overloads.iter().any(|&id| {
            self.overloads[id]
                .declared()
                .is_some_and(|declared| declared.is_marked)
        }) {
            return all;
        }
        let key = self.key(name);
        let imported = self.imported(name);
        let outer = self.scopes.all(key).map(|(_, named)| &named.entity);
        for entity in outer.chain(&imported) {
            let Entity::Routines(more) = entity else {
                continue;
            };
            for id in more {
                if !all.contains(id) {
                    all.push(*id);
                }
            }
        }
        all
    }

    /// The one for which the arguments have to be converted least.
    fn best_overload(&self, overloads: &[OverloadId], values: &[Value]) -> Option<OverloadId> {
        let ranked = overloads.iter().filter_map(|&id| {
            let pairs = self.heading_of(id).parameters.iter().zip(values);
            let total: Option<u32> = pairs
                .map(|(parameter, value)| self.argument_distance(parameter, value))
                .sum();
            Some((total?, id))
        });
        ranked.min_by_key(|&(total, _)| total).map(|(_, id)| id)
    }

    fn argument_distance(&self, parameter: &Parameter, value: &Value) -> Option<u32> {
        let types = &self.types;
        if parameter.passing.is_variable() {
            let is_open = matches!(types[parameter.ty], Shape::Open(_));
            let is_exact = types.same(value.ty, parameter.ty)
                || (types.is_string(value.ty) && types.is_string(parameter.ty));
            if value.root().is_none() || !(is_open || is_exact) {
                return None;
            }
        }
        self.distance(value, parameter.ty)
    }

    /// The type that a routine's bare name has as a value.
    pub(super) fn bare_result(&self, overloads: &[OverloadId]) -> Option<Ty> {
        let mut headings = overloads.iter().map(|&id| self.heading_of(id));
        headings
            .find(|heading| heading.takes(0))
            .map(|heading| heading.result)
    }

    pub(super) fn is_parameterless_function(&self, ty: Ty) -> bool {
        let Shape::Routine(heading) = self.types[ty] else {
            return false;
        };
        let heading = &self.types.headings[heading];
        heading.takes(0) && heading.result != Ty::VOID
    }

    pub(super) fn overload_of_type(&self, overloads: &[OverloadId], ty: Ty) -> Option<OverloadId> {
        let Shape::Routine(wanted) = self.types[ty] else {
            return None;
        };
        let wanted = &self.types.headings[wanted];
        overloads
            .iter()
            .copied()
            .find(|&id| self.types.same_heading(self.heading_of(id), wanted))
    }

    /// Whether a value, given to a variable of this type, is a routine that is declared in another.
    pub(super) fn is_nested_routine(&self, value: &Value, ty: Ty) -> bool {
        let Form::Routines { overloads, .. } = &value.form else {
            return false;
        };
        let chosen = self.overload_of_type(overloads, ty);
        chosen
            .and_then(|id| self.overloads[id].declared())
            .is_some_and(|declared| declared.is_nested)
    }

    /// A nested routine as a value. Its parent makes that when it starts, and keeps it in a local.
    fn closure(&mut self, routine: RoutineId, ty: Ty, span: Span) -> Value {
        let parent = self.typed.routines[routine].parent;
        if self.facts.routine_values.insert(routine) {
            let variable = self.new_variable_of(parent, "", Span::NONE, ty, VariableKind::Local);
            self.typed.routines[parent]
                .closures
                .push((routine, variable));
            // The parent must have all that the routine captures, as if it called it.
            self.facts.calls.push(CallSite {
                caller: parent,
                callee: Callee::Declared(routine),
                span: Span::NONE,
            });
        }
        let closures = &self.typed.routines[parent].closures;
        let holder = closures
            .iter()
            .find(|&&(own, _)| own == routine)
            .map(|&(_, variable)| variable);
        let value = holder.map_or(Value::error(span), |variable| self.variable(variable, span));
        self.contents(value)
    }

    /// A routine as a value of the procedural type `target`, or of its own.
    pub(super) fn routine_value(&mut self, value: Value, target: Option<Ty>) -> Value {
        let Form::Routines {
            ref overloads,
            is_address,
        } = value.form
        else {
            return value;
        };
        let span = value.span;
        let chosen = target.and_then(|target| self.overload_of_type(overloads, target));
        // The name may be that of a function which gives such a routine.
        if let Some(target) = target
            && chosen.is_none()
            && !is_address
            && self
                .bare_result(overloads)
                .is_some_and(|result| self.types.same(result, target))
        {
            return self.settle(value);
        }
        let overload = self.overloads[chosen.unwrap_or(overloads[0])];
        let own_type = self.types.intern(Shape::Routine(overload.heading));
        match (overload.declared(), target) {
            _ if overload.is_mended() => Value::error(span),
            (_, Some(target)) if chosen.is_none() => {
                self.fail(self.type_mismatch(span, target, own_type))
            }
            (Some(declared), _) if declared.is_nested => self
                .closure(declared.routine, own_type, span)
                .with_type(target.unwrap_or(own_type)),
            (Some(declared), _) => {
                self.facts.routine_values.insert(declared.routine);
                self.computed(
                    typed::ExprKind::RoutineValue(declared.routine),
                    target.unwrap_or(own_type),
                    span,
                )
            }
            (None, _) => self.fail(mistakes::standard_routine_as_value(span)),
        }
    }
}

/// As in `2 to 3 arguments`.
fn wanted_arguments(heading: &Heading) -> String {
    let most = counted(heading.parameters.len(), "argument");
    let least = heading
        .parameters
        .iter()
        .filter(|parameter| parameter.default.is_none())
        .count();
    if least < heading.parameters.len() {
        format!("{least} to {most}")
    } else {
        most
    }
}
