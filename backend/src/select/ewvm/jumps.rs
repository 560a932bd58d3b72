//! Spares a routine the jumps that it need not take, since on EWVM each is a step.
//!
//! ```text
//! jump a  …  a: jump b             =>   jump b  …                      jump threading
//! jump a  …  a: storel -1 return   =>   storel -1 return  …            tail duplication
//! ```
//!
//! Afterwards, what nothing reaches and the labels that nothing names are left out.

use std::ops::Range;

use cranelift_entity::EntityRef;
use plc_vm::LabelId;
use plc_vm::ewvm::{Instruction, Plain};

use super::peephole::Line;

/// The most instructions that are copied to save a jump.
const LONGEST_TAIL: usize = 12;
/// How many jumps in a row are followed. A cycle of them has no end.
const LONGEST_CHAIN: usize = 8;

/// The index of the line of each of a routine's labels.
struct Places {
    first_label: usize,
    lines: Vec<usize>,
}

impl Places {
    fn of(lines: &[Line], labels: Range<usize>) -> Self {
        let mut places = Self {
            first_label: labels.start,
            lines: vec![0; labels.len()],
        };
        for (index, line) in lines.iter().enumerate() {
            if let Line::Label(label) = line {
                places.lines[label.index() - labels.start] = index;
            }
        }
        places
    }

    fn line_of(&self, label: LabelId) -> usize {
        self.lines[label.index() - self.first_label]
    }
}

/// Replaces a jump forward by the short run that it leads to, if that ends the flow or goes round a loop.
pub(super) fn copy_tails(lines: &[Line], labels: Range<usize>) -> Vec<Line> {
    let places = Places::of(lines, labels);
    let mut copied = Vec::with_capacity(lines.len());
    for (index, line) in lines.iter().enumerate() {
        match tail_for(lines, &places, index) {
            Some(tail) => copied.extend(tail),
            None => copied.push(line.clone()),
        }
    }
    copied
}

/// What can stand for the line, if that is a jump.
fn tail_for(lines: &[Line], places: &Places, jump: usize) -> Option<Vec<Line>> {
    let Line::Code(Instruction::Jump(target), site) = &lines[jump] else {
        return None;
    };
    let start = places.line_of(*target);
    if start <= jump + 1 {
        return None;
    }
    let mut tail = Vec::new();
    for (index, line) in lines.iter().enumerate().skip(start).take(2 * LONGEST_TAIL) {
        let Some(instruction) = line.instruction() else {
            continue;
        };
        if tail.len() == LONGEST_TAIL {
            break;
        }
        tail.push(line.clone());
        if ends_flow(instruction) {
            return Some(tail);
        }
        // The copy of a loop's test needs a jump too, but only on the way out.
        if let Instruction::Jz(back) = instruction
            && places.line_of(back) <= jump
            && let Some(&Line::Label(after)) = lines.get(index + 1)
        {
            tail.push(Line::Code(Instruction::Jump(after), site.clone()));
            return Some(tail);
        }
    }
    None
}

/// Sends each jump to the end of its chain, and keeps only what can run and the labels that it names.
pub(super) fn thread_and_prune(mut lines: Vec<Line>, labels: Range<usize>) -> Vec<Line> {
    let places = Places::of(&lines, labels);
    let mut is_reached = vec![false; lines.len()];
    let mut is_named = vec![false; lines.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if index == lines.len() || is_reached[index] {
            continue;
        }
        is_reached[index] = true;
        let instruction = lines[index].instruction();
        if let Some(Instruction::Jump(target) | Instruction::Jz(target)) = instruction {
            let end = end_of_chain(&lines, &places, target);
            if let Line::Code(Instruction::Jump(target) | Instruction::Jz(target), _) =
                &mut lines[index]
            {
                *target = end;
            }
            is_named[places.line_of(end)] = true;
            pending.push(places.line_of(end));
        }
        if !instruction.is_some_and(ends_flow) {
            pending.push(index + 1);
        }
    }

    let mut kept = Vec::with_capacity(lines.len());
    for (index, line) in lines.into_iter().enumerate() {
        let is_needed = match line {
            Line::Label(_) => is_named[index],
            Line::Code(..) => is_reached[index],
        };
        if is_needed {
            kept.push(line);
        }
    }
    kept
}

fn end_of_chain(lines: &[Line], places: &Places, mut label: LabelId) -> LabelId {
    for _ in 0..LONGEST_CHAIN {
        match lines[places.line_of(label)..]
            .iter()
            .find_map(Line::instruction)
        {
            Some(Instruction::Jump(next)) => label = next,
            _ => break,
        }
    }
    label
}

fn ends_flow(instruction: Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Jump(_)
            | Instruction::Err(_)
            | Instruction::Plain(Plain::Return | Plain::Stop)
    )
}
