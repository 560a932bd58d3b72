//! The instructions that do not jump.

use plc_middle::{Effects, ExprId, FunctionId, Op, Relation, TrapKind, TypeId};

use super::Lowerer;
use super::blocks::Frame;
use super::items::Item;
use super::tokens::Dispatcher;
use crate::code::{Bank, Instruction, SlotId, USES_HEAP};
use crate::dictionary::WordId;

impl Lowerer<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction, frame: &Frame) {
        match *instruction {
            Instruction::GetLocal(local, bank) => self.push(bank, Item::Local(frame.locals[local])),
            Instruction::SetLocal(local, bank) => {
                let item = self.pop(bank);
                self.set_local(frame.locals[local], item);
            }
            _ => self.frameless(instruction),
        }
    }

    pub(super) fn frameless(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Literal(bank, value) => self.push(bank, Item::Constant(bank, value)),
            Instruction::Pick(bank, depth) => self.copy(bank, depth, bank),
            Instruction::Peek(depth) => self.copy(Bank::Returns, depth, Bank::Cells),
            Instruction::Roll(bank, depth) => {
                self.fill(bank, depth + 1);
                let stack = self.stack(bank);
                let first = stack.len() - depth - 1;
                stack[first..].rotate_left(1);
            }
            Instruction::Drop(bank) => {
                let item = self.pop(bank);
                self.discard(item);
            }
            Instruction::Move { from, to } => {
                let item = self.pop(from);
                self.push(to, item);
            }
            Instruction::Depth(bank) => self.on_explicit_stacks(
                if bank == Bank::Floats {
                    "count_floats"
                } else {
                    "count_cells"
                },
                0,
            ),
            Instruction::PickAny => self.on_explicit_stacks("pick", 1),
            Instruction::RollAny => self.on_explicit_stacks("roll", 1),
            Instruction::Operate(op) => self.operate(op),
            Instruction::Compare(bank, relation) => self.compare(bank, relation),
            Instruction::Select => self.select(),
            Instruction::Get(slot, bank) => self.get_slot(slot, bank),
            Instruction::Source([address, length]) => {
                self.get_slot(address, Bank::Cells);
                self.get_slot(length, Bank::Cells);
            }
            Instruction::Set(slot, bank) => {
                self.found.moves_here |= slot == SlotId::HERE
                    && !matches!(self.stack(bank).last(), Some(Item::Constant(..)));
                self.set_slot(slot, bank);
            }
            Instruction::Print(ref text) => self.print(text),
            Instruction::WriteCell => {
                let value = self.pop(Bank::Cells);
                self.statement(vec![value], |this, operands| {
                    this.ir.op(Op::Write, operands)
                });
                self.print(b" ");
            }
            Instruction::WritePadded => {
                let operands = self.pop_many(Bank::Cells, 2);
                self.statement(operands, |this, operands| {
                    let text = this.ir.op(Op::IntToText, (operands[0],));
                    this.ir.op(Op::WritePadded, (text, operands[1]))
                });
            }
            Instruction::Significand => {
                let function = self.library.link(self.ir.module, "significand", None);
                let operands = vec![self.pop(Bank::Cells), self.pop(Bank::Floats)];
                self.call_function(function, operands);
            }
            Instruction::ReadFloat => {
                self.found.uses_memory = true;
                let function = self.library.link(self.ir.module, "read_float", None);
                let operands = self.pop_many(Bank::Cells, 3);
                self.call_function(function, operands);
            }
            Instruction::StoreText(address, ref text) => self.store_text(address, text),
            Instruction::HeapStart => self.heap_start(),
            Instruction::AtRunTime(deed) => self.found.uses_heap |= deed == USES_HEAP,
            Instruction::OnFile(call) => {
                self.found.uses_memory = true;
                let function = self.library.link(self.ir.module, call.routine(), None);
                let operands = self.pop_many(Bank::Cells, call.takes());
                self.call_function(function, operands);
            }
            Instruction::Call(word) => self.call(word),
            Instruction::Execute => self.dispatch(Dispatcher::Execute),
            Instruction::Body => self.dispatch(Dispatcher::Body),
            Instruction::DeferFetch => self.dispatch(Dispatcher::DeferFetch),
            Instruction::DeferStore => self.dispatch(Dispatcher::DeferStore),
            Instruction::Catch => {
                self.found.catches = true;
                self.dispatcher(Dispatcher::Execute);
                self.on_explicit_stacks("catch", 1);
            }
            Instruction::Throw(ref message) => {
                let code = self.pop_and_flush(1, self.assumed.catches);
                let code = self.last_operands(code)[0];
                self.ir.trap(TrapKind::Thrown, &**message, Some(code));
            }
            Instruction::Fail(kind, message) => {
                self.settle_waiting();
                self.ir.trap(kind, message, None);
            }
            Instruction::Bye => self.stop(),
            _ if instruction.is_staged() => {
                self.settle_waiting();
                let code = self.ir.value(-21);
                self.ir.trap(
                    TrapKind::Thrown,
                    "a word that defines, parses or compiles cannot run once the program has started",
                    Some(code),
                );
            }
            _ => {}
        }
    }

    fn copy(&mut self, from: Bank, depth: usize, to: Bank) {
        self.fill(from, depth + 1);
        let index = self.stack(from).len() - depth - 1;
        let item = self.settle(from, index);
        self.push(to, item);
    }

    /// Pops cells, and moves all that lies under them to the explicit stacks if `flushes`.
    pub(super) fn pop_and_flush(&mut self, count: usize, flushes: bool) -> Vec<Item> {
        let mut operands = self.pop_many(Bank::Cells, count);
        if flushes && self.stacks.items[..2].iter().any(|items| !items.is_empty()) {
            self.settle_until(u32::MAX, &mut operands);
            self.flush();
        }
        operands
    }

    fn on_explicit_stacks(&mut self, routine: &str, count: usize) {
        let operands = self.pop_and_flush(count, true);
        let function = self.library.link(self.ir.module, routine, None);
        self.call_function(function, operands);
    }

    fn call(&mut self, word: WordId) {
        let made = &self.program.dictionary[word];
        match made.name.as_str() {
            "." if made.span.is_none() && self.is_decimal() => {
                return self.frameless(&Instruction::WriteCell);
            }
            ".r" if made.span.is_none() && self.is_decimal() => {
                return self.frameless(&Instruction::WritePadded);
            }
            _ => {}
        }
        let function = self.function(word);
        let effect = self.effect(word);
        let operands = match effect {
            Some(effect) => [Bank::Cells, Bank::Floats]
                .map(|bank| self.pop_many(bank, effect.takes[bank as usize]))
                .concat(),
            None => self.pop_and_flush(0, true),
        };
        self.call_function(function, operands);
        if made
            .summary
            .effect
            .is_some_and(|effect| effect.never_returns)
        {
            self.ir.trap(
                TrapKind::Other,
                "a word that never returns has returned",
                None,
            );
        }
    }

    pub(super) fn call_function(&mut self, function: FunctionId, mut operands: Vec<Item>) {
        self.mark_held(&mut operands);
        match self.ir.module.functions[function].signature.results.clone()[..] {
            [ty] => {
                let result = self.combine(operands, true, |this, items| {
                    let operands = this.exprs(items);
                    this.ir.call(function, operands)
                });
                self.push(Bank::of(Some(ty)), result);
            }
            ref types => {
                let results: Vec<_> = types.iter().map(|&ty| self.ir.temporary(ty)).collect();
                self.statement(operands, |this, operands| {
                    this.ir.call_into(function, operands, results.clone())
                });
                for (&ty, result) in types.iter().zip(results) {
                    self.push(Bank::of(Some(ty)), Item::Local(result));
                }
            }
        }
    }

    fn exprs(&mut self, items: &[Item]) -> Vec<ExprId> {
        items.iter().map(|&item| self.expr(item)).collect()
    }

    fn operate(&mut self, op: Op) {
        let mut operands: Vec<_> = op
            .operand_types()
            .rev()
            .map(|ty| self.pop(Bank::of(ty)))
            .collect();
        operands.reverse();
        if self.access_memory(op, &operands) {
            return;
        } else if op.result() == TypeId::UNIT {
            return self.statement(operands, |this, operands| this.ir.op(op, operands));
        }
        let result = self.on_flags(op, &operands).unwrap_or_else(|| {
            let is_safe = matches!(
                (op, &operands[..]),
                (
                    Op::FloorDiv(_) | Op::FloorRem(_),
                    [_, Item::Constant(_, 1..)]
                )
            );
            self.combine(
                operands,
                op.effects() != Effects::NONE && !is_safe,
                |this, items| {
                    let operands = this.exprs(items);
                    this.ir.op(op, operands)
                },
            )
        });
        self.push(Bank::of(Some(op.result())), result);
    }

    /// Bit operations on flags need no bits.
    fn on_flags(&mut self, op: Op, operands: &[Item]) -> Option<Item> {
        let &[left, right] = operands else {
            return None;
        };
        let logical = match (op, self.is_flag(left), self.is_flag(right)) {
            (Op::BitAnd, true, true) => Op::And,
            (Op::BitOr, true, true) => Op::Or,
            (Op::BitXor, true, true) => Op::Compare(Relation::Unequal),
            (Op::BitXor, true, false) if right == Item::Constant(Bank::Cells, -1) => {
                return Some(self.logical(Op::Not, vec![left]));
            }
            (Op::BitAnd, true, false) if right.turn().is_none() => {
                return Some(self.choice(left, right, Item::Constant(Bank::Cells, 0)));
            }
            (Op::BitAnd, false, true) if left.turn().is_none() => {
                return Some(self.choice(right, left, Item::Constant(Bank::Cells, 0)));
            }
            _ => return None,
        };
        Some(self.logical(logical, vec![left, right]))
    }

    fn logical(&mut self, op: Op, flags: Vec<Item>) -> Item {
        self.combine(flags, false, |this, flags| {
            let operands: Vec<_> = flags.iter().map(|&flag| this.raw(flag)).collect();
            this.ir.op(op, operands)
        })
    }

    /// Neither arm may be ordered.
    fn choice(&mut self, flag: Item, then: Item, otherwise: Item) -> Item {
        self.combine(vec![flag], false, |this, flag| {
            let flag = this.raw(flag[0]);
            let then = this.expr(then);
            let otherwise = this.expr(otherwise);
            this.ir.conditional(flag, then, otherwise)
        })
    }

    /// The prelude uses it on a flag and two items that it has copied.
    fn select(&mut self) {
        let [then, otherwise, flag] = self.pop_many(Bank::Cells, 3)[..] else {
            return;
        };
        let chosen = self.choice(flag, then, otherwise);
        self.push(Bank::Cells, chosen);
    }

    fn compare(&mut self, bank: Bank, relation: Relation) {
        let operands = self.pop_many(bank, 2);
        let result = match (relation, self.is_flag(operands[0]), operands[1]) {
            (Relation::Equal, true, Item::Constant(_, 0)) => {
                self.logical(Op::Not, vec![operands[0]])
            }
            (Relation::Unequal, true, Item::Constant(_, 0))
            | (Relation::Equal, true, Item::Constant(_, -1)) => operands[0],
            (Relation::Equal | Relation::Unequal, true, other) if self.is_flag(other) => {
                self.logical(Op::Compare(relation), operands)
            }
            _ => self.combine(operands, false, |this, items| {
                let operands = this.exprs(items);
                this.ir.op(Op::Compare(relation), operands)
            }),
        };
        self.push(Bank::Cells, result);
    }

    fn print(&mut self, text: &[u8]) {
        self.settle_waiting();
        for chunk in text.utf8_chunks() {
            match chunk.valid() {
                "" => {}
                "\n" => self.ir.emit_op(Op::WriteLine, ()),
                valid => self.ir.emit_op(Op::Write, (valid,)),
            }
            for &byte in chunk.invalid().iter() {
                self.ir.emit_op(Op::WriteByte, (i64::from(byte),));
            }
        }
    }
}
