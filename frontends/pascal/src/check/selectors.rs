//! Elements of arrays and strings, and fields of records.

use plc_frontend::mistakes::unsupported;
use plc_middle::{Op, Span};

use super::Checker;
use super::values::{Form, Root, Value};
use crate::syntax::{self, Name};
use crate::typed::{ExprId, ExprKind};
use crate::types::{Base, Shape, Ty};
use crate::{mistakes, refusals};

impl Checker<'_> {
    /// What stands before `[`, `.` or `^`.
    pub(super) fn selection_base(&mut self, expr: syntax::ExprId) -> Value {
        let base = self.designator(expr);
        match base.form {
            Form::Unit(_) => base,
            Form::Type if matches!(self.types[base.ty], Shape::Class(_)) => base,
            _ => self.settle(base),
        }
    }

    /// `a[i, j]` is `a[i][j]`.
    pub(super) fn indexed(
        &mut self,
        array: syntax::ExprId,
        indexes: &[syntax::ExprId],
        span: Span,
    ) -> Value {
        let mut selected = self.selection_base(array);
        for &index in indexes {
            let index = self.value(index);
            selected = self.element(selected, index, span);
        }
        selected
    }

    fn element(&mut self, base: Value, index: Value, span: Span) -> Value {
        let root = base.root().unwrap_or(Root::Temporary);
        match self.types[base.ty] {
            Shape::Error => Value::error(span),
            Shape::Array {
                index: indexes,
                element,
            } => {
                let is_checked = !self.is_surely_inside(&index, indexes);
                let array = self.read(base);
                let index = self.index_as(index, indexes);
                self.place(
                    ExprKind::Element {
                        array,
                        index,
                        is_checked,
                    },
                    root,
                    element,
                    span,
                )
            }
            Shape::Dynamic(element) | Shape::Open(element) => {
                // The elements of a dynamic array are not its variable's, so even a `const` one may
                // change them.
                let is_dynamic = matches!(self.types[base.ty], Shape::Dynamic(_));
                let root = if is_dynamic { Root::Heap } else { root };
                let array = self.written(base);
                let index = self.read_as(index, Ty::INT64);
                self.place(
                    ExprKind::Element {
                        array,
                        index,
                        is_checked: true,
                    },
                    root,
                    element,
                    span,
                )
            }
            Shape::String { capacity: Some(_) } if index.as_ordinal() == Some(0) => self
                .fail(unsupported(refusals::RAW_MEMORY, span).help("use `Length` or `SetLength`")),
            Shape::String { .. } if let Form::Place { expr: string, .. } = base.form => {
                let index = self.read_as(index, Ty::INT64);
                self.place(ExprKind::Character { string, index }, root, Ty::CHAR, span)
            }
            _ if self.types.is_string(base.ty)
                || (base.as_constant().is_some()
                    && self.types.base(base.ty) == Some(Base::Char)) =>
            {
                let operands = [
                    self.convert(base, Ty::STRING),
                    self.convert(index, Ty::INT64),
                ];
                self.apply(Op::CharAt { first: 1 }, operands, Ty::CHAR, span)
            }
            _ => self.fail(mistakes::not_indexable(
                &self.describe(&base),
                base.span,
                index.span,
            )),
        }
    }

    /// Also warns of an index that is surely outside.
    fn is_surely_inside(&mut self, index: &Value, indexes: Ty) -> bool {
        let Some(bounds) = self.types.ordinal(indexes) else {
            return false;
        };
        let Some(constant) = index.as_ordinal() else {
            self.suspect_counter(index, indexes);
            return false;
        };
        if !bounds.contains(constant) {
            let spelt = self.types.spell_value(indexes, constant);
            self.report(mistakes::index_out_of_range(
                &spelt,
                &self.types.spell(indexes),
                index.span,
            ));
        }
        bounds.contains(constant)
    }

    /// The ordinal of an index, which the access checks.
    fn index_as(&mut self, index: Value, indexes: Ty) -> ExprId {
        let index = self.convert(index, self.types.whole(indexes));
        self.read_ordinal(index)
    }

    /// `array[low..high]`, as the argument for an open array.
    pub(super) fn slice(
        &mut self,
        array: syntax::ExprId,
        low: syntax::ExprId,
        high: syntax::ExprId,
        span: Span,
    ) -> Value {
        let array = self.selection_base(array);
        let low = self.value(low);
        let high = self.value(high);
        let Some(element) = self.types.element(array.ty) else {
            return self.mismatch(&array, "an array");
        };
        let indexes = match self.types[array.ty] {
            Shape::Array { index, .. } => index,
            _ => Ty::INT64,
        };
        let root = array.root().unwrap_or(Root::Temporary);
        let array = self.read(array);
        let low = self.index_as(low, indexes);
        let high = self.index_as(high, indexes);
        let ty = self.types.intern(Shape::Open(element));
        self.place(ExprKind::Slice { array, low, high }, root, ty, span)
    }

    /// `record.field`, or `unit.name`.
    pub(super) fn selected(&mut self, base: syntax::ExprId, name: Name, span: Span) -> Value {
        let base = self.selection_base(base);
        let Form::Unit(unit) = base.form else {
            return self.field(base, name, span);
        };
        match self.name_in(unit, name.span) {
            Some(entity) => self.meaning(entity, span),
            None => self.fail(mistakes::not_in_unit(
                self.text(name.span),
                self.text(base.span),
                name.span,
            )),
        }
    }

    pub(super) fn field(&mut self, record: Value, name: Name, span: Span) -> Value {
        let key = self.key(name.span);
        let text = self.text(name.span);
        if let Some(helper) = self.helper(&record, name, span) {
            return helper;
        }
        let id = match self.types[record.ty] {
            Shape::Record(id) => id,
            Shape::Error => return Value::error(span),
            // Delphi follows one pointer by itself.
            Shape::Pointer(_) if self.settings.dialect.is_borland() => {
                let target = self.dereference(record, span);
                return match self.types[target.ty] {
                    Shape::Pointer(_) => self.mismatch(&target, "a record"),
                    _ => self.field(target, name, span),
                };
            }
            Shape::Class(class) => return self.member_of_class(record, class, name, span),

            shape => {
                let behind_pointer = matches!(shape, Shape::Pointer(_)).then_some(text);
                return self.fail(mistakes::no_fields(
                    &self.describe(&record),
                    record.span,
                    behind_pointer,
                ));
            }
        };
        let Some((index, _, &field)) = self.types.records[id].fields.get_full(key) else {
            if key.is_empty() || self.is_excused(key) {
                return Value::error(span);
            }
            let fields = self.types.records[id].fields.values();
            let names = fields.map(|field| self.symbols[field.symbol].name.as_str());
            return self.fail(mistakes::unknown_field(
                text,
                &self.types.spell(record.ty),
                name.span,
                names,
            ));
        };
        self.symbols[field.symbol].uses.push(name.span);
        let root = record.root().unwrap_or(Root::Temporary);
        let record = self.read(record);
        self.place(ExprKind::Field { record, index }, root, field.ty, span)
    }
}
