//! Objects from `new`, dynamic arrays, and the counting of owners.
//!
//! Heap cells are only ever reused for the same type, so an address that outlives its object still
//! reaches a well-formed value.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bytes::Bytes;
use super::strings::Strings;
use super::{Type, TypeId, Verified};
use crate::fault::{Cause, Fallible};
use crate::machine::Machine;

/// A dynamic array is the cell of its first element, or 0 when empty. These count back from it.
pub(crate) const LENGTH: usize = 1;
pub(crate) const OWNERS: usize = 2;
const CAPACITY: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Heap {
    pub(crate) strings: Strings,
    pub(crate) bytes: Bytes,
    /// For each type, the cell of the last object that was disposed of, or 0. The cell before that has the
    /// one before it, above its generation.
    pub(crate) free_objects: Box<[u64]>,
    /// Dead arrays, by their element type and capacity.
    free_arrays: FxHashMap<(TypeId, usize), Vec<u32>>,
}

/// The generation of a pointer from `point`, whose target has none of its own.
pub(crate) const UNOWNED: u64 = u32::MAX as u64;

/// A pointer is a generation above the number of a cell, and the cell before that holds the
/// generation that is alive. Gives the cell, unless the pointer is nil or disposed.
#[inline]
pub(crate) fn live_object(cells: &[u64], pointer: u64) -> Option<usize> {
    let cell = pointer as u32 as usize;
    (*cells.get(cell.wrapping_sub(1))? == pointer >> 32 || pointer >> 32 == UNOWNED).then_some(cell)
}

impl Machine<'_> {
    pub(crate) fn new_object(&mut self, program: &Verified, ty: TypeId) -> Fallible<u64> {
        let cell = match self.typed.free_objects[ty.index()] as usize {
            0 => {
                self.cells
                    .carve(program.layouts.types[ty].size + 1, &mut self.budget)?
                    + 1
            }
            cell => {
                self.typed.free_objects[ty.index()] = self.cells.all[cell - 1] >> 32;
                self.cells.all[cell - 1] &= UNOWNED;
                self.clear(program, ty, cell, 1);
                cell
            }
        };
        Ok(self.cells.all[cell - 1] << 32 | cell as u64)
    }

    pub(super) fn object(&self, pointer: u64) -> Fallible<usize> {
        match live_object(&self.cells.all, pointer) {
            Some(cell) => Ok(cell),
            None if pointer == 0 => Cause::NilPointer.raise(),
            None => Cause::DisposedPointer.raise(),
        }
    }

    /// The cells of a frame change their types, so no pointer may outlive it there.
    pub(super) fn point(&self, program: &Verified, cell: usize) -> Fallible<u64> {
        if (program.entry_fp()..self.cells.heap_start).contains(&cell) {
            return Cause::PointerToLocal.raise();
        }
        Ok(UNOWNED << 32 | cell as u64)
    }

    pub(super) fn dispose(&mut self, program: &Verified, ty: TypeId, pointer: u64) -> Fallible<()> {
        let cell = self.object(pointer)?;
        if pointer >> 32 == UNOWNED {
            return Cause::DisposeOfVariable.raise();
        }
        self.clear(program, ty, cell, 1);
        self.cells.all[cell - 1] += 1;
        // An object that has used up its generations is retired.
        if self.cells.all[cell - 1] < UNOWNED {
            self.cells.all[cell - 1] |=
                std::mem::replace(&mut self.typed.free_objects[ty.index()], cell as u64) << 32;
        }
        Ok(())
    }

    pub(crate) fn array_length(&self, array: u64) -> usize {
        if array == 0 {
            0
        } else {
            self.cells.all[array as usize - LENGTH] as usize
        }
    }

    /// Gives the dynamic array in the cell `variable` this length, and no other owner.
    pub(crate) fn resize(
        &mut self,
        program: &Verified,
        ty: TypeId,
        variable: usize,
        length: i64,
    ) -> Fallible<()> {
        if length < 0 {
            return Cause::BadArrayLength(length).raise();
        }
        let length = crate::number::clamped_count(length);
        let element = program.program.types.inner(ty);
        let old = self.cells.all[variable] as usize;
        let size = program.layouts.types[element].size;
        let kept = self.array_length(old as u64).min(length);
        if kept > 0
            && self.cells.all[old - OWNERS] == 1
            && length as u64 <= self.cells.all[old - CAPACITY]
        {
            let changed = self.array_length(old as u64).abs_diff(length);
            self.clear(program, element, old + kept * size, changed);
            self.cells.all[old - LENGTH] = length as u64;
            return Ok(());
        }
        let new = if length == 0 {
            0
        } else {
            self.new_array(program, element, length, kept > 0)?
        };
        self.copy(program, element, new, old, kept);
        self.cells.all[variable] = new as u64;
        self.release(program, ty, old as u64);
        Ok(())
    }

    fn new_array(
        &mut self,
        program: &Verified,
        element: TypeId,
        length: usize,
        growing: bool,
    ) -> Fallible<usize> {
        // Few capacities, so that dead arrays find takers; and doubling for one that keeps growing.
        let step = 1 << length.ilog2().saturating_sub(if growing { 0 } else { 3 });
        let capacity = length.next_multiple_of(step);
        let array = match self
            .typed
            .free_arrays
            .get_mut(&(element, capacity))
            .and_then(Vec::pop)
        {
            Some(array) => {
                self.clear(program, element, array as usize, length);
                array as usize
            }
            None => {
                let cells = capacity
                    .saturating_mul(program.layouts.types[element].size)
                    .saturating_add(CAPACITY);
                self.cells.carve(cells, &mut self.budget)? + CAPACITY
            }
        };
        self.cells.all[array - CAPACITY..array].copy_from_slice(&[
            capacity as u64,
            1,
            length as u64,
        ]);
        Ok(array)
    }

    /// Counts one more owner of a scalar, if its type has owners.
    pub(super) fn retain(&mut self, program: &Verified, ty: TypeId, value: u64) {
        match program.program.types[ty] {
            Type::Str => self.typed.strings.retain(value),
            Type::Dynamic(_) if value != 0 => self.cells.all[value as usize - OWNERS] += 1,
            _ => {}
        }
    }

    pub(crate) fn release(&mut self, program: &Verified, ty: TypeId, value: u64) {
        // A list, not recursion: arrays can own one another to any depth.
        let mut orphans = Vec::new();
        let mut next = Some((ty, value));
        while let Some((ty, value)) = next {
            match program.program.types[ty] {
                Type::Str => self.typed.strings.release(value, &mut self.budget),
                Type::Dynamic(element) if value != 0 => {
                    self.release_array(program, element, value as usize, &mut orphans);
                }
                _ => {}
            }
            next = orphans.pop();
        }
    }

    /// If the array dies, what it has owned joins the orphans.
    fn release_array(
        &mut self,
        program: &Verified,
        element: TypeId,
        array: usize,
        orphans: &mut Vec<(TypeId, u64)>,
    ) {
        self.cells.all[array - OWNERS] -= 1;
        if self.cells.all[array - OWNERS] != 0 {
            return;
        }
        if program.is_managed(element) {
            for (ty, cell) in
                managed_cells(program, element, array, self.array_length(array as u64))
            {
                orphans.push((ty, std::mem::take(&mut self.cells.all[cell])));
            }
        }
        let capacity = self.cells.all[array - CAPACITY] as usize;
        let free = self
            .typed
            .free_arrays
            .entry((element, capacity))
            .or_default();
        free.push(array as u32);
    }

    /// Lets go of what `count` values from `start` own, and leaves their other cells alone.
    pub(super) fn release_within(
        &mut self,
        program: &Verified,
        ty: TypeId,
        start: usize,
        count: usize,
    ) {
        if !program.is_managed(ty) {
            return;
        }
        for (ty, cell) in managed_cells(program, ty, start, count) {
            let value = std::mem::take(&mut self.cells.all[cell]);
            self.release(program, ty, value);
        }
    }

    pub(crate) fn clear(&mut self, program: &Verified, ty: TypeId, start: usize, count: usize) {
        self.release_within(program, ty, start, count);
        self.cells.all[start..start + count * program.layouts.types[ty].size].fill(0);
    }

    pub(crate) fn copy(
        &mut self,
        program: &Verified,
        ty: TypeId,
        to: usize,
        from: usize,
        count: usize,
    ) {
        let source = from..from + count * program.layouts.types[ty].size;
        if !program.is_managed(ty) {
            return self.cells.all.copy_within(source, to);
        }
        for (ty, cell) in managed_cells(program, ty, from, count) {
            self.retain(program, ty, self.cells.all[cell]);
        }
        // Released last, because what is overwritten may own the source.
        let replaced: SmallVec<[_; 8]> = managed_cells(program, ty, to, count)
            .map(|(ty, cell)| (ty, self.cells.all[cell]))
            .collect();
        self.cells.all.copy_within(source, to);
        for (ty, value) in replaced {
            self.release(program, ty, value);
        }
    }
}

/// The strings and dynamic arrays within `count` values of a type that start at the cell `start`.
pub(crate) fn managed_cells(
    program: &Verified,
    ty: TypeId,
    start: usize,
    count: usize,
) -> impl Iterator<Item = (TypeId, usize)> {
    let types = &program.program.types;
    let mut next = Some((ty, start, count));
    let mut later = SmallVec::<[_; 8]>::new();
    std::iter::from_fn(move || {
        loop {
            let (ty, start, count) = next.take().or_else(|| later.pop())?;
            if count == 0 || !program.is_managed(ty) {
                continue;
            }
            match types[ty] {
                Type::Array(length, element) => {
                    next = Some((element, start, count * length as usize))
                }
                Type::Record(record) => {
                    later.push((ty, start + program.layouts.types[ty].size, count - 1));
                    let fields = types.records[record]
                        .fields
                        .iter()
                        .zip(&program.layouts.records[record].offsets);
                    later.extend(fields.map(|(&field, offset)| (field, start + offset, 1)));
                }
                _ => {
                    next = Some((ty, start + 1, count - 1));
                    return Some((ty, start));
                }
            }
        }
    })
}
