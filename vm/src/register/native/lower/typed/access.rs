//! Loads and stores through computed addresses: elements, fields, pointers and byte memory.
//!
//! A typed address is the number of a cell. It is sound once its index or its pointer has been checked,
//! so each function here that makes one makes that check first, unless the ranges have proved it.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Cell};
use super::super::memory::{Address, Area};
use super::super::ranges::Range;
use super::Typed;
use crate::register::op::{Displaced, Element, InSlice, Op, Reg};
use crate::typed::{FIRST_ADDRESS, Instruction, Plain, TypeId, UNOWNED, slice};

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
        if let Index(_) | IndexVia(_) | IndexSlice(_) | Deref(_) = op {
            let cell = self.cursor.ins().iadd_imm_s(cell.base, cell.offset);
            return self.set(value, cell);
        }
        let address = self.typed_address(cell.base, cell.offset);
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

    /// Of the load that the operation at hand ends in.
    fn loaded_type(&self) -> Type {
        let program = self.dialect.program;
        let code = &program.program.listing.code;
        let is_load = |&pc: &usize| {
            matches!(
                code[pc],
                Instruction::Plain(Plain::Load | Plain::LoadF | Plain::LoadW)
            )
        };
        match (self.pc() as usize..code.len()).find(is_load) {
            Some(load) if program.operand_at(load + 1, 0) == TypeId::REAL => F64,
            _ => I64,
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
        let index = self.checked(index, Range::new(first, first + i64::from(length) - 1));
        let base = if is_via {
            self.bits(base)
        } else if base == 0 {
            self.int(0)
        } else {
            self.fp()
        };
        CellNumber {
            base: self.element_address(base, index, stride),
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
        let is_inside = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThan, index, length);
        self.fault_unless(is_inside);
        self.restrict(element.index, Range::new(0, slice::LONGEST as i64 - 1));
        let start = self.cursor.ins().band_imm_s(slice, i64::from(u32::MAX));
        CellNumber {
            base: self.element_address(start, index, element.stride.into()),
            offset: element.offset.into(),
        }
    }

    /// The cell that a pointer leads to.
    pub(super) fn object(&mut self, pointer: Reg) -> Value {
        let pointer = self.bits(pointer);
        self.fault_unless(pointer);
        let cell = self.cursor.ins().band_imm_s(pointer, i64::from(u32::MAX));
        let generation = self.cursor.ins().ushr_imm_s(pointer, 32);
        let header = self.typed_address(cell, -1);
        let alive = self.load_word(header, 0);
        let is_alive = self.cursor.ins().icmp(IntCC::Equal, alive, generation);
        self.unless(is_alive, |this| {
            let is_unowned = this
                .cursor
                .ins()
                .icmp_imm_s(IntCC::Equal, generation, UNOWNED as i64);
            this.fault_unless(is_unowned);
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
        let is_inside = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThan, position, end);
        self.fault_unless(is_inside);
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
