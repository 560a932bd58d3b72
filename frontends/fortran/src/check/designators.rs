//! A name with its brackets. `A(I)` is an element if `A` has bounds, and otherwise a call.

use plc_frontend::mistakes::{unsupported, wrong_kind_of_name};
use plc_middle::Span;

use super::Checker;
use super::names::Role;
use crate::mistakes;
use crate::syntax::{self, ExprKind as Syntax};
use crate::typed::{ExprId, ExprKind, Place, Storage, Substring, Type, VariableId};

/// What an expression comes to while its context may still want its address.
pub(super) enum Operand {
    Value(ExprId),
    Place(Place),
}

type Groups = [Vec<syntax::ExprId>];

impl Checker<'_> {
    pub(super) fn designator(&mut self, name: Span, groups: &Groups, span: Span) -> Operand {
        let variable = self.variable(name);
        let value = match (self.facts[variable].role, groups) {
            (Role::Constant(value), []) => self.retyped(value, self.ty(value), span),
            (Role::Constant(value), [range]) if self.ty(value) == Type::Character => {
                self.part_of_constant(value, range, span)
            }
            (Role::Constant(_), _) => self.wrong(wrong_kind_of_name(
                self.spelling(name),
                name,
                "a constant",
                "an array",
            )),
            (_, [arguments]) if self.is_call(variable, arguments) => {
                self.function_call(variable, name, arguments, span)
            }
            _ => match self.place_in(variable, groups, span) {
                Some(place) => return Operand::Place(place),
                None => self.error(span),
            },
        };
        Operand::Value(value)
    }

    fn is_call(&self, variable: VariableId, arguments: &[syntax::ExprId]) -> bool {
        !self.program.variables[variable].is_array() && self.as_range(arguments).is_none()
    }

    fn as_range(
        &self,
        group: &[syntax::ExprId],
    ) -> Option<(Option<syntax::ExprId>, Option<syntax::ExprId>)> {
        match group {
            &[only] if let Syntax::Range { low, high } = self.tree.exprs[only].kind => {
                Some((low, high))
            }
            _ => None,
        }
    }

    fn part_of_constant(&mut self, text: ExprId, range: &[syntax::ExprId], span: Span) -> ExprId {
        let Some(Substring { first, last }) = self.substring(range, span) else {
            return self.error(span);
        };
        let last = last
            .unwrap_or_else(|| self.op(plc_middle::Op::Length, vec![text], Type::INTEGER, span));
        self.runtime("part_of", vec![text, first, last], Type::Character, span)
    }

    pub(super) fn value_of(&mut self, operand: Operand) -> ExprId {
        match operand {
            Operand::Value(value) => value,
            Operand::Place(place) if self.program.is_whole_array(&place) => {
                self.wrong(self.whole_array(&place))
            }
            Operand::Place(place) => {
                self.note_read(place.variable, place.span);
                let ty = self.program.variables[place.variable].ty;
                let span = place.span;
                self.add(ExprKind::Load(place), ty, span)
            }
        }
    }

    fn whole_array(&self, place: &Place) -> plc_frontend::Diagnostic {
        let name = &self.program.variables[place.variable].name;
        unsupported("array expressions", place.span).help(format!(
            "name one element, as in `{name}(I)`, within a `DO` loop"
        ))
    }

    pub(super) fn place(&mut self, written: syntax::ExprId) -> Option<Place> {
        let span = self.span_of(written);
        let Syntax::Designator { name, groups } = &self.tree.exprs[written].kind else {
            return self.fail(mistakes::expected("a variable", span));
        };
        let variable = self.variable(*name);
        self.place_in(variable, groups, span)
    }

    pub(super) fn place_in(
        &mut self,
        variable: VariableId,
        groups: &Groups,
        span: Span,
    ) -> Option<Place> {
        let own = &self.program.variables[variable];
        let name = own.name.clone();
        match self.facts[variable].role {
            Role::Data if own.storage != Storage::Procedure => {}
            Role::Constant(_) => {
                return self.fail(mistakes::assignment_to_constant(&name, span, own.span));
            }
            _ => return self.fail(wrong_kind_of_name(&name, span, "a routine", "a variable")),
        }
        self.facts[variable].is_used = true;
        let ty = self.type_of(variable, span).ty;
        let mut place = Place::whole(variable, span);
        let mut groups = groups.iter();
        if self.program.variables[variable].is_array()
            && let Some(subscripts) = groups.next()
        {
            place.subscripts = self.subscripts(variable, subscripts, span)?;
        }
        match groups.as_slice() {
            [] => {}
            _ if ty == Type::Error => return None,
            [range] if ty == Type::Character && self.as_range(range).is_some() => {
                place.substring = Some(self.substring(range, span)?);
            }
            _ if place.subscripts.is_empty() => {
                return self.fail(mistakes::not_an_array(&name, span));
            }
            _ => return self.fail(mistakes::second_brackets(&name, span)),
        }
        Some(place)
    }

    fn subscripts(
        &mut self,
        variable: VariableId,
        written: &[syntax::ExprId],
        span: Span,
    ) -> Option<Vec<ExprId>> {
        let subscripts: Vec<_> = written
            .iter()
            .map(|&subscript| self.integer_value(subscript))
            .collect();
        let dimensions = self.program.variables[variable].dimensions.clone();
        if subscripts.len() != dimensions.len() {
            let own = &self.program.variables[variable];
            return self.fail(mistakes::wrong_rank(
                &own.name,
                dimensions.len(),
                subscripts.len(),
                span,
                own.span,
            ));
        }
        for (&subscript, dimension) in subscripts.iter().zip(dimensions) {
            if let Some((index, (lower, upper))) = self
                .program
                .integer(subscript)
                .zip(self.program.bounds(dimension))
                && !(lower..=upper).contains(&index)
            {
                self.report(mistakes::subscript_outside(
                    index,
                    lower,
                    upper,
                    self.span(subscript),
                ));
            }
        }
        Some(subscripts)
    }

    fn substring(&mut self, range: &[syntax::ExprId], span: Span) -> Option<Substring> {
        let Some((low, high)) = self.as_range(range) else {
            return self.fail(mistakes::expected("a range, as in `(2:5)`", span));
        };
        let first = match low {
            Some(low) => self.integer_value(low),
            None => self.integer(1, span),
        };
        Some(Substring {
            first,
            last: high.map(|high| self.integer_value(high)),
        })
    }

    /// Notes that a statement stores to the place.
    pub(super) fn written(&mut self, place: Place) -> Option<Place> {
        let facts = &mut self.facts[place.variable];
        facts.is_assigned = true;
        facts.may_be_set = true;
        self.program.variables[place.variable].is_lent |= place.substring.is_some();
        match self.loop_counting(place.variable) {
            Some(heading) => {
                let name = &self.program.variables[place.variable].name;
                self.fail(mistakes::assignment_to_counter(name, place.span, heading))
            }
            None => Some(place),
        }
    }

    pub(super) fn written_scalar(&mut self, place: Place) -> Option<Place> {
        if self.program.is_whole_array(&place) {
            return self.fail(self.whole_array(&place));
        }
        self.written(place)
    }
}
