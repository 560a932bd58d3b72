//! Puts together the stacks of a program that has [`Marks`](plc_middle::Marks), as its language sees them.

use plc_middle::{Mark, Span, Stacked, TypeId};
use plc_vm::{Location, Machine, printed_form};

use crate::debug::{DebugTable, Guard, VariableInfo};
use crate::legalise::HEADER_CELLS;

pub struct SourceStack {
    pub name: &'static str,
    /// From the bottom up.
    pub values: Vec<String>,
}

impl DebugTable {
    pub fn has_marks(&self) -> bool {
        self.marks.is_some()
    }

    fn mark_at(&self, instruction: usize) -> Option<&Mark> {
        match self.sites.get(instruction)?.guard.as_deref()? {
            &Guard::Mark(number) => self.marks.as_ref()?.all.get(number),
            _ => None,
        }
    }

    /// The word that starts at an instruction.
    pub fn word_at(&self, instruction: usize) -> Option<Span> {
        self.mark_at(instruction)
            .map(|mark| mark.span)
            .filter(|span| !span.is_none())
    }

    /// They are right where a word starts, and where the run has finished.
    pub fn source_stacks(&self, machine: &Machine<'_>) -> Vec<SourceStack> {
        let Some(marks) = &self.marks else {
            return Vec::new();
        };
        let mut calls: Vec<_> = machine.calls().collect();
        calls.retain(|&(instruction, _)| !self.routine(instruction).is_library);
        calls.reverse();
        let mut stacks = Vec::new();
        for (index, stack) in marks.stacks.iter().enumerate() {
            let global = |id: plc_middle::GlobalId| find(&self.globals, id.as_u32());
            let spilled = stack
                .spilled
                .and_then(|(array, count)| global(array).zip(global(count)));
            let mut values = Vec::new();
            if let Some((array, count)) = spilled {
                let is_real = self.types.inner(array.ty) == TypeId::REAL;
                let cells = spilled_cells(machine, array.place.cell(), count.place.cell());
                values.extend(cells.map(|cell| show_number(machine, cell, is_real)));
            }
            for (depth, &(instruction, fp)) in calls.iter().enumerate() {
                values.extend(self.held(machine, instruction, fp, index));
                if stack.has_calls && depth + 1 < calls.len() {
                    values.push(format!("↩ {}", self.routine(instruction).name));
                }
            }
            stacks.push(SourceStack {
                name: stack.name,
                values,
            });
        }
        stacks
    }

    /// What one call holds of one stack.
    fn held(
        &self,
        machine: &Machine<'_>,
        instruction: usize,
        fp: usize,
        stack: usize,
    ) -> Vec<String> {
        let routine = self.routine(instruction);
        let mut earlier = (routine.start..=instruction).rev();
        let Some(mark) = earlier.find_map(|instruction| self.mark_at(instruction)) else {
            return Vec::new();
        };
        let show = |&value: &Stacked| match value {
            Stacked::Integer(integer) => Some(integer.to_string()),
            Stacked::Real(real) => Some(printed_form(real)),
            Stacked::Local(local) => {
                let local = find(&routine.variables, local.as_u32())?;
                let cell = local.place.location(machine, fp);
                Some(show_number(machine, cell, local.ty == TypeId::REAL))
            }
            Stacked::Flag(local) => {
                let local = find(&routine.variables, local.as_u32())?;
                let truth = machine.integer_at(local.place.location(machine, fp))?;
                Some(if truth == 0 { "0" } else { "-1" }.to_owned())
            }
        };
        let values = mark.held[stack].iter().map(show);
        values.map(|value| value.unwrap_or_else(unknown)).collect()
    }
}

fn find(variables: &[VariableInfo], number: u32) -> Option<&VariableInfo> {
    variables.iter().find(|variable| variable.number == number)
}

fn unknown() -> String {
    "?".to_owned()
}

fn show_number(machine: &Machine<'_>, cell: Location, is_real: bool) -> String {
    let text = if is_real {
        machine.real_at(cell).map(printed_form)
    } else {
        machine.integer_at(cell).map(|integer| integer.to_string())
    };
    text.unwrap_or_else(unknown)
}

/// The part in use of a stack that lies in globals, given their cells. On EWVM the array is a block.
pub(crate) fn spilled_cells(
    machine: &Machine<'_>,
    array: usize,
    count: usize,
) -> impl Iterator<Item = Location> + use<> {
    let count = machine.global_integer(count).unwrap_or(0).max(0) as u64;
    let array = machine.location(array as i64);
    let first = if machine.is_typed() {
        Some(array)
    } else {
        let block = machine.address_at(array);
        block.map(|block| block.plus(HEADER_CELLS as u64))
    };
    (0..count).map_while(move |index| Some(first?.plus(index)))
}
