//! The stacks at compile time. Their items are expressions, so that a shuffle costs nothing.
//!
//! An expression with effects is *ordered*: it stays unevaluated only while it can still run in its turn.
//! Under a word's own items lie those of the explicit stack, which are popped when they are needed.

use plc_middle::{Constant, ExprId, Kind, LocalId, Mode, Op, TypeId};

use super::Lowerer;
use crate::code::Bank;

/// One of the type `bool` stands for a flag.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    /// A float is its bits.
    Constant(Bank, i64),
    Local(LocalId),
    Tree {
        expr: ExprId,
        turn: Option<u32>,
    },
}

#[derive(Clone, Default)]
pub(super) struct Stacks {
    /// By bank.
    pub(super) items: [Vec<Item>; 3],
    /// The turns of the ordered items, the oldest first.
    waiting: Vec<u32>,
    next_turn: u32,
}

impl Item {
    pub(super) fn turn(self) -> Option<u32> {
        if let Self::Tree { turn, .. } = self {
            turn
        } else {
            None
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn stack(&mut self, bank: Bank) -> &mut Vec<Item> {
        &mut self.stacks.items[bank as usize]
    }

    pub(super) fn push(&mut self, bank: Bank, item: Item) {
        self.stack(bank).push(item);
    }

    /// Makes sure that a stack has this many items of its own.
    pub(super) fn fill(&mut self, bank: Bank, count: usize) {
        while self.stack(bank).len() < count {
            let popped = self.library.call(
                &mut self.ir,
                if bank == Bank::Floats {
                    "pop_float"
                } else {
                    "pop"
                },
                (),
            );
            let item = self.ordered(popped);
            self.stack(bank).insert(0, item);
        }
    }

    pub(super) fn pop(&mut self, bank: Bank) -> Item {
        self.pop_many(bank, 1)[0]
    }

    /// The deepest comes first.
    pub(super) fn pop_many(&mut self, bank: Bank, count: usize) -> Vec<Item> {
        self.fill(bank, count);
        let stack = self.stack(bank);
        stack.split_off(stack.len() - count)
    }

    /// Moves every cell and float to the explicit stacks.
    pub(super) fn flush(&mut self) {
        for (bank, routine) in [(Bank::Cells, "push"), (Bank::Floats, "push_float")] {
            self.stack(bank).reverse();
            while let Some(item) = self.stack(bank).pop() {
                self.statement(vec![item], |this, operands| {
                    this.library.call(&mut this.ir, routine, operands)
                });
            }
        }
    }

    pub(super) fn is_flag(&self, item: Item) -> bool {
        match item {
            Item::Constant(..) => false,
            Item::Local(local) => self.ir.body.locals[local].ty == TypeId::BOOL,
            Item::Tree { expr, .. } => self.ir.ty(expr) == TypeId::BOOL,
        }
    }

    /// The expression as it is, which for a flag is a `bool`.
    pub(super) fn raw(&mut self, item: Item) -> ExprId {
        match item {
            Item::Constant(Bank::Floats, bits) => {
                self.ir.value(Constant::Real(f64::from_bits(bits as u64)))
            }
            Item::Constant(_, value) => {
                self.note_escape(value);
                self.ir.value(value)
            }
            Item::Local(local) => self.ir.value(local),
            Item::Tree { expr, .. } => expr,
        }
    }

    /// The expression as a cell or a float.
    pub(super) fn expr(&mut self, item: Item) -> ExprId {
        let raw = self.raw(item);
        if !self.is_flag(item) {
            return raw;
        }
        let ordinal = self.ir.ordinal(raw);
        self.ir.op(Op::Sub(Mode::Exact), (0, ordinal))
    }

    fn ordered(&mut self, expr: ExprId) -> Item {
        self.stacks.next_turn += 1;
        self.stacks.waiting.push(self.stacks.next_turn);
        Item::Tree {
            expr,
            turn: Some(self.stacks.next_turn),
        }
    }

    /// An item that `make` builds from popped ones, which it must evaluate in the order given.
    pub(super) fn combine(
        &mut self,
        mut operands: Vec<Item>,
        is_ordered: bool,
        make: impl FnOnce(&mut Self, &[Item]) -> ExprId,
    ) -> Item {
        let turns: Vec<_> = operands.iter().filter_map(|item| item.turn()).collect();
        if !is_ordered && turns.len() <= 1 {
            return Item::Tree {
                expr: make(self, &operands),
                turn: turns.first().copied(),
            };
        }
        self.take_turns(&mut operands);
        let expr = make(self, &operands);
        self.ordered(expr)
    }

    /// Emits what `make` builds from popped items, after all that is waiting.
    pub(super) fn statement(
        &mut self,
        operands: Vec<Item>,
        make: impl FnOnce(&mut Self, Vec<ExprId>) -> ExprId,
    ) {
        let operands = self.last_operands(operands);
        let statement = make(self, operands);
        self.ir.emit(statement);
    }

    /// The expressions of popped items, which are to be evaluated next.
    pub(super) fn last_operands(&mut self, mut operands: Vec<Item>) -> Vec<ExprId> {
        self.take_turns(&mut operands);
        self.settle_waiting();
        operands.into_iter().map(|item| self.expr(item)).collect()
    }

    /// Unless the ordered operands are the newest items and in their order, everything is evaluated now.
    pub(super) fn take_turns(&mut self, operands: &mut [Item]) {
        let turns: Vec<_> = operands.iter().filter_map(|item| item.turn()).collect();
        if self.stacks.waiting.ends_with(&turns) {
            self.stacks
                .waiting
                .truncate(self.stacks.waiting.len() - turns.len());
        } else {
            self.settle_until(u32::MAX, operands);
        }
    }

    pub(super) fn settle_waiting(&mut self) {
        self.settle_until(u32::MAX, &mut []);
    }

    /// The newest is then no longer waiting, and must be evaluated before any other ordered item is made.
    pub(super) fn settle_all_but_newest(&mut self) {
        self.stacks.waiting.pop();
        self.settle_waiting();
    }

    /// Evaluates the ordered items up to a turn, into temporaries. They are on the stacks or among `popped`.
    pub(super) fn settle_until(&mut self, last: u32, popped: &mut [Item]) {
        let count = self.stacks.waiting.partition_point(|&turn| turn <= last);
        let turns = self.stacks.waiting.drain(..count).collect::<Vec<_>>();
        let mut stacks = std::mem::take(&mut self.stacks.items);
        for turn in turns {
            let [cells, floats, returns] = &mut stacks;
            let mut items = popped
                .iter_mut()
                .chain(returns.iter_mut())
                .chain(floats.iter_mut().rev())
                .chain(cells.iter_mut().rev());
            if let Some(item) = items.find(|item| item.turn() == Some(turn)) {
                *item = self.in_temporary(*item);
            }
        }
        self.stacks.items = stacks;
    }

    pub(super) fn in_temporary(&mut self, item: Item) -> Item {
        let expr = self.raw(item);
        let outer = self.ir.span;
        let temporary = self.ir.temporary(self.ir.ty(expr));
        self.ir
            .at(self.ir.body[expr].span)
            .assign_local(temporary, expr);
        self.ir.at(outer);
        Item::Local(temporary)
    }

    /// Evaluates an item of a stack, so that it can be used twice.
    pub(super) fn settle(&mut self, bank: Bank, index: usize) -> Item {
        match self.stack(bank)[index] {
            Item::Tree {
                turn: Some(turn), ..
            } => self.settle_until(turn, &mut []),
            tree @ Item::Tree { .. } => self.stack(bank)[index] = self.in_temporary(tree),
            _ => {}
        }
        self.stack(bank)[index]
    }

    /// Drops a popped item, but not its effects.
    pub(super) fn discard(&mut self, item: Item) {
        if let Item::Tree {
            expr,
            turn: Some(turn),
        } = item
        {
            self.stacks.waiting.retain(|&waiting| waiting != turn);
            if !self.ir.body[expr].effects.is_harmless() {
                self.settle_until(turn, &mut []);
                self.ir.emit(expr);
            }
        }
    }

    pub(super) fn reads(&self, item: Item, local: LocalId) -> bool {
        match item {
            Item::Constant(..) => false,
            Item::Local(own) => own == local,
            Item::Tree { expr, .. } => self
                .ir
                .body
                .postorder_of(vec![expr])
                .into_iter()
                .any(|part| self.ir.body[part].kind == Kind::Local(local)),
        }
    }

    /// Assigns a popped item to a local, whose old value the stacks may still hold.
    pub(super) fn set_local(&mut self, local: LocalId, item: Item) {
        let value = self.last_operands(vec![item])[0];
        for bank in Bank::ALL {
            for index in 0..self.stack(bank).len() {
                let item = self.stack(bank)[index];
                if self.reads(item, local) {
                    self.stack(bank)[index] = self.in_temporary(item);
                }
            }
        }
        self.ir.assign_local(local, value);
    }
}
