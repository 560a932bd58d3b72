//! Addresses, loads and stores. What is known of an address at compile time goes into the operand of
//! the instruction that uses it.

use plc_middle::{ExprId, Kind, LocalId, Type, TypeId};
use plc_vm::ewvm::{Counted, Instruction, MAX_EXACT, Plain};

use super::Selector;
use crate::debug::{Guard, Place};

#[derive(Clone, Copy)]
struct Address {
    base: Base,
    offset: i64,
}

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Globals,
    Frame,
    /// These three are on the stack.
    InStack,
    /// In the stack or in a block.
    Anywhere,
    /// It may be one cell past the end of its block, which the next access finds out.
    Element,
}

impl Selector<'_> {
    pub(super) fn load(&mut self, address: ExprId) {
        let address = self.locate(address);
        self.access(address, [Counted::PushG, Counted::PushL, Counted::Load]);
    }

    pub(super) fn store(&mut self, address: ExprId, value: ExprId) {
        let mut address = self.locate(address);
        if address.base == Base::Element && !self.body[value].effects.is_harmless() {
            address = self.settle(address);
        }
        self.value(value);
        self.access(address, STORES);
    }

    pub(super) fn store_local(&mut self, local: LocalId) {
        self.access(variable(self.dialect.frames.of[self.function].places[local]), STORES);
    }

    pub(super) fn address(&mut self, id: ExprId) {
        let address = self.locate(id);
        self.settle(address);
    }

    fn access(&mut self, Address { base, offset }: Address, [global, local, indirect]: [Counted; 3]) {
        match base {
            Base::Globals => self.counted(global, offset),
            Base::Frame => self.counted(local, offset),
            Base::Element => self.guarded(Instruction::Counted(indirect, offset), Guard::DynamicIndex),
            Base::InStack | Base::Anywhere => self.counted(indirect, offset),
        }
    }

    /// Leaves the whole address on the stack.
    fn settle(&mut self, address: Address) -> Address {
        let Address { base, offset } = self.push_base(address);
        if offset != 0 {
            self.integer(offset);
            self.step(base == Base::Element);
        }
        Address { base: if base == Base::Element { Base::Anywhere } else { base }, offset: 0 }
    }

    fn step(&mut self, can_fail: bool) {
        if can_fail {
            self.guarded(Instruction::Plain(Plain::PAdd), Guard::DynamicIndex)
        } else {
            self.plain(&[Plain::PAdd])
        }
    }

    fn push_base(&mut self, address: Address) -> Address {
        match address.base {
            Base::Globals => self.plain(&[Plain::PushGp]),
            Base::Frame => self.plain(&[Plain::PushFp]),
            _ => return address,
        }
        Address { base: Base::InStack, ..address }
    }

    /// Emits the part of an address that only the run can know.
    fn locate(&mut self, id: ExprId) -> Address {
        let (expr, types, outer) = (&self.body[id], &self.module.types, self.span);
        let whole = expr.operands.first().map_or(TypeId::UNIT, |&operand| types.inner(self.body[operand].ty));
        self.span = expr.span;
        let address = plc_middle::recurse(|| match expr.kind {
            Kind::Local(local) => variable(self.dialect.frames.of[self.function].places[local]),
            Kind::Global(global) => variable(self.dialect.frames.globals[global]),
            Kind::Field(field) => {
                self.locate(expr.operands[0]).plus(types.offset(whole, field as usize) as i64)
            }
            Kind::Index { checked } => {
                let size = types.cells(types.inner(whole)) as i64;
                match types[whole] {
                    Type::Array { first, length, .. } => {
                        self.element(&expr.operands, first, first + (length as i64 - 1), size, checked)
                    }
                    _ => self.dynamic_element(&expr.operands, size, checked),
                }
            }
            Kind::Deref { checked } => {
                self.value(expr.operands[0]);
                // The first cell of a live object holds the object's own address.
                for _ in (0..2).filter(|_| checked) {
                    self.guarded(Instruction::Counted(Counted::Load, 0), Guard::Pointer);
                }
                Address { base: Base::Anywhere, offset: 1 }
            }
            _ => {
                self.value(id);
                Address {
                    base: if self.dialect.has_blocks { Base::Anywhere } else { Base::InStack },
                    offset: 0,
                }
            }
        });
        self.span = outer;
        address
    }

    fn element(&mut self, operands: &[ExprId], first: i64, last: i64, size: i64, checked: bool) -> Address {
        let array = self.locate(operands[0]);
        if let Some(index) = self.body.ordinal(operands[1]).filter(|index| (first..=last).contains(index)) {
            return array.plus((index - first) * size);
        }
        let array = if array.base == Base::Element { self.settle(array) } else { self.push_base(array) };
        self.value(operands[1]);
        if checked {
            self.guarded(Instruction::Check(first as f64, last as f64), Guard::Index { first, last });
        }
        let bias = first.checked_mul(size).filter(|bias| array.base == Base::InStack && bias.abs() < 1 << 30);
        if bias.is_none() && first != 0 {
            self.integer(first);
            self.plain(&[Plain::Sub]);
        }
        self.scale(size);
        self.step(false);
        array.plus(-bias.unwrap_or(0))
    }

    /// The block holds the length and then the elements, and checks its own end.
    fn dynamic_element(&mut self, operands: &[ExprId], size: i64, checked: bool) -> Address {
        if self.body[operands[1]].effects.any(plc_middle::Effects::WRITES) {
            self.values(operands);
            self.plain(&[Plain::Swap]);
            self.counted(Counted::Load, 0);
            self.plain(&[Plain::Swap]);
        } else {
            self.load(operands[0]);
            self.value(operands[1]);
        }
        if checked {
            self.guarded(Instruction::Check(0.0, MAX_EXACT as f64), Guard::DynamicIndex);
        }
        self.scale(size);
        self.step(true);
        Address { base: Base::Element, offset: 1 }
    }

    fn scale(&mut self, size: i64) {
        if size != 1 {
            self.integer(size);
            self.plain(&[Plain::Mul]);
        }
    }
}

const STORES: [Counted; 3] = [Counted::StoreG, Counted::StoreL, Counted::Store];

fn variable(place: Option<Place>) -> Address {
    match place.expect("a variable that is used has a place") {
        Place::Global(offset) => Address { base: Base::Globals, offset },
        Place::Frame(offset) => Address { base: Base::Frame, offset },
    }
}

impl Address {
    fn plus(self, cells: i64) -> Self {
        Self { offset: self.offset.saturating_add(cells), ..self }
    }
}
