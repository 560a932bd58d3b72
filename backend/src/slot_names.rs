//! Finds the variable behind the number of a slot, so that a listing can say `storeg 3 // total`.

use std::collections::BTreeMap;

use plc_middle::Type;
use plc_vm::Assembly;
use plc_vm::ewvm::{Counted, Instruction, Plain};

use crate::{DebugTable, Generated, Place, VariableInfo};

/// Where a slot is counted from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Base {
    Globals,
    /// That of the routine which starts at this instruction.
    Frame(usize),
}

pub(crate) struct SlotNames<'a> {
    code: &'a [Instruction],
    debug: &'a DebugTable,
    /// By their first cells. Optimised code lets several variables take turns in one.
    variables: BTreeMap<(Base, i64), Vec<&'a VariableInfo>>,
}

impl<'a> SlotNames<'a> {
    pub(crate) fn of(generated: &'a Generated) -> Self {
        let debug = &generated.debug;
        let mut variables = BTreeMap::<_, Vec<_>>::new();
        let mut add = |routine_start: usize, variable: &'a VariableInfo| {
            let slot = match variable.place {
                Place::Global(cell) => (Base::Globals, cell),
                Place::Frame(cell) => (Base::Frame(routine_start), cell),
            };
            variables.entry(slot).or_default().push(variable);
        };
        for global in &debug.globals {
            add(0, global);
        }
        for routine in &debug.routines {
            for variable in &routine.variables {
                add(routine.start, variable);
            }
        }
        let code = match &generated.assembly {
            Assembly::Ewvm(program) => &program.code[..],
            _ => &[],
        };
        Self {
            code,
            debug,
            variables,
        }
    }

    /// None unless the instruction uses a slot that belongs to one named variable.
    pub(crate) fn used_by(&self, instruction: usize) -> Option<String> {
        let Instruction::Counted(kind, cell) = *self.code.get(instruction)? else {
            return None;
        };
        // The run-time library's variables are none of the reader's.
        self.debug.span(instruction)?;
        let base = match kind {
            Counted::PushG | Counted::StoreG => Base::Globals,
            Counted::StoreL if self.leaves_result(instruction) => return None,
            Counted::PushL | Counted::StoreL => Base::Frame(self.debug.routine(instruction).start),
            _ => return None,
        };
        let mut below = self.variables.range((base, i64::MIN)..=(base, cell));
        let (&(_, first_cell), owners) = below.next_back()?;
        match owners[..] {
            [variable] if !variable.name.is_empty() => self.part_of(variable, cell - first_cell),
            _ => None,
        }
    }

    /// A routine's results take the slots of its parameters.
    fn leaves_result(&self, store: usize) -> bool {
        let mut later = self.code[store..].iter();
        let after_stores =
            later.find(|next| !matches!(next, Instruction::Counted(Counted::StoreL, _)));
        after_stores == Some(&Instruction::Plain(Plain::Return))
    }

    fn part_of(&self, variable: &VariableInfo, offset: i64) -> Option<String> {
        let types = &self.debug.types;
        if offset as u64 >= types.cells(variable.ty) {
            return None;
        }
        Some(match types[variable.ty] {
            Type::Array { first, element, .. } if types.cells(element) == 1 => {
                format!("{}[{}]", variable.name, first.saturating_add(offset))
            }
            _ => variable.name.clone(),
        })
    }
}
