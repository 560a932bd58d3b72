//! The operations of the `plc` dialect on numbers and memory.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::Lowering;
use super::cells::{Cell, Form, Held};
use super::memory::{Address, Area};
use super::ranges::{Range, clamped, corners, is_within};
use crate::register::native::runtime;
use crate::register::op::{
    Binary, Branch, Displaced, Domain, Element, Immediate, InSlice, Op, Reg, Relation,
};
use crate::typed::{FIRST_ADDRESS, Instruction, Plain, TypeId, UNOWNED, slice};

impl Lowering<'_> {
    pub(super) fn bits(&mut self, register: Reg) -> Value {
        let held = self.get(self.register(register));
        self.as_bits(held)
    }

    pub(super) fn real(&mut self, register: Reg) -> Value {
        let held = self.get_as(self.register(register), Form::Real);
        self.as_real(held)
    }

    pub(super) fn set(&mut self, register: Reg, value: Value) {
        let form = if self.b.func.dfg.value_type(value) == F64 {
            Form::Real
        } else {
            Form::Bits
        };
        self.put(self.register(register), Held::new(value, form));
    }

    pub(super) fn set_truth(&mut self, register: Reg, condition: Value) {
        let value = self.b.ins().uextend(I64, condition);
        let form = if self.typed.is_some() {
            Form::Bits
        } else {
            Form::Integer
        };
        self.put(
            self.register(register),
            Held {
                range: (0, 1),
                ..Held::new(value, form)
            },
        );
    }

    pub(super) fn typed_operation(&mut self, op: Op) {
        use Op::*;
        match op {
            Add(on) | Sub(on) | Mul(on) | Div(on) | Mod(on) | FloorDiv(on) | FloorMod(on)
            | WAdd(on) | WSub(on) | WMul(on) | BitAnd(on) | BitOr(on) | BitXor(on) | Shl(on)
            | Shr(on) | Sar(on) => self.on_integers(op, on.dst, on.left, Err(on.right)),
            DivPower(Immediate { dst, left, right }) | ModPower(Immediate { dst, left, right }) => {
                self.on_integers(op, dst, left, Ok(1 << right))
            }
            AddImm(on) | MulImm(on) | WAddImm(on) | WMulImm(on) | BitAndImm(on) | SarImm(on)
            | DivImm(on) | ModImm(on) | FloorModImm(on) => {
                self.on_integers(op, on.dst, on.left, Ok(on.right))
            }
            FAdd(on) | FSub(on) | FMul(on) | FDiv(on) | FQuot(on) => {
                let left = self.real(on.left);
                let right = self.real(on.right);
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            FAddImm(on) | FMulImm(on) => {
                let left = self.real(on.left);
                let right = self.real_constant(on.right);
                let result = self.on_reals(op, left, right);
                self.set(on.dst, result);
            }
            FSqrt(on) => {
                let real = self.real(on.src);
                let root = self.b.ins().sqrt(real);
                self.set(on.dst, root);
            }
            IToF(on) => {
                let integer = self.bits(on.src);
                let real = self.b.ins().fcvt_from_sint(F64, integer);
                self.set(on.dst, real);
            }
            Check { src, low, high } => _ = self.checked(src, (low, high)),
            Compare(domain, relation, Binary { dst, left, right }) => {
                let holds = self.typed_test(domain, relation, left, Err(right));
                self.set_truth(dst, holds);
            }
            CompareImm(relation, Immediate { dst, left, right }) => {
                let holds = self.typed_test(Domain::Int, relation, left, Ok(right));
                self.set_truth(dst, holds);
            }
            Switch {
                src,
                table,
                cases,
                first,
            } => {
                let value = self.bits(src);
                let position = self.b.ins().iadd_imm_s(value, first.wrapping_neg());
                let is_low = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, value, first);
                let outside = self.int(-1);
                let position = self.b.ins().select(is_low, outside, position);
                self.switch(
                    position,
                    &self.task.code.tables[table as usize..=(table + cases) as usize],
                );
            }
            GetGlobal { dst, cell } => self.copy(Cell::Global(cell.into()), self.register(dst)),
            SetGlobal { src, cell } => self.copy(self.register(src), Cell::Global(cell.into())),
            AddressOf(on) => {
                let fp = self.fp();
                let cell = self.b.ins().iadd_imm_s(fp, i64::from(on.src));
                self.set(on.dst, cell);
            }
            ReleaseVariables { routine } => {
                let arguments = [self.int(routine.into()), self.fp()];
                self.help(runtime::release_variables, &arguments);
            }
            Retain { .. } | StoreString(_) | StrLen { .. } | CharAt { .. } | AppendChar { .. } => {
                self.on_strings(op)
            }
            _ => self
                .typed_branch(op)
                .unwrap_or_else(|| self.typed_access(op)),
        }
    }

    pub(super) fn real_constant(&mut self, bits: i64) -> Value {
        self.b.ins().f64const(f64::from_bits(bits as u64))
    }

    fn bounded(&mut self, operand: Result<i64, Reg>) -> (Value, Range) {
        let held = self.operand(operand);
        (self.as_bits(held), held.range_as(Form::Bits))
    }

    /// The value of a register, which fails unless it is within the bounds.
    fn checked(&mut self, register: Reg, bounds: Range) -> Value {
        let (value, range) = self.bounded(Err(register));
        if bounds.0 > bounds.1 || !is_within(range, bounds) {
            let is_inside = self.is_between(value, bounds.0, bounds.1);
            self.check(is_inside);
            self.restrict(register, bounds);
        }
        value
    }

    fn on_integers(&mut self, op: Op, dst: Reg, left: Reg, right: Result<i64, Reg>) {
        use Op::*;
        let (left, first) = self.bounded(Err(left));
        let (right, second) = self.bounded(right);
        let any = Form::Bits.widest();
        let is_natural = first.0 >= 0 && second.0 > 0;
        let ideal = match op {
            Add(_) | AddImm(_) | WAdd(_) | WAddImm(_) => corners(first, second, |a, b| a + b),
            Sub(_) | WSub(_) => corners(first, second, |a, b| a - b),
            Mul(_) | MulImm(_) | WMul(_) | WMulImm(_) => corners(first, second, |a, b| a * b),
            Div(_) | FloorDiv(_) | DivImm(_) | DivPower(_) if is_natural => {
                corners(first, second, |a, b| a / b)
            }
            Mod(_) | ModImm(_) | ModPower(_) if second.0 > 0 => (
                if is_natural { 0 } else { -i128::from(second.1) },
                i128::from(second.1) - 1,
            ),
            FloorMod(_) | FloorModImm(_) if second.0 > 0 => (0, i128::from(second.1) - 1),
            BitAnd(_) | BitAndImm(_) if second.0 >= 0 => (0, second.1.into()),
            SarImm(_) => corners(first, second, |a, count| a >> (count & 63)),
            _ => (i128::MIN, i128::MAX),
        };
        let range = clamped(ideal, any);
        let ins = self.b.ins();
        let fits = (i128::from(range.0), i128::from(range.1)) == ideal;
        let (result, overflows) = match op {
            Add(_) | AddImm(_) if !fits => ins.sadd_overflow(left, right),
            Sub(_) if !fits => ins.ssub_overflow(left, right),
            Mul(_) | MulImm(_) if !fits => ins.smul_overflow(left, right),
            _ => {
                let result = self.unchecked(op, left, right, is_natural);
                return self.put(
                    self.register(dst),
                    Held {
                        range: if fits { range } else { any },
                        ..Held::bits(result)
                    },
                );
            }
        };
        let is_exact = self.b.ins().icmp_imm_s(IntCC::Equal, overflows, 0);
        self.check(is_exact);
        self.put(
            self.register(dst),
            Held {
                range,
                ..Held::bits(result)
            },
        );
    }

    fn unchecked(&mut self, op: Op, left: Value, right: Value, is_natural: bool) -> Value {
        use Op::*;
        let ins = self.b.ins();
        match op {
            Add(_) | AddImm(_) | WAdd(_) | WAddImm(_) => ins.iadd(left, right),
            Sub(_) | WSub(_) => ins.isub(left, right),
            Mul(_) | MulImm(_) | WMul(_) | WMulImm(_) => ins.imul(left, right),
            BitAnd(_) | BitAndImm(_) => ins.band(left, right),
            BitOr(_) => ins.bor(left, right),
            BitXor(_) => ins.bxor(left, right),
            Shl(_) => ins.ishl(left, right),
            Shr(_) => ins.ushr(left, right),
            Sar(_) | SarImm(_) => ins.sshr(left, right),
            Div(_) | FloorDiv(_) | DivImm(_) | DivPower(_) if is_natural => ins.udiv(left, right),
            _ if is_natural => ins.urem(left, right),
            DivImm(_) | DivPower(_) => ins.sdiv(left, right),
            ModImm(_) | ModPower(_) => ins.srem(left, right),
            _ => self.divide(op, left, right),
        }
    }

    /// The processor faults on a zero divisor and on a quotient that overflows, so those never reach it.
    fn divide(&mut self, op: Op, left: Value, right: Value) -> Value {
        let wants_quotient = matches!(op, Op::Div(_) | Op::FloorDiv(_));
        if !matches!(op, Op::FloorModImm(_)) {
            self.check(right);
        }
        if wants_quotient {
            let not_least = self.b.ins().bxor_imm_s(left, i64::MIN);
            let not_minus_one = self.b.ins().bnot(right);
            let fits = self.b.ins().bor(not_least, not_minus_one);
            self.check(fits);
        }
        let truncated = if wants_quotient {
            self.b.ins().sdiv(left, right)
        } else {
            self.b.ins().srem(left, right)
        };
        if matches!(op, Op::Div(_) | Op::Mod(_)) {
            return truncated;
        }
        let rest = if wants_quotient {
            let whole = self.b.ins().imul(truncated, right);
            self.b.ins().isub(left, whole)
        } else {
            truncated
        };
        let signs = self.b.ins().bxor(rest, right);
        let step = if wants_quotient { self.int(-1) } else { right };
        let signs = self.b.ins().select(rest, signs, rest);
        let mask = self.b.ins().sshr_imm_s(
            if matches!(op, Op::FloorModImm(_)) {
                rest
            } else {
                signs
            },
            63,
        );
        let correction = self.b.ins().band(mask, step);
        self.b.ins().iadd(truncated, correction)
    }

    pub(super) fn on_reals(&mut self, op: Op, left: Value, right: Value) -> Value {
        if let Op::FQuot(_) = op {
            let zero = self.real_constant(0);
            let divides = self.b.ins().fcmp(FloatCC::NotEqual, right, zero);
            self.check(divides);
        }
        match op {
            Op::FAdd(_) | Op::FAddImm(_) | Op::AnyFAdd(_) | Op::AnyAdd(_) | Op::AnyAddImm(_) => {
                self.b.ins().fadd(left, right)
            }
            Op::FSub(_) | Op::AnyFSub(_) | Op::AnySub(_) => self.b.ins().fsub(left, right),
            Op::FMul(_) | Op::FMulImm(_) | Op::AnyFMul(_) | Op::AnyMul(_) => {
                self.b.ins().fmul(left, right)
            }
            _ => self.b.ins().fdiv(left, right),
        }
    }

    /// `right` is a constant, or else a register.
    pub(super) fn typed_test(
        &mut self,
        domain: Domain,
        relation: Relation,
        left: Reg,
        right: Result<i64, Reg>,
    ) -> Value {
        if domain == Domain::Real {
            let left = self.real(left);
            let right = right
                .map(|bits| self.real_constant(bits))
                .unwrap_or_else(|right| self.real(right));
            return self.compare_reals(relation, left, right);
        }
        let left = self.bits(left);
        let right = right
            .map(|right| self.int(right))
            .unwrap_or_else(|right| self.bits(right));
        let condition = signed(relation);
        self.b.ins().icmp(
            if domain == Domain::Unsigned {
                condition.unsigned()
            } else {
                condition
            },
            left,
            right,
        )
    }

    pub(super) fn compare_reals(&mut self, relation: Relation, left: Value, right: Value) -> Value {
        // Not every processor has the conditions that hold for NaN.
        let is_negated = relation != relation.ordered();
        let condition = match relation.negated_if(is_negated) {
            Relation::LESS => FloatCC::LessThan,
            Relation::AT_MOST => FloatCC::LessThanOrEqual,
            Relation::GREATER => FloatCC::GreaterThan,
            Relation::AT_LEAST => FloatCC::GreaterThanOrEqual,
            _ => FloatCC::Equal,
        };
        let holds = self.b.ins().fcmp(condition, left, right);
        if is_negated {
            self.b.ins().icmp_imm_s(IntCC::Equal, holds, 0)
        } else {
            holds
        }
    }

    /// None if the operation is no branch.
    fn typed_branch(&mut self, mut op: Op) -> Option<()> {
        use Op::*;
        let by_register = |on: Branch<Reg>| (on.left, Err(on.right));
        let by_constant = |on: Branch<i64>| (on.left, Ok(on.right));
        let target = *op.target()?;
        let unequal = Relation::EQUAL.negated_if(true);
        let (domain, relation, (left, right)) = match op {
            BranchLess(on) | CountUp(on) => (Domain::Int, Relation::LESS, by_register(on)),
            BranchAtMost(on) => (Domain::Int, Relation::AT_MOST, by_register(on)),
            BranchEqual(on) => (Domain::Int, Relation::EQUAL, by_register(on)),
            BranchUnequal(on) => (Domain::Int, unequal, by_register(on)),
            BranchLessImm(on) | CountUpImm(on) => (Domain::Int, Relation::LESS, by_constant(on)),
            BranchGreaterImm(on) | CountDownImm(on) => {
                (Domain::Int, Relation::GREATER, by_constant(on))
            }
            BranchEqualImm(on) => (Domain::Int, Relation::EQUAL, by_constant(on)),
            BranchUnequalImm(on) => (Domain::Int, unequal, by_constant(on)),
            BranchReal(relation, on) => (Domain::Real, relation, by_register(on)),
            BranchRealImm(relation, on) => (Domain::Real, relation, by_constant(on)),
            BranchOther(domain, relation, on) => (domain, relation, by_register(on)),
            _ => return None,
        };
        self.branch((domain, relation, left, right), target, |this| {
            if let CountUp(_) | CountUpImm(_) | CountDownImm(_) = op {
                let right = if relation == Relation::LESS { 1 } else { -1 };
                this.typed_operation(WAddImm(Immediate {
                    dst: left,
                    left,
                    right,
                }));
            }
        });
        Some(())
    }

    fn typed_access(&mut self, op: Op) {
        use Op::*;
        let (value, cell) = match op {
            Index(on) | LoadElement(on) | StoreElement(on) | StoreElementImm(on) => {
                (on.value, self.element(on, false))
            }
            IndexVia(on) | LoadElementVia(on) | StoreElementVia(on) => {
                (on.value, self.element(on, true))
            }
            IndexSlice(on) | LoadSlice(on) | StoreSlice(on) => (on.value, self.in_slice(on)),
            Load(on) | Store(on) => (on.value, (self.bits(on.base), on.offset)),
            Deref(on) | LoadField(on) | StoreField(on) => {
                (on.value, (self.object(on.base), on.offset))
            }
            LoadByte(on) | StoreByte(on) | LoadWord(on) | StoreWord(on) => {
                return self.on_bytes(op, on);
            }
            _ => unreachable!("{op:?} is not typed"),
        };
        if let Index(_) | IndexVia(_) | IndexSlice(_) | Deref(_) = op {
            let cell = self.b.ins().iadd_imm_s(cell.0, cell.1);
            return self.set(value, cell);
        }
        let address = self.typed_address(cell.0, cell.1);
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
        self.store_held(address, stored);
    }

    /// The verifier has seen to it that the cell exists.
    pub(super) fn typed_address(&mut self, cell: Value, offset: i64) -> Address {
        let base = self.b.ins().iadd_imm_s(self.cells, offset.wrapping_mul(8));
        Area::Cells.at(self.element_address(base, cell, 8))
    }

    /// Of the load that the operation at hand ends in.
    fn loaded_type(&self) -> cranelift_codegen::ir::Type {
        let is_real = self.typed.is_some_and(|program| {
            let mut code = program
                .program
                .listing
                .code
                .iter()
                .enumerate()
                .skip(self.pc() as usize);
            let load = code.find(|(_, code)| {
                matches!(
                    code,
                    Instruction::Plain(Plain::Load | Plain::LoadF | Plain::LoadW)
                )
            });
            load.is_some_and(|(pc, _)| program.operand_at(pc + 1, 0) == TypeId::REAL)
        });
        if is_real { F64 } else { I64 }
    }

    /// Its cell, as a value and a constant.
    fn element(&mut self, element: Element, is_via: bool) -> (Value, i64) {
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
        let index = self.checked(index, (first, first + i64::from(length) - 1));
        let base = if is_via {
            self.bits(base)
        } else if base == 0 {
            self.int(0)
        } else {
            self.fp()
        };
        (
            self.element_address(base, index, stride),
            i64::from(origin) - first * stride,
        )
    }

    /// Like [`Self::element`].
    fn in_slice(&mut self, element: InSlice) -> (Value, i64) {
        let slice = self.bits(element.slice);
        let index = self.bits(element.index);
        let length = self
            .b
            .ins()
            .sshr_imm_s(slice, i64::from(slice::LENGTH_SHIFT));
        let is_inside = self.b.ins().icmp(IntCC::UnsignedLessThan, index, length);
        self.check(is_inside);
        self.restrict(element.index, (0, slice::LONGEST as i64 - 1));
        let start = self.b.ins().band_imm_s(slice, i64::from(u32::MAX));
        (
            self.element_address(start, index, element.stride.into()),
            element.offset.into(),
        )
    }

    /// The cell that a pointer leads to.
    pub(super) fn object(&mut self, pointer: Reg) -> Value {
        let pointer = self.bits(pointer);
        self.check(pointer);
        let cell = self.b.ins().band_imm_s(pointer, i64::from(u32::MAX));
        let generation = self.b.ins().ushr_imm_s(pointer, 32);
        let header = self.typed_address(cell, -1);
        let alive = self.load_word(header, 0);
        let is_alive = self.b.ins().icmp(IntCC::Equal, alive, generation);
        self.unless(is_alive, |this| {
            let is_unowned = this
                .b
                .ins()
                .icmp_imm_s(IntCC::Equal, generation, UNOWNED as i64);
            this.check(is_unowned);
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
            .b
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
        let is_inside = self.b.ins().icmp(IntCC::UnsignedLessThan, position, end);
        self.check(is_inside);
        let address = Area::Bytes.at(self.b.ins().iadd(start, position));
        match op {
            Op::LoadByte(_) => {
                let byte = self.load_unsigned(I8, address);
                self.put(
                    self.register(value),
                    Held {
                        range: (0, 255),
                        ..Held::bits(byte)
                    },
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

pub(super) fn signed(relation: Relation) -> IntCC {
    match relation.ordered() {
        Relation::LESS => IntCC::SignedLessThan,
        Relation::AT_MOST => IntCC::SignedLessThanOrEqual,
        Relation::GREATER => IntCC::SignedGreaterThan,
        Relation::AT_LEAST => IntCC::SignedGreaterThanOrEqual,
        Relation::EQUAL => IntCC::Equal,
        _ => IntCC::NotEqual,
    }
}
