//! EWVM's strings and blocks, and the collector that reclaims them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::value::{MOST_BLOCK_CELLS, MOST_BLOCKS, UNDEFINED, Value};
use super::{Loaded, ORIGIN};
use crate::fault::{Cause, Fallible};
use crate::machine::Machine;

/// What each string, block or far cell costs beyond its content.
const OVERHEAD: usize = 32;
/// Bytes allocated between collections, at the least.
const COLLECTION_INTERVAL: usize = 1 << 20;

/// Numbered objects, whose numbers are used again once they are garbage.
#[derive(Clone)]
struct Table<T> {
    entries: Vec<Option<T>>,
    vacant: Vec<usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            vacant: Vec::new(),
        }
    }
}

impl<T> Table<T> {
    fn insert(&mut self, object: T) -> usize {
        let index = self.vacant.pop().unwrap_or(self.entries.len());
        if index == self.entries.len() {
            self.entries.push(None);
        }
        self.entries[index] = Some(object);
        index
    }

    /// Drops the objects that are not marked, and gives the bytes that they took.
    fn sweep(&mut self, marks: &[bool], size: impl Fn(&T) -> usize) -> usize {
        let mut freed = 0;
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if let Some(object) = entry.take_if(|_| !marks[index]) {
                freed += size(&object) + OVERHEAD;
                self.vacant.push(index);
            }
        }
        freed
    }
}

#[derive(Clone, Default)]
pub(crate) struct Heap {
    strings: Table<Arc<[u16]>>,
    blocks: Table<Box<[u64]>>,
    /// The negative stack cells that lie below the machine's own first cell.
    pub(super) far_cells: BTreeMap<i64, u64>,
    since_collection: usize,
}

impl Heap {
    pub(crate) fn string(&self, index: usize) -> &[u16] {
        self.strings.entries[index].as_deref().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn block(&mut self, number: usize) -> Option<&mut [u64]> {
        self.blocks.entries.get_mut(number)?.as_deref_mut()
    }

    pub(crate) fn block_cells(&self, number: usize) -> Option<&[u64]> {
        self.blocks.entries.get(number)?.as_deref()
    }

    pub(crate) fn block_count(&self) -> usize {
        self.blocks.entries.len()
    }
}

impl Machine<'_> {
    pub(crate) fn new_string(&mut self, program: &Loaded, units: Arc<[u16]>) -> Fallible<Value> {
        self.charge(program, units.len() * 2)?;
        Ok(Value::String(self.tagged.strings.insert(units)))
    }

    pub(crate) fn new_block(&mut self, program: &Loaded, size: i64) -> Fallible<Value> {
        let Ok(size) = u32::try_from(size).map(|size| size as usize) else {
            return Cause::BadBlockSize(size).raise();
        };
        self.charge(program, size * 8)?;
        let blocks = &mut self.tagged.blocks;
        let mut cells = Vec::new();
        let numbered = blocks.entries.len() < MOST_BLOCKS || !blocks.vacant.is_empty();
        if size > MOST_BLOCK_CELLS || !numbered || cells.try_reserve_exact(size).is_err() {
            return Cause::NoRoomForBlock(size).raise();
        }
        cells.resize(size, UNDEFINED);
        Ok(Value::Block {
            number: blocks.insert(cells.into_boxed_slice()),
            offset: 0,
        })
    }

    pub(super) fn remove_last_block(&mut self) -> Fallible<()> {
        let block = self.tagged.blocks.entries.pop().flatten();
        let block = block.ok_or(Cause::NoBlockToRemove)?;
        self.budget.give(block.len() * 8 + OVERHEAD);
        Ok(())
    }

    /// Its number is never used again, so an address that outlives it fails.
    pub(crate) fn release_block(&mut self, number: usize) -> Fallible<()> {
        let block = self
            .tagged
            .blocks
            .entries
            .get_mut(number)
            .and_then(Option::take);
        let block = block.ok_or(Cause::BlockIsGone)?;
        self.budget.give(block.len() * 8 + OVERHEAD);
        Ok(())
    }

    pub(super) fn set_far_cell(&mut self, index: i64, bits: u64) -> Fallible<()> {
        if !self.tagged.far_cells.contains_key(&index) {
            self.budget.take(OVERHEAD)?;
        }
        self.tagged.far_cells.insert(index, bits);
        Ok(())
    }

    fn charge(&mut self, program: &Loaded, content: usize) -> Fallible<()> {
        let bytes = content + OVERHEAD;
        // Waiting for as much new data as there is old keeps the cost of collecting linear.
        let interval = COLLECTION_INTERVAL.max(
            self.budget
                .used()
                .saturating_sub(self.tagged.since_collection),
        );
        if self.tagged.since_collection > interval || bytes > self.budget.spare() {
            self.collect(program);
        }
        self.tagged.since_collection += bytes;
        self.budget.take(bytes)
    }

    fn collect(&mut self, program: &Loaded) {
        let heap = &mut self.tagged;
        let mut strings = vec![false; heap.strings.entries.len()];
        let mut blocks = vec![program.numbers_blocks; heap.blocks.entries.len()];
        let far_cells: Vec<u64> = heap.far_cells.values().copied().collect();
        let mut unscanned = vec![&self.cells.all[..self.sp.max(ORIGIN)], &far_cells];
        if program.numbers_blocks {
            unscanned.extend(heap.blocks.entries.iter().flatten().map(|block| &block[..]));
        }
        while let Some(cells) = unscanned.pop() {
            for &bits in cells {
                match Value::from_bits(bits) {
                    Value::String(index) => strings[index] = true,
                    Value::Block { number, .. } if blocks.get(number) == Some(&false) => {
                        blocks[number] = true;
                        unscanned.extend(heap.blocks.entries[number].as_deref());
                    }
                    _ => {}
                }
            }
        }
        self.budget
            .give(heap.strings.sweep(&strings, |units| units.len() * 2));
        self.budget
            .give(heap.blocks.sweep(&blocks, |cells| cells.len() * 8));
        heap.since_collection = 0;
    }
}
