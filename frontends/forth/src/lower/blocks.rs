//! The blocks of a word. Where paths meet, each item is in the local that belongs to its depth.

use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use plc_middle::{BlockId, Exit, FunctionId, LocalId, Relation, Span};

use super::Lowerer;
use super::items::{Item, Stacks};
use crate::code::{Bank, Code, Instruction};
use crate::effects::Effect;

/// What belongs to the word that is being lowered.
pub(super) struct Frame {
    is_explicit: bool,
    pub(super) locals: Vec<LocalId>,
    /// By bank and depth.
    homes: [Vec<LocalId>; 3],
    /// For each instruction, how many ways lead to it; more than one for a `Join`.
    arrivals: Vec<u32>,
    blocks: BTreeMap<usize, BlockId>,
    /// The blocks that are still to be lowered, each with the stacks at its start.
    reached: BTreeMap<usize, Stacks>,
}

impl Lowerer<'_> {
    /// With no effect, the code works on the explicit stacks.
    pub(super) fn lower_code(
        &mut self,
        code: &Code,
        locals: &[(String, Bank)],
        effect: Option<Effect>,
    ) {
        let takes = effect.unwrap_or_default().takes;
        let mut parameters = (0..).map(LocalId::new);
        let homes = takes.map(|count| parameters.by_ref().take(count).collect::<Vec<_>>());
        self.stacks = Stacks::default();
        self.stacks.items = homes
            .clone()
            .map(|homes| homes.into_iter().map(Item::Local).collect());
        let locals = locals
            .iter()
            .map(|(name, bank)| self.ir.local(name, bank.ty()))
            .collect();
        let (blocks, reached) = Default::default();
        let mut frame = Frame {
            is_explicit: effect.is_none(),
            locals,
            homes,
            arrivals: arrivals(code),
            blocks,
            reached,
        };
        if frame.arrivals[0] > 1 {
            self.go_to(&mut frame, code, 0);
        } else {
            self.lower_block(&mut frame, code, 0);
        }
        while let Some((start, stacks)) = frame.reached.pop_first() {
            self.stacks = stacks;
            self.ir.enter(frame.blocks[&start]);
            self.lower_block(&mut frame, code, start);
        }
    }

    fn lower_block(&mut self, frame: &mut Frame, code: &Code, start: usize) {
        for (index, (instruction, span)) in code.iter().enumerate().skip(start) {
            if index > start && frame.arrivals[index] > 1 {
                return self.go_to(frame, code, index);
            }
            self.ir.at(*span);
            self.mark_word(code, index, frame.is_explicit);
            match *instruction {
                Instruction::Jump(target) => return self.go_to(frame, code, target),
                Instruction::JumpIfZero(target) => {
                    return self.branch(frame, code, index + 1, target);
                }
                Instruction::Exit => return self.leave(frame),
                _ => self.instruction(instruction, frame),
            }
            if !self.ir.is_open() {
                return;
            }
        }
        self.ir.at(Span::NONE);
        self.leave(frame);
    }

    fn leave(&mut self, frame: &Frame) {
        if self.ir.function == FunctionId::ENTRY {
            return self.stop();
        } else if frame.is_explicit {
            self.flush();
        }
        let items = [Bank::Cells, Bank::Floats]
            .map(|bank| std::mem::take(self.stack(bank)))
            .concat();
        let results = self.last_operands(items);
        self.ir.exit(Exit::Return(results));
    }

    /// Ends the program, with the cells that it leaves.
    pub(super) fn stop(&mut self) {
        self.mark_held(&mut []);
        let cells = std::mem::take(self.stack(Bank::Cells));
        let values = self.last_operands(cells);
        self.ir.exit(Exit::Stop(values));
    }

    fn block_at(&mut self, frame: &mut Frame, code: &Code, start: usize) -> BlockId {
        *frame.blocks.entry(start).or_insert_with(|| {
            frame.reached.insert(start, self.stacks.clone());
            self.ir.block(match code.get(start) {
                Some((Instruction::Join, _)) => "step",
                Some((Instruction::Landing, _)) if frame.arrivals[start] > 1 => "join",
                Some((Instruction::Landing, _)) => "else",
                _ if frame.arrivals[start] > 1 => "loop",
                _ => "then",
            })
        })
    }

    fn go_to(&mut self, frame: &mut Frame, code: &Code, target: usize) {
        self.prepare_edge(frame, frame.arrivals[target] > 1, &mut []);
        let block = self.block_at(frame, code, target);
        self.ir.jump(block);
    }

    fn branch(&mut self, frame: &mut Frame, code: &Code, then: usize, otherwise: usize) {
        let mut condition = [self.pop(Bank::Cells)];
        if let [Item::Constant(_, value)] = condition {
            return self.go_to(frame, code, if value == 0 { otherwise } else { then });
        }
        self.prepare_edge(
            frame,
            frame.arrivals[then].max(frame.arrivals[otherwise]) > 1,
            &mut condition,
        );
        let mut holds = self.raw(condition[0]);
        let is_flag = self.is_flag(condition[0]);
        if !is_flag {
            holds = self.ir.compare(holds, Relation::Unequal, 0);
        }
        let then = self.block_at(frame, code, then);
        let otherwise = self.block_at(frame, code, otherwise);
        self.ir.branch(holds, then, otherwise);
    }

    /// Evaluates all that is on the stacks, and leaves the condition, if there is one, to be evaluated next.
    fn prepare_edge(&mut self, frame: &mut Frame, is_join: bool, condition: &mut [Item]) {
        let spills = is_join && frame.is_explicit;
        if spills && self.stacks.items[..2].iter().any(|items| !items.is_empty()) {
            // The condition may pop, which must come before the pushes.
            self.settle_until(u32::MAX, condition);
        }
        self.take_turns(condition);
        if spills {
            self.flush();
        }
        if is_join {
            return self.send_home(frame, condition);
        }
        self.settle_waiting();
        for bank in Bank::ALL {
            for index in 0..self.stack(bank).len() {
                self.settle(bank, index);
            }
        }
    }

    /// Assigns all the items to their homes as if at once.
    fn send_home(&mut self, frame: &mut Frame, condition: &mut [Item]) {
        // One ordered item can go at any point among the others.
        self.settle_all_but_newest();
        let mut moves = Vec::new();
        for bank in Bank::ALL {
            for (depth, item) in std::mem::take(self.stack(bank)).into_iter().enumerate() {
                let homes = &mut frame.homes[bank as usize];
                homes.extend((depth == homes.len()).then(|| self.ir.temporary(bank.ty())));
                moves.extend((item != Item::Local(homes[depth])).then_some((homes[depth], item)));
                self.push(bank, Item::Local(homes[depth]));
            }
        }
        for condition in condition {
            if moves.iter().any(|&(home, _)| self.reads(*condition, home)) {
                for (_, item) in moves.iter_mut().filter(|(_, item)| item.turn().is_some()) {
                    *item = self.in_temporary(*item);
                }
                *condition = self.in_temporary(*condition);
            }
        }
        while !moves.is_empty() {
            let is_needed = |index: usize| {
                moves
                    .iter()
                    .enumerate()
                    .any(|(other, &(_, item))| other != index && self.reads(item, moves[index].0))
            };
            match (0..moves.len()).find(|&index| !is_needed(index)) {
                Some(index) => {
                    let (home, item) = moves.remove(index);
                    let value = self.expr(item);
                    self.ir.assign_local(home, value);
                }
                None => {
                    let reader = (1..moves.len())
                        .find(|&other| self.reads(moves[other].1, moves[0].0))
                        .unwrap_or(0);
                    moves[reader].1 = self.in_temporary(moves[reader].1);
                }
            }
        }
    }
}

fn arrivals(code: &Code) -> Vec<u32> {
    let mut arrivals = vec![0; code.len() + 1];
    arrivals[0] = 1;
    for (index, (instruction, _)) in code.iter().enumerate() {
        arrivals[index] += u32::from(matches!(instruction, Instruction::Join));
        arrivals[index + 1] += u32::from(instruction.continues());
        if let Some(target) = instruction.target() {
            arrivals[target] += 1;
        }
    }
    arrivals
}
