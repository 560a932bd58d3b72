//! Passes arguments to a routine that has been chosen.

use plc_middle::{ExprId, Span};

use super::Translator;
use super::calls::Callee;
use super::values::{Form, Root, Value};
use crate::mistakes;
use crate::types::{HeadingId, Parameter, Shape, Ty};

/// The IR's arguments, and the statements that copy back what was passed through a temporary.
#[derive(Default)]
struct Passed {
    operands: Vec<ExprId>,
    after: Vec<ExprId>,
}

impl Translator<'_> {
    pub(super) fn invoke(
        &mut self,
        callee: Callee,
        heading: HeadingId,
        values: Vec<Value>,
        span: Span,
    ) -> Value {
        let (heading, mut values, mut passed) = (
            self.types.headings[heading].clone(),
            values.into_iter(),
            Passed::default(),
        );
        let mut is_broken = false;
        for parameter in &heading.parameters {
            let default = || {
                parameter.default.clone().map(|known| Value {
                    ty: parameter.ty,
                    span,
                    form: Form::Known(known),
                })
            };
            let value = values
                .next()
                .or_else(default)
                .unwrap_or_else(|| Value::error(span));
            is_broken |= self.pass(value, parameter, callee, &mut passed).is_none();
        }
        if is_broken {
            return Value::error(span);
        }
        let (
            Passed {
                mut operands,
                after,
            },
            ty,
            lowered,
        ) = (passed, heading.result, self.lower(heading.result));
        let place = self
            .types
            .is_aggregate(ty)
            .then(|| self.ir.at(span).temporary(lowered));
        operands.extend(place.map(|place| self.ir.address(place)));
        self.ir.at(span);
        let call = match callee {
            Callee::Direct(function) => self.ir.call(function, operands),
            Callee::Indirect(function) => self.ir.call_indirect(function, operands),
            Callee::Standard(recipe) => self.follow_recipe(recipe, operands),
        };
        let statements = || std::iter::once(call).chain(after.iter().copied());
        match place {
            _ if ty == Ty::VOID => {
                statements().for_each(|statement| self.ir.emit(statement));
                Value::void(span)
            }
            Some(place) => {
                let address = self.ir.address(place);
                Value::place(
                    self.ir.sequence(statements().collect(), address),
                    Root::Temporary,
                    ty,
                    span,
                )
            }
            None if after.is_empty() => self.computed(call, ty, span),
            None => {
                let result = self.ir.temporary(lowered);
                let statements = [self.ir.store_local(result, call)]
                    .into_iter()
                    .chain(after)
                    .collect();
                let result = self.ir.sequence(statements, result);
                self.computed(result, ty, span)
            }
        }
    }

    /// None after an error.
    fn pass(
        &mut self,
        value: Value,
        parameter: &Parameter,
        callee: Callee,
        passed: &mut Passed,
    ) -> Option<()> {
        let (ty, is_variable) = (
            parameter.ty,
            parameter.passing.is_variable() && parameter.ty != Ty::TEXT,
        );
        let is_open = matches!(self.types[ty], Shape::Open(_));
        if is_variable
            && !value.is_error()
            && value.root().is_none_or(|root| root == Root::Temporary)
        {
            self.report(mistakes::variable_needed(
                value.span,
                self.source.slice(parameter.name),
                parameter.name,
            ));
            return None;
        }
        let value = if is_variable {
            self.assignable(value)
        } else {
            value
        };
        self.note_set(value.root().filter(|_| is_variable));
        let value = if is_variable && !is_open {
            value
        } else {
            self.convert(value, ty)
        };
        match () {
            () if value.is_error() => return None,
            () if is_open => self.pass_open(value, ty, is_variable, callee, passed),
            () if is_variable => return self.pass_variable(value, parameter, callee, passed),
            () if self.types.is_aggregate(ty) => passed.operands.push(self.address(value)),
            () => passed.operands.push(self.load(value)),
        }
        Some(())
    }

    fn pass_variable(
        &mut self,
        place: Value,
        parameter: &Parameter,
        callee: Callee,
        passed: &mut Passed,
    ) -> Option<()> {
        let (types, ty) = (&self.types, parameter.ty);
        let is_standard = matches!(callee, Callee::Standard(_));
        let is_near = (types.is_string(place.ty) && types.is_string(ty))
            || (is_standard && types.is_integer(place.ty) && types.is_integer(ty));
        match place.form {
            Form::Place { address, .. } if types.same(place.ty, ty) => {
                passed.operands.push(address)
            }
            // It has no address of the right type, so it is copied in and out.
            _ if is_near || types.same(place.ty, ty) => {
                let (span, lowered, (before, after)) =
                    (place.span, self.lower(ty), self.twice(place, Self::pinned));
                let (copy, old) = (self.ir.temporary(lowered), self.load_as(before, ty));
                let (store, address) = (self.ir.store_local(copy, old), self.ir.address(copy));
                passed.operands.push(self.ir.sequence(vec![store], address));
                let new = self.ir.value(copy);
                passed.after.push(self.store(
                    after,
                    Value {
                        ty,
                        span,
                        form: Form::Computed(new),
                    },
                ));
            }
            _ => {
                self.report(mistakes::variable_type_differs(
                    &types.spell(ty),
                    &types.spell(place.ty),
                    place.span,
                    parameter.name,
                ));
                return None;
            }
        }
        Some(())
    }

    fn pass_open(
        &mut self,
        array: Value,
        ty: Ty,
        is_variable: bool,
        callee: Callee,
        passed: &mut Passed,
    ) {
        let (span, is_dynamic) = (
            array.span,
            matches!(self.types[array.ty], Shape::Dynamic(_)),
        );
        let parts = self.open_parts(array);
        if is_dynamic || !matches!(callee, Callee::Indirect(_)) {
            return passed.operands.extend(parts);
        }
        // An unknown routine cannot be specialised for this array, so it gets a dynamic one.
        let [(source, target), (first, start), (length, count)] =
            parts.map(|part| self.pinned(part));
        let mut copy = None;
        let dynamic = self.new_array(ty, span, |this, array| {
            copy = Some(this.ir.duplicate(array));
            vec![this.runtime("append_elements", vec![array, source, first, length])]
        });
        passed.operands.extend([
            self.address(dynamic),
            self.ir.value(0),
            self.ir.duplicate(count),
        ]);
        if let Some(copy) = copy.filter(|_| is_variable) {
            let arguments = vec![target, start, copy, self.ir.value(0), count];
            passed.after.push(self.runtime("copy_elements", arguments));
        }
    }
}
