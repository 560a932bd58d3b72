//! The routines that count in bytes or copy runs of elements: `SizeOf`, `Move`, `FillChar`, `pack` and
//! `unpack`. plc has no raw memory, so each works where its bytes are whole values of one type.

use plc_frontend::mistakes::unsupported;
use plc_middle::{Mode, Op, Span};

use crate::check::Checker;
use crate::check::values::{Form, Value};
use crate::syntax::{self, Passing};
use crate::typed::{Change, ExprKind, StatementKind};
use crate::types::{Base, Packing, Shape, Ty};
use crate::{mistakes, refusals};

/// The elements of an array from one on.
struct Run {
    array: Value,
    /// From 0.
    start: Value,
    element: Ty,
}

impl Checker<'_> {
    /// As Free Pascal lays it out at this place in the source.
    pub(in crate::check) fn size_of(&self, ty: Ty, at: Span) -> i64 {
        let has_short_strings = self.settings.short_strings.is_on(at);
        Packing::new(&self.types, self.settings.dialect, has_short_strings).size(ty) as i64
    }

    pub(super) fn size(&mut self, argument: syntax::ExprId, span: Span) -> Value {
        let value = self.measured(argument);
        match self.types[value.ty] {
            Shape::Error => Value::error(span),
            Shape::Open(element) => {
                let length = self.array_length(value, span);
                let size = Value::integer(self.size_of(element, span), span);
                self.apply(Op::Mul(Mode::Checked), [length, size], Ty::INTEGER, span)
            }
            _ if self.types.holds_file(value.ty) => {
                self.fail(unsupported("the sizes of file variables", span))
            }
            _ => Value::integer(self.size_of(value.ty, span), span),
        }
    }

    /// The run that starts at a place: an element, or an array that holds its elements itself.
    fn run_from(&mut self, place: &Value) -> Option<Run> {
        let span = place.span;
        let Form::Place { expr, root } = place.form else {
            return None;
        };
        if let Shape::Array { element, .. } | Shape::Open(element) = self.types[place.ty] {
            return Some(Run {
                array: place.clone(),
                start: Value::integer(0, span),
                element,
            });
        }
        let ExprKind::Element { array, index, .. } = self.typed.exprs[expr].kind else {
            return None;
        };
        let array = Value::new(
            Form::Place { expr: array, root },
            self.typed.exprs[array].ty,
            span,
        );
        let index = Value::new(Form::Computed(index), Ty::INT64, span);
        Some(self.run_at(array, index, place.ty))
    }

    fn run_at(&mut self, array: Value, ordinal: Value, element: Ty) -> Run {
        let span = ordinal.span;
        let first = self.types.bounds(array.ty).map_or(0, |bounds| bounds.low);
        let start = self.apply(
            Op::Sub(Mode::Checked),
            [ordinal, Value::integer(first, span)],
            Ty::INT64,
            span,
        );
        Run {
            array,
            start,
            element,
        }
    }

    /// A call of the library, with each run as a slice and a start, and then the other values.
    fn on_runs<const N: usize>(
        &mut self,
        routine: &'static str,
        runs: [Run; N],
        others: Vec<Value>,
        span: Span,
    ) -> Value {
        let mut arguments = Vec::new();
        for run in runs {
            let slice = self.types.intern(Shape::Open(run.element));
            arguments.push((Passing::Const, slice, run.array));
            arguments.push((Passing::Const, Ty::INT64, run.start));
        }
        arguments.extend(
            others
                .into_iter()
                .map(|value| (Passing::Const, value.ty, value)),
        );
        self.library_call_with(routine, arguments, Ty::VOID, span)
    }

    /// How many elements a number of bytes comes to.
    fn element_count(&mut self, bytes: syntax::ExprId, element: Ty) -> Value {
        let bytes = self.value(bytes);
        let bytes = self.convert(bytes, Ty::INT64);
        let span = bytes.span;
        let size = Value::integer(self.size_of(element, span).max(1), span);
        self.library_call("whole_elements", vec![bytes, size], Ty::INT64, span)
    }

    pub(super) fn move_bytes(
        &mut self,
        source: syntax::ExprId,
        target: syntax::ExprId,
        bytes: syntax::ExprId,
        span: Span,
    ) -> Value {
        let source = self.value(source);
        let target = self.target(target);
        if source.is_error() || target.is_error() {
            return Value::error(span);
        }
        self.note_set(&target);
        self.note_change(Change::Replace, &target, span);
        match (self.run_from(&source), self.run_from(&target)) {
            (Some(from), Some(to)) if self.types.same(from.element, to.element) => {
                let count = self.element_count(bytes, to.element);
                self.on_runs("move_elements", [from, to], vec![count], span)
            }
            _ => self.fail(
                unsupported(refusals::RAW_MEMORY, span)
                    .help("`Move` works between arrays of one element type"),
            ),
        }
    }

    /// `pack(unpacked, start, packed)`, or `unpack(packed, unpacked, start)` if not `packs`.
    pub(super) fn pack(
        &mut self,
        [unpacked, start, packed]: [syntax::ExprId; 3],
        packs: bool,
        span: Span,
    ) -> Value {
        let [unpacked, packed] =
            [(unpacked, !packs), (packed, packs)].map(|(array, is_changed)| {
                if is_changed {
                    self.target(array)
                } else {
                    self.value(array)
                }
            });
        let start = self.value(start);
        let Shape::Array { index, element } = self.types[unpacked.ty] else {
            return self.mismatch(&unpacked, "an array");
        };
        let Some(bounds) = self
            .types
            .bounds(packed.ty)
            .filter(|_| self.types.is_array_of(packed.ty, element))
        else {
            return self.mismatch(
                &packed,
                &format!("a packed array of `{}`", self.types.spell(element)),
            );
        };
        if self.is_iso() && !self.types.is_packed(packed.ty) {
            return self.mismatch(&packed, "a packed array");
        }
        let start = self.convert(start, self.types.whole(index));
        let start = self.ordinal_of(start);
        let part = self.run_at(unpacked, start, element);
        let whole = Run {
            array: packed,
            start: Value::integer(0, span),
            element,
        };
        let runs = if packs { [part, whole] } else { [whole, part] };
        self.note_change(Change::Replace, &runs[1].array, span);
        self.on_runs(
            "move_elements",
            runs,
            vec![Value::integer(bounds.count() as i64, span)],
            span,
        )
    }

    /// Only the forms that do not depend on how a value's bytes make it up.
    pub(super) fn fill_char(
        &mut self,
        variable: syntax::ExprId,
        size: syntax::ExprId,
        filler: syntax::ExprId,
        span: Span,
    ) -> Value {
        let place = self.target(variable);
        let is_whole = self
            .size_of_argument(size)
            .is_some_and(|measured| self.types.same(measured, place.ty));
        let filler = self.value(filler);
        let filler = self.require_ordinal(filler);
        if place.is_error() || filler.is_error() {
            return Value::error(span);
        }
        self.note_set(&place);
        self.note_change(Change::Replace, &place, span);

        let mut cell = place.ty;
        while let Shape::Array { element, .. } | Shape::Open(element) = self.types[cell] {
            cell = element;
        }
        let is_in_cells = !matches!(self.types[place.ty], Shape::Open(_))
            && !matches!(place.form, Form::Place { expr, .. } if matches!(self.typed.exprs[expr].kind, ExprKind::Character { .. }));
        if is_whole && is_in_cells && filler.as_ordinal() == Some(0) {
            let target = self.node_of(place);
            return self.action(StatementKind::Clear { target }, span);
        }
        let value = self.filled_with(filler, cell, span);
        if is_whole
            && is_in_cells
            && let Some(value) = value
        {
            let target = self.node_of(place);
            let value = self.read(value);
            return self.action(StatementKind::Fill { target, value }, span);
        }
        match value.zip(self.run_from(&place)) {
            Some((value, run)) if run.element == cell => {
                let count = self.element_count(size, cell);
                self.on_runs("fill_elements", [run], vec![count, value], span)
            }
            _ => self.fail(mistakes::fill_needs_bytes(span)),
        }
    }

    /// The scalar all of whose bytes are `filler`, if that can be said.
    fn filled_with(&mut self, filler: Value, cell: Ty, span: Span) -> Option<Value> {
        if self.types.is_real(cell) && filler.as_ordinal() == Some(0) {
            return Some(self.convert(filler, cell));
        }
        let range = self.types.ordinal(cell)?;
        let byte = self.cast(filler, Ty::BYTE, span);
        if range.count() == 256 || range.base == Base::Boolean {
            return Some(self.cast(byte, cell, span));
        }
        let size = self.size_of(cell, span) as u32;
        let spare = u64::BITS - 8 * size;
        let bits = u64::from_le_bytes([byte.as_ordinal()? as u8; 8]);
        let ordinal = if range.low < 0 {
            bits as i64 >> spare
        } else {
            (bits >> spare) as i64
        };
        Some(self.confine(Value::integer(ordinal, span), cell, span))
    }

    /// The type of `v`, if the expression is `SizeOf(v)`.
    fn size_of_argument(&mut self, size: syntax::ExprId) -> Option<Ty> {
        match self.syntax.exprs[size].kind {
            syntax::ExprKind::Call {
                callee,
                ref arguments,
            } if self.key(self.span_of(callee)) == "sizeof" && arguments.len() == 1 => {
                Some(self.designator(arguments[0]).ty)
            }
            _ => None,
        }
    }
}
