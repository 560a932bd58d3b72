//! What the tools know about generated code. A program's output never depends on it.

use std::sync::Arc;

use plc_middle::{Inlinings, Look, Marks, Span, Trap, TypeId, Types, Variable};
use plc_vm::{Location, Machine, Shown};

use crate::stacks::spilled_cells;

#[derive(Clone, Debug, Default)]
pub struct DebugTable {
    /// One for each instruction.
    pub(crate) sites: Vec<Site>,
    /// In the order of their code. The first is the entry.
    pub routines: Vec<RoutineInfo>,
    pub globals: Vec<VariableInfo>,
    pub types: Types,
    pub(crate) inlinings: Inlinings,
    /// The cells of the array and of the count, if the program keeps its stack of data in globals.
    pub(crate) spilled_stack: Option<(usize, usize)>,
    pub(crate) marks: Option<Marks>,
}

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) span: Span,
    pub(crate) guard: Option<Box<Guard>>,
}

/// What it means when an instruction fails, if the machine cannot tell by itself.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Guard {
    Overflow,
    /// A real that is too large to become an integer.
    Conversion,
    Division,
    /// The index is what is on the stack and `added`.
    Index {
        first: i64,
        last: i64,
        added: i64,
    },
    /// An address of byte memory, in eighths, that is not valid or not aligned.
    Word,
    LongLine,
    /// A real beyond single precision.
    Single,
    DynamicIndex,
    TextIndex {
        first: i64,
    },
    Pointer,
    Callee,
    Range {
        low: i64,
        high: i64,
    },
    Number,
    /// With the depth of its value on the stack.
    Trap(Trap, Option<usize>),
    /// A `stop`, which cannot fail, with how many of the values under it are the program's own.
    Leaves(usize),
    /// The start of the mark of this number, which cannot fail either.
    Mark(usize),
}

#[derive(Clone, Debug)]
pub struct RoutineInfo {
    pub name: String,
    pub is_library: bool,
    /// Its first instruction.
    pub start: usize,
    /// The first after those that make its frame. Optimised code may have merged the two.
    pub body_start: usize,
    pub variables: Vec<VariableInfo>,
}

#[derive(Clone, Debug)]
pub struct VariableInfo {
    pub name: String,
    pub ty: TypeId,
    pub place: Place,
    pub(crate) look: Option<Arc<Look>>,
    /// Among the IR's globals, or its routine's locals.
    pub(crate) number: u32,
}

impl VariableInfo {
    pub(crate) fn of(number: u32, variable: &Variable, place: Place) -> Self {
        Self {
            name: variable.name.clone(),
            ty: variable.ty,
            place,
            look: variable.look.clone(),
            number,
        }
    }
}

/// A variable's first cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Global(i64),
    /// From the frame pointer.
    Frame(i64),
}

impl DebugTable {
    /// The source that an instruction came from; none for the run-time library's.
    pub fn span(&self, instruction: usize) -> Option<Span> {
        self.sites
            .get(instruction)
            .map(|site| self.inlinings.written(site.span))
            .filter(|span| !span.is_none())
    }

    pub fn routine(&self, instruction: usize) -> &RoutineInfo {
        &self.routines[self
            .routines
            .partition_point(|routine| routine.start <= instruction)
            .saturating_sub(1)]
    }

    /// The name and the cells of the largest array or record that is on the stack for the whole run.
    pub fn largest_variable(&self) -> Option<(&str, u64)> {
        let variables = self.globals.iter().chain(&self.routines.first()?.variables);
        variables
            .filter(|variable| !variable.name.is_empty() && self.types.is_aggregate(variable.ty))
            .map(|variable| (variable.name.as_str(), self.types.cells(variable.ty)))
            .max_by_key(|&(_, cells)| cells)
    }

    /// The routine that an instruction was written in, which may have been inlined into another.
    pub fn written_routine(&self, instruction: usize) -> &str {
        let own = &self.routine(instruction).name;
        self.inlinings
            .trace(self.sites[instruction].span, own)
            .first()
            .map_or(own, |&(_, routine)| routine)
    }

    /// What a program that has ended leaves on its own stack of data, the topmost value last.
    pub fn values_left(&self, machine: &Machine<'_>) -> Vec<Shown> {
        let guard = self
            .sites
            .get(machine.position())
            .and_then(|site| site.guard.as_deref());
        let count = if let Some(&Guard::Leaves(count)) = guard {
            count
        } else {
            0
        };
        self.spilled_values(machine)
            .into_iter()
            .map(Shown::Int)
            .chain(machine.stack(count).0)
            .collect()
    }

    fn spilled_values(&self, machine: &Machine<'_>) -> Vec<i64> {
        let Some((array, count)) = self.spilled_stack else {
            return Vec::new();
        };
        spilled_cells(machine, array, count)
            .map_while(|cell| machine.integer_at(cell))
            .collect()
    }
}

impl Place {
    pub(crate) fn location(self, machine: &Machine<'_>, fp: usize) -> Location {
        machine.location(match self {
            Self::Frame(offset) => fp as i64 + offset,
            Self::Global(cell) => cell,
        })
    }

    pub(crate) fn cell(self) -> usize {
        let (Self::Global(cell) | Self::Frame(cell)) = self;
        cell as usize
    }
}
