//! `read`, `readln`, the tests for the end of a line or of the input, and `Val`.

use plc_frontend::syntax::NodeId;
use plc_middle::{Op, Span};

use super::Intrinsic;
use super::table::INPUT;
use crate::mistakes;
use crate::translate::Translator;
use crate::translate::values::{Form, Value};
use crate::types::{Base, Shape, Ty};

impl Translator<'_> {
    pub(super) fn read(&mut self, arguments: &[NodeId], mut skips_line: bool, span: Span) {
        for (index, &argument) in arguments.iter().enumerate() {
            let place = self.designator(argument);
            if index == 0 && place.ty == Ty::TEXT {
                self.input_stream(place);
                continue;
            }
            let place = self.assignable(place);
            let (at, ends_line) = (place.span, skips_line && index + 1 == arguments.len());
            let mut take = |this: &mut Self, alone, with_line| {
                skips_line &= !ends_line;
                this.ir
                    .at(at)
                    .op(if ends_line { with_line } else { alone }, ())
            };
            self.ir.at(at);
            let (ty, read) = match (self.types[place.ty], self.types.base(place.ty)) {
                (Shape::Error, _) => continue,
                (_, Some(Base::Integer)) => (Ty::INT64, take(self, Op::ReadInt, Op::ReadIntLine)),
                (Shape::Real(_), _) => (Ty::REAL, take(self, Op::ReadReal, Op::ReadRealLine)),
                (Shape::String { capacity }, _) if capacity.is_none() || ends_line => {
                    (Ty::STRING, take(self, Op::ReadRest, Op::ReadRestLine))
                }
                (
                    Shape::String {
                        capacity: Some(most),
                    },
                    _,
                ) => (Ty::STRING, self.runtime("read_at_most", (i64::from(most),))),
                (_, Some(Base::Char)) => (Ty::CHAR, self.runtime("read_character", ())),
                _ if let Some(bounds) = self
                    .types
                    .bounds(place.ty)
                    .filter(|_| self.types.is_textual(place.ty)) =>
                {
                    (
                        Ty::STRING,
                        self.runtime("read_at_most", (bounds.count() as i64,)),
                    )
                }
                _ => {
                    self.report(mistakes::not_readable(
                        &self.describe(&place),
                        place.ty == Ty::BOOLEAN,
                        at,
                    ));
                    continue;
                }
            };
            self.note_set(place.root());
            self.emit_store(
                place,
                Value {
                    ty,
                    span: at,
                    form: Form::Computed(read),
                },
            );
        }
        if skips_line {
            self.ir.at(span).emit_op(Op::SkipLine, ());
        }
    }

    fn input_stream(&mut self, value: Value) {
        match (value.as_ordinal(), value.span) {
            (Some(INPUT), _) => {}
            (Some(_), span) => self.report(mistakes::wrong_stream(
                "read from",
                self.source.slice(span),
                span,
            )),
            (None, _) => {
                let number = self.load(value);
                self.emit_runtime("expect_input", (number,));
            }
        }
    }

    pub(super) fn look_ahead(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[NodeId],
        span: Span,
    ) -> Value {
        let mut checks = Vec::new();
        if let &[stream] = arguments {
            let number = self.value_as(stream, Ty::TEXT);
            checks.extend(
                (self.ir.body.ordinal(number) != Some(INPUT))
                    .then(|| self.runtime("expect_input", (number,))),
            );
        }
        self.ir.at(span);
        if let Intrinsic::SeekEof | Intrinsic::SeekEoln = intrinsic {
            checks.push(self.runtime("seek", (intrinsic == Intrinsic::SeekEof,)));
        }
        let answer = match intrinsic {
            Intrinsic::Eof | Intrinsic::SeekEof => self.ir.op(Op::AtEnd, ()),
            _ => self.runtime("at_line_end", ()),
        };
        let answer = self.ir.sequence(checks, answer);
        self.computed(answer, Ty::BOOLEAN, span)
    }

    pub(super) fn val(&mut self, arguments: &[NodeId], span: Span) {
        let (text, place) = (
            self.value_as(arguments[0], Ty::STRING),
            self.target(arguments[1]),
        );
        let code = arguments.get(2).map(|&code| self.target(code));

        if !self.types.is_number(place.ty) {
            return drop(self.mismatch(&place, "a number"));
        }
        self.ir.at(span);
        let (parsed, ty) = match self.types.ordinal(place.ty) {
            Some(ordinal) => (
                self.runtime("parse_int", (text, ordinal.low < 0)),
                Ty::INT64,
            ),
            None => (self.runtime("parse_real", (text,)), Ty::REAL),
        };
        let bad_place = self.library.link_global(self.ir.module, "bad_place");
        let bad_place = self.ir.value(bad_place);
        for (place, ty, value) in [(place, ty, parsed)]
            .into_iter()
            .chain(code.map(|code| (code, Ty::INT64, bad_place)))
        {
            self.note_set(place.root());
            let at = place.span;
            self.emit_store(
                place,
                Value {
                    ty,
                    span: at,
                    form: Form::Computed(value),
                },
            );
        }
    }
}
