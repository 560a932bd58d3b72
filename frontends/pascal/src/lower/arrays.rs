//! Making arrays, and the standard routines that change them.

use plc_middle::{Held, LocalId, Mode, Op, Relation, Type, TypeId};

use super::places::Place;
use super::{Code, Lowerer};
use crate::typed::ExprId;
use crate::types::{Shape, Ty};

impl Lowerer<'_> {
    pub(super) fn array_temporary(&mut self, element: Ty) -> LocalId {
        let element = self.ty(element);
        let ty = self.ir.module.types.intern(Type::Dynamic(element));
        self.ir.temporary(ty)
    }

    /// The address of a dynamic array that starts empty, and that the statements from `fill` fill.
    fn new_array(&mut self, ty: Ty, fill: impl FnOnce(&mut Self, LocalId) -> Vec<Code>) -> Code {
        let ty = self.ty(ty);
        let array = self.ir.temporary(ty);
        // In a loop, the temporary still has the array of the round before.
        let empty = self.ir.zero(ty);
        let mut statements = vec![self.ir.store_local(array, empty)];
        statements.extend(fill(self, array));
        let address = self.ir.address(array);
        self.ir.sequence(statements, address)
    }

    pub(super) fn array_of(&mut self, elements: &[ExprId], ty: Ty) -> Code {
        self.new_array(ty, |this, array| {
            let address = this.ir.address(array);
            let mut statements = vec![this.ir.op(Op::Resize, (address, elements.len() as i64))];
            for (index, &element) in (0i64..).zip(elements) {
                let address = this.ir.address(array);
                let address = this.ir.index(address, index, false);
                let value = this.value(element);
                statements.push(this.ir.store(address, value));
            }
            statements
        })
    }

    pub(super) fn joined(&mut self, arrays: &[ExprId], ty: Ty) -> Code {
        self.new_array(ty, |this, joined| {
            let append = |&array| {
                let address = this.ir.address(joined);
                let elements = this.slice(array);
                this.runtime("append_elements", (address, elements))
            };
            arrays.iter().map(append).collect()
        })
    }

    pub(super) fn part(&mut self, array: ExprId, start: ExprId, count: ExprId, ty: Ty) -> Code {
        self.new_array(ty, |this, part| {
            let mut statements = this.pinned_if_any_moves(&[array], &[start, count]);
            let arguments = vec![
                this.ir.address(part),
                this.slice(array),
                this.value(start),
                this.value(count),
            ];
            statements.push(this.runtime("copy_part", arguments));
            statements
        })
    }

    /// Slices are taken last, if anything in the statement or expression at hand may move an array.
    fn pinned_if_any_moves(&mut self, arrays: &[ExprId], numbers: &[ExprId]) -> Vec<Code> {
        let mut before = Vec::new();
        if !self.changes.inside(self.ir.span).is_empty() {
            for &array in arrays {
                self.pin_place(array, &mut before);
            }
            for &number in numbers {
                self.pin_value(number, &mut before);
            }
        }
        before
    }

    /// A string as an array of characters, fixed or dynamic.
    pub(super) fn characters_of(&mut self, text: ExprId, ty: Ty) -> Code {
        let text = self.value(text);
        if let Shape::Dynamic(_) = self.types[ty] {
            return self.new_array(ty, |this, array| {
                let address = this.ir.address(array);
                vec![this.runtime("string_to_array", (address, text))]
            });
        }
        let ty = self.ty(ty);
        let array = self.ir.temporary(ty);
        let address = self.ir.address(array);
        let characters = self.ir.slice(address);
        let fill = self.runtime("string_to_chars", (characters, text));
        let address = self.ir.address(array);
        self.ir.sequence(vec![fill], address)
    }

    pub(super) fn length(&mut self, array: ExprId) -> Code {
        if let Shape::Dynamic(_) = self.shape(array) {
            let array = self.value(array);
            return self.ir.op(Op::Count, (array,));
        }
        let slice = self.address(array);
        self.length_at(slice, self.expr(array).ty)
    }

    /// Of the dynamic or open array at an address.
    pub(super) fn length_at(&mut self, address: Code, ty: Ty) -> Code {
        if let Shape::Open(_) = self.types[ty] {
            return self.ir.op(Op::SliceLength, (address,));
        }
        let array = self.ir.load(address);
        self.ir.op(Op::Count, (array,))
    }

    /// Emits a loop over the array at an address, in which `body` gets the address of each element.
    pub(super) fn for_each_element(
        &mut self,
        array: Code,
        ty: Ty,
        body: impl FnOnce(&mut Self, Code),
    ) {
        let array = self.ir.hold(array);
        let (first, last) = self.index_range(array, ty);
        let last = self.ir.hold(last);
        let index = self
            .ir
            .body
            .locals
            .push(plc_middle::Variable::new("index", TypeId::INT).hidden());
        let test = self.ir.block("loop");
        let done = self.ir.block("endloop");
        self.ir.assign_local(index, first);
        self.ir.enter(test);
        let has_more = self.ir.compare(index, Relation::AtMost, last);
        self.ir.require(has_more, "do", done);
        let element = self.ir.index(array, index, false);
        body(self, element);
        let next = self.ir.op(Op::Add(Mode::Exact), (index, 1));
        self.ir.assign_local(index, next);
        self.ir.jump(test);
        self.ir.enter(done);
    }

    pub(super) fn set_length(&mut self, array: ExprId, lengths: &[ExprId]) {
        self.pin_if_moved(array, lengths);
        let address = self.address(array);
        let lengths = self.values(lengths);
        if let [length] = lengths[..] {
            return self.ir.emit_op(Op::Resize, (address, length));
        }
        let address = self.ir.hold(address);
        let lengths: Vec<_> = lengths
            .into_iter()
            .map(|length| self.ir.hold(length))
            .collect();
        resize(&mut self.ir, address, &lengths);
    }

    pub(super) fn insert(&mut self, source: ExprId, array: ExprId, position: ExprId) {
        let before = self.pinned_if_any_moves(&[source, array], &[position]);
        self.emit_all(before);
        // The source comes first, and so tells the library the type of the elements.
        let arguments = vec![
            self.slice(source),
            self.address(array),
            self.value(position),
        ];
        self.emit_runtime("insert_elements", arguments);
    }

    pub(super) fn delete(&mut self, array: ExprId, start: ExprId, count: ExprId) {
        self.pin_if_moved(array, &[start, count]);
        let arguments = vec![self.address(array), self.value(start), self.value(count)];
        self.emit_runtime("delete_elements", arguments);
    }

    pub(super) fn clear(&mut self, target: ExprId) {
        let clear = match self.place(target) {
            Place::Cell(address) => self.ir.clear(address),
            character => {
                let zero = self.ir.zero(TypeId::CHAR);
                self.store(character, zero)
            }
        };
        self.ir.emit(clear);
    }

    pub(super) fn fill(&mut self, target: ExprId, value: ExprId) {
        self.pin_if_moved(target, &[value]);
        let ty = self.expr(target).ty;
        let place = self.place(target);
        if !self.types.is_aggregate(ty) {
            let value = self.value(value);
            let store = self.store(place, value);
            return self.ir.emit(store);
        }
        let array = self.ir.hold(place.address());
        let value = self.value(value);
        let value = self.ir.hold(value);
        let array = self.ir.value(array);
        self.fill_cells(array, ty, value);
    }

    fn fill_cells(&mut self, address: Code, ty: Ty, value: Held) {
        match self.types[ty] {
            Shape::Array { element, .. } => self.for_each_element(address, ty, |this, address| {
                this.fill_cells(address, element, value)
            }),
            _ => self.ir.assign(address, value),
        }
    }
}

/// Gives an array the first length, and each of its rows the rest.
fn resize(builder: &mut plc_middle::Builder<'_>, array: Held, lengths: &[Held]) {
    builder.emit_op(Op::Resize, (array, lengths[0]));
    if lengths.len() > 1 {
        builder.for_range(0, lengths[0], |builder, index| {
            let row = builder.index(array, index, false);
            let row = builder.hold(row);
            resize(builder, row, &lengths[1..]);
        });
    }
}
