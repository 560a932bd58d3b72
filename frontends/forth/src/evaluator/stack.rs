//! A stack of cells that may be unknown, which remembers how it stood at its last checkpoint.

use plc_middle::Span;

use super::{Cell, Stop};
use crate::code::STACK_CELLS;

#[derive(Default)]
pub(crate) struct Stack {
    cells: Vec<Cell>,
    /// The word after which the cells below these, and their number, are unknown.
    unknown_below: Option<Span>,
    /// The cells of the checkpoint that have been popped, in that order.
    taken: Vec<Cell>,
    /// How many of the checkpoint's are left.
    kept: usize,
}

impl Stack {
    pub(crate) fn depth(&self) -> Result<usize, Stop> {
        self.unknown_below
            .map_or(Ok(self.cells.len()), |culprit| Err(Stop::Unknown(culprit)))
    }

    /// The depth, less any cells whose number is unknown.
    pub(crate) fn height(&self) -> i64 {
        self.cells.len() as i64
    }

    pub(crate) fn push(&mut self, cell: Cell) -> Result<(), Stop> {
        self.cells.push(cell);
        if self.cells.len() > STACK_CELLS {
            Err(Stop::Thrown(-3))
        } else {
            Ok(())
        }
    }

    /// Counted from the top, which is 0.
    pub(crate) fn peek(&self, depth: usize) -> Result<Cell, Stop> {
        match (self.cells.iter().nth_back(depth), self.unknown_below) {
            (Some(&cell), _) => Ok(cell),
            (None, Some(culprit)) => Ok(Err(culprit)),
            (None, None) => Err(Stop::Thrown(-4)),
        }
    }

    pub(crate) fn pop(&mut self) -> Result<Cell, Stop> {
        let cell = self.peek(0)?;
        if self.cells.len() == self.kept {
            self.taken.push(cell);
            self.kept = self.kept.saturating_sub(1);
        }
        self.cells.pop();
        Ok(cell)
    }

    /// How many cells have gone since the checkpoint, and those that have come.
    pub(crate) fn changes(&self) -> (usize, &[Cell]) {
        (self.taken.len(), &self.cells[self.kept..])
    }

    pub(crate) fn checkpoint(&mut self) {
        self.taken.clear();
        self.kept = self.cells.len();
    }

    pub(crate) fn roll_back(&mut self) {
        self.cells.truncate(self.kept);
        self.cells.extend(self.taken.drain(..).rev());
        self.checkpoint();
    }

    pub(crate) fn forget(&mut self, culprit: Span) {
        *self = Self {
            unknown_below: Some(culprit),
            ..Self::default()
        };
    }
}
