//! Improves a routine's instructions, a few neighbours at a time.
//!
//! ```text
//! pushi 0  pushi 0  pushi 0   =>   pushn 3
//! pushg 2  pop 1              =>
//! not  jz a                   =>   jz b  jump a  b:
//! ```
//!
//! Each instruction is compared with the end of what has been kept, so one rewrite can lead to the next.
//! No pattern reaches across a label, since another path comes in there. `jumps` then does the rest.

use plc_vm::LabelId;
use plc_vm::ewvm::{Counted, Instruction, Plain};

use super::{Selector, jumps};
use crate::debug::{Guard, Site};

/// The length of a program that gets no more copies of its code.
const CROWDED: usize = 3000;

const NOT: Instruction = Instruction::Plain(Plain::Not);
const EQUAL: Instruction = Instruction::Plain(Plain::Equal);
const SWAP: Instruction = Instruction::Plain(Plain::Swap);
const STOP: Instruction = Instruction::Plain(Plain::Stop);
const ZERO: Instruction = Instruction::PushI(0.0);

/// A line of a routine. Here a label stands among the instructions, so that it moves with them.
#[derive(Clone)]
pub(super) enum Line {
    Label(LabelId),
    Code(Instruction, Site),
}

impl Line {
    pub(super) fn instruction(&self) -> Option<Instruction> {
        match self {
            Self::Code(instruction, _) => Some(*instruction),
            Self::Label(_) => None,
        }
    }
}

impl Selector<'_> {
    /// The routine is the last in the listing, and has the labels from `first_label` on.
    pub(super) fn peephole(&mut self, first_label: usize) {
        let start = self
            .debug
            .routines
            .last()
            .map_or(0, |routine| routine.start);
        let mut lines = self.take_combined(start, first_label);
        let labels = first_label..self.listing.labels.len();
        if start + lines.len() < CROWDED {
            lines = jumps::copy_tails(&lines, labels.clone());
        }
        self.put_back(jumps::thread_and_prune(lines, labels), first_label);
        self.drop_final_stop(start);
    }

    /// Takes the routine out of the listing.
    fn take_combined(&mut self, start: usize, first_label: usize) -> Vec<Line> {
        let own_labels = self.listing.labels.iter().skip(first_label);
        let mut labels: Vec<_> = own_labels.map(|(id, label)| (label.position, id)).collect();
        labels.sort_by_key(|&(position, _)| position);
        let mut labels = labels.into_iter().peekable();

        let code = self.listing.code.split_off(start);
        let sites = self.debug.sites.split_off(start);
        let mut lines = Vec::new();
        for ((instruction, site), position) in code.into_iter().zip(sites).zip(start..) {
            while let Some((_, label)) = labels.next_if(|&(at, _)| at == position) {
                lines.push(Line::Label(label));
            }
            self.add_combined(&mut lines, instruction, site);
        }
        lines.extend(labels.map(|(_, label)| Line::Label(label)));
        lines
    }

    fn add_combined(&mut self, lines: &mut Vec<Line>, instruction: Instruction, site: Site) {
        use Counted::{Pop, PushN};
        use Instruction::{Counted as With, Jump, Jz};
        let earlier = |back: usize| lines[lines.len().checked_sub(back)?].instruction();
        // How many of the earlier instructions go, and what stands for them and this one.
        let (dropped, combined) = match (earlier(2), earlier(1), instruction) {
            (Some(EQUAL), Some(NOT), Jz(_)) if earlier(3) == Some(ZERO) => (3, Some(instruction)),
            (Some(ZERO), Some(EQUAL), Jz(target)) | (_, Some(NOT), Jz(target)) => {
                let dropped = if earlier(1) == Some(NOT) { 1 } else { 2 };
                lines.truncate(lines.len() - dropped);
                let next = self.label("zero");
                lines.push(Line::Code(Jz(next), site.clone()));
                lines.push(Line::Code(Jump(target), site));
                lines.push(Line::Label(next));
                return;
            }
            (_, Some(With(Pop, first)), With(Pop, second)) => (1, Some(With(Pop, first + second))),
            (_, Some(With(Pop, _)), STOP) if has_no_values(&site) => (1, Some(STOP)),
            (_, Some(push), With(Pop, 1)) if is_push(push) => (1, None),
            (_, Some(SWAP), SWAP) => (1, None),
            (Some(ZERO), Some(ZERO), ZERO) => (2, Some(With(PushN, 3))),
            (_, Some(With(PushN, count)), ZERO) => (1, Some(With(PushN, count.saturating_add(1)))),
            _ => (0, Some(instruction)),
        };
        lines.truncate(lines.len() - dropped);
        if let Some(combined) = combined {
            lines.push(Line::Code(combined, site));
        }
    }

    /// Leaves out a jump to the very next instruction.
    fn put_back(&mut self, lines: Vec<Line>, first_label: usize) {
        for label in self.listing.labels.values_mut().skip(first_label) {
            label.position = plc_vm::Label::UNUSED;
        }
        // The labels since the last instruction, which move up if that goes.
        let mut fresh = Vec::new();
        for line in lines {
            match line {
                Line::Label(label) => {
                    if self.listing.code.last() == Some(&Instruction::Jump(label)) {
                        self.drop_last_instruction();
                    }
                    fresh.push(label);
                    for &label in &fresh {
                        self.place(label);
                    }
                }
                Line::Code(instruction, site) => {
                    fresh.clear();
                    self.listing.code.push(instruction);
                    self.debug.sites.push(site);
                }
            }
        }
    }

    /// A program also ends by running off its end. But an empty file would not pass for a program.
    fn drop_final_stop(&mut self, start: usize) {
        let ends_in_stop = self.listing.code[start..].last() == Some(&STOP)
            && self.debug.sites.last().is_some_and(has_no_values);
        let is_last_routine = || {
            self.module
                .live_functions()
                .all(|(other, _)| other <= self.function)
        };
        if ends_in_stop && self.listing.code.len() > 1 && is_last_routine() {
            self.drop_last_instruction();
        }
    }

    fn drop_last_instruction(&mut self) {
        self.listing.code.pop();
        self.debug.sites.pop();
    }
}

fn is_push(instruction: Instruction) -> bool {
    matches!(
        instruction,
        Instruction::PushI(_)
            | Instruction::PushF(_)
            | Instruction::PushS(_)
            | Instruction::Counted(Counted::PushG | Counted::PushL, _)
    )
}

/// Whether a `stop` leaves nothing on the stack that the program wants shown.
fn has_no_values(stop: &Site) -> bool {
    stop.guard.as_deref() == Some(&Guard::Leaves(0))
}
