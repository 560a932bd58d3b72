//! Liveness: whether a local's value at some instruction can still be read.
//!
//! ```text
//! t = a[j]; if t > v { a[j + 1] = t }      t is dead at the loop's header, and needs no phi there
//! ```
//!
//! A dead local is dropped from the cache without a store, which frees a register of the processor. Its
//! cell is then stale, so this is only for a local that nothing reaches but by its name.
//!
//! Each local is worked out when it is first asked about, by a walk backwards from its reads that stops
//! at its stores.

use rustc_hash::FxHashMap;

use crate::typed::{Instruction, Plain, Program, RoutineId, Variable};

/// In a longer routine every local is taken to be live, so that a walk's cost has a bound.
const LONGEST_ROUTINE: usize = 20_000;

/// Of one routine. Its instructions are counted from its start.
pub(super) struct Liveness<'a> {
    start: usize,
    /// Empty if the routine is too long.
    code: &'a [Instruction],
    predecessors: Vec<Vec<usize>>,
    /// For each local, whether it is live before each instruction.
    live: FxHashMap<u32, Vec<bool>>,
}

impl<'a> Liveness<'a> {
    pub(super) fn of(program: &'a Program, routine: RoutineId) -> Self {
        let start = program.routines[routine].start;
        let starts = program.routines.values().map(|other| other.start);
        let end = starts.filter(|&other| other > start).min();
        let mut code = &program.listing.code[start..end.unwrap_or(program.listing.code.len())];
        if code.len() > LONGEST_ROUTINE {
            code = &[];
        }
        let mut predecessors = vec![Vec::new(); code.len()];
        for position in 0..code.len() {
            for next in successors(program, start + position) {
                // Code that cannot be reached may run off the routine's end.
                if let Some(sources) = predecessors.get_mut(next.wrapping_sub(start)) {
                    sources.push(position);
                }
            }
        }
        Self {
            start,
            code,
            predecessors,
            live: FxHashMap::default(),
        }
    }

    pub(super) fn is_live(&mut self, local: u32, pc: usize) -> bool {
        if !self.live.contains_key(&local) {
            let live = self.walk_back(Variable::Local(local));
            self.live.insert(local, live);
        }
        let position = pc.wrapping_sub(self.start);
        self.live[&local].get(position).copied().unwrap_or(true)
    }

    fn walk_back(&self, local: Variable) -> Vec<bool> {
        let mut live = vec![false; self.code.len()];
        let is_read = |&position: &usize| self.code[position] == Instruction::Push(local);
        let mut pending: Vec<_> = (0..self.code.len()).filter(is_read).collect();
        while let Some(position) = pending.pop() {
            if !live[position] && self.code[position] != Instruction::Store(local) {
                live[position] = true;
                pending.extend(&self.predecessors[position]);
            }
        }
        live
    }
}

fn successors(program: &Program, pc: usize) -> Vec<usize> {
    let position = |&label| program.listing.position(label);
    match &program.listing.code[pc] {
        Instruction::Jump(label) => vec![position(label)],
        Instruction::Jz(label) | Instruction::Catch(_, label) => vec![pc + 1, position(label)],
        &Instruction::Switch(switch) => {
            let switch = &program.switches[switch];
            let labels = switch.cases.iter().chain([&switch.otherwise]);
            labels.map(position).collect()
        }
        Instruction::Plain(Plain::Return | Plain::Stop) | Instruction::Err(_) => Vec::new(),
        _ => vec![pc + 1],
    }
}
