//! Elements of arrays and strings, and fields of records.

use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::NodeId;
use plc_middle::{ExprId, Mode, Op, Span};

use super::Translator;
use super::values::{Form, Root, Value};
use crate::types::{Base, Shape, Ty};
use crate::{mistakes, refusals};

impl Translator<'_> {
    /// What stands before `[`, `.` or `^`.
    pub(super) fn selection_base(&mut self, node: NodeId) -> Value {
        let base = self.designator(node);
        if let Form::Unit(_) = base.form {
            base
        } else {
            self.settle(base)
        }
    }

    pub(super) fn indexed(&mut self, base: NodeId, indexes: NodeId, span: Span) -> Value {
        self.tree
            .children(indexes)
            .iter()
            .fold(self.selection_base(base), |base, &index| {
                let index = self.value(index);
                self.element(base, index, span)
            })
    }

    fn element(&mut self, base: Value, index: Value, span: Span) -> Value {
        let root = base.root().unwrap_or(Root::Temporary);
        self.ir.at(span);
        match self.types[base.ty] {
            Shape::Error => Value::error(span),
            Shape::Array {
                index: indexes,
                element,
            } => {
                let (constant, at, bounds) =
                    (index.as_ordinal(), index.span, self.types.ordinal(indexes));
                let (array, index) = (self.address(base), self.index_as(index, indexes));
                let is_inside = constant
                    .zip(bounds)
                    .map(|(constant, bounds)| bounds.contains(constant));
                if let (Some(false), Some(constant)) = (is_inside, constant) {
                    self.report(mistakes::index_out_of_range(
                        &self.types.spell_value(indexes, constant),
                        &self.types.spell(indexes),
                        at,
                    ));
                }
                Value::place(
                    self.ir
                        .at(span)
                        .index(array, index, is_inside != Some(true)),
                    root,
                    element,
                    span,
                )
            }
            Shape::Dynamic(element) => {
                self.note_set(base.root());
                let (array, index) = (self.address(base), self.load_as(index, Ty::INT64));
                Value::place(
                    self.ir.at(span).index(array, index, true),
                    Root::Heap,
                    element,
                    span,
                )
            }
            Shape::Open(element) => {
                let ([array, first, length], index) =
                    (self.open_parts(base), self.load_as(index, Ty::INT64));
                self.ir.at(span);
                let offset = self.runtime("open_index", (index, length));
                let index = self.ir.op(Op::Add(Mode::Exact), (first, offset));
                Value::place(self.ir.index(array, index, false), root, element, span)
            }
            Shape::String { .. } if index.as_ordinal() == Some(0) && base.ty != Ty::STRING => self
                .fail(unsupported(refusals::RAW_MEMORY, span).help("use `Length` or `SetLength`")),
            Shape::String { .. } if let Form::Place { address, .. } = base.form => Value {
                ty: Ty::CHAR,
                span,
                form: Form::Character {
                    string: address,
                    index: self.load_as(index, Ty::INT64),
                    root,
                },
            },
            _ if self.types.is_string(base.ty)
                || (base.as_constant().is_some()
                    && self.types.base(base.ty) == Some(Base::Char)) =>
            {
                let operands = (
                    self.load_as(base, Ty::STRING),
                    self.load_as(index, Ty::INT64),
                );
                let character = self.ir.at(span).folded(Op::CharAt { first: 1 }, operands);
                self.computed(character, Ty::CHAR, span)
            }
            _ => self.fail(mistakes::not_indexable(
                &self.describe(&base),
                base.span,
                index.span,
            )),
        }
    }

    /// The ordinal of an index, which the access checks.
    fn index_as(&mut self, index: Value, indexes: Ty) -> ExprId {
        let index = self.convert(index, self.types.whole(indexes));
        self.load_ordinal(index)
    }

    /// An array of any kind as an open one: its address, its first index and its length.
    pub(super) fn open_parts(&mut self, array: Value) -> [ExprId; 3] {
        if let Form::Open {
            array,
            first,
            length,
            ..
        } = array.form
        {
            return [array, first, length];
        }
        let (bounds, address) = (self.types.bounds(array.ty), self.address(array));
        if let Some(bounds) = bounds {
            return [
                address,
                self.ir.value(bounds.low),
                self.ir.value(bounds.count() as i64),
            ];
        }
        let (address, again) = self.shared(address);
        let array = self.ir.load(again);
        [address, self.ir.value(0), self.ir.op(Op::Count, (array,))]
    }

    /// `array[low..high]`, as the argument for an open array.
    pub(super) fn slice(&mut self, base: NodeId, range: NodeId, span: Span) -> Value {
        let (array, [low, high]) = (self.selection_base(base), self.tree.parts(range));
        let (low, high) = (self.value(low), self.value(high));
        let Some(element) = self.types.element(array.ty) else {
            return self.mismatch(&array, "an array");
        };
        let (root, is_fixed) = (
            array.root().unwrap_or(Root::Temporary),
            self.types.bounds(array.ty).is_some(),
        );
        let indexes = if let Shape::Array { index, .. } = self.types[array.ty] {
            index
        } else {
            Ty::INT64
        };
        let [array, origin, count] = self.open_parts(array);
        let (low, high) = (self.index_as(low, indexes), self.index_as(high, indexes));
        self.ir.at(span);
        let (low, again) = self.shared(low);
        let (first, lowest) = if is_fixed {
            (low, origin)
        } else {
            (
                self.ir.op(Op::Add(Mode::Wrapping), (origin, low)),
                self.ir.value(0),
            )
        };
        let length = self.runtime("part_length", vec![again, high, lowest, count]);
        Value {
            ty: self.types.intern(Shape::Open(element)),
            span,
            form: Form::Open {
                array,
                first,
                length,
                root,
            },
        }
    }

    pub(super) fn selected(&mut self, base: NodeId, name: NodeId, span: Span) -> Value {
        let base = self.selection_base(base);
        let Form::Unit(unit) = base.form else {
            return self.field(base, name, span);
        };
        match self.name_in(unit, self.key(name)) {
            Some(entity) => self.meaning(entity, span),
            None => self.fail(mistakes::not_in_unit(
                self.text(name),
                unit.name(),
                self.span(name),
            )),
        }
    }

    pub(super) fn field(&mut self, record: Value, name: NodeId, span: Span) -> Value {
        let (key, text, at) = (self.key(name), self.text(name), self.span(name));
        let Shape::Record(id) = self.types[record.ty] else {
            let is_pointer = matches!(self.types[record.ty], Shape::Pointer(_));
            return match () {
                () if record.is_error() => Value::error(span),
                // Delphi follows the pointer by itself.
                () if is_pointer && self.settings.is_borland => {
                    let target = self.dereference(record, span);
                    if let Shape::Pointer(_) = self.types[target.ty] {
                        self.mismatch(&target, "a record")
                    } else {
                        self.field(target, name, span)
                    }
                }
                () => self.fail(mistakes::no_fields(
                    &self.describe(&record),
                    record.span,
                    is_pointer.then_some(text),
                )),
            };
        };
        let Some((index, _, &field)) = self.types.records[id].fields.get_full(key) else {
            let fields = self.types.records[id]
                .fields
                .values()
                .map(|field| self.symbols[field.symbol].name.as_str());
            let error = mistakes::unknown_field(text, &self.types.spell(record.ty), at, fields);
            return if key.is_empty() || self.is_excused(key) {
                Value::error(span)
            } else {
                self.fail(error)
            };
        };
        self.symbols[field.symbol].uses.push(at);
        let (root, address) = (
            record.root().unwrap_or(Root::Temporary),
            self.address(record),
        );
        Value::place(self.ir.at(span).field(address, index), root, field.ty, span)
    }
}
