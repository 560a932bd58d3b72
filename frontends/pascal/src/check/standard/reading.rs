//! `read`, `readln`, the tests for the end of a line or of the input, and `Val`.

use plc_middle::Span;

use crate::check::Checker;
use crate::check::values::Value;
use crate::mistakes;
use crate::standard::{INPUT, Intrinsic};
use crate::syntax;
use crate::typed::{Boundary, Channel, ExprKind, Numeral, Readable, StatementKind};
use crate::types::{Base, EnumerationId, Shape, Ty};

impl Checker<'_> {
    /// Becomes an assignment to each variable.
    pub(super) fn read_variables(
        &mut self,
        arguments: &[syntax::ExprId],
        mut skips_line: bool,
        span: Span,
    ) -> Value {
        let mut statements = Vec::new();
        let mut from = self.channel(Value::stream(INPUT, span), span);
        for (position, &argument) in arguments.iter().enumerate() {
            let place = self.designator(argument);
            match self.types[place.ty] {
                Shape::File(_) if position == 0 && skips_line => {
                    return self.refuse_lines_of(&place);
                }
                Shape::File(_) if position == 0 => {
                    return self.transfer_components(place, Intrinsic::Get, &arguments[1..], span);
                }
                Shape::Text if position == 0 => {
                    let file = self.held_file(place, &mut statements);
                    from = self.input_channel(file, span);
                    continue;
                }
                _ => {}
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
            let mut value = self.computed(
                ExprKind::Read {
                    from,
                    what,
                    ends_line,
                },
                ty,
                at,
            );
            if let Some(Base::Enumeration(enumeration)) = self.types.base(place.ty) {
                value = self.member_named(value, enumeration, from.is_tolerant);
            }
            statements.push(self.assignment(place, value, at));
        }
        if skips_line {
            statements.push(self.add_statement(StatementKind::SkipLine { from }, span));
        }
        self.actions(statements, span)
    }

    /// What is read for a variable, and its type. None after an error.
    fn readable(&mut self, place: &Value, is_last_of_line: bool) -> Option<(Readable, Ty)> {
        Some(match self.types[place.ty] {
            Shape::Error => return None,
            Shape::Ordinal(range) if range.base == Base::Integer => (Readable::Integer, Ty::INT64),
            Shape::Ordinal(range) if range.base == Base::Char => (Readable::Character, Ty::CHAR),
            Shape::Ordinal(range) if range.base != Base::Boolean => (Readable::Name, Ty::STRING),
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

    /// The library looks the name up in a list such as ` clubs=0 hearts=1 `.
    fn member_named(
        &mut self,
        name: Value,
        enumeration: EnumerationId,
        is_tolerant: bool,
    ) -> Value {
        let span = name.span;
        let enumeration = &self.types.enumerations[enumeration];
        let ty = enumeration.ty;
        let entries = enumeration
            .members
            .iter()
            .map(|(name, value)| format!(" {}={value}", name.to_ascii_lowercase()));
        let list = Value::string(&entries.collect::<String>(), span);
        let mut number = self.library_call("member_named", vec![name, list], Ty::INT64, span);
        if !is_tolerant {
            number = self.checked_answer(number);
        }
        self.with_ordinal(number, ty)
    }

    fn input_channel(&mut self, file: Value, span: Span) -> Channel {
        if file.as_ordinal().is_some_and(|stream| stream != INPUT) {
            self.report(mistakes::wrong_stream(
                "read from",
                self.text(file.span),
                file.span,
            ));
        }
        self.channel(file, span)
    }

    pub(super) fn look_ahead(
        &mut self,
        stream: Option<syntax::ExprId>,
        sought: Boundary,
        skips_blanks: bool,
        span: Span,
    ) -> Value {
        let file = stream.map_or(Value::stream(INPUT, span), |stream| self.value(stream));
        if let Shape::File(_) = self.types[file.ty] {
            if sought == Boundary::EndOfLine || skips_blanks {
                return self.refuse_lines_of(&file);
            }
            self.facts.features.has_files = true;
            let answer = self.library_call("at_last_component", vec![file], Ty::BOOLEAN, span);
            return self.checked_answer(answer);
        }
        let file = self.convert(file, Ty::TEXT);
        let from = self.channel(file, span);
        self.computed(
            ExprKind::LookAhead {
                from,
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
