//! Addresses, loads and stores. What is known of an address at compile time goes into the operand of
//! the instruction that uses it.

use plc_middle::{Effects, ExprId, Kind, LocalId, Op, Type, TypeId};
use plc_vm::ewvm::{Counted, Instruction, MAX_EXACT, Plain};

use super::Selector;
use super::slots::first_evaluated;
use crate::debug::{Guard, Place};
use crate::legalise::HEADER_CELLS;

/// What lies on the stack for a load that is still to come.
#[derive(Clone, Copy)]
pub(super) enum Ready {
    Value,
    /// That of a store to the same place.
    Address(Address),
}

#[derive(Clone, Copy)]
pub(super) struct Address {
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
    /// It may be past the end of its block, which the next access finds out.
    Element,
    /// An address in the stack and an index, which are still to be added.
    Indexed,
}

impl Selector<'_> {
    pub(super) fn loaded_value(&mut self, load: ExprId) {
        match self.dialect.ready.take_if(|&mut (ready, _)| ready == load) {
            Some((_, Ready::Value)) => {}
            Some((_, Ready::Address(address))) => {
                self.counted(
                    Counted::Copy,
                    if address.base == Base::Indexed { 2 } else { 1 },
                );
                self.access(address, LOADS);
            }
            None if self
                .body
                .loaded_local(load)
                .is_some_and(|local| self.frame().slots.waiting.contains(local)) =>
            {
                self.dialect.waiting -= 1;
            }
            None => self.load(self.body[load].operands[0]),
        }
    }

    fn load(&mut self, address: ExprId) {
        let address = self.locate(address);
        let address = if address.offset == 0 {
            address
        } else {
            self.add_index(address)
        };
        self.access(address, LOADS);
    }

    pub(super) fn store(&mut self, place: ExprId, value: ExprId) {
        let mut address = self.locate(place);
        let body = self.body;
        if address.base == Base::Element && !body[value].effects.is_harmless() {
            address = self.settle(address);
        }
        // `storen` refuses an address.
        if address.offset != 0
            || ![TypeId::INT, TypeId::REAL, TypeId::BOOL, TypeId::CHAR].contains(&body[value].ty)
        {
            address = self.add_index(address);
        }
        let first = first_evaluated(body, value);
        if !matches!(address.base, Base::Globals | Base::Frame)
            && self.dialect.ready.is_none()
            && matches!(body[first].kind, Kind::Load)
            && !body[place]
                .effects
                .any(Effects::WRITES | Effects::INPUT_OUTPUT)
            && body.same(place, body[first].operands[0])
        {
            self.dialect.ready = Some((first, Ready::Address(address)));
        }
        self.value(value);
        self.access(address, STORES);
    }

    pub(super) fn store_local(&mut self, local: LocalId) {
        self.access(
            variable(self.dialect.frames.of[self.function].places[local]),
            STORES,
        );
    }

    pub(super) fn address(&mut self, id: ExprId) {
        let address = self.locate(id);
        self.settle(address);
    }

    fn access(
        &mut self,
        Address { base, offset }: Address,
        [global, local, indirect]: [Counted; 3],
    ) {
        match base {
            Base::Globals => self.counted(global, offset),
            Base::Frame => self.counted(local, offset),
            Base::Element => {
                self.guarded(Instruction::Counted(indirect, offset), Guard::DynamicIndex)
            }
            Base::InStack | Base::Anywhere => self.counted(indirect, offset),
            Base::Indexed => self.plain(&[if indirect == Counted::Load {
                Plain::LoadN
            } else {
                Plain::StoreN
            }]),
        }
    }

    fn add_index(&mut self, address: Address) -> Address {
        if address.base == Base::Indexed {
            self.push_base(address)
        } else {
            address
        }
    }

    /// Leaves the whole address on the stack.
    fn settle(&mut self, address: Address) -> Address {
        let Address { base, offset } = self.push_base(address);
        if offset != 0 {
            self.integer(offset);
            self.step(base == Base::Element);
        }
        Address {
            base: if base == Base::Element {
                Base::Anywhere
            } else {
                base
            },
            offset: 0,
        }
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
            Base::Indexed => self.step(false),
            _ => return address,
        }
        Address {
            base: Base::InStack,
            ..address
        }
    }

    /// Emits the part of an address that only the run can know.
    fn locate(&mut self, id: ExprId) -> Address {
        let expr = &self.body[id];
        let types = &self.module.types;
        let outer = self.span;
        let whole = expr
            .operands
            .first()
            .map_or(TypeId::UNIT, |&operand| types.inner(self.body[operand].ty));
        self.span = expr.span;
        self.depth += 1;
        let address = plc_middle::descend(self.depth, |_| match expr.kind {
            Kind::Local(local) => variable(self.dialect.frames.of[self.function].places[local]),
            Kind::Global(global) => variable(self.dialect.frames.globals[global]),
            Kind::Op(Op::Slice) => self.locate(expr.operands[0]),
            Kind::Field(field) => self
                .locate(expr.operands[0])
                .plus(types.offset(whole, field as usize) as i64),
            Kind::Index { checked } => {
                let size = types.cells(types.inner(whole)) as i64;
                match types[whole] {
                    Type::Array { first, length, .. } => self.element(
                        &expr.operands,
                        first,
                        first + (length as i64 - 1),
                        size,
                        checked,
                    ),
                    Type::Slice(_) => {
                        self.element(&expr.operands, 0, MAX_EXACT / size, size, false)
                    }
                    _ => self.dynamic_element(&expr.operands, whole, checked),
                }
            }
            Kind::Deref { checked } => {
                self.value(expr.operands[0]);
                // The first cell of a live object holds the object's own address.
                if checked {
                    let follow = Instruction::Counted(Counted::Load, 0);
                    self.guarded(follow, Guard::Pointer);
                    self.guarded(follow, Guard::Pointer);
                }
                Address {
                    base: Base::Anywhere,
                    offset: 1,
                }
            }
            _ => {
                self.value(id);
                Address {
                    base: if self.uses.has_heap {
                        Base::Anywhere
                    } else {
                        Base::InStack
                    },
                    offset: 0,
                }
            }
        });
        self.span = outer;
        self.depth -= 1;
        address
    }

    fn element(
        &mut self,
        operands: &[ExprId],
        first: i64,
        last: i64,
        size: i64,
        checked: bool,
    ) -> Address {
        let array = self.locate(operands[0]);
        if let Some(index) = self
            .body
            .ordinal(operands[1])
            .filter(|index| (first..=last).contains(index))
        {
            return array.plus((index - first) * size);
        }
        let array = if array.base == Base::Element {
            self.settle(array)
        } else {
            self.push_base(array)
        };
        let (index, added) = match self.split_constant(operands[1]) {
            (Some(index), added) => (index, added),
            _ => (operands[1], 0),
        };
        self.value(index);
        let low = first.saturating_sub(added);
        let high = last.saturating_sub(added);
        if checked {
            self.guarded(
                Instruction::Check(low as f64, high as f64),
                Guard::Index { first, last, added },
            );
        }
        let bias = low
            .checked_mul(size)
            .filter(|bias| array.base == Base::InStack && bias.unsigned_abs() < 1 << 30);
        if bias.is_none() {
            self.add(low.saturating_neg());
        }
        self.scale(size);
        if array.base == Base::InStack {
            return Address {
                base: Base::Indexed,
                ..array.plus(-bias.unwrap_or(0))
            };
        }
        self.step(false);
        array
    }

    /// The block holds a header and then the elements, and checks its own end.
    fn dynamic_element(&mut self, operands: &[ExprId], array: TypeId, checked: bool) -> Address {
        let types = &self.module.types;
        let size = types.cells(types.inner(array)) as i64;
        if self.body[operands[1]].effects.any(Effects::WRITES) {
            self.values(operands);
            self.plain(&[Plain::Swap]);
            self.counted(Counted::Load, 0);
            self.plain(&[Plain::Swap]);
        } else {
            self.load(operands[0]);
            self.value(operands[1]);
        }
        if checked {
            self.guarded(
                Instruction::Check(0.0, MAX_EXACT as f64),
                Guard::DynamicIndex,
            );
        }
        if checked && self.dialect.growing.contains(&array) {
            self.check_against_length();
        }
        self.scale(size);
        self.step(true);
        Address {
            base: Base::Element,
            offset: HEADER_CELLS,
        }
    }

    /// Divides the index by whether it is below the length, which leaves it as it is, or fails.
    fn check_against_length(&mut self) {
        self.counted(Counted::Copy, 2);
        self.plain(&[Plain::Swap]);
        self.guarded(Instruction::Counted(Counted::Load, 0), Guard::DynamicIndex);
        self.plain(&[Plain::Inf]);
        self.guarded(Instruction::Plain(Plain::Div), Guard::DynamicIndex);
    }

    fn scale(&mut self, size: i64) {
        if size != 1 {
            self.integer(size);
            self.plain(&[Plain::Mul]);
        }
    }
}

const LOADS: [Counted; 3] = [Counted::PushG, Counted::PushL, Counted::Load];
const STORES: [Counted; 3] = [Counted::StoreG, Counted::StoreL, Counted::Store];

fn variable(place: Option<Place>) -> Address {
    match place.expect("a variable that is used has a place") {
        Place::Global(offset) => Address {
            base: Base::Globals,
            offset,
        },
        Place::Frame(offset) => Address {
            base: Base::Frame,
            offset,
        },
    }
}

impl Address {
    fn plus(self, cells: i64) -> Self {
        Self {
            offset: self.offset.saturating_add(cells),
            ..self
        }
    }
}
