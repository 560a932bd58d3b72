//! Bytes that may be unknown, with a journal of what has been written since the last checkpoint.

use std::collections::BTreeMap;
use std::ops::Range;

use plc_middle::Span;

use super::Stop;

const PAGE: usize = 1024;

type Byte = Option<u8>;

/// How a value was stored, which is how `main` must store it on a target that has no bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Byte,
    Cell,
    Float,
}

impl Width {
    pub(crate) fn bytes(self) -> i64 {
        if self == Self::Byte { 1 } else { 8 }
    }
}

#[derive(Default)]
pub(crate) struct Memory {
    pages: BTreeMap<u64, Box<[Byte; PAGE]>>,
    /// The word after which a byte that is in no page is unknown, not zero.
    forgotten_by: Option<Span>,
    /// The last word that made a byte unknown.
    culprit: Span,
    /// What is never forgotten.
    permanent: Vec<Range<i64>>,
    /// Each byte that has been written, with what it held at the checkpoint.
    old_bytes: BTreeMap<i64, Byte>,
    /// The wide writes among them.
    wide_writes: BTreeMap<i64, Width>,
}

impl Memory {
    fn byte(&self, address: i64) -> Byte {
        match self.pages.get(&(address as u64 / PAGE as u64)) {
            Some(page) => page[address as usize % PAGE],
            None => self.forgotten_by.is_none().then_some(0),
        }
    }

    fn set(&mut self, address: i64, byte: Byte) -> Byte {
        let blank = self.forgotten_by.is_none().then_some(0);
        let page = self
            .pages
            .entry(address as u64 / PAGE as u64)
            .or_insert_with(|| Box::new([blank; PAGE]));
        std::mem::replace(&mut page[address as usize % PAGE], byte)
    }

    pub(crate) fn read(&self, address: i64, width: Width) -> Result<i64, Stop> {
        let value = (0..width.bytes()).try_rfold(0, |value, offset| {
            Some(value << 8 | i64::from(self.byte(address + offset)?))
        });
        value.ok_or(Stop::Unknown(self.culprit))
    }

    pub(crate) fn write(&mut self, address: i64, width: Width, value: i64) {
        for (address, byte) in (address..address + width.bytes()).zip(value.to_le_bytes()) {
            let old = self.set(address, Some(byte));
            self.old_bytes.entry(address).or_insert(old);
        }
        match width {
            Width::Byte => self
                .wide_writes
                .range(address - 7..=address)
                .next_back()
                .map(|(&start, _)| start)
                .and_then(|start| self.wide_writes.remove(&start)),
            _ => self.wide_writes.insert(address, width),
        };
    }

    /// Sets bytes that `main` will find there already.
    pub(crate) fn preset(&mut self, address: i64, bytes: &[u8]) {
        for (address, &byte) in (address..).zip(bytes) {
            self.set(address, Some(byte));
        }
    }

    pub(crate) fn keep_for_ever(&mut self, range: Range<i64>) {
        self.permanent.push(range);
    }

    pub(crate) fn spoil(&mut self, range: Range<i64>, culprit: Span) {
        for address in range {
            self.set(address, None);
        }
        self.culprit = culprit;
    }

    pub(crate) fn forget(&mut self, kept_cells: impl Iterator<Item = i64>, culprit: Span) {
        let kept: Vec<_> = kept_cells
            .map(|address| address..address + Width::Cell.bytes())
            .chain(self.permanent.iter().cloned())
            .flatten()
            .map(|address| (address, self.byte(address)))
            .collect();
        self.pages.clear();
        self.forgotten_by = Some(culprit);
        self.culprit = culprit;
        for (address, byte) in kept {
            self.set(address, byte);
        }
    }

    /// The stores that take memory from its checkpoint to where it is, by address.
    pub(crate) fn changes(&self) -> Vec<(i64, Width, i64)> {
        let mut stores = Vec::new();
        let mut covered = 0;
        for &address in self.old_bytes.keys() {
            let width = self
                .wide_writes
                .get(&address)
                .copied()
                .unwrap_or(Width::Byte);
            let has_changed = (address..address + width.bytes())
                .any(|address| self.old_bytes.get(&address) != Some(&self.byte(address)));
            if has_changed && (address >= covered || width != Width::Byte) {
                stores.extend(
                    self.read(address, width)
                        .ok()
                        .map(|value| (address, width, value)),
                );
                covered = address + width.bytes();
            }
        }
        stores
    }

    pub(crate) fn checkpoint(&mut self) {
        self.old_bytes.clear();
        self.wide_writes.clear();
    }

    pub(crate) fn roll_back(&mut self) {
        for (address, byte) in std::mem::take(&mut self.old_bytes) {
            self.set(address, byte);
        }
        self.checkpoint();
    }
}
