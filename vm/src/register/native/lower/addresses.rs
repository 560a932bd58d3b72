//! EWVM's addresses. One that is computed can lead to any cell, so each access must first rule out, or give
//! up, the cells that are held.

use cranelift_codegen::ir::condcodes::IntCC;

use cranelift_codegen::ir::{InstBuilder, Value};

use super::cells::{Cell, Form, Held};
use super::memory::{Address, Area};
use super::ranges::Range;
use super::{Guess, Lowering};
use crate::ewvm::ORIGIN;
use crate::ewvm::value::{self, STACK_REACH};
use crate::register::native::runtime;
use crate::register::op::{Binary, Indirect, Op, Reg};

/// What an access reaches.
enum Reached {
    Known(Cell),
    At(Address),
}

impl Lowering<'_> {
    pub(super) fn tagged_access(&mut self, op: Op) {
        match op {
            Op::AnyGetGlobal { dst, cell } => {
                let global = self.global(cell.into());
                self.copy(global, self.register(dst));
            }
            Op::AnySetGlobal { src, cell } => {
                let global = self.global(cell.into());
                self.copy(self.register(src), global);
            }
            Op::AnyAddressOf(on) => {
                let (form, index) = match self.register(on.src) {
                    Cell::Global(cell) => (Form::Stack, cell - ORIGIN as i64),
                    _ => (Form::Framed, on.src.into()),
                };
                let held = Held {
                    range: (index, index),
                    ..Held::new(self.int(index), form)
                };
                self.put(self.register(on.dst), held);
            }
            Op::AnyPAdd(on) => self.displace(on),
            Op::AnyLoad(on) | Op::AnyLoadN(on) => {
                let held = match self.reach(on, matches!(op, Op::AnyLoadN(_)), false) {
                    Reached::Known(cell) => self.get(cell),
                    Reached::At(address) => Held::bits(self.load_word(address, 0)),
                };
                self.put(self.register(on.value), held);
            }
            Op::AnyStore(on) | Op::AnyStoreN(on) => {
                let held = self.get(self.register(on.value));
                let is_indexed = matches!(op, Op::AnyStoreN(_));
                if is_indexed && !matches!(held.form, Form::Integer | Form::Real) {
                    self.refuse_address(held);
                }
                match self.reach(on, is_indexed, true) {
                    Reached::Known(cell) => self.put(cell, held),
                    Reached::At(address) => self.store_held(address, held),
                }
            }
            _ => unreachable!("{op:?} is not EWVM's"),
        }
    }

    /// A global that is used in a call.
    fn global(&mut self, cell: i64) -> Cell {
        self.note_globals(cell + 1);
        if !self.globals_lie_apart() {
            let fp = self.fp();
            let is_below = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThan, fp, cell);
            self.guard(is_below, None);
        }
        Cell::Global(cell)
    }

    fn has_tag(&mut self, bits: Value, like: value::Value) -> Value {
        let tag = self.b.ins().ushr_imm_s(bits, 48);
        self.b
            .ins()
            .icmp_imm_s(IntCC::Equal, tag, (like.bits() >> 48) as i64)
    }

    /// Leaves for anything but a number or a string.
    fn refuse_address(&mut self, held: Held) {
        let bits = self.as_bits(held);
        let real = self.as_real(held);
        let is_number = self.b.ins().fcmp(
            cranelift_codegen::ir::condcodes::FloatCC::Ordered,
            real,
            real,
        );
        self.unless(is_number, |this| {
            let is_string = this.has_tag(bits, value::Value::String(0));
            this.guard(is_string, None);
        });
    }

    /// In the form `Stack` or `Framed`, if it is known or guessed to be in the stack.
    fn in_stack(&mut self, register: Reg) -> Result<Held, Held> {
        let held = self.get(self.register(register));
        if matches!(held.form, Form::Stack | Form::Framed) {
            return Ok(held);
        }
        let guess = self
            .trusts(Guess::Apart(self.pc()))
            .filter(|_| self.guesses_block().is_none())
            .ok_or(held)?;
        let bits = self.as_bits(held);
        let is_in_stack = self.has_tag(bits, value::Value::Stack(0));
        self.guard(is_in_stack, Some(guess));
        let raised = self.b.ins().ishl_imm_s(bits, 16);
        Ok(Held::new(self.b.ins().sshr_imm_s(raised, 16), Form::Stack))
    }

    fn guesses_block(&self) -> Option<Guess> {
        self.trusts(Guess::InBlock(self.pc()))
            .filter(|_| self.task.shared.allocates)
    }

    fn displace(&mut self, Binary { dst, left, right }: Binary) {
        let by = self.integer(Err(right));
        let base = self.get(self.register(left));
        let is_known = matches!(base.form, Form::Stack | Form::Framed);
        let moved = match if is_known || !self.task.shared.allocates {
            self.in_stack(left)
        } else {
            Err(base)
        } {
            Ok(base) => {
                let mut moved = self.moved(base, by);
                if moved.range.0 <= -STACK_REACH / 2 || moved.range.1 >= STACK_REACH / 2 {
                    let is_near = self.is_between(moved.value, -STACK_REACH / 2, STACK_REACH / 2);
                    self.guard(is_near, None);
                    moved.range = (-STACK_REACH / 2, STACK_REACH / 2);
                }
                moved
            }
            Err(base) => {
                let bits = self.as_bits(base);
                let moved = self.help(runtime::displace, &[bits, by.value]);
                self.guard(moved, None);
                Held::new(moved, Form::Mixed)
            }
        };
        self.put(self.register(dst), moved);
    }

    fn moved(&mut self, base: Held, by: Held) -> Held {
        let range = (base.range.0 + by.range.0, base.range.1 + by.range.1);
        Held {
            range,
            ..Held::new(self.b.ins().iadd(base.value, by.value), base.form)
        }
    }

    fn reach(&mut self, on: Indirect, is_indexed: bool, writes: bool) -> Reached {
        let by = self.integer(if is_indexed {
            Err(on.offset)
        } else {
            Ok(f64::from(on.offset).to_bits() as i64)
        });
        let base = match self.in_stack(on.base) {
            Ok(base) => base,
            Err(base) => return self.reach_anywhere(base, by, on.limit, writes),
        };
        // From here on, positions count cells: from the first for `Stack`, and from `fp` for `Framed`.
        let address = self.moved(base, by);
        let shift = if base.form == Form::Stack {
            ORIGIN as i64
        } else {
            0
        };
        let position = self.b.ins().iadd_imm_s(address.value, shift);
        let low = address.range.0 + shift;
        let high = address.range.1 + shift;
        let origin = if base.form == Form::Stack {
            self.cells
        } else {
            self.frame
        };
        let at = Reached::At(Area::Cells.at(self.element_address(origin, position, 8)));
        let valid: Option<Range> = match (base.form, self.task.region.entry.fixed_fp) {
            (Form::Framed, _) => Some((0, i64::from(on.limit) - 1)),
            (_, fp) => fp.map(|fp| (0, i64::from(fp) + i64::from(on.limit) - 1)),
        };
        let position_of = |cell| match (cell, base.form) {
            (Cell::Global(cell), Form::Stack) => Some(cell),
            (Cell::Local(register), Form::Framed) => Some(register.into()),
            _ => None,
        };
        let is_bounded = match valid {
            Some((first, last)) => first <= low && high <= last,
            None => low >= 0 && high < 1 << 30 && self.globals_lie_apart(),
        };
        if is_bounded {
            if valid.is_none() {
                self.note_globals(high + 1);
            }
            if let Some(&(cell, _)) = self
                .state
                .held
                .iter()
                .find(|entry| low == high && position_of(entry.0) == Some(low))
            {
                return Reached::Known(cell);
            }
            self.give_up(writes, |cell| {
                position_of(cell).is_some_and(|position| (low..=high).contains(&position))
            });
            return at;
        }
        let Some(guess) = self.trusts(Guess::Apart(self.pc())) else {
            return self.reach_anywhere(base, by, on.limit, writes);
        };
        let is_apart = match valid {
            Some(valid) => {
                let held = self
                    .state
                    .held
                    .iter()
                    .filter_map(|&(cell, _)| position_of(cell))
                    .collect();
                let (first, last) = gap(
                    held,
                    valid,
                    base.known().unwrap_or(0) + by.known().unwrap_or(0) + shift,
                );
                self.is_between(position, first, last)
            }
            None => {
                self.give_up(writes, |cell| {
                    matches!(cell, Cell::Global(_) | Cell::Local(..0))
                });
                let fp = self.fp();
                self.b.ins().icmp(IntCC::UnsignedLessThan, position, fp)
            }
        };
        self.guard(is_apart, Some(guess));
        at
    }

    fn reach_anywhere(&mut self, base: Held, by: Held, limit: Reg, writes: bool) -> Reached {
        let guess = self
            .guesses_block()
            .filter(|_| !matches!(base.form, Form::Stack | Form::Framed));
        let limit = if guess.is_some() {
            self.int(0)
        } else {
            self.give_up(writes, |cell| !matches!(cell, Cell::Field(_)));
            let fp = self.fp();
            self.b.ins().iadd_imm_s(fp, i64::from(limit))
        };
        let bits = self.as_bits(base);
        let address = self.help(runtime::locate, &[bits, by.value, limit]);
        self.guard(address, guess);
        Reached::At(Area::Tagged(bits).at(address))
    }

    fn give_up(&mut self, writes: bool, which: impl Fn(Cell) -> bool) {
        if writes {
            self.release(which)
        } else {
            self.spill(which)
        }
    }
}

/// The run of positions with nothing held in it where an array that starts near `start` most likely lies.
fn gap(mut held: Vec<i64>, (first, last): Range, start: i64) -> Range {
    held.retain(|position| (first..=last).contains(position));
    held.extend([first - 1, last + 1]);
    held.sort_unstable();
    let mut gaps = held.windows(2).map(|ends| (ends[0] + 1, ends[1] - 1));
    gaps.find(|&(low, high)| low < high && high > start)
        .unwrap_or((1, 0))
}
