//! The cells that a function holds in values, and their way to and from memory.

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};

use super::Lowering;
use super::memory::{Address, Area};
use super::ranges::Range;
use crate::ewvm::ORIGIN;
use crate::ewvm::value::{self, STACK_REACH};
use crate::register::op::Reg;
use crate::typed::{FIRST_GLOBAL, TypeId, Variable, Verified};

/// More would only be spilled again by the allocator of registers.
pub(super) const MOST_HELD: usize = 40;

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
pub(super) const EXACT: Range = (-(1 << 52), (1 << 52) - 1);

#[derive(Clone, Copy, Debug)]
pub(super) struct Held {
    pub(super) value: Value,
    pub(super) form: Form,
    pub(super) range: Range,
    /// Whether the cell itself is out of date.
    pub(super) is_dirty: bool,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub(super) held: Vec<(Cell, Held)>,
    /// Whether the way has been found clear for every call of the function by itself.
    pub(super) has_room: bool,
}

impl Cell {
    /// The first cell of the variable that the instruction at `pc` names.
    pub(super) fn of_variable(program: &Verified, pc: usize, variable: Variable) -> Self {
        let (_, cell) = program.locate(pc, variable);
        match variable {
            Variable::Local(_) => Self::Local(cell as Reg),
            Variable::Global(_) => Self::Global(cell as i64),
        }
    }
}

impl Form {
    pub(super) fn ty(self) -> Type {
        if self == Self::Real { F64 } else { I64 }
    }

    pub(super) fn widest(self) -> Range {
        match self {
            Self::Integer => EXACT,
            Self::Stack | Self::Framed => (-STACK_REACH, STACK_REACH),
            _ => (i64::MIN, i64::MAX),
        }
    }
}

impl Held {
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

    /// Once it has been given that form.
    pub(super) fn range_as(self, form: Form) -> Range {
        if self.form == form {
            self.range
        } else {
            form.widest()
        }
    }

    pub(super) fn known(self) -> Option<i64> {
        (self.range.0 == self.range.1).then_some(self.range.0)
    }
}

impl State {
    pub(super) fn get(&self, cell: Cell) -> Option<Held> {
        self.held
            .iter()
            .find(|entry| entry.0 == cell)
            .map(|entry| entry.1)
    }

    /// Says whether there was room.
    pub(super) fn set(&mut self, cell: Cell, held: Held) -> bool {
        match self.held.iter().position(|entry| entry.0 == cell) {
            Some(index) => self.held[index].1 = held,
            None if self.held.len() < MOST_HELD => self.held.push((cell, held)),
            None => return false,
        }
        true
    }
}

impl Lowering<'_> {
    pub(super) fn register(&self, register: Reg) -> Cell {
        match self.task.region.entry.fixed_fp {
            Some(fp) if register < 0 || self.typed.is_none() => {
                Cell::Global(i64::from(fp) + i64::from(register))
            }
            _ => Cell::Local(register),
        }
    }

    /// Where the stack of a typed routine starts, above its variables.
    pub(super) fn stack_start(&self) -> Reg {
        self.typed.map_or(0, |program| {
            program.layouts.frames[program.routine_at(self.task.region.entry.pc)]
                .whole
                .size as Reg
        })
    }

    /// The form that a cell is loaded in, and whether it may be held: not if anything else can reach it.
    pub(super) fn declared(&self, cell: Cell) -> (Form, bool) {
        let Some(program) = self.typed else {
            let is_outer = matches!(cell, Cell::Global(_) | Cell::Local(..0));
            return (Form::Bits, !is_outer || self.globals_lie_apart());
        };
        let routine = program.routine_at(self.task.region.entry.pc);
        let (variables, layout, offset) = match cell {
            Cell::Global(cell) => (
                &program.program.globals,
                &program.layouts.globals,
                cell as usize - FIRST_GLOBAL,
            ),
            Cell::Local(register) if register < self.stack_start() => (
                &program.program.routines[routine].variables,
                &program.layouts.frames[routine],
                register as usize,
            ),
            _ => return (Form::Bits, true),
        };
        let variable = &variables[layout.offsets.partition_point(|&start| start <= offset) - 1];
        let is_private = !(variable.addressed
            || program.is_managed(variable.ty)
            || program.program.types.is_aggregate(variable.ty));
        (
            if variable.ty == TypeId::REAL {
                Form::Real
            } else {
                Form::Bits
            },
            is_private,
        )
    }

    pub(super) fn home(&mut self, cell: Cell) -> Address {
        match cell {
            Cell::Global(cell) => {
                self.note_globals(cell + 1);
                Area::Globals.at(self.b.ins().iadd_imm_s(self.cells, cell * 8))
            }
            Cell::Local(register) => {
                if register < self.lessons.lowest {
                    self.lessons.lowest = register;
                    self.lessons.is_new = true;
                }
                Area::Frame.at(self.b.ins().iadd_imm_s(self.frame, i64::from(register) * 8))
            }
            Cell::Field(address) => self.field(address),
        }
    }

    pub(super) fn get(&mut self, cell: Cell) -> Held {
        self.get_as(cell, self.declared(cell).0)
    }

    /// A cell that is not held yet is loaded in this form, which must be `Bits`, `Mixed` or a typed `Real`.
    pub(super) fn get_as(&mut self, cell: Cell, form: Form) -> Held {
        self.state.get(cell).unwrap_or_else(|| {
            let address = self.home(cell);
            let held = Held {
                is_dirty: false,
                ..Held::new(self.load(form.ty(), address, 0), form)
            };
            self.hold(cell, held);
            held
        })
    }

    /// Says whether it is held now.
    pub(super) fn hold(&mut self, cell: Cell, held: Held) -> bool {
        self.declared(cell).1 && self.state.set(cell, held)
    }

    pub(super) fn put(&mut self, cell: Cell, held: Held) {
        if !self.hold(
            cell,
            Held {
                is_dirty: true,
                ..held
            },
        ) {
            self.write_back(cell, held);
        }
    }

    pub(super) fn copy(&mut self, from: Cell, to: Cell) {
        let held = self.get(from);
        self.put(to, held);
    }

    pub(super) fn write_back(&mut self, cell: Cell, held: Held) {
        let address = self.home(cell);
        self.store_held(address, held);
    }

    pub(super) fn store_held(&mut self, address: Address, held: Held) {
        let value = if matches!(held.form, Form::Real | Form::Integer) {
            self.as_real(held)
        } else {
            self.as_bits(held)
        };
        self.store(address, 0, value);
    }

    /// Brings these cells up to date.
    pub(super) fn spill(&mut self, which: impl Fn(Cell) -> bool) {
        for index in 0..self.state.held.len() {
            if let (cell, held @ Held { is_dirty: true, .. }) = self.state.held[index]
                && which(cell)
            {
                self.write_back(cell, held);
                self.state.held[index].1.is_dirty = false;
            }
        }
    }

    pub(super) fn forget(&mut self, which: impl Fn(Cell) -> bool) {
        self.state.held.retain(|&(cell, _)| !which(cell));
    }

    /// For cells that something else is about to use.
    pub(super) fn release(&mut self, which: impl Fn(Cell) -> bool) {
        self.spill(&which);
        self.forget(which);
    }

    /// Whether a cell is this register or a higher one.
    pub(super) fn from(&self, register: Reg) -> impl Fn(Cell) -> bool + use<> {
        let first = self.register(register);
        move |cell| cell >= first && std::mem::discriminant(&cell) == std::mem::discriminant(&first)
    }

    /// Those above the top of the stack, and those whose push is deferred.
    pub(super) fn drop_dead_cells(&mut self) {
        let code = self.task.code;
        let exit = &self.task.code.exits[self.op];
        self.forget(self.from(exit.top));
        for &(slot, _) in &code.deferred[exit.deferred.start as usize..exit.deferred.end as usize] {
            let dead = self.register(slot);
            self.forget(|cell| cell == dead);
        }
    }

    pub(super) fn constant(&mut self, bits: u64) -> Held {
        let (form, known) = match value::Value::from_bits(bits) {
            _ if self.typed.is_some() => (Form::Bits, bits as i64),
            value::Value::Number(number)
                if ((number as i64) as f64).to_bits() == bits && number.abs() < EXACT.1 as f64 =>
            {
                (Form::Integer, number as i64)
            }
            value::Value::Number(number) => {
                return Held::new(self.b.ins().f64const(number), Form::Real);
            }
            value::Value::Stack(index) => (Form::Stack, index),
            _ => (Form::Mixed, bits as i64),
        };
        Held {
            range: (known, known),
            ..Held::new(self.int(known), form)
        }
    }

    /// The content of the cell, as a double.
    pub(super) fn as_real(&mut self, held: Held) -> Value {
        match (held.form, held.known()) {
            (Form::Real, _) => held.value,
            (Form::Integer, Some(known)) => self.b.ins().f64const(known as f64),
            (Form::Integer, None) => self.b.ins().fcvt_from_sint(F64, held.value),
            (Form::Bits, Some(bits)) => self.b.ins().f64const(f64::from_bits(bits as u64)),
            _ => {
                let bits = self.as_bits(held);
                self.b.ins().bitcast(F64, MemFlagsData::new(), bits)
            }
        }
    }

    /// The content of the cell.
    pub(super) fn as_bits(&mut self, held: Held) -> Value {
        let index = match held.form {
            Form::Bits | Form::Mixed => return held.value,
            Form::Real | Form::Integer => {
                let real = self.as_real(held);
                return self.b.ins().bitcast(I64, MemFlagsData::new(), real);
            }
            Form::Stack => held.value,
            Form::Framed => {
                let fp = self.fp();
                let cell = self.b.ins().iadd(fp, held.value);
                self.b.ins().iadd_imm_s(cell, -(ORIGIN as i64))
            }
        };
        let payload = self.b.ins().band_imm_s(index, 2 * STACK_REACH - 1);
        self.b
            .ins()
            .bor_imm_s(payload, value::Value::Stack(0).bits() as i64)
    }
}
