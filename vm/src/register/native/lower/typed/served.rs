//! The instructions that register code leaves to the stepper. The common ones get code of their own here.
//!
//! Such code covers the usual case, as `new` does when an object of its type is free to be used again, and
//! turns to the stepper for the rest. It must leave the heap exactly as `typed::heap` would have.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_entity::EntityRef;

use super::super::Lowering;
use super::super::cells::Cell;
use super::super::memory::{Address, Content};
use super::super::ranges::Range;
use super::Typed;
use super::owners::Small;
use crate::register::native::services;
use crate::register::op::{Reg, Unary};
use crate::typed::{ARRAY_LENGTH, Instruction, Plain, Type, TypeId, UNOWNED, Verified, slice};

impl Lowering<'_, Typed<'_>> {
    pub(super) fn served(&mut self, pc: usize, top: Reg) {
        let program = self.dialect.program;
        if self.typed_in_line(program, pc, top).is_some() {
            return;
        }
        let stack_start = self.dialect.stack_start();
        // The instruction may move byte memory, and with it the fields that describe that.
        self.release(|cell| matches!(cell, Cell::Field(_)));
        self.serve(top, self.at_or_above(stack_start));
        let result = (program.depth_at(pc + 1) as Reg - 1).max(0);
        self.forget(self.at_or_above(stack_start + result));
    }

    /// Runs `usual`, which gives the instruction's result if it has one, or turns to the stepper.
    pub(super) fn or_served(
        &mut self,
        top: Reg,
        result: Reg,
        usual: impl FnOnce(&mut Self, Block) -> Option<Value>,
        has_result: bool,
    ) {
        let value = self.either(usual, |this| {
            let state = this.state.clone();
            this.serve(top, this.at_or_above(this.dialect.stack_start()));
            this.state = state;
            let address = has_result.then(|| this.home(this.register(result)))?;
            Some(this.load_word(address, 0))
        });
        if let Some(value) = value {
            self.set(result, value);
        }
    }

    /// None, having done nothing, for an instruction that has no code of its own.
    fn typed_in_line(&mut self, program: &Verified, pc: usize, top: Reg) -> Option<()> {
        let types = &program.program.types;
        let operand = |below| program.operand_at(pc, below);
        let layout = |ty: TypeId| program.layouts.types[ty];
        let small = |ty: TypeId| Small::of(program, ty);
        match program.program.listing.code[pc] {
            Instruction::Plain(plain @ (Plain::And | Plain::Or)) => {
                let [left, right] = [top - 2, top - 1].map(|register| {
                    let value = self.bits(register);
                    self.cursor.ins().icmp_imm_s(IntCC::NotEqual, value, 0)
                });
                let holds = if plain == Plain::And {
                    self.cursor.ins().band(left, right)
                } else {
                    self.cursor.ins().bor(left, right)
                };
                self.set_truth(top - 2, holds);
            }
            Instruction::Plain(
                plain @ (Plain::FNeg | Plain::FAbs | Plain::Trunc | Plain::Round),
            ) => self.on_real(plain, top - 1),
            Instruction::Push(variable) if program.is_managed(program.operand_at(pc + 1, 0)) => {
                let array = self.get(self.dialect.cell_of(pc, variable)).value;
                self.retain(program.operand_at(pc + 1, 0), array);
                self.set(top, array);
            }
            Instruction::Plain(Plain::Load) if program.is_managed(types.inner(operand(0))) => {
                let variable = self.address_in(top - 1).holding(Content::HANDLES);
                let array = self.load_word(variable, 0);
                self.retain(types.inner(operand(0)), array);
                self.set(top - 1, array);
            }
            Instruction::Plain(Plain::Resize) => {
                self.heap_service(services::resize, types.inner(operand(1)), top - 2..top);
            }
            Instruction::Plain(Plain::Slice)
                if matches!(types[types.inner(operand(0))], Type::Dynamic(_)) =>
            {
                let variable = self.address_in(top - 1);
                let array = self.load_word(variable, 0);
                self.or_served(
                    top,
                    top - 1,
                    |this, rare| Some(this.slice_of(array, rare)),
                    true,
                );
            }
            Instruction::Subslice(first) => {
                let first = i32::try_from(first).ok()?;
                let stride = layout(program.slice_at(pc, 2)?).size;
                let operands = [3, 2, 1].map(|below| self.bits(top - below));
                let usual =
                    |this: &mut Self, rare| Some(this.subslice(operands, first, stride, rare));
                self.or_served(top, top - 3, usual, true);
            }
            Instruction::Plain(Plain::Length) => {
                let array = self.bits(top - 1);
                self.array_length(Unary {
                    dst: top - 1,
                    src: top - 1,
                });
                self.let_go(operand(0), array);
            }
            Instruction::Plain(Plain::Drop) if program.is_managed(operand(0)) => {
                let value = self.bits(top - 1);
                self.let_go(operand(0), value);
            }
            Instruction::Plain(Plain::Store) if program.is_managed(operand(0)) => {
                let variable = self.address_in(top - 2);
                let value = self.bits(top - 1);
                self.store_handle(variable, operand(0), value);
            }
            Instruction::Store(variable) if program.is_managed(operand(0)) => {
                let variable = self.home(self.dialect.cell_of(pc, variable));
                let value = self.bits(top - 1);
                self.store_handle(variable, operand(0), value);
            }
            Instruction::SetChar(first @ 0..=1) => {
                let [variable, index, code] = [3, 2, 1].map(|below| self.bits(top - below));
                let in_place = |this: &mut Self, rare| {
                    let text = this.own_text(variable, code, rare);
                    let address = this.character(text, index, first, rare);
                    this.store_narrow(I32, address, code);
                    None
                };
                self.or_served(top, top, in_place, false);
            }
            Instruction::Plain(Plain::Move) => {
                let ty = types.inner(operand(0));
                if let Some(layout) = small(ty) {
                    let to = self.address_in(top - 2);
                    let from = self.address_in(top - 1);
                    self.copy_value(to, from, &layout);
                } else {
                    self.heap_service(services::copy, ty, top - 2..top);
                }
            }
            Instruction::Plain(Plain::Clear) => {
                let ty = types.inner(operand(0));
                if let Some(layout) = small(ty) {
                    let first = self.address_in(top - 1);
                    self.clear_value(first, &layout);
                } else {
                    self.heap_service(services::clear, ty, top - 1..top);
                }
            }
            Instruction::New(ty) => {
                let fresh =
                    |this: &mut Self| Some(this.heap_service(services::new_object, ty, top..top));
                let pointer = match small(ty) {
                    Some(layout) => self.either(
                        |this, rare| Some(this.reuse_object(ty, &layout, rare)),
                        fresh,
                    ),
                    None => fresh(self),
                };
                self.set(top, pointer?);
            }
            Instruction::Plain(Plain::Dispose) => {
                let ty = types.inner(operand(0));
                let layout = small(ty)?;
                let pointer = self.bits(top - 1);
                let usual = |this: &mut Self, rare| {
                    this.dispose(pointer, ty, &layout, rare);
                    None
                };
                self.or_served(top, top, usual, false);
            }
            Instruction::Plain(plain) => return self.service(plain, top),
            _ => return None,
        }
        Some(())
    }

    /// Where the cell lies whose number is in a register.
    fn address_in(&mut self, register: Reg) -> Address {
        let cell = self.bits(register);
        self.typed_address(cell, 0)
    }

    fn on_real(&mut self, plain: Plain, register: Reg) {
        let real = self.real(register);
        let result = match plain {
            Plain::FNeg => self.cursor.ins().fneg(real),
            Plain::FAbs => self.cursor.ins().fabs(real),
            _ => {
                let size = self.cursor.ins().fabs(real);
                let end = self.cursor.ins().f64const(i64::MAX as f64);
                let fits = self.cursor.ins().fcmp(FloatCC::LessThan, size, end);
                self.deoptimise_unless(fits, None);
                let whole = if plain == Plain::Round {
                    self.cursor.ins().nearest(real)
                } else {
                    real
                };
                self.cursor.ins().fcvt_to_sint_sat(I64, whole)
            }
        };
        self.set(register, result);
    }

    fn slice_of(&mut self, array: Value, otherwise: Block) -> Value {
        self.require(array, otherwise);
        let length = self.typed_address(array, -(ARRAY_LENGTH as i64));
        let length = self.load_word(length, 0);
        let fits = self.is_within(length, Range::new(0, slice::LONGEST as i64));
        self.require(fits, otherwise);
        let high = self
            .cursor
            .ins()
            .ishl_imm_s(length, i64::from(slice::LENGTH_SHIFT));
        self.cursor.ins().bor(high, array)
    }

    /// For a part that is not empty, and lies within the whole.
    fn subslice(
        &mut self,
        [whole, low, high]: [Value; 3],
        first: i32,
        stride: usize,
        otherwise: Block,
    ) -> Value {
        let shift = i64::from(slice::LENGTH_SHIFT);
        let length = self.cursor.ins().ushr_imm_s(whole, shift);
        let skipped = self.cursor.ins().iadd_imm_s(low, -i64::from(first));
        let last = self.cursor.ins().iadd_imm_s(high, -i64::from(first));
        let ends_inside = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThan, last, length);
        self.require(ends_inside, otherwise);
        let starts_inside = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThanOrEqual, skipped, last);
        self.require(starts_inside, otherwise);

        let start = self.low_half(whole);
        let start = self.element_address(start, skipped, stride as i64);
        let span = self.cursor.ins().isub(last, skipped);
        let count = self.cursor.ins().iadd_imm_s(span, 1);
        let high_half = self.cursor.ins().ishl_imm_s(count, shift);
        self.cursor.ins().bor(high_half, start)
    }

    fn free_list(&mut self, ty: TypeId) -> Address {
        self.field(self.task.shared.addresses.free_objects + ty.index() * 8)
    }

    /// This and the next do what `typed::heap` does.
    fn reuse_object(&mut self, ty: TypeId, layout: &Small, otherwise: Block) -> Value {
        let list = self.free_list(ty);
        let cell = self.load_word(list, 0);
        self.require(cell, otherwise);
        let first = self.typed_address(cell, 0);
        let header = self.load_word(first, -8);
        let next = self.cursor.ins().ushr_imm_s(header, 32);
        let generation = self.low_half(header);
        self.store(list, 0, next);
        self.store(first, -8, generation);
        self.clear_value(first, layout);
        let high = self.cursor.ins().ishl_imm_s(header, 32);
        self.cursor.ins().bor(high, cell)
    }

    fn dispose(&mut self, pointer: Value, ty: TypeId, layout: &Small, otherwise: Block) {
        self.require(pointer, otherwise);
        let cell = self.low_half(pointer);
        let generation = self.cursor.ins().ushr_imm_s(pointer, 32);
        let first = self.typed_address(cell, 0);
        let header = self.load_word(first, -8);
        let is_alive = self.cursor.ins().icmp(IntCC::Equal, header, generation);
        self.require(is_alive, otherwise);
        let has_more = self.is_within(generation, Range::new(0, UNOWNED as i64 - 2));
        self.require(has_more, otherwise);
        self.clear_value(first, layout);
        let list = self.free_list(ty);
        let next = self.load_word(list, 0);
        let link = self.cursor.ins().ishl_imm_s(next, 32);
        let younger = self.cursor.ins().iadd_imm_s(generation, 1);
        let header = self.cursor.ins().bor(link, younger);
        self.store(first, -8, header);
        self.store(list, 0, cell);
    }
}
