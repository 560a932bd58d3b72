//! The standard routines that no heading can describe. Those of text and of arrays have their own
//! files.

use plc_frontend::mistakes::{counted, unsupported, wrong_argument_count};
use plc_middle::{Constant, Mode, Op, Relation, Span};

use crate::check::Checker;
use crate::check::statements::NOTHING;
use crate::check::values::{Form, Root, Value};
use crate::standard::Intrinsic;
use crate::syntax::{self, Direction, Operator};
use crate::typed::{Boundary, Change, ExprKind, StatementKind, WriteEnding};
use crate::types::{Known, Members, Shape, Ty, Variant, VariantPart};
use crate::{mistakes, refusals};

impl Checker<'_> {
    pub(in crate::check) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        name: Span,
        arguments: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        use Intrinsic::*;
        let arity = intrinsic.arity();
        if !arity.contains(&arguments.len()) {
            let wanted = match arity.into_inner() {
                (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
                (least, most) if least < most => format!("{least} to {most} arguments"),
                (count, _) => counted(count, "argument"),
            };
            return self.fail(wrong_argument_count(
                self.text(name),
                span,
                &wanted,
                arguments.len(),
            ));
        }
        let optional = |position: usize| arguments.get(position).copied();
        match intrinsic {
            Write => self.write(arguments, WriteEnding::Nothing, span),
            WriteLn => self.write(arguments, WriteEnding::LineEnd, span),
            Flush => self.write(arguments, WriteEnding::Flush, span),
            Str => self.write_to_string(arguments[1], &arguments[..1], span),
            WriteStr => self.write_to_string(arguments[0], &arguments[1..], span),
            Format => self.format(arguments[0], arguments[1], span),
            Read | ReadLn => self.read_variables(arguments, intrinsic == ReadLn, span),
            Val => self.val(arguments[0], arguments[1], optional(2), span),
            Eof | SeekEof => self.look_ahead(
                optional(0),
                Boundary::EndOfInput,
                intrinsic == SeekEof,
                span,
            ),
            Eoln | SeekEoln => self.look_ahead(
                optional(0),
                Boundary::EndOfLine,
                intrinsic == SeekEoln,
                span,
            ),

            Ord => self.ord(arguments[0], span),
            Chr => self.chr(arguments[0], span),
            Succ => self.neighbour(arguments[0], Op::Add(Mode::Checked), span),
            Pred => self.neighbour(arguments[0], Op::Sub(Mode::Checked), span),
            Inc => self.step(arguments[0], Direction::Up, optional(1), span),
            Dec => self.step(arguments[0], Direction::Down, optional(1), span),

            Low => self.low(arguments[0], span),
            High => self.high(arguments[0], span),
            Length => self.length(arguments[0], span),
            SetLength | Concat | Copy | Insert | Delete => {
                self.sequence_routine(intrinsic, name, arguments, span)
            }
            Assign | Reset | Rewrite | Append | Close | Erase | Rename | Seek | Truncate
            | FilePos | FileSize | Get | Put | Page => {
                self.file_routine(intrinsic, arguments, span)
            }
            SizeOf => self.size(arguments[0], span),
            Move => self.move_bytes(arguments[0], arguments[1], arguments[2], span),
            Pack => self.pack([arguments[0], arguments[1], arguments[2]], true, span),
            Unpack => self.pack([arguments[1], arguments[2], arguments[0]], false, span),
            FillChar => self.fill_char(arguments[0], arguments[1], arguments[2], span),
            Include | Exclude => self.change_set(arguments[0], arguments[1], intrinsic, span),
            Default => self.default_of(arguments[0], span),

            New => self.new_object(arguments[0], &arguments[1..], span),
            Dispose => self.dispose(arguments[0], &arguments[1..], span),
            Addr => self.address_of(arguments[0], span),
            Assigned => self.assigned(arguments[0], span),

            Exit => self.exit(optional(0), span),
            Break => self.leave_round(StatementKind::Break, span),
            Continue => self.leave_round(StatementKind::Continue, span),
            Halt => self.halt(optional(0), span),
            Assert => self.assert(arguments[0], optional(1), span),
        }
    }

    /// The statements as the call of one procedure.
    pub(super) fn actions(
        &mut self,
        mut statements: Vec<crate::typed::StatementId>,
        span: Span,
    ) -> Value {
        match statements.len() {
            1 => Value::new(Form::Statement(statements.remove(0)), Ty::VOID, span),
            _ => self.action(StatementKind::Sequence(statements), span),
        }
    }

    fn ord(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.value(argument);
        let value = self.require_ordinal(value);
        let ty = match self.types.whole(value.ty) {
            ty @ (Ty::ERROR | Ty::INT64) => ty,
            _ => Ty::INTEGER,
        };
        let ordinal = self.ordinal_of(value);
        self.contents(ordinal).with_type(ty).at(span)
    }

    fn chr(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let code = self.value(argument);
        let code = self.convert(code, Ty::INT64);
        if code.is_error() {
            return code;
        }
        self.confine(code, Ty::CHAR, span)
    }

    /// `succ` or `pred`.
    fn neighbour(&mut self, argument: syntax::ExprId, step: Op, span: Span) -> Value {
        let value = self.value(argument);
        let value = self.require_ordinal(value);
        if value.is_error() {
            return value;
        }
        let whole = self.types.whole(value.ty);
        let ordinal = self.ordinal_of(value);
        let stepped = self.apply(step, [ordinal, Value::integer(1, span)], Ty::INT64, span);
        self.confine(stepped, whole, span)
    }

    fn step(
        &mut self,
        variable: syntax::ExprId,
        direction: Direction,
        amount: Option<syntax::ExprId>,
        span: Span,
    ) -> Value {
        if let Some((place, view)) = self.cast_variable(variable) {
            let old = self.value(variable);
            let old = self.ordinal_of(old);
            let amount = amount.map_or(Value::integer(1, span), |amount| self.value(amount));
            let operator = if direction == Direction::Up {
                Operator::Plus
            } else {
                Operator::Minus
            };
            let new = self.binary(old, operator, amount, span);
            let new = self.cast(new, view, span);
            let assignment = self.assignment_through_cast(place, view, new, span);
            return self.actions(vec![assignment], span);
        }
        let place = self.target(variable);
        if let Shape::Pointer(_) = self.types[place.ty] {
            return self.fail(unsupported(refusals::RAW_MEMORY, span));
        }
        let place = self.require_ordinal(place);
        let target = self.read(place.clone());
        let amount = match amount {
            Some(amount) => self.value_as(amount, Ty::INT64),
            None => self.node_of(Value::integer(1, span)),
        };
        self.note_set(&place);
        self.action(
            StatementKind::Step {
                target,
                direction,
                amount,
            },
            span,
        )
    }

    fn change_set(
        &mut self,
        set: syntax::ExprId,
        member: syntax::ExprId,
        intrinsic: Intrinsic,
        span: Span,
    ) -> Value {
        let set = self.target(set);
        let member = self.value(member);
        let Shape::Set(element) = self.types[set.ty] else {
            return self.mismatch(&set, "a set");
        };
        let set = self.written(set);
        let member = self.member(member, element);
        let member = self.read(member);
        match intrinsic {
            Intrinsic::Include => self.action(StatementKind::Include { set, member }, span),
            _ => self.action(StatementKind::Exclude { set, member }, span),
        }
    }

    fn default_of(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let name = self.evaluate(argument);
        if !name.is_type() {
            return self.mismatch(&name, "a type");
        }
        let ty = name.ty;
        match self.types[ty] {
            Shape::Ordinal(_) => self.with_ordinal(Value::integer(0, span), ty),
            Shape::Real(_) => Value::constant(Constant::Real(0.0), ty, span),
            Shape::String { .. } => Value::constant(Constant::String("".into()), ty, span),
            Shape::Set(_) => Value::new(Form::Known(Known::Set(Members::default())), ty, span),
            _ if self.types.has_nil(ty) => Value::constant(Constant::Nil, ty, span),
            _ => self.computed(ExprKind::Zero, ty, span),
        }
    }

    /// The tags of `new` and `dispose` name the variants in use. Every variant has room of its own, so
    /// they are only checked.
    fn variant_tags(&mut self, target: Ty, tags: &[syntax::ExprId]) {
        let mut part = match self.types[target] {
            Shape::Record(record) => self.types.records[record].arrangement.variant_part.clone(),
            _ => None,
        };
        for &tag in tags {
            let Some((_, value)) = self.known_ordinal(tag) else {
                return;
            };
            let Some(VariantPart { variants, .. }) = part else {
                return self.report(mistakes::no_variant_for_tag(self.span_of(tag)));
            };
            let is_chosen = |variant: &Variant| {
                variant
                    .labels
                    .iter()
                    .any(|&(low, high)| (low..=high).contains(&value))
            };
            part = variants
                .into_iter()
                .find(is_chosen)
                .and_then(|variant| variant.fields.variant_part);
        }
    }

    fn new_object(
        &mut self,
        argument: syntax::ExprId,
        tags: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let pointer = self.designator(argument);
        if pointer.is_type()
            && matches!(self.types[pointer.ty], Shape::Pointer(_))
            && tags.is_empty()
        {
            return self.computed(ExprKind::New, pointer.ty, span);
        }
        let pointer = self.assignable(pointer);
        let Shape::Pointer(id) = self.types[pointer.ty] else {
            return self.mismatch(&pointer, "a pointer");
        };
        self.variant_tags(self.types.targets[id], tags);
        let object = self.computed(ExprKind::New, pointer.ty, span);
        let assignment = self.assignment(pointer, object, span);
        self.actions(vec![assignment], span)
    }

    fn dispose(&mut self, argument: syntax::ExprId, tags: &[syntax::ExprId], span: Span) -> Value {
        let pointer = self.value(argument);
        let Shape::Pointer(id) = self.types[pointer.ty] else {
            return self.mismatch(&pointer, "a pointer");
        };
        self.variant_tags(self.types.targets[id], tags);
        let pointer = self.read(pointer);
        let object = self.place(
            ExprKind::Dereference { pointer },
            Root::Heap,
            self.types.targets[id],
            span,
        );
        self.note_change(Change::Replace, &object, span);
        self.action(StatementKind::Dispose { pointer }, span)
    }

    fn assigned(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.value(argument);
        if !self.types.has_nil(value.ty) {
            return self.mismatch(&value, "a pointer");
        }
        let nil = Value::constant(Constant::Nil, value.ty, span);
        self.apply(
            Op::Compare(Relation::Unequal),
            [value, nil],
            Ty::BOOLEAN,
            span,
        )
    }

    /// `exit(x)` is `Result := x; exit`.
    fn exit(&mut self, argument: Option<syntax::ExprId>, span: Span) -> Value {
        let mut statements = Vec::new();
        if let Some(argument) = argument {
            let value = self.evaluate(argument);
            let Some(result) = self.typed.routines[self.routine()].result else {
                return self.fail(mistakes::exit_with_value(value.span));
            };
            let result = self.variable(result, span);
            statements.push(self.assignment(result, value, span));
        }
        self.note_early_exit();
        statements.push(self.add_statement(StatementKind::Exit, span));
        self.actions(statements, span)
    }

    fn halt(&mut self, code: Option<syntax::ExprId>, span: Span) -> Value {
        let code = code.map(|code| self.value_as(code, Ty::INT64));
        self.note_early_exit();
        self.action(StatementKind::Halt { code }, span)
    }

    fn assert(
        &mut self,
        condition: syntax::ExprId,
        message: Option<syntax::ExprId>,
        span: Span,
    ) -> Value {
        let kind = self.in_branch(|this| {
            let condition = this.value_as(condition, Ty::BOOLEAN);
            let message = message.map(|message| this.value_as(message, Ty::STRING));
            StatementKind::Assert { condition, message }
        });
        let is_on = self.settings.assertions.is_on(span);
        self.action(if is_on { kind } else { NOTHING }, span)
    }
}
