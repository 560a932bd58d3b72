//! Keeps the machine's cells in values of Cranelift's, as a write-back cache does.
//!
//! ```text
//! pushg 0  pushi 1  add  storeg 0      v1 = load cell 0;  v2 = v1 + 1      cell 0 is v2, and dirty
//! ```
//!
//! A cell is loaded when it is first used, and stored only when something else could read it: before a call,
//! a helper, a computed address or a side exit. A cached value has a [`Form`], so a number need not be boxed
//! again between two operations. A cell that is not cached, or is clean, is up to date in memory.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

use super::memory::{Address, Area, Content};
use super::ranges::Range;
use super::{Dialect, Lowering};
use crate::ewvm::ORIGIN;
use crate::ewvm::value::{self, STACK_REACH};
use crate::register::op::{Reg, Term};

/// More would only be spilled again by the allocator of registers.
pub(super) const MOST_CACHED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in super::super) enum Cell {
    /// By its number.
    Global(i64),
    Local(Reg),
    /// A part of the machine's own state, by its address.
    Field(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// As in the cell.
    Bits,
    Real,
    /// The rest are for EWVM. This is as in the cell, and not worth taking for a number.
    Mixed,
    /// A number with no fraction, within [`EXACT`], that is not -0.
    Integer,
    /// An address in the stack, as its index, and as its distance from `fp`.
    Stack,
    Framed,
}

/// Sums of these are exact as doubles, and their quotients truncate as doubles' do.
pub(super) const EXACT: Range = Range::new(-(1 << 52), (1 << 52) - 1);

/// How a cell lies in memory.
pub(super) struct Storage {
    /// The form that it is loaded in.
    pub(super) form: Form,
    /// False if anything else can reach it, such as a computed address.
    pub(super) may_cache: bool,
    pub(super) content: Content,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cached {
    pub(super) value: Value,
    pub(super) form: Form,
    pub(super) range: Range,
    /// Whether the cell itself is out of date.
    pub(super) is_dirty: bool,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) cached: Vec<(Cell, Cached)>,
    /// Whether the way has been found clear for every call of the function by itself.
    pub(super) has_room: bool,
}

impl Form {
    pub(super) fn ty(self) -> Type {
        if self == Self::Real { F64 } else { I64 }
    }

    pub(super) fn widest(self) -> Range {
        match self {
            Self::Integer => EXACT,
            Self::Stack | Self::Framed => Range::new(-STACK_REACH, STACK_REACH),
            _ => Range::ANY,
        }
    }
}

impl Cached {
    pub(super) fn new(value: Value, form: Form) -> Self {
        Self {
            value,
            form,
            range: form.widest(),
            is_dirty: true,
        }
    }

    pub(super) fn bits(value: Value) -> Self {
        Self::new(value, Form::Bits)
    }

    pub(super) fn within(self, range: Range) -> Self {
        Self { range, ..self }
    }

    /// Once it has been given that form.
    pub(super) fn range_as(self, form: Form) -> Range {
        if self.form == form {
            self.range
        } else {
            form.widest()
        }
    }

    pub(super) fn known(self) -> Option<i64> {
        (self.range.low == self.range.high).then_some(self.range.low)
    }
}

impl State {
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.cached.iter().map(|&(cell, _)| cell)
    }
    pub(super) fn get(&self, cell: Cell) -> Option<Cached> {
        self.cached
            .iter()
            .find(|entry| entry.0 == cell)
            .map(|entry| entry.1)
    }

    /// Says whether there was room.
    pub(super) fn set(&mut self, cell: Cell, cached: Cached) -> bool {
        match self.cached.iter().position(|entry| entry.0 == cell) {
            Some(index) => self.cached[index].1 = cached,
            None if self.cached.len() < MOST_CACHED => self.cached.push((cell, cached)),
            None => return false,
        }
        true
    }
}

impl<D: Dialect> Lowering<'_, D> {
    pub(super) fn register(&self, register: Reg) -> Cell {
        match self.task.region.entry.fixed_fp {
            Some(fp) if register < 0 || !D::HAS_PRIVATE_FRAMES => {
                Cell::Global(i64::from(fp) + i64::from(register))
            }
            _ => Cell::Local(register),
        }
    }

    /// Where the cell lies in memory.
    pub(super) fn home(&mut self, cell: Cell) -> Address {
        D::note_use(self, cell);
        let address = match cell {
            Cell::Global(cell) => {
                Area::Globals.at(self.cursor.ins().iadd_imm_s(self.cells, cell * 8))
            }
            Cell::Local(register) => Area::Frame.at(self
                .cursor
                .ins()
                .iadd_imm_s(self.frame, i64::from(register) * 8)),
            Cell::Field(address) => return self.field(address),
        };
        address.holding(D::storage(self, cell).content)
    }

    pub(super) fn constant(&mut self, bits: u64) -> Cached {
        D::constant(self, bits)
    }

    pub(super) fn term(&mut self, term: Term) -> Cached {
        match term {
            Term::Bits(bits) => self.constant(bits as u64),
            Term::Register(register) => self.get(self.register(register)),
        }
    }

    pub(super) fn get(&mut self, cell: Cell) -> Cached {
        self.get_as(cell, D::storage(self, cell).form)
    }

    /// A cell that is not cached yet is loaded in this form, which must be `Bits`, `Mixed` or a typed `Real`.
    pub(super) fn get_as(&mut self, cell: Cell, form: Form) -> Cached {
        self.state.get(cell).unwrap_or_else(|| {
            let address = self.home(cell);
            let cached = Cached {
                is_dirty: false,
                ..Cached::new(self.load(form.ty(), address, 0), form)
            };
            self.cache(cell, cached);
            cached
        })
    }

    /// Says whether it is cached now.
    pub(super) fn cache(&mut self, cell: Cell, cached: Cached) -> bool {
        D::storage(self, cell).may_cache && self.state.set(cell, cached)
    }

    pub(super) fn put(&mut self, cell: Cell, cached: Cached) {
        if !self.cache(
            cell,
            Cached {
                is_dirty: true,
                ..cached
            },
        ) {
            self.write_back(cell, cached);
        }
    }

    pub(super) fn copy(&mut self, from: Cell, to: Cell) {
        let cached = self.get(from);
        self.put(to, cached);
    }

    pub(super) fn write_back(&mut self, cell: Cell, cached: Cached) {
        let address = self.home(cell);
        self.store_cached(address, cached);
    }

    pub(super) fn store_cached(&mut self, address: Address, cached: Cached) {
        let value = if matches!(cached.form, Form::Real | Form::Integer) {
            self.as_real(cached)
        } else {
            self.as_bits(cached)
        };
        self.store(address, 0, value);
    }

    /// Brings these cells up to date.
    pub(super) fn spill(&mut self, which: impl Fn(Cell) -> bool) {
        for index in 0..self.state.cached.len() {
            if let (cell, cached @ Cached { is_dirty: true, .. }) = self.state.cached[index]
                && which(cell)
            {
                self.write_back(cell, cached);
                self.state.cached[index].1.is_dirty = false;
            }
        }
    }

    pub(super) fn forget(&mut self, which: impl Fn(Cell) -> bool) {
        self.state.cached.retain(|&(cell, _)| !which(cell));
    }

    /// For cells that something else is about to use.
    pub(super) fn release(&mut self, which: impl Fn(Cell) -> bool) {
        self.spill(&which);
        self.forget(which);
    }

    /// Whether a cell is this register or a higher one.
    pub(super) fn at_or_above(&self, register: Reg) -> impl Fn(Cell) -> bool + use<D> {
        let first = self.register(register);
        move |cell| cell >= first && std::mem::discriminant(&cell) == std::mem::discriminant(&first)
    }

    /// Those above the top of the stack, and those whose push is deferred.
    pub(super) fn drop_dead_cells(&mut self) {
        let code = self.task.code;
        let exit = &self.task.code.exits[self.op];
        self.forget(self.at_or_above(exit.top));
        for &(slot, _) in &code.deferred[exit.deferred.start as usize..exit.deferred.end as usize] {
            let dead = self.register(slot);
            self.forget(|cell| cell == dead);
        }
    }

    /// The content of the cell, as a double.
    pub(super) fn as_real(&mut self, cached: Cached) -> Value {
        match (cached.form, cached.known()) {
            (Form::Real, _) => cached.value,
            (Form::Integer, Some(known)) => self.cursor.ins().f64const(known as f64),
            (Form::Integer, None) => self.cursor.ins().fcvt_from_sint(F64, cached.value),
            (Form::Bits, Some(bits)) => self.cursor.ins().f64const(f64::from_bits(bits as u64)),
            _ => {
                let bits = self.as_bits(cached);
                self.cursor.ins().bitcast(F64, MemFlagsData::new(), bits)
            }
        }
    }

    /// The content of the cell.
    pub(super) fn as_bits(&mut self, cached: Cached) -> Value {
        let index = match cached.form {
            Form::Bits | Form::Mixed => return cached.value,
            Form::Real | Form::Integer => {
                let real = self.as_real(cached);
                return self.cursor.ins().bitcast(I64, MemFlagsData::new(), real);
            }
            Form::Stack => cached.value,
            Form::Framed => {
                let fp = self.fp();
                let cell = self.cursor.ins().iadd(fp, cached.value);
                self.cursor.ins().iadd_imm_s(cell, -(ORIGIN as i64))
            }
        };
        let payload = self.cursor.ins().band_imm_s(index, 2 * STACK_REACH - 1);
        self.cursor
            .ins()
            .bor_imm_s(payload, value::Value::Stack(0).bits() as i64)
    }

    pub(super) fn bits(&mut self, register: Reg) -> Value {
        let cached = self.get(self.register(register));
        self.as_bits(cached)
    }

    pub(super) fn real(&mut self, register: Reg) -> Value {
        let cached = self.get_as(self.register(register), Form::Real);
        self.as_real(cached)
    }

    pub(super) fn set_truth(&mut self, register: Reg, condition: Value) {
        let value = self.cursor.ins().uextend(I64, condition);
        let truth = Cached::new(value, D::INTEGER).within(Range::new(0, 1));
        self.put(self.register(register), truth);
    }

    pub(super) fn set(&mut self, register: Reg, value: Value) {
        let form = if self.cursor.func.dfg.value_type(value) == F64 {
            Form::Real
        } else {
            Form::Bits
        };
        self.put(self.register(register), Cached::new(value, form));
    }
}
