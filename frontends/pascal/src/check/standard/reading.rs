//! `read`, `readln`, the tests for the end of a line or of the input, and `Val`.

use plc_middle::Span;

use crate::check::Checker;
use crate::check::values::Value;
use crate::mistakes;
use crate::standard::INPUT;
use crate::syntax;
use crate::typed::{Boundary, ExprKind, Numeral, Readable, StatementId, StatementKind};
use crate::types::{Base, Shape, Ty};

impl Checker<'_> {
    /// Becomes an assignment to each variable.
    pub(super) fn read_variables(
        &mut self,
        arguments: &[syntax::ExprId],
        mut skips_line: bool,
        span: Span,
    ) -> Value {
        let mut statements = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let place = self.designator(argument);
            if position == 0 && place.ty == Ty::TEXT {
                statements.extend(self.expect_input(place, span));
                continue;
            }
            let place = self.assignable(place);
            let is_last_of_line = skips_line && position + 1 == arguments.len();
            let Some((what, ty)) = self.readable(&place, is_last_of_line) else {
                continue;
            };
            // A target may do it faster to read these and the line's end in one.
            let ends_line = is_last_of_line
                && matches!(
                    what,
                    Readable::Integer | Readable::Real | Readable::RestOfLine
                );
            skips_line &= !ends_line;
            let at = place.span;
            let value = self.computed(ExprKind::Read { what, ends_line }, ty, at);
            statements.push(self.assignment(place, value, at));
        }
        if skips_line {
            statements.push(self.add_statement(StatementKind::SkipLine, span));
        }
        self.actions(statements, span)
    }

    /// What is read for a variable, and its type. None after an error.
    fn readable(&mut self, place: &Value, is_last_of_line: bool) -> Option<(Readable, Ty)> {
        Some(match self.types[place.ty] {
            Shape::Error => return None,
            Shape::Ordinal(range) if range.base == Base::Integer => (Readable::Integer, Ty::INT64),
            Shape::Ordinal(range) if range.base == Base::Char => (Readable::Character, Ty::CHAR),
            Shape::Real(_) => (Readable::Real, Ty::REAL),
            Shape::String {
                capacity: Some(most),
            } if !is_last_of_line => (Readable::AtMost(most.into()), Ty::STRING),
            Shape::String { .. } => (Readable::RestOfLine, Ty::STRING),
            _ if self.types.is_textual(place.ty)
                && let Some(bounds) = self.types.bounds(place.ty) =>
            {
                (Readable::AtMost(bounds.count() as i64), Ty::STRING)
            }
            _ => {
                self.report(mistakes::not_readable(
                    &self.describe(place),
                    place.ty == Ty::BOOLEAN,
                    place.span,
                ));
                return None;
            }
        })
    }

    fn expect_input(&mut self, stream: Value, span: Span) -> Option<StatementId> {
        match stream.as_ordinal() {
            Some(INPUT) => None,
            Some(_) => {
                self.report(mistakes::wrong_stream(
                    "read from",
                    self.text(stream.span),
                    stream.span,
                ));
                None
            }
            None => {
                let stream = self.read(stream);
                Some(self.add_statement(StatementKind::ExpectInput { stream }, span))
            }
        }
    }

    pub(super) fn look_ahead(
        &mut self,
        stream: Option<syntax::ExprId>,
        sought: Boundary,
        skips_blanks: bool,
        span: Span,
    ) -> Value {
        let stream = stream.map(|stream| self.value_as(stream, Ty::TEXT));
        let stream = stream.filter(|&stream| self.typed.ordinal(stream) != Some(INPUT));
        self.computed(
            ExprKind::LookAhead {
                stream,
                sought,
                skips_blanks,
            },
            Ty::BOOLEAN,
            span,
        )
    }

    pub(super) fn val(
        &mut self,
        text: syntax::ExprId,
        variable: syntax::ExprId,
        code: Option<syntax::ExprId>,
        span: Span,
    ) -> Value {
        let text = self.value_as(text, Ty::STRING);
        let place = self.target(variable);
        let code = code.map(|code| self.target(code));
        let (numeral, ty) = match self.types.ordinal(place.ty) {
            _ if !self.types.is_number(place.ty) => return self.mismatch(&place, "a number"),
            Some(range) if range.low < 0 => (Numeral::Signed, Ty::INT64),
            Some(_) => (Numeral::Unsigned, Ty::INT64),
            None => (Numeral::Real, Ty::REAL),
        };
        let number = self
            .computed(ExprKind::Parse { text, numeral }, ty, span)
            .at(place.span);
        let mut statements = vec![self.assignment(place, number, span)];
        if let Some(code) = code {
            let failure = self.computed(ExprKind::ParseFailure, Ty::INT64, code.span);
            statements.push(self.assignment(code, failure, span));
        }
        self.actions(statements, span)
    }
}
