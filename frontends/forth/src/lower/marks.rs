//! For a debugger: a mark before each word of the source, which says where the stacks' items are.
//!
//! Every item is evaluated before a mark, so that it is a constant or a local. A word's work then
//! lies between its mark and the next.

use plc_middle::{Mark, Marks, Module, Span, Stack, Stacked, TypeId};

use super::Lowerer;
use super::items::Item;
use crate::code::{Bank, Code, Instruction};

/// More cells than this go to the explicit stack, or a long `main` would list them at each word.
const MOST_HELD: usize = 64;

pub(super) fn start(module: &mut Module) {
    module.marks = Some(Marks {
        global: module.global("", TypeId::INT),
        all: Vec::new(),
        stacks: Vec::new(),
    });
}

pub(super) fn finish(module: &mut Module) {
    let linked = |name| module.linked_globals.get(name).copied();
    let stack = |bank| {
        let (name, spilled) = match bank {
            Bank::Cells => ("data", linked("cells").zip(linked("depth"))),
            Bank::Floats => ("float", linked("floats").zip(linked("float_depth"))),
            Bank::Returns => ("return", None),
        };
        Stack {
            name,
            spilled,
            has_calls: bank == Bank::Returns,
        }
    };
    let stacks = Bank::ALL.map(stack).to_vec();
    if let Some(marks) = &mut module.marks {
        marks.stacks = stacks;
    }
}

impl Lowerer<'_> {
    fn wants_marks(&self) -> bool {
        self.ir.module.marks.is_some() && !self.ir.module.is_library(self.ir.function)
    }

    /// Called before each instruction.
    pub(super) fn mark_word(&mut self, code: &Code, index: usize, may_spill: bool) {
        let (instruction, span) = &code[index];
        let goes_on_with_word = index > 0 && code[index - 1].1 == *span;
        let is_step = match *instruction {
            Instruction::Landing => false,
            // A structure outside any definition has a nameless one, which starts with the same word.
            Instruction::Call(word) => self.program.dictionary[word].span != *span,
            _ => true,
        };
        if self.wants_marks() && is_step && !goes_on_with_word && !span.is_none() {
            if may_spill && self.stack(Bank::Cells).len() > MOST_HELD {
                self.settle_waiting();
                self.flush();
            }
            self.mark(*span, &mut []);
        }
    }

    /// Says what is held under the `popped` items, which a call or the program's end is about to take.
    pub(super) fn mark_held(&mut self, popped: &mut [Item]) {
        if self.wants_marks() {
            self.mark(Span::NONE, popped);
        }
    }

    fn mark(&mut self, span: Span, popped: &mut [Item]) {
        self.settle_until(u32::MAX, popped);
        let mut held = Vec::new();
        for bank in Bank::ALL {
            let depths = 0..self.stack(bank).len();
            held.push(depths.map(|depth| self.stacked(bank, depth)).collect());
        }
        let Some(marks) = &mut self.ir.module.marks else {
            return;
        };
        let number = marks.all.len() as i64;
        marks.all.push(Mark { span, held });
        let global = marks.global;
        let address = self.ir.global_address(global);
        self.ir.assign(address, number);
    }

    fn stacked(&mut self, bank: Bank, depth: usize) -> Stacked {
        match self.settle(bank, depth) {
            Item::Constant(Bank::Floats, bits) => Stacked::Real(f64::from_bits(bits as u64)),
            Item::Constant(_, integer) => Stacked::Integer(integer),
            item @ Item::Local(local) if self.is_flag(item) => Stacked::Flag(local),
            Item::Local(local) => Stacked::Local(local),
            Item::Tree { .. } => unreachable!("a settled item is no tree"),
        }
    }
}
