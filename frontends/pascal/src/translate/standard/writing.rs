//! `write`, `writeln` and `Str`.

use plc_frontend::syntax::NodeId;
use plc_middle::{Case, Exit, ExprId, FunctionId, Held, Op, Span, TrapKind, TypeId, Variable};

use super::Intrinsic;
use super::table::{ERRORS, INPUT, OUTPUT};
use crate::mistakes;
use crate::syntax::Kind;
use crate::translate::Translator;
use crate::translate::values::Value;
use crate::types::{Base, EnumerationId, Ty};

/// An argument of `write`: something that the machine can write, and the width to pad it to.
struct Piece {
    value: ExprId,
    width: Option<ExprId>,
}

/// Where a write goes.
#[derive(Clone, Copy)]
enum Stream {
    Output,
    Errors,
    Chosen(Held),
}

impl Translator<'_> {
    pub(super) fn write(&mut self, arguments: &[NodeId], intrinsic: Intrinsic, span: Span) {
        let mut stream = Stream::Output;
        for (index, &argument) in arguments.iter().enumerate() {
            let value = self.value(self.unformatted(argument));
            if index == 0 && (value.ty == Ty::TEXT || intrinsic == Intrinsic::Flush) {
                stream = self.output_stream(value);
                continue;
            }
            match self.piece(value, argument) {
                Piece { value, width: None }
                    if let Some(format) = self.real_format(value, stream) =>
                {
                    self.emit_runtime("write_real", format)
                }
                Piece { value, width: None } => self.send(stream, Op::Write, vec![value]),
                Piece {
                    value,
                    width: Some(width),
                } => self.send(stream, Op::WritePadded, vec![value, width]),
            }
        }
        self.ir.at(span);
        match intrinsic {
            Intrinsic::WriteLn => self.send(stream, Op::WriteLine, Vec::new()),
            Intrinsic::Flush => self.ir.emit_op(Op::Flush, ()),
            _ => {}
        }
    }

    /// The real, width and decimals of a text that is better written than made.
    fn real_format(&self, text: ExprId, stream: Stream) -> Option<Vec<ExprId>> {
        let &maker = self.ir.module.linked_functions.get("real_in_width")?;
        let expr = &self.ir.body[text];
        let is_made =
            matches!(expr.kind, plc_middle::Kind::Call { function, .. } if function == maker);
        (is_made && matches!(stream, Stream::Output)).then(|| expr.operands.to_vec())
    }

    fn unformatted(&self, argument: NodeId) -> NodeId {
        if self.is(argument, Kind::Formatted) {
            self.tree.parts::<1>(argument)[0]
        } else {
            argument
        }
    }

    fn output_stream(&mut self, value: Value) -> Stream {
        let (span, value) = (value.span, self.convert(value, Ty::TEXT));
        match value.as_ordinal() {
            Some(OUTPUT) => Stream::Output,
            Some(ERRORS) => Stream::Errors,
            Some(INPUT) => {
                self.report(mistakes::wrong_stream(
                    "write to",
                    self.source.slice(span),
                    span,
                ));
                Stream::Output
            }
            _ => {
                let number = self.load(value);
                let number = self.ir.hold(number);
                self.emit_runtime("expect_output", (number,));
                // A target with one stream can still run a program that never names the other.
                let names_errors = ["stderr", "erroutput"]
                    .iter()
                    .any(|name| self.folded.contains(name));
                if names_errors {
                    Stream::Chosen(number)
                } else {
                    Stream::Output
                }
            }
        }
    }

    fn send(&mut self, stream: Stream, op: Op, operands: Vec<ExprId>) {
        if let Stream::Output = stream {
            return self.ir.emit_op(op, operands);
        }
        // The operands may write too, so they come before the stream is changed.
        let operands: Vec<_> = operands
            .into_iter()
            .map(|operand| self.ir.hold(operand))
            .collect();
        match stream {
            Stream::Chosen(number) => self.emit_runtime("use_stream", (number,)),
            _ => self.ir.emit_op(Op::UseErrors, ()),
        }
        self.ir.emit_op(op, operands);
        self.ir.emit_op(Op::UseOutput, ());
    }

    fn piece(&mut self, value: Value, argument: NodeId) -> Piece {
        let [_, width, decimals] = if self.is(argument, Kind::Formatted) {
            self.tree.parts(argument)
        } else {
            [NodeId::ABSENT; 3]
        };
        let is_padded = width.present().is_some();
        let value = match value {
            _ if decimals.present().is_some()
                && !self.types.is_real(value.ty)
                && !value.is_error() =>
            {
                self.fail(mistakes::decimals_of_non_real(
                    &self.describe(&value),
                    value.span,
                    self.span(decimals),
                ))
            }
            _ if self.types.is_textual(value.ty)
                && (is_padded || self.types.ordinal(value.ty).is_none()) =>
            {
                self.convert(value, Ty::STRING)
            }
            _ if self.types.is_real(value.ty)
                || self.types.ordinal(value.ty).is_some()
                || value.is_error() =>
            {
                value
            }
            _ => self.fail(mistakes::not_writable(&self.describe(&value), value.span)),
        };
        let (ty, loaded) = (value.ty, self.load(value));
        let [width, decimals] =
            [width, decimals].map(|part| part.present().map(|part| self.value_as(part, Ty::INT64)));
        self.ir.at(self.tree.span(argument));
        let value = match (self.types.base(ty), width, decimals) {
            (Some(Base::Boolean), ..) => self.choose(loaded, "TRUE", "FALSE"),
            (Some(Base::Integer), Some(_), _) => self.ir.folded(Op::IntToText, (loaded,)),
            (Some(Base::Enumeration(id)), ..) => {
                let name_of = self.name_function(id);
                let name = self.ir.call(name_of, (loaded,));
                return Piece {
                    value: width.map_or(name, |width| self.runtime("pad_right", (name, width))),
                    width: None,
                };
            }
            (None, Some(width), Some(decimals))
                if self
                    .ir
                    .body
                    .ordinal(decimals)
                    .is_some_and(|decimals| decimals >= 0) =>
            {
                return Piece {
                    value: self.ir.op(Op::Fixed, (loaded, decimals)),
                    width: Some(width),
                };
            }
            (None, Some(width), decimals) if self.types.is_real(ty) => {
                let decimals = decimals.unwrap_or_else(|| self.ir.value(-1));
                return Piece {
                    value: self.runtime("real_in_width", (loaded, width, decimals)),
                    width: None,
                };
            }
            _ => loaded,
        };
        Piece { value, width }
    }

    /// A function from the members of an enumeration to their names.
    pub(super) fn name_function(&mut self, id: EnumerationId) -> FunctionId {
        if let Some(&function) = self.member_names.get(&id) {
            return function;
        }
        let enumeration = &self.types.enumerations[id];
        let (name, mut members) = (
            self.types.spell(enumeration.ty),
            enumeration.members.clone(),
        );
        members.sort_by_key(|&(_, value)| value);
        members.dedup_by_key(|&mut (_, value)| value);
        let parameters = vec![Variable::new("member", TypeId::INT)];
        let function = self.ir.module.declare(
            &format!("name_of_{name}"),
            Span::NONE,
            parameters,
            vec![TypeId::STRING],
        );
        let (outer, member) = (self.ir.begin(function), plc_middle::LocalId::from_u32(0));
        let cases: Vec<_> = members
            .iter()
            .map(|&(_, value)| Case {
                low: value,
                high: value,
                target: self.ir.block("member"),
            })
            .collect();
        let (value, otherwise) = (self.ir.value(member), self.ir.block("nameless"));
        self.ir.exit(Exit::Switch {
            value,
            cases: cases.clone(),
            otherwise,
        });
        for (case, (name, _)) in cases.iter().zip(&members) {
            self.ir.enter(case.target);
            let name = self.ir.value(name.as_str());
            self.ir.exit(Exit::Return(vec![name]));
        }
        self.ir.enter(otherwise);
        let value = self.ir.value(member);
        self.ir.trap(
            TrapKind::Range,
            format!("no member of `{name}` has the number {{}}"),
            Some(value),
        );
        self.ir.resume(outer);
        *self.member_names.entry(id).or_insert(function)
    }

    pub(super) fn write_to_string(&mut self, target: NodeId, arguments: &[NodeId], span: Span) {
        let mut texts = Vec::new();
        for &argument in arguments {
            let value = self.value(self.unformatted(argument));
            let Piece { value, width } = self.piece(value, argument);
            let text = match self.ir.ty(value) {
                TypeId::INT => self.ir.op(Op::IntToText, (value,)),
                TypeId::REAL => self.ir.op(Op::RealToText, (value,)),
                TypeId::CHAR => self.ir.op(Op::CharToText, (value,)),
                _ => value,
            };
            texts.push(width.map_or(text, |width| self.runtime("pad_left", (text, width))));
        }
        let (place, joined) = (
            self.target(target),
            texts
                .into_iter()
                .reduce(|left, right| self.ir.op(Op::Concat, (left, right))),
        );
        if !self.types.is_string(place.ty) && self.types.bounds(place.ty).is_none() {
            self.mismatch(&place, "a string variable");
        } else if let Some(joined) = joined {
            self.note_set(place.root());
            let text = self.computed(joined, Ty::STRING, span);
            self.emit_store(place, text);
        }
    }
}
