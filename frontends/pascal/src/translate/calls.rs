//! Calls: choosing among overloads, and routines as values.

use plc_frontend::mistakes::{counted, unsupported, wrong_argument_count};
use plc_frontend::syntax::NodeId;
use plc_middle::{ExprId, Span};

use super::Translator;
use super::names::{Entity, Named};
use super::routines::{Body, RoutineId};
use super::standard::Recipe;
use super::values::{Form, Value};
use crate::mistakes;
use crate::syntax::Kind;
use crate::types::{Heading, HeadingId, Shape, Ty};

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Direct(plc_middle::FunctionId),
    Indirect(ExprId),
    Standard(Recipe),
}

impl Translator<'_> {
    /// The call of a procedure is emitted; that of a function is the value.
    pub(super) fn call(&mut self, callee: Value, arguments: &[NodeId], span: Span) -> Value {
        let name = self.source.slice(callee.span);
        if let Form::Intrinsic(intrinsic) = callee.form {
            return self.intrinsic(intrinsic, callee.span, arguments, span);
        }
        let mut values: Vec<_> = arguments
            .iter()
            .map(|&argument| self.argument(argument))
            .collect();
        match (&callee.form, self.types[callee.ty]) {
            (_, Shape::Error) => Value::error(span),
            (Form::Routines { overloads, .. }, _) => {
                self.call_overload(callee.span, overloads, values, span)
            }
            (Form::Type, _) if let [_] = values[..] => {
                let value = values.remove(0);
                let value = if let Shape::Routine(_) = self.types[callee.ty] {
                    value
                } else {
                    self.settle(value)
                };
                self.cast(value, callee.ty, span)
            }
            (Form::Type, _) => {
                self.fail(wrong_argument_count(name, span, "1 argument", values.len()))
            }
            (_, Shape::Routine(heading)) => {
                if !self.takes(heading, values.len()) {
                    return self.wrong_count(name, heading, values.len(), span, Span::NONE);
                }
                let function = self.load(callee);
                self.invoke(Callee::Indirect(function), heading, values, span)
            }
            _ => self.fail(mistakes::not_callable(
                name,
                &self.describe(&callee),
                callee.span,
                self.types.element(callee.ty).is_some(),
            )),
        }
    }

    fn argument(&mut self, node: NodeId) -> Value {
        let [base, indexes] = self.tree.parts(node);
        match self.tree.children(indexes) {
            &[range] if self.is(node, Kind::Index) && self.is(range, Kind::Range) => {
                self.slice(base, range, self.span(node))
            }
            _ => match self.evaluate(node) {
                value @ Value {
                    form: Form::Routines { .. },
                    ..
                } => value,
                value => self.settle(value),
            },
        }
    }

    fn takes(&self, heading: HeadingId, count: usize) -> bool {
        self.types.headings[heading]
            .parameters
            .get(count..)
            .is_some_and(|rest| rest.iter().all(|parameter| parameter.default.is_some()))
    }

    fn wrong_count(
        &mut self,
        name: &str,
        heading: HeadingId,
        given: usize,
        span: Span,
        declared: Span,
    ) -> Value {
        let parameters = &self.types.headings[heading].parameters;
        let least = parameters
            .iter()
            .filter(|parameter| parameter.default.is_none())
            .count();
        let range = if least < parameters.len() {
            format!("{least} to ")
        } else {
            String::new()
        };
        let error = wrong_argument_count(
            name,
            span,
            &(range + &counted(parameters.len(), "argument")),
            given,
        );
        self.fail(error.secondary(declared, "declared here"))
    }

    pub(super) fn call_overload(
        &mut self,
        name: Span,
        overloads: &[RoutineId],
        values: Vec<Value>,
        span: Span,
    ) -> Value {
        let (text, overloads) = (
            self.source.slice(name),
            self.with_outer_overloads(name, overloads),
        );
        if overloads.iter().any(|&id| {
            self.routines[id]
                .declared()
                .is_some_and(|declared| declared.is_mended)
        }) {
            return Value::error(span);
        }
        let fitting: Vec<_> = overloads
            .iter()
            .copied()
            .filter(|&id| self.takes(self.routines[id].heading, values.len()))
            .collect();
        let ranked = fitting
            .iter()
            .filter_map(|&id| Some((self.rank(self.routines[id].heading, &values)?, id)));
        let chosen = match (&fitting[..], &overloads[..]) {
            (&[only], _) => only,
            (_, &[only]) => {
                let declared = self.routines[only]
                    .declared()
                    .map_or(Span::NONE, |declared| {
                        self.symbols[declared.symbol].definition
                    });
                return self.wrong_count(
                    text,
                    self.routines[only].heading,
                    values.len(),
                    span,
                    declared,
                );
            }
            _ if values.iter().any(Value::is_error) => return Value::error(span),
            _ if let Some((_, best)) = ranked.min_by_key(|&(rank, _)| rank) => best,
            _ => {
                let given: Vec<_> = values.iter().map(|value| self.describe(value)).collect();
                let known = overloads.iter().map(|&id| {
                    self.types
                        .spell_heading(text, &self.types.headings[self.routines[id].heading])
                });
                return self.fail(mistakes::no_overload(text, &given, known.collect(), span));
            }
        };
        let callee = match self.routines[chosen].body {
            Body::Declared(declared) => Callee::Direct(declared.function),
            Body::Standard(recipe) => Callee::Standard(recipe),
        };
        self.invoke(callee, self.routines[chosen].heading, values, span)
    }

    /// A routine that is marked `overload` does not hide those of outer scopes and of the units.
    fn with_outer_overloads(&mut self, name: Span, overloads: &[RoutineId]) -> Vec<RoutineId> {
        let mut all = overloads.to_vec();
        if overloads.iter().any(|&id| {
            self.routines[id]
                .declared()
                .is_some_and(|declared| declared.is_overload)
        }) {
            let key = self.label_key(name);
            let standard = match self.standard_name(key) {
                Some(Entity::Routines(routines)) => routines,
                _ => Vec::new(),
            };
            let outer = self.scopes.all(key).flat_map(|(_, Named { entity, .. })| {
                if let Entity::Routines(routines) = entity {
                    &routines[..]
                } else {
                    &[]
                }
            });
            for &id in outer.chain(&standard) {
                if !all.contains(&id) {
                    all.push(id);
                }
            }
        }
        all
    }

    /// The least is best; none if an argument does not fit.
    fn rank(&self, heading: HeadingId, values: &[Value]) -> Option<u32> {
        self.types.headings[heading]
            .parameters
            .iter()
            .zip(values)
            .try_fold(0, |sum, (parameter, value)| {
                let is_open = matches!(self.types[parameter.ty], Shape::Open(_));
                let is_exact = self.types.same(value.ty, parameter.ty)
                    || (self.types.is_string(value.ty) && self.types.is_string(parameter.ty));
                let fits = !parameter.passing.is_variable()
                    || (value.root().is_some() && (is_open || is_exact));
                Some(sum + self.distance(value, parameter.ty).filter(|_| fits)?)
            })
    }

    /// The type that a routine's bare name has as a value.
    pub(super) fn bare_result(&self, overloads: &[RoutineId]) -> Option<Ty> {
        let mut headings = overloads.iter().map(|&id| self.routines[id].heading);
        headings
            .find(|&heading| self.takes(heading, 0))
            .map(|heading| self.types.headings[heading].result)
    }

    pub(super) fn is_parameterless_function(&self, ty: Ty) -> bool {
        matches!(self.types[ty], Shape::Routine(heading) if self.takes(heading, 0) && self.types.headings[heading].result != Ty::VOID)
    }

    pub(super) fn overload_of_type(&self, overloads: &[RoutineId], ty: Ty) -> Option<RoutineId> {
        let Shape::Routine(wanted) = self.types[ty] else {
            return None;
        };
        let agrees = |heading: &Heading| {
            self.types
                .same_heading(heading, &self.types.headings[wanted])
        };
        overloads
            .iter()
            .copied()
            .find(|&id| agrees(&self.types.headings[self.routines[id].heading]))
    }

    /// A routine as a value of the procedural type `target`, or of its own.
    pub(super) fn routine_value(&mut self, value: Value, target: Option<Ty>) -> Value {
        let (
            Form::Routines {
                overloads,
                is_address,
            },
            span,
        ) = (&value.form, value.span)
        else {
            return value;
        };
        let chosen = target.and_then(|target| self.overload_of_type(overloads, target));
        if let (None, false, Some(target)) = (chosen, is_address, target)
            && self
                .bare_result(overloads)
                .is_some_and(|result| self.types.same(result, target))
        {
            return self.settle(value);
        }
        let routine = self.routines[chosen.unwrap_or(overloads[0])];
        let own = self.types.intern(Shape::Routine(routine.heading));
        match (routine.declared(), target) {
            (Some(declared), _) if declared.is_mended => Value::error(span),
            (_, Some(target)) if chosen.is_none() => {
                self.fail(self.type_mismatch(span, target, own))
            }
            (Some(declared), _) if declared.is_nested => {
                self.fail(unsupported("nested routines as values", span))
            }
            (Some(declared), _) => {
                let function = self.ir.at(span).function_value(declared.function);
                self.computed(function, target.unwrap_or(own), span)
            }
            (None, _) => self.fail(mistakes::standard_routine_as_value(span)),
        }
    }
}
