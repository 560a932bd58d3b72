//! The state of the Forth machine that the compiler follows along on. Any part of it may be unknown.
//!
//! It keeps a checkpoint: the state that `main` has reached. What has happened since is rolled back, or
//! turned into code for `main`.

mod memory;
mod stack;

use cranelift_entity::PrimaryMap;
use indexmap::IndexMap;
use plc_frontend::Diagnostic;
use plc_middle::{Op, Span};

pub(crate) use self::memory::{Memory, Width};
use self::stack::Stack;
use crate::code::{Bank, Instruction, Slot, SlotId};

/// A value, or the word that made it unknown; that has no span if an error has been reported for it.
pub(crate) type Cell = Result<i64, Span>;

/// Why the evaluator cannot go on.
#[derive(Debug)]
pub(crate) enum Stop {
    Unknown(Span),
    /// With what only the running program can do.
    AtRunTime(&'static str),
    Thrown(i64),
    TooLong,
    /// A trial has met what only the compiler can do.
    NeedsCompiler,
    Bye,
    Error(Box<Diagnostic>),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(Box::new(error))
    }
}

#[derive(Default)]
pub(crate) struct Evaluator {
    /// By bank.
    pub(crate) stacks: [Stack; 3],
    pub(crate) memory: Memory,
    pub(crate) slots: PrimaryMap<SlotId, Slot>,
    values: PrimaryMap<SlotId, Cell>,
    /// Each slot that has been set, with what it held at the checkpoint.
    old_values: IndexMap<SlotId, Cell>,
    pub(crate) output: Vec<u8>,
}

impl Evaluator {
    pub(crate) fn stack(&mut self, bank: Bank) -> &mut Stack {
        &mut self.stacks[bank as usize]
    }

    pub(crate) fn pop(&mut self, bank: Bank) -> Result<i64, Stop> {
        self.stack(bank).pop()?.map_err(Stop::Unknown)
    }

    pub(crate) fn push(&mut self, bank: Bank, value: i64) -> Result<(), Stop> {
        self.stack(bank).push(Ok(value))
    }

    /// It starts as zero.
    pub(crate) fn new_slot(&mut self, slot: Slot) -> SlotId {
        self.values.push(Ok(0));
        self.slots.push(slot)
    }

    pub(crate) fn get(&self, slot: SlotId) -> Cell {
        self.values[slot]
    }

    pub(crate) fn set(&mut self, slot: SlotId, value: Cell) {
        let old = std::mem::replace(&mut self.values[slot], value);
        self.old_values.entry(slot).or_insert(old);
    }

    /// Constants and `HERE` stay, and so do the cells at these addresses.
    pub(crate) fn forget_stores(&mut self, kept: impl Iterator<Item = i64>, culprit: Span) {
        self.memory.forget(kept, culprit);
        for (slot, value) in self.values.iter_mut() {
            if slot != SlotId::HERE && !self.slots[slot].is_constant {
                *value = Err(culprit);
            }
        }
    }

    pub(crate) fn checkpoint(&mut self) {
        self.stacks.iter_mut().for_each(Stack::checkpoint);
        self.memory.checkpoint();
        self.old_values.clear();
        self.output.clear();
    }

    pub(crate) fn roll_back_stacks(&mut self) {
        self.stacks.iter_mut().for_each(Stack::roll_back);
    }

    pub(crate) fn roll_back(&mut self) {
        self.roll_back_stacks();
        self.memory.roll_back();
        for (slot, old) in self.old_values.drain(..) {
            self.values[slot] = old;
        }
        self.output.clear();
    }

    /// The code that takes `main` from the checkpoint to the present state.
    pub(crate) fn net_effect(&self) -> Vec<Instruction> {
        let mut code = Vec::new();
        for bank in [Bank::Cells, Bank::Floats] {
            let (taken, left) = self.stacks[bank as usize].changes();
            code.extend(std::iter::repeat_n(Instruction::Drop(bank), taken));
            code.extend(
                left.iter()
                    .map(|cell| Instruction::Literal(bank, cell.unwrap_or_default())),
            );
        }
        for (&slot, old) in &self.old_values {
            if let Some(value) = self.values[slot]
                .ok()
                .filter(|value| old.as_ref() != Ok(value))
            {
                code.extend([
                    Instruction::Literal(self.slots[slot].bank, value),
                    Instruction::Set(slot, self.slots[slot].bank),
                ]);
            }
        }
        let is_run = |left: &(i64, Width, i64), right: &(i64, Width, i64)| {
            (left.0 + 1, left.1, right.1) == (right.0, Width::Byte, Width::Byte)
        };
        for run in self.memory.changes().chunk_by(is_run) {
            code.extend(stores(run));
        }
        code.extend(
            (!self.output.is_empty()).then(|| Instruction::Print(self.output.as_slice().into())),
        );
        code
    }
}

/// For one store, or for bytes in a row.
fn stores(run: &[(i64, Width, i64)]) -> Vec<Instruction> {
    let (address, width, value) = run[0];
    let (bank, op) = match width {
        Width::Byte if run.iter().any(|&(.., other)| other != value) => {
            return vec![Instruction::StoreText(
                address,
                run.iter().map(|&(.., byte)| byte as u8).collect(),
            )];
        }
        Width::Byte if run.len() > 1 => {
            return [address, run.len() as i64, value]
                .map(Instruction::cell)
                .into_iter()
                .chain([Instruction::Operate(Op::FillBytes)])
                .collect();
        }
        Width::Byte => (Bank::Cells, Op::StoreByte),
        Width::Cell => (Bank::Cells, Op::StoreWord),
        Width::Float => (Bank::Floats, Op::StoreReal),
    };
    vec![
        Instruction::cell(address),
        Instruction::Literal(bank, value),
        Instruction::Operate(op),
    ]
}
