//! Matches arguments to the parameters of a routine that has been chosen.

use plc_middle::Span;

use super::Checker;
use super::facts::{CallSite, Loan};
use super::values::{Form, Value, constants};
use crate::mistakes;
use crate::standard::Recipe;
use crate::syntax::Passing;
use crate::typed::{Argument, Call, Callee, ExprKind, StatementKind, VariableKind};
use crate::types::{Heading, HeadingId, Parameter, Shape, Ty};

impl Checker<'_> {
    /// There are values for at least the parameters that have no default.
    pub(super) fn invoke(
        &mut self,
        callee: Callee,
        heading: HeadingId,
        given: Vec<Value>,
        span: Span,
    ) -> Value {
        let parameters = self.types.headings[heading].parameters.clone();
        let mut result = self.types.headings[heading].result;
        if let (Callee::Standard(recipe), Ty::REAL) = (callee, result) {
            result = self.result_real(recipe, given.first().map(|first| first.ty));
        }
        let mut given = given.into_iter();
        let mut values = Vec::new();
        for parameter in &parameters {
            values.push(match (given.next(), &parameter.default) {
                (Some(value), _) => self.adapt(value, parameter, callee),
                (None, Some(default)) => {
                    Value::new(Form::Known(default.clone()), parameter.ty, span)
                }
                (None, None) => Value::error(span),
            });
        }
        if values.iter().any(Value::is_error) {
            return Value::error(span);
        }
        if let Callee::Standard(recipe) = callee
            && result != Ty::VOID
            && let Some(constant) =
                constants(&values).and_then(|constants| recipe.evaluate(&constants))
        {
            return Value::constant(constant, result, span);
        }

        let mut arguments = Vec::new();
        for (position, (value, parameter)) in values.into_iter().zip(&parameters).enumerate() {
            arguments.push(self.pass(value, parameter, callee, position));
        }
        self.facts.calls.push(CallSite {
            caller: self.routine(),
            callee,
            span,
        });
        let call = self.node(
            ExprKind::Call(Call {
                callee,
                heading,
                arguments,
            }),
            result,
            span,
        );
        match result {
            Ty::VOID => self.action(StatementKind::Evaluate(call), span),
            _ => Value::new(Form::Computed(call), result, span),
        }
    }

    /// A call of a routine of the run-time library, which takes just these values.
    pub(super) fn library_call(
        &mut self,
        routine: &'static str,
        values: Vec<Value>,
        result: Ty,
        span: Span,
    ) -> Value {
        let arguments = values
            .into_iter()
            .map(|value| (Passing::Const, value.ty, value));
        self.library_call_with(routine, arguments.collect(), result, span)
    }

    /// Like [`Self::library_call`], with how and as what each value is passed.
    pub(super) fn library_call_with(
        &mut self,
        routine: &'static str,
        arguments: Vec<(Passing, Ty, Value)>,
        result: Ty,
        span: Span,
    ) -> Value {
        let parameter = |&(passing, ty, _): &(Passing, Ty, Value)| Parameter {
            name: Span::NONE,
            ty,
            passing,
            default: None,
        };
        let parameters = arguments.iter().map(parameter).collect();
        let heading = self.types.headings.push(Heading { parameters, result });
        let values = arguments.into_iter().map(|(.., value)| value).collect();
        self.invoke(
            Callee::Standard(Recipe::Library(routine)),
            heading,
            values,
            span,
        )
    }

    fn is_own_file(&self, value: &Value) -> bool {
        let is_read_only = |variable| {
            let kind = self.typed.variables[variable].kind;
            matches!(
                kind,
                VariableKind::Parameter(Passing::Const | Passing::ConstRef)
            )
        };
        value.is_variable() && !value.variable().is_some_and(is_read_only)
    }

    /// Whether a place is a component of a packed array or record.
    fn is_in_packed(&self, place: &Value) -> bool {
        let Form::Place { expr, .. } = place.form else {
            return false;
        };
        let whole = self.typed.exprs[expr].kind.whole();
        let is_small = matches!(self.types[place.ty], Shape::Ordinal(_));
        is_small && whole.is_some_and(|whole| self.types.is_packed(self.typed.exprs[whole].ty))
    }

    /// Converts a value to the parameter's type, or sees that a variable can stand for it.
    fn adapt(&mut self, value: Value, parameter: &Parameter, callee: Callee) -> Value {
        let ty = parameter.ty;
        if parameter.passing == Passing::ConstRef
            && value.is_variable()
            && self.types.same(value.ty, ty)
        {
            return value;
        }
        // The standard streams are constants, and a stream that is passed on stays as it is.
        if ty == Ty::TEXT && !self.is_own_file(&value) {
            let converted = self.convert(value, ty);
            return self.contents(converted);
        }
        if !parameter.passing.is_variable() {
            let converted = self.convert(value, ty);
            // A narrower integer is converted by doing nothing, yet is not of the parameter's type.
            return if parameter.passing == Passing::ConstRef {
                self.contents(converted)
            } else {
                converted
            };
        }
        if !value.is_error() && !value.is_variable() {
            return self.fail(mistakes::variable_needed(
                value.span,
                self.text(parameter.name),
                parameter.name,
            ));
        }
        let place = self.assignable(value);
        if self.is_iso()
            && matches!(callee, Callee::Declared(_) | Callee::Indirect(_))
            && self.is_in_packed(&place)
        {
            return self.fail(mistakes::packed_part_lent(place.span));
        }
        self.note_set(&place);
        let types = &self.types;
        let is_near = (types.is_string(place.ty) && types.is_string(ty))
            || (matches!(callee, Callee::Standard(_))
                && types.is_integer(place.ty)
                && types.is_integer(ty));
        match types[ty] {
            Shape::Open(_) => self.convert(place, ty),
            _ if is_near || types.same(place.ty, ty) => place,
            _ => self.fail(mistakes::variable_type_differs(
                &types.spell(ty),
                &types.spell(place.ty),
                place.span,
                parameter.name,
            )),
        }
    }

    fn pass(
        &mut self,
        value: Value,
        parameter: &Parameter,
        callee: Callee,
        position: usize,
    ) -> Argument {
        let ty = parameter.ty;
        let is_open = matches!(self.types[ty], Shape::Open(_));
        let is_alias = parameter.passing.is_reference();
        if !is_alias && !is_open {
            let expr = self.read(value);
            return if self.types.is_aggregate(ty) {
                Argument::Reference(expr)
            } else {
                Argument::Value(expr)
            };
        }

        let has_address = is_open || (value.is_variable() && self.types.same(value.ty, ty));
        let (lent, argument) = if has_address {
            (value.variable(), Argument::Reference(self.read(value)))
        } else {
            let stand_in = self.new_variable("", value.span, ty, VariableKind::Local);
            let place = self.variable(stand_in, value.span);
            (Some(stand_in), self.copied(value, place, parameter.passing))
        };
        if let Callee::Standard(_) = callee {
            return argument;
        }
        if let Some(variable) = lent
            && parameter.passing != Passing::Value
        {
            self.facts.loans.push(Loan {
                variable,
                callee,
                position,
            });
        }
        if let Argument::Reference(place) = argument
            && let ExprKind::Character { .. } = self.typed.exprs[place].kind
        {
            self.facts.features.lends_characters = true;
        }
        argument
    }

    /// Passes `stand_in`, which gets the value before the call, and gives it back if it may change.
    fn copied(&mut self, value: Value, stand_in: Value, passing: Passing) -> Argument {
        let span = value.span;
        let copy_in = self.assignment(stand_in.clone(), value.clone(), span);
        let copy_out = (passing.is_variable() && value.is_variable())
            .then(|| self.assignment(value, stand_in.clone(), span));
        Argument::Copied {
            stand_in: self.node_of(stand_in),
            copy_in,
            copy_out,
        }
    }
}
