//! `write`, `writeln`, `Str` and `Format`.

use plc_middle::{Constant, Span};

use crate::check::Checker;
use crate::check::values::{Form, Listed, Value};
use crate::mistakes;
use crate::standard::{INPUT, Intrinsic, OUTPUT};
use crate::syntax;
use crate::typed::{
    Channel, ExprKind, FormatArgument, FormatKind, StatementKind, WriteEnding, WriteItem,
};
use crate::types::{Base, Shape, Ty};

/// What `write` gives an integer and a boolean in ISO Pascal, if no width is named.
const ISO_INTEGER_WIDTH: i64 = 11;
const ISO_BOOLEAN_WIDTH: i64 = 5;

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
        let mut statements = Vec::new();
        let mut to = self.channel(Value::stream(OUTPUT, span), span);
        let mut items = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let written = self.formatted(argument);
            let value = self.value(written.value);
            match self.types[value.ty] {
                Shape::File(_) if position == 0 && ending != WriteEnding::Nothing => {
                    return self.refuse_lines_of(&value);
                }
                Shape::File(_) if position == 0 => {
                    return self.transfer_components(value, Intrinsic::Put, &arguments[1..], span);
                }
                shape
                    if position == 0 && (shape == Shape::Text || ending == WriteEnding::Flush) =>
                {
                    let file = self.convert(value, Ty::TEXT);
                    let file = self.held_file(file, &mut statements);
                    to = self.output_channel(file, span);
                }
                _ => items.push(self.write_item(value, written)),
            }
        }
        statements.push(self.add_statement(StatementKind::Write { to, items, ending }, span));
        self.actions(statements, span)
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

    fn output_channel(&mut self, file: Value, span: Span) -> Channel {
        if file.as_ordinal() == Some(INPUT) {
            self.report(mistakes::wrong_stream(
                "write to",
                self.text(file.span),
                file.span,
            ));
        }
        self.channel(file, span)
    }

    /// The finished text of an item, where the dialect or `--exact` gives it another form than the machine's.
    fn special_form(&mut self, value: &Value, written: Formatted) -> Option<Value> {
        let span = written.span;
        let is_real = self.types.is_real(value.ty) && self.prints_reals_in_full();
        let is_boolean = self.types.base(value.ty) == Some(Base::Boolean) && self.is_iso();
        let is_cut = self.types.is_textual(value.ty) && self.is_iso() && written.width.is_some();
        if written.decimals.is_some() || !(is_real || is_boolean || is_cut) {
            return None;
        }
        let width = written.width.map(|width| {
            let width = self.value(width);
            self.convert(width, Ty::INT64)
        });
        if is_real {
            return Some(self.real_in_full(value.clone(), width));
        }
        let width = width.unwrap_or(Value::integer(ISO_BOOLEAN_WIDTH, span));
        let text = match is_boolean {
            true => self.library_call("iso_truth", vec![value.clone()], Ty::STRING, span),
            false => self.convert(value.clone(), Ty::STRING),
        };
        Some(self.library_call("in_exact_width", vec![text, width], Ty::STRING, span))
    }

    fn write_item(&mut self, value: Value, written: Formatted) -> WriteItem {
        if let Some(text) = self.special_form(&value, written) {
            return WriteItem {
                value: self.read(text),
                width: None,
                decimals: None,
                span: written.span,
            };
        }
        let has_iso_width = self.is_iso() && self.types.is_integer(value.ty);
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
        let width = match written.width {
            Some(width) => Some(self.value_as(width, Ty::INT64)),
            None => {
                has_iso_width.then(|| self.node_of(Value::integer(ISO_INTEGER_WIDTH, written.span)))
            }
        };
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

    pub(in crate::check) fn format(
        &mut self,
        pattern: syntax::ExprId,
        list: syntax::ExprId,
        span: Span,
    ) -> Value {
        let pattern = self.value(pattern);
        let pattern = self.convert(pattern, Ty::STRING);
        self.facts.features.formats_freely |= match pattern.as_constant() {
            Some(Constant::String(text)) => has_free_conversion(text),
            _ => true,
        };
        let pattern = self.read(pattern);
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

/// Whether a pattern has `%e`, `%g`, `%n` or `%m`, whose routines are long.
fn has_free_conversion(pattern: &str) -> bool {
    let mut letters = pattern
        .split('%')
        .skip(1)
        .filter_map(|rest| rest.chars().find(char::is_ascii_alphabetic));
    letters.any(|letter| "egnm".contains(letter.to_ascii_lowercase()))
}
