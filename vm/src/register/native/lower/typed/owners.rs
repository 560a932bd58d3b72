//! Copies and ends of small values that hold strings, such as a record with a name, or a frame.
//!
//! ```text
//! a := b      =>      retain b.name;  old = a.name;  copy the cells;  release old
//! ```

use cranelift_codegen::ir::Value;

use super::super::Lowering;
use super::super::cells::Cell;
use super::super::memory::{Address, Content};
use super::Typed;
use crate::register::native::runtime;
use crate::register::op::Reg;
use crate::typed::{Type, TypeId, Verified, managed_cells};

/// The most cells that are copied or cleared without a call, and the most strings among them.
const MOST_CELLS: usize = 16;
const MOST_STRINGS: usize = 6;

/// The layout of a value that is worth code of its own.
pub(super) struct Small {
    pub(super) size: i32,
    /// The cells that hold strings.
    pub(super) strings: Vec<i32>,
}

impl Small {
    fn content(&self) -> Content {
        let handles = if self.strings.is_empty() {
            Content::NOTHING
        } else {
            Content::HANDLES
        };
        Content::INTEGERS | Content::REALS | handles
    }
    pub(super) fn of(program: &Verified, ty: TypeId) -> Option<Self> {
        let size = program.layouts.types[ty].size;
        let strings = strings_among(program, [(ty, 0)].into_iter())?;
        (size <= MOST_CELLS).then_some(Self {
            size: size as i32,
            strings,
        })
    }
}

/// For values of these types at these cells. None if they hold many strings, or a dynamic array.
fn strings_among(
    program: &Verified,
    values: impl Iterator<Item = (TypeId, usize)>,
) -> Option<Vec<i32>> {
    let mut strings = Vec::new();
    for (ty, cell) in values.flat_map(|(ty, start)| managed_cells(program, ty, start, 1)) {
        if program.program.types[ty] != Type::Str || strings.len() == MOST_STRINGS {
            return None;
        }
        strings.push(i32::try_from(cell).ok()?);
    }
    Some(strings)
}

impl Lowering<'_, Typed<'_>> {
    pub(super) fn copy_value(&mut self, to: Address, from: Address, layout: &Small) {
        let [to, from] = [to, from].map(|address| address.holding(layout.content()));
        let values: Vec<_> = (0..layout.size)
            .map(|cell| self.load_word(from, cell * 8))
            .collect();
        let replaced = self.strings_at(to, layout);
        for &cell in &layout.strings {
            self.retain_string(values[cell as usize]);
        }
        for (value, cell) in values.into_iter().zip(0..) {
            self.store(to, cell * 8, value);
        }
        for string in replaced {
            self.release_string(string);
        }
    }

    pub(super) fn clear_value(&mut self, first: Address, layout: &Small) {
        let first = first.holding(layout.content());
        for string in self.strings_at(first, layout) {
            self.release_string(string);
        }
        let zero = self.int(0);
        for cell in 0..layout.size {
            self.store(first, cell * 8, zero);
        }
    }

    fn strings_at(&mut self, first: Address, layout: &Small) -> Vec<Value> {
        layout
            .strings
            .iter()
            .map(|cell| self.load_word(first, cell * 8))
            .collect()
    }

    /// Just before the routine returns.
    pub(super) fn release_variables(&mut self) {
        let Typed {
            program, routine, ..
        } = *self.dialect;
        let types = program.program.routines[routine]
            .variables
            .iter()
            .map(|variable| variable.ty);
        let offsets = program.layouts.frames[routine].offsets.iter().copied();
        let Some(strings) = strings_among(program, types.zip(offsets)) else {
            let arguments = [self.int(routine.as_u32().into()), self.fp()];
            self.call_helper(runtime::release_variables, &arguments);
            return;
        };
        // An entrance leaves the return to the stepper, which must find nothing more to release.
        let empty = self.constant(0);
        for cell in strings {
            let string = self.bits(cell as Reg);
            self.release_string(string);
            self.put(Cell::Local(cell), empty);
        }
    }
}
