//! `write`, `writeln`, `Str` and `Format`.

use plc_middle::Span;

use crate::check::Checker;
use crate::check::values::{Form, Listed, Value};
use crate::mistakes;
use crate::standard::{ERRORS, INPUT, OUTPUT};
use crate::syntax;
use crate::typed::{
    ExprKind, FormatArgument, FormatKind, StatementKind, Stream, WriteEnding, WriteItem,
};
use crate::types::{Base, Ty};

/// `value:width:decimals`, as it is written.
#[derive(Clone, Copy)]
struct Formatted {
    value: syntax::ExprId,
    width: Option<syntax::ExprId>,
    decimals: Option<syntax::ExprId>,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn write(
        &mut self,
        arguments: &[syntax::ExprId],
        ending: WriteEnding,
        span: Span,
    ) -> Value {
        let mut stream = Stream::Output;
        let mut items = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let written = self.formatted(argument);
            let value = self.value(written.value);
            if position == 0 && (value.ty == Ty::TEXT || ending == WriteEnding::Flush) {
                stream = self.output_stream(value);
            } else {
                items.push(self.write_item(value, written));
            }
        }
        self.action(
            StatementKind::Write {
                stream,
                items,
                ending,
            },
            span,
        )
    }

    fn formatted(&self, argument: syntax::ExprId) -> Formatted {
        let span = self.span_of(argument);
        match self.syntax.exprs[argument].kind {
            syntax::ExprKind::Formatted {
                value,
                width,
                decimals,
            } => Formatted {
                value,
                width: Some(width),
                decimals,
                span,
            },
            _ => Formatted {
                value: argument,
                width: None,
                decimals: None,
                span,
            },
        }
    }

    fn output_stream(&mut self, value: Value) -> Stream {
        let stream = self.convert(value, Ty::TEXT);
        match stream.as_ordinal() {
            Some(OUTPUT) => Stream::Output,
            Some(ERRORS) => Stream::Errors,
            Some(INPUT) => {
                self.report(mistakes::wrong_stream(
                    "write to",
                    self.text(stream.span),
                    stream.span,
                ));
                Stream::Output
            }
            _ => Stream::Computed(self.read(stream)),
        }
    }

    fn write_item(&mut self, value: Value, written: Formatted) -> WriteItem {
        let is_real = self.types.is_real(value.ty);
        let is_ordinal = self.types.ordinal(value.ty).is_some();
        let value = match written.decimals {
            _ if value.is_error() || is_real => value,
            Some(decimals) => self.fail(mistakes::decimals_of_non_real(
                &self.describe(&value),
                value.span,
                self.span_of(decimals),
            )),
            // A character is padded as a string is.
            None if self.types.is_textual(value.ty) && (written.width.is_some() || !is_ordinal) => {
                self.convert(value, Ty::STRING)
            }
            None if is_ordinal => value,
            None => self.fail(mistakes::not_writable(&self.describe(&value), value.span)),
        };
        let value = self.read(value);
        let width = written.width.map(|width| self.value_as(width, Ty::INT64));
        let decimals = written
            .decimals
            .map(|decimals| self.value_as(decimals, Ty::INT64));
        WriteItem {
            value,
            width,
            decimals,
            span: written.span,
        }
    }

    pub(super) fn write_to_string(
        &mut self,
        target: syntax::ExprId,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let mut items = Vec::new();
        for &argument in arguments {
            let written = self.formatted(argument);
            let value = self.value(written.value);
            items.push(self.write_item(value, written));
        }
        let place = self.target(target);
        if !self.types.is_string(place.ty) && self.types.bounds(place.ty).is_none() {
            return self.mismatch(&place, "a string variable");
        }
        let text = self.computed(ExprKind::Text { items }, Ty::STRING, span);
        let assignment = self.assignment(place, text, span);
        self.actions(vec![assignment], span)
    }

    pub(super) fn format(
        &mut self,
        pattern: syntax::ExprId,
        list: syntax::ExprId,
        span: Span,
    ) -> Value {
        let pattern = self.value_as(pattern, Ty::STRING);
        let list = self.value(list);
        let Form::Brackets(elements) = list.form else {
            return self.mismatch(&list, "a list in brackets");
        };
        let mut arguments = Vec::new();
        for Listed { low: value, high } in elements {
            let whole = self.types.whole(value.ty);
            let (kind, ty) = match self.types.base(value.ty) {
                _ if high.is_some() => return self.fail(mistakes::misplaced_range(value.span)),
                _ if whole == Ty::INT64 => (FormatKind::WideInteger, whole),
                Some(Base::Integer | Base::Enumeration(_)) => (FormatKind::Integer, whole),
                _ if self.types.is_real(value.ty) => (FormatKind::Real, Ty::REAL),
                _ if self.types.is_textual(value.ty) => (FormatKind::String, Ty::STRING),
                _ => return self.mismatch(&value, "a number or a string"),
            };
            arguments.push(FormatArgument {
                kind,
                value: self.read_as(value, ty),
            });
        }
        self.computed(ExprKind::Format { pattern, arguments }, Ty::STRING, span)
    }
}
