//! Loads and stores through computed addresses: elements, fields, pointers and byte memory.
//!
//! A typed address is the number of a cell. It is sound once its index or its pointer has been checked,
//! so each function here that makes one makes that check first, unless the ranges have proved it.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Cell};
use super::super::memory::{Address, Area, Content};
use super::super::ranges::Range;
use super::Typed;
use crate::register::op::{Displaced, Element, InSlice, Op, Reg, Unary};
use crate::typed::{ARRAY_LENGTH, FIRST_ADDRESS, Instruction, Plain, TypeId, UNOWNED, slice};

/// Of dynamic arrays, whose elements may take no room.
const LENGTHS: Range = Range::new(0, i64::MAX);

/// The number of a cell. The constant part is kept apart, so that it can go into the instruction.
struct CellNumber {
    base: Value,
    offset: i64,
}

impl Lowering<'_, Typed<'_>> {
    pub(super) fn typed_access(&mut self, op: Op) {
        use Op::*;
        let (value, cell) = match op {
            Index(on) | LoadElement(on) | StoreElement(on) | StoreElementImm(on) => {
                (on.value, self.element(on, false))
            }
            IndexVia(on) | LoadElementVia(on) | StoreElementVia(on) => {
                (on.value, self.element(on, true))
            }
            IndexSlice(on) | LoadSlice(on) | StoreSlice(on) => (on.value, self.in_slice(on)),
            IndexDynamic(on) => (on.value, self.in_dynamic_array(on)),
            Load(on) | Store(on) => (
                on.value,
                CellNumber {
                    base: self.bits(on.base),
                    offset: on.offset,
                },
            ),
            Deref(on) | LoadField(on) | StoreField(on) => (
                on.value,
                CellNumber {
                    base: self.object(on.base),
                    offset: on.offset,
                },
            ),
            LoadByte(on) | StoreByte(on) | LoadWord(on) | StoreWord(on) => {
                return self.on_bytes(op, on);
            }
            _ => unreachable!("{op:?} is not typed"),
        };
        if let Index(_) | IndexVia(_) | IndexSlice(_) | IndexDynamic(_) | Deref(_) = op {
            let cell = self.cursor.ins().iadd_imm_s(cell.base, cell.offset);
            return self.set(value, cell);
        }
        let content = self
            .accessed_type()
            .map_or(Content::ALL, |ty| self.dialect.content_of(ty));
        let address = self.typed_address(cell.base, cell.offset).holding(content);
        let stored = match op {
            StoreElementImm(_) => self.constant(value as u64),
            StoreElement(_) | StoreElementVia(_) | StoreSlice(_) | Store(_) | StoreField(_) => {
                self.get(self.register(value))
            }
            _ => {
                let ty = self.loaded_type();
                let loaded = self.load(ty, address, 0);
                return self.set(value, loaded);
            }
        };
        self.store_cached(address, stored);
    }

    /// The verifier has seen to it that the cell exists.
    pub(super) fn typed_address(&mut self, cell: Value, offset: i64) -> Address {
        let base = self.cell_address(cell);
        Area::Cells.at(self.cursor.ins().iadd_imm_s(base, offset.wrapping_mul(8)))
    }

    /// Of the load or the store that the operation at hand ends in. None if a jump lies on the way there.
    fn accessed_type(&self) -> Option<TypeId> {
        let program = self.dialect.program;
        for (pc, instruction) in program
            .program
            .listing
            .code
            .iter()
            .enumerate()
            .skip(self.pc() as usize)
        {
            match instruction {
                Instruction::Plain(Plain::Load | Plain::LoadF | Plain::LoadW) => {
                    return Some(program.operand_at(pc + 1, 0));
                }
                Instruction::Plain(Plain::Store) => return Some(program.operand_at(pc, 0)),
                Instruction::Jump(_) => break,
                _ => {}
            }
        }
        None
    }

    fn loaded_type(&self) -> Type {
        if self.accessed_type() == Some(TypeId::REAL) {
            F64
        } else {
            I64
        }
    }

    fn element(&mut self, element: Element, is_via: bool) -> CellNumber {
        let Element {
            index,
            base,
            origin,
            first,
            length,
            stride,
            ..
        } = element;
        let first = i64::from(first);
        let stride = i64::from(stride);
        let bounds = Range::new(first, first + i64::from(length) - 1);
        let is_proved = self.bounded(index.into()).1.is_within(bounds);
        let (index, _) = self.checked(index, bounds);
        let base = if is_via {
            self.bits(base)
        } else if base == 0 {
            self.int(0)
        } else {
            self.fp()
        };
        let base = self.element_address(base, index, stride);
        self.notes.proved_elements.extend(is_proved.then_some(base));
        CellNumber {
            base,
            offset: i64::from(origin) - first * stride,
        }
    }

    fn in_slice(&mut self, element: InSlice) -> CellNumber {
        let slice = self.bits(element.slice);
        let index = self.bits(element.index);
        let length = self
            .cursor
            .ins()
            .sshr_imm_s(slice, i64::from(slice::LENGTH_SHIFT));
        let failure = self.failure();
        self.require_index(index, length, failure);
        self.restrict(element.index, Range::new(0, slice::LONGEST as i64 - 1));
        let start = self.low_half(slice);
        CellNumber {
            base: self.element_address(start, index, element.stride.into()),
            offset: element.offset.into(),
        }
    }

    fn in_dynamic_array(&mut self, element: InSlice) -> CellNumber {
        let variable = self.bits(element.slice);
        let variable = self.typed_address(variable, 0).holding(Content::HANDLES);
        let index = self.bits(element.index);
        let failure = self.failure();
        let array = self.load_word(variable, 0);
        self.require(array, failure);
        let length = self
            .typed_address(array, -(ARRAY_LENGTH as i64))
            .holding(Content::HANDLES);
        let length = self.load_word(length, 0);
        self.require_index(index, length, failure);
        self.restrict(element.index, LENGTHS);
        CellNumber {
            base: self.element_address(array, index, element.stride.into()),
            offset: element.offset.into(),
        }
    }

    /// An empty array is 0, and so is the cell 0, which spares a branch.
    pub(super) fn array_length(&mut self, Unary { dst, src }: Unary) {
        let array = self.bits(src);
        let back = self.int(ARRAY_LENGTH as i64);
        let past = self.cursor.ins().umax(array, back);
        let address = self
            .typed_address(past, -(ARRAY_LENGTH as i64))
            .holding(Content::HANDLES);
        let length = self.load_word(address, 0);
        self.put(self.register(dst), Cached::bits(length).within(LENGTHS));
    }

    /// The cell that a pointer leads to.
    pub(super) fn object(&mut self, pointer: Reg) -> Value {
        let pointer = self.bits(pointer);
        let failure = self.failure();
        self.require(pointer, failure);
        let cell = self.low_half(pointer);
        let generation = self.cursor.ins().ushr_imm_s(pointer, 32);
        // The cell before a variable may hold anything.
        let may_be_variable = self.task.shared.points;
        let content = if may_be_variable {
            Content::ALL
        } else {
            Content::GENERATIONS
        };
        let header = self.typed_address(cell, -1).holding(content);
        let alive = self.load_word(header, 0);
        let is_alive = self.cursor.ins().icmp(IntCC::Equal, alive, generation);
        if !may_be_variable {
            self.require(is_alive, failure);
            return cell;
        }
        self.unless(is_alive, |this| {
            let is_unowned = this
                .cursor
                .ins()
                .icmp_imm_s(IntCC::Equal, generation, UNOWNED as i64);
            this.require(is_unowned, failure);
        });
        cell
    }

    fn on_bytes(
        &mut self,
        op: Op,
        Displaced {
            value,
            base,
            offset,
        }: Displaced,
    ) {
        let addresses = self.task.shared.addresses;
        let start = self.get(Cell::Field(addresses.bytes)).value;
        let base = self.bits(base);
        let position = self
            .cursor
            .ins()
            .iadd_imm_s(base, offset.wrapping_sub(FIRST_ADDRESS));
        let is_word = matches!(op, Op::LoadWord(_) | Op::StoreWord(_));
        let end = self
            .get(Cell::Field(if is_word {
                addresses.word_count
            } else {
                addresses.byte_count
            }))
            .value;
        let failure = self.failure();
        self.require_index(position, end, failure);
        let address = Area::Bytes.at(self.cursor.ins().iadd(start, position));
        match op {
            Op::LoadByte(_) => {
                let byte = self.load_unsigned(I8, address);
                self.put(
                    self.register(value),
                    Cached::bits(byte).within(Range::new(0, 255)),
                );
            }
            Op::LoadWord(_) => {
                let word = self.load(self.loaded_type(), address, 0);
                self.set(value, word);
            }
            Op::StoreByte(_) => {
                let stored = self.bits(value);
                self.store_narrow(I8, address, stored);
            }
            _ => {
                let stored = self.get(self.register(value)).value;
                self.store(address, 0, stored);
            }
        }
    }
}
