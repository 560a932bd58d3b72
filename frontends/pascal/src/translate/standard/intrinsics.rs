//! The standard routines that no heading can describe. Those of text and of arrays have their own files.

use std::ops::RangeInclusive;

use plc_frontend::mistakes::{counted, unsupported, wrong_argument_count};
use plc_frontend::syntax::NodeId;
use plc_middle::{Constant, Exit, Mode, Op, Relation, Span, TrapKind};

use crate::translate::Translator;
use crate::translate::values::{Form, Root, Value};
use crate::types::{Known, Shape, Ty};
use crate::{mistakes, refusals};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(in crate::translate) enum Intrinsic {
    Write, WriteLn, WriteStr, Str, Flush, Format, Read, ReadLn, Val, Eof, Eoln, SeekEof, SeekEoln,
    Ord, Chr, Succ, Pred, Inc, Dec, Low, High, Length, SetLength, Concat, Copy, Insert, Delete, FillChar, Default,
    Include, Exclude, New, Dispose, Assigned, Exit, Break, Continue, Halt, Assert,
}

impl Intrinsic {
    fn arguments(self) -> RangeInclusive<usize> {
        use Intrinsic::*;
        match self {
            Write | WriteLn | Read | ReadLn => 0..=usize::MAX,
            Concat => 1..=usize::MAX,
            WriteStr | SetLength => 2..=usize::MAX,
            Break | Continue => 0..=0,
            Eof | Eoln | SeekEof | SeekEoln | Exit | Halt => 0..=1,
            Flush | Ord | Chr | Succ | Pred | Low | High | Length | Default | New | Dispose
            | Assigned => 1..=1,
            Inc | Dec | Assert => 1..=2,
            Copy => 1..=3,
            Str | Format | Include | Exclude => 2..=2,
            Val => 2..=3,
            Insert | Delete | FillChar => 3..=3,
        }
    }
}

impl Translator<'_> {
    pub(in crate::translate) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        name: Span,
        arguments: &[NodeId],
        span: Span,
    ) -> Value {
        use Intrinsic::*;
        let allowed = intrinsic.arguments();
        if !allowed.contains(&arguments.len()) {
            let wanted = match (*allowed.start(), *allowed.end()) {
                (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
                (least, most) if least < most => format!("{least} to {most} arguments"),
                (count, _) => counted(count, "argument"),
            };
            return self.fail(wrong_argument_count(
                self.source.slice(name),
                span,
                &wanted,
                arguments.len(),
            ));
        }
        let (first, second) = (
            arguments.first().copied().unwrap_or(NodeId::ABSENT),
            arguments.get(1).copied(),
        );
        self.ir.at(span);
        match intrinsic {
            Ord | Chr | Succ | Pred => return self.ordinal_function(intrinsic, first, span),
            Low | High | Length => return self.measure(intrinsic, first, span),
            Eof | Eoln | SeekEof | SeekEoln => return self.look_ahead(intrinsic, arguments, span),
            SetLength | Concat | Copy | Insert | Delete => {
                return self.sequence_routine(intrinsic, name, arguments, span);
            }
            Format => return self.format(first, arguments[1], span),
            Assigned => return self.assigned(first, span),
            Default => return self.default_of(first, span),
            Write | WriteLn | Flush => self.write(arguments, intrinsic, span),
            Str => self.write_to_string(arguments[1], &[first], span),
            WriteStr => self.write_to_string(first, &arguments[1..], span),
            Read | ReadLn => self.read(arguments, intrinsic == ReadLn, span),
            Val => self.val(arguments, span),
            Inc | Dec => self.step(first, second, intrinsic == Inc, span),
            FillChar => self.fill_char(arguments, span),
            Include | Exclude => self.change_set(first, arguments[1], intrinsic == Include, span),
            New | Dispose => self.manage_pointer(first, intrinsic == New, span),
            Exit => self.exit(first, span),
            Break | Continue => self.leave_loop(intrinsic == Break, span),
            Halt => self.halt(first, span),
            Assert => self.assert(first, second, span),
        }
        Value::void(span)
    }

    fn ordinal_function(&mut self, intrinsic: Intrinsic, argument: NodeId, span: Span) -> Value {
        let value = self.value(argument);
        let value = if intrinsic == Intrinsic::Chr {
            self.convert(value, Ty::INT64)
        } else {
            self.require_ordinal(value)
        };
        let (whole, ordinal) = (self.types.whole(value.ty), self.load_ordinal(value));
        let step = match intrinsic {
            _ if whole == Ty::ERROR => return Value::error(span),
            Intrinsic::Ord => {
                return self.computed(
                    ordinal,
                    if whole == Ty::INT64 {
                        whole
                    } else {
                        Ty::INTEGER
                    },
                    span,
                );
            }
            Intrinsic::Chr => return self.confine(ordinal, Ty::CHAR, span),
            Intrinsic::Succ => Op::Add(Mode::Checked),
            _ => Op::Sub(Mode::Checked),
        };
        let stepped = self.ir.at(span).folded(step, (ordinal, 1));
        self.confine(stepped, whole, span)
    }

    fn step(&mut self, variable: NodeId, amount: Option<NodeId>, is_up: bool, span: Span) {
        let place = self.target(variable);
        if let Shape::Pointer(_) = self.types[place.ty] {
            return self.report(unsupported(refusals::RAW_MEMORY, span));
        }
        let place = self.require_ordinal(place);
        let (ty, root, (place, old)) = (place.ty, place.root(), self.twice(place, Self::shared));
        let old = self.load_ordinal(old);
        let amount = match amount {
            Some(amount) => self.value_as(amount, Ty::INT64),
            None => self.ir.value(1),
        };
        let new = self.ir.at(span).op(
            if is_up {
                Op::Add(Mode::Checked)
            } else {
                Op::Sub(Mode::Checked)
            },
            (old, amount),
        );
        let new = self.confine(new, ty, span);
        self.emit_store(place, new);
        self.note_set(root);
    }

    fn change_set(&mut self, set: NodeId, member: NodeId, includes: bool, span: Span) {
        let (set, member) = (self.target(set), self.value(member));
        let Shape::Set(element) = self.types[set.ty] else {
            return drop(self.mismatch(&set, "a set"));
        };
        self.note_set(set.root());
        let arguments = (self.address(set), self.member(member, element));
        self.ir.at(span);
        self.emit_runtime(if includes { "include" } else { "exclude" }, arguments);
    }

    fn manage_pointer(&mut self, argument: NodeId, is_new: bool, span: Span) {
        let pointer = if is_new {
            self.target(argument)
        } else {
            self.value(argument)
        };
        if !matches!(self.types[pointer.ty], Shape::Pointer(_)) {
            self.mismatch(&pointer, "a pointer");
        } else if is_new {
            let (ty, lowered) = (pointer.ty, self.lower(pointer.ty));
            let object = self
                .ir
                .at(span)
                .node(plc_middle::Kind::Op(Op::New), (), lowered);
            self.note_set(pointer.root());
            self.emit_store(
                pointer,
                Value {
                    ty,
                    span,
                    form: Form::Computed(object),
                },
            );
        } else {
            let pointer = self.load(pointer);
            self.ir.at(span).emit_op(Op::Dispose, (pointer,));
        }
    }

    fn assigned(&mut self, argument: NodeId, span: Span) -> Value {
        let value = self.value(argument);
        if !matches!(
            self.types[value.ty],
            Shape::Pointer(_) | Shape::Dynamic(_) | Shape::Routine(_)
        ) {
            return self.mismatch(&value, "a pointer");
        }
        let (nil, value) = (self.lower(value.ty), self.load(value));
        let nil = self.ir.at(span).zero(nil);
        let assigned = self.ir.compare(value, Relation::Unequal, nil);
        self.computed(assigned, Ty::BOOLEAN, span)
    }

    fn default_of(&mut self, argument: NodeId, span: Span) -> Value {
        let (ty, lowered) = match self.evaluate(argument) {
            Value {
                ty,
                form: Form::Type,
                ..
            } => (ty, self.lower(ty)),
            other => return self.mismatch(&other, "a type"),
        };
        match self.types[ty] {
            Shape::Set(_) => Value {
                ty,
                span,
                form: Form::Known(Known::Set([0; 8])),
            },
            // A temporary that is never set stays zero.
            _ if self.types.is_aggregate(ty) => {
                let zero = self.ir.temporary(lowered);
                Value::place(self.ir.address(zero), Root::Temporary, ty, span)
            }
            _ => {
                let zero = self.ir.zero(lowered);
                self.computed(zero, ty, span)
            }
        }
    }

    fn exit(&mut self, argument: NodeId, span: Span) {
        match (
            argument.present().map(|argument| self.evaluate(argument)),
            self.frame().result,
        ) {
            (Some(value), Some(result)) => {
                let place = self.variable(result, span);
                self.note_set(place.root());
                self.emit_store(place, value);
            }
            (Some(value), None) => self.report(mistakes::exit_with_value(value.span)),
            (None, _) => {}
        }
        self.ir.at(span);
        self.leave();
    }

    fn halt(&mut self, argument: NodeId, span: Span) {
        let code = argument
            .present()
            .map(|code| self.value_as(code, Ty::INT64));
        self.ir.at(span);
        if let Some(code) = code.filter(|&code| self.ir.body.ordinal(code) != Some(0)) {
            self.emit_runtime("check_halt", (code,));
        }
        self.ir.exit(Exit::Stop(Vec::new()));
    }

    fn assert(&mut self, condition: NodeId, message: Option<NodeId>, span: Span) {
        let (holds, message) = (
            self.value_as(condition, Ty::BOOLEAN),
            message.map(|message| self.value_as(message, Ty::STRING)),
        );
        if !self.settings.assertions.is_on(span) {
            return;
        }
        let (failed, after) = (self.ir.block("failed"), self.ir.block("asserted"));
        self.ir.at(span).branch(holds, after, failed);
        self.ir.enter(failed);
        match message.map(|message| (message, self.ir.body.constant(message).cloned())) {
            Some((_, Some(Constant::String(text)))) => self.ir.trap(
                TrapKind::Other,
                format!("the assertion failed: {text}"),
                None,
            ),
            Some((message, _)) => {
                self.ir
                    .trap(TrapKind::Other, "the assertion failed: {}", Some(message))
            }
            None => self.ir.trap(TrapKind::Other, "the assertion failed", None),
        }
        self.ir.enter(after);
    }
}
