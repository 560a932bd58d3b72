//! Loads and stores through EWVM's addresses, and the alias analysis that they need.
//!
//! ```text
//! pushgp  pushi 3  padd  pushg 0  loadn      an array from cell 3, indexed by the cached cell 0
//! ```
//!
//! A computed address can lead to any cell, a cached one too. So before each access, one of these must be
//! made true, and the first that can be is the cheapest:
//!
//! 1. The address has a range, and the cached cells within that are written back.
//! 2. A guard shows that it lies in a gap between the cached cells, as an array's elements do.
//! 3. A helper finds that it leads into a block.
//! 4. Every cached cell is written back, and the helper finds the cell wherever it is.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::Lowering;
use super::super::cells::{Cached, Cell, Form};
use super::super::memory::{Address, Area};
use super::super::ranges::Range;
use super::{Speculation, Speculative};
use crate::ewvm::ORIGIN;
use crate::ewvm::value::{self, STACK_REACH, TAG_SHIFT};
use crate::register::native::runtime;
use crate::register::op::{Binary, Indirect, Op, Reg, Term};

/// An address of the stack stays well within its payload, so that one more step cannot leave that.
const NEAR: Range = Range::new(-STACK_REACH / 2, STACK_REACH / 2);
/// The positions that the prologue is ever asked to keep below the frame.
const PLAUSIBLE_GLOBALS: Range = Range::new(0, (1 << 30) - 1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Load,
    Store,
}

/// What an access reaches.
enum Reached {
    Cached(Cell),
    Memory(Address),
}

impl Lowering<'_, Speculative<'_>> {
    pub(super) fn tagged_access(&mut self, op: Op) {
        let constant = |on: Indirect| Term::Bits(f64::from(on.offset).to_bits() as i64);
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
                let address = Cached::new(self.int(index), form).within(Range::only(index));
                self.put(self.register(on.dst), address);
            }
            Op::AnyPAdd(on) => self.displace(on),
            Op::AnyLoad(on) => self.load_through(on, constant(on)),
            Op::AnyLoadN(on) => self.load_through(on, Term::Register(on.offset)),
            Op::AnyStore(on) => self.store_through(on, constant(on)),
            Op::AnyStoreN(on) => {
                self.refuse_address(on.value);
                self.store_through(on, Term::Register(on.offset));
            }
            _ => unreachable!("{op:?} is not EWVM's"),
        }
    }

    fn load_through(&mut self, on: Indirect, offset: Term) {
        let loaded = match self.reach(on, offset, Access::Load) {
            Reached::Cached(cell) => self.get(cell),
            Reached::Memory(address) => Cached::bits(self.load_word(address, 0)),
        };
        self.put(self.register(on.value), loaded);
    }

    fn store_through(&mut self, on: Indirect, offset: Term) {
        let stored = self.get(self.register(on.value));
        match self.reach(on, offset, Access::Store) {
            Reached::Cached(cell) => self.put(cell, stored),
            Reached::Memory(address) => self.store_cached(address, stored),
        }
    }

    /// A global that is used in a call.
    fn global(&mut self, cell: i64) -> Cell {
        self.note_globals(cell + 1);
        if !self.globals_lie_apart() {
            let fp = self.fp();
            let is_below = self
                .cursor
                .ins()
                .icmp_imm_s(IntCC::SignedGreaterThan, fp, cell);
            self.deoptimise_unless(is_below, None);
        }
        Cell::Global(cell)
    }

    fn has_tag(&mut self, bits: Value, like: value::Value) -> Value {
        let tag = self.cursor.ins().ushr_imm_s(bits, i64::from(TAG_SHIFT));
        self.cursor
            .ins()
            .icmp_imm_s(IntCC::Equal, tag, (like.bits() >> TAG_SHIFT) as i64)
    }

    /// `storen` takes only a number or a string.
    fn refuse_address(&mut self, register: Reg) {
        let stored = self.get(self.register(register));
        if let Form::Integer | Form::Real = stored.form {
            return;
        }
        let bits = self.as_bits(stored);
        let real = self.as_real(stored);
        let is_number = self.cursor.ins().fcmp(FloatCC::Ordered, real, real);
        self.unless(is_number, |this| {
            let is_string = this.has_tag(bits, value::Value::String(0));
            this.deoptimise_unless(is_string, None);
        });
    }

    /// The address in the form `Stack` or `Framed`, if it is known or speculated to be in the stack.
    fn in_stack(&mut self, address: Cached) -> Option<Cached> {
        if is_in_stack(address) {
            return Some(address);
        }
        if self.speculates_block().is_some() {
            return None;
        }
        let speculation = self.speculate(Speculation::Apart(self.pc()))?;
        let bits = self.as_bits(address);
        let has_tag = self.has_tag(bits, value::Value::Stack(0));
        self.deoptimise_unless(has_tag, Some(speculation));
        // The two shifts drop the tag, and extend the payload's sign.
        let tag_bits = i64::from(u64::BITS - TAG_SHIFT);
        let raised = self.cursor.ins().ishl_imm_s(bits, tag_bits);
        let index = self.cursor.ins().sshr_imm_s(raised, tag_bits);
        Some(Cached::new(index, Form::Stack))
    }

    fn speculates_block(&self) -> Option<Speculation> {
        if self.task.shared.allocates {
            self.speculate(Speculation::InBlock(self.pc()))
        } else {
            None
        }
    }

    /// `padd`
    fn displace(&mut self, Binary { dst, left, right }: Binary) {
        let by = self.integer(Term::Register(right));
        let base = self.get(self.register(left));
        let may_be_block = self.task.shared.allocates && !is_in_stack(base);
        let moved = if !may_be_block && let Some(base) = self.in_stack(base) {
            let mut moved = self.moved(base, by);
            if moved.range.low <= NEAR.low || moved.range.high >= NEAR.high {
                let is_near = self.is_within(moved.value, NEAR);
                self.deoptimise_unless(is_near, None);
                moved.range = NEAR;
            }
            moved
        } else {
            let bits = self.as_bits(base);
            let moved = self.call_helper(runtime::displace, &[bits, by.value]);
            self.deoptimise_unless(moved, None);
            Cached::new(moved, Form::Mixed)
        };
        self.put(self.register(dst), moved);
    }

    fn moved(&mut self, base: Cached, by: Cached) -> Cached {
        let range = Range::new(
            base.range.low + by.range.low,
            base.range.high + by.range.high,
        );
        let sum = self.cursor.ins().iadd(base.value, by.value);
        Cached::new(sum, base.form).within(range)
    }

    fn reach(&mut self, on: Indirect, offset: Term, access: Access) -> Reached {
        let by = self.integer(offset);
        let base = self.get(self.register(on.base));
        let Some(base) = self.in_stack(base) else {
            return self.reach_anywhere(base, by, on.limit, access);
        };

        // A position counts cells: from the machine's first for `Stack`, and from `fp` for `Framed`.
        let (origin, shift) = match base.form {
            Form::Stack => (self.cells, ORIGIN as i64),
            _ => (self.frame, 0),
        };
        let address = self.moved(base, by);
        let position = self.cursor.ins().iadd_imm_s(address.value, shift);
        let positions = Range::new(address.range.low + shift, address.range.high + shift);
        let in_memory = Reached::Memory(Area::Cells.at(self.element_address(origin, position, 8)));
        let position_of = |cell| match (cell, base.form) {
            (Cell::Global(cell), Form::Stack) => Some(cell),
            (Cell::Local(register), Form::Framed) => Some(register.into()),
            _ => None,
        };
        // Within a call, where the stack ends is not known until it runs.
        let existing = match (base.form, self.task.region.entry.fixed_fp) {
            (Form::Framed, _) => Some(Range::new(0, i64::from(on.limit) - 1)),
            (_, Some(fp)) => Some(Range::new(0, i64::from(fp) + i64::from(on.limit) - 1)),
            (_, None) => None,
        };

        let is_bounded = match existing {
            Some(existing) => positions.is_within(existing),
            None => positions.is_within(PLAUSIBLE_GLOBALS) && self.globals_lie_apart(),
        };
        if is_bounded {
            if existing.is_none() {
                self.note_globals(positions.high + 1);
            }
            let is_reached =
                |cell| position_of(cell).is_some_and(|position| positions.contains(position));
            if positions.low == positions.high
                && let Some(cell) = self.state.cells().find(|&cell| is_reached(cell))
            {
                return Reached::Cached(cell);
            }
            self.give_up(access, is_reached);
            return in_memory;
        }

        let Some(speculation) = self.speculate(Speculation::Apart(self.pc())) else {
            return self.reach_anywhere(base, by, on.limit, access);
        };
        let is_apart = if let Some(existing) = existing {
            let cached = self.state.cells().filter_map(position_of).collect();
            let array_start = base.known().unwrap_or(0) + by.known().unwrap_or(0) + shift;
            self.is_within(position, gap(cached, existing, array_start))
        } else {
            self.give_up(access, |cell| {
                matches!(cell, Cell::Global(_) | Cell::Local(..0))
            });
            let fp = self.fp();
            self.cursor
                .ins()
                .icmp(IntCC::UnsignedLessThan, position, fp)
        };
        self.deoptimise_unless(is_apart, Some(speculation));
        in_memory
    }

    fn reach_anywhere(&mut self, base: Cached, by: Cached, limit: Reg, access: Access) -> Reached {
        let in_block = if is_in_stack(base) {
            None
        } else {
            self.speculates_block()
        };
        // With a limit of 0, the helper refuses the whole stack.
        let limit = if in_block.is_some() {
            self.int(0)
        } else {
            self.give_up(access, |cell| !matches!(cell, Cell::Field(_)));
            let fp = self.fp();
            self.cursor.ins().iadd_imm_s(fp, i64::from(limit))
        };
        let bits = self.as_bits(base);
        let address = self.call_helper(runtime::locate, &[bits, by.value, limit]);
        self.deoptimise_unless(address, in_block);
        Reached::Memory(Area::Tagged(bits).at(address))
    }

    /// A load needs these cells up to date. After a store, what was cached of them may be stale too.
    fn give_up(&mut self, access: Access, which: impl Fn(Cell) -> bool) {
        match access {
            Access::Load => self.spill(which),
            Access::Store => self.release(which),
        }
    }
}

fn is_in_stack(address: Cached) -> bool {
    matches!(address.form, Form::Stack | Form::Framed)
}

/// The run of positions, none of them cached, where an array that starts near `start` most likely lies.
fn gap(mut cached: Vec<i64>, existing: Range, start: i64) -> Range {
    cached.retain(|&position| existing.contains(position));
    cached.extend([existing.low - 1, existing.high + 1]);
    cached.sort_unstable();
    let mut gaps = cached
        .array_windows()
        .map(|[before, after]| Range::new(before + 1, after - 1));
    gaps.find(|gap| gap.low < gap.high && gap.high > start)
        .unwrap_or(Range::EMPTY)
}
