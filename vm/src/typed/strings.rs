//! Strings with counted owners. One that has a single owner is changed in place.

use std::ops::Range;

use crate::fault::Fallible;
use crate::limits::Budget;

/// The count of a literal, which no run can bring down to 1.
const IMMORTAL: u64 = 1 << 62;
/// A dead string keeps a buffer up to this size, for the next one.
const KEPT_CAPACITY: usize = 64;

/// Native code works on the first four fields.
#[derive(Debug, Default)]
pub(crate) struct Text {
    owners: u64,
    length: usize,
    /// The length and the address of `buffer`.
    capacity: usize,
    #[cfg_attr(
        not(feature = "native"),
        expect(dead_code, reason = "only native code reads it")
    )]
    start: usize,
    buffer: Vec<char>,
}

#[cfg(feature = "native")]
impl Text {
    pub(crate) const OWNERS: i32 = std::mem::offset_of!(Self, owners) as i32;
    pub(crate) const LENGTH: i32 = std::mem::offset_of!(Self, length) as i32;
    pub(crate) const CAPACITY: i32 = std::mem::offset_of!(Self, capacity) as i32;
    pub(crate) const START: i32 = std::mem::offset_of!(Self, start) as i32;
}

impl Text {
    fn new(owners: u64, length: usize, mut buffer: Vec<char>) -> Self {
        Self {
            owners,
            length,
            capacity: buffer.len(),
            start: buffer.as_mut_ptr().expose_provenance(),
            buffer,
        }
    }

    fn make_room(&mut self, length: usize, budget: &mut Budget) -> Fallible<()> {
        if length > self.capacity {
            budget.grow(&mut self.buffer, length)?;
            self.buffer.resize(self.buffer.capacity(), '\0');
            *self = Self::new(self.owners, self.length, std::mem::take(&mut self.buffer));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, character: char) {
        self.buffer[self.length] = character;
        self.length += 1;
    }

    pub(super) fn set(&mut self, place: usize, character: char) {
        self.buffer[place] = character;
    }
}

impl Clone for Text {
    fn clone(&self) -> Self {
        Self::new(self.owners, self.length, self.buffer.clone())
    }
}

/// A cell holds a string as an index into this table. Index 0 is the empty string; the literals follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    entries: Vec<Text>,
    vacant: Vec<u32>,
}

impl Strings {
    pub(super) fn new<'a>(literals: impl Iterator<Item = &'a str>) -> Self {
        let entry = |text: &str| Text::new(IMMORTAL, text.chars().count(), text.chars().collect());
        Self {
            entries: [""].into_iter().chain(literals).map(entry).collect(),
            vacant: Vec::new(),
        }
    }

    /// Where the entries lie, until the next string is made.
    #[cfg(feature = "native")]
    pub(crate) fn table(&mut self) -> usize {
        self.entries.as_mut_ptr().expose_provenance()
    }

    /// The buffer of the live string whose entry includes this address.
    #[cfg(feature = "native")]
    pub(crate) fn buffer_of(&self, address: usize) -> Option<&[char]> {
        let distance = address.checked_sub(self.entries.as_ptr().addr())?;
        let entry = self.entries.get(distance / size_of::<Text>())?;
        (entry.owners > 0).then_some(&entry.buffer)
    }

    #[inline]
    pub(crate) fn get(&self, string: u64) -> &[char] {
        let entry = &self.entries[string as usize];
        &entry.buffer[..entry.length]
    }

    /// For a cell that may hold something else by now.
    pub(crate) fn find(&self, string: u64) -> Option<&[char]> {
        (string < self.entries.len() as u64).then(|| self.get(string))
    }

    #[inline]
    pub(crate) fn retain(&mut self, string: u64) {
        self.entries[string as usize].owners += 1;
    }

    #[inline]
    pub(crate) fn release(&mut self, string: u64, budget: &mut Budget) {
        let entry = &mut self.entries[string as usize];
        entry.owners -= 1;
        if entry.owners == 0 {
            entry.length = 0;
            if entry.capacity > KEPT_CAPACITY {
                budget.give(std::mem::take(entry).capacity * size_of::<char>());
            }
            self.vacant.push(string as u32);
        }
    }

    /// An empty string with room for `length` characters.
    fn create(&mut self, length: usize, budget: &mut Budget) -> Fallible<u64> {
        if self.vacant.is_empty() {
            budget.take(size_of::<Text>() * 2)?;
            self.vacant.push(self.entries.len() as u32);
            self.entries.push(Text::default());
        }
        let index = self.vacant[self.vacant.len() - 1];
        let entry = &mut self.entries[index as usize];
        entry.make_room(length.max(8), budget)?;
        entry.owners = 1;
        self.vacant.pop();
        Ok(index.into())
    }

    pub(super) fn make(&mut self, text: &str, budget: &mut Budget) -> Fallible<u64> {
        let string = self.create(text.len(), budget)?;
        for character in text.chars() {
            self.entries[string as usize].push(character);
        }
        Ok(string)
    }

    /// A new string made of the given parts of others.
    pub(super) fn gather(
        &mut self,
        parts: &[(u64, Range<usize>)],
        budget: &mut Budget,
    ) -> Fallible<u64> {
        let string = self.create(parts.iter().map(|(_, range)| range.len()).sum(), budget)?;
        for (part, range) in parts {
            self.extend(string, *part, range.clone());
        }
        Ok(string)
    }

    /// Adds a part of one string to another, which has room.
    fn extend(&mut self, string: u64, part: u64, range: Range<usize>) {
        if let Ok([to, from]) = self
            .entries
            .get_disjoint_mut([string as usize, part as usize])
        {
            to.buffer[to.length..][..range.len()].copy_from_slice(&from.buffer[range.clone()]);
            to.length += range.len();
        }
    }

    /// The string of `variable`, made its own and with room for `extra` more characters.
    #[inline]
    pub(crate) fn edit(
        &mut self,
        variable: &mut u64,
        extra: usize,
        budget: &mut Budget,
    ) -> Fallible<&mut Text> {
        let entry = &self.entries[*variable as usize];
        if entry.owners != 1 || entry.capacity - entry.length < extra {
            self.prepare(variable, extra, budget)?;
        }
        Ok(&mut self.entries[*variable as usize])
    }

    #[inline(never)]
    fn prepare(&mut self, variable: &mut u64, extra: usize, budget: &mut Budget) -> Fallible<()> {
        let length = self.get(*variable).len();
        if self.entries[*variable as usize].owners != 1 {
            let copy = self.create(length + extra, budget)?;
            self.extend(copy, *variable, 0..length);
            self.release(std::mem::replace(variable, copy), budget);
        }
        self.entries[*variable as usize].make_room(length + extra, budget)
    }

    /// The caller owns `suffix`, so if `variable` holds the same string it is shared and gets copied.
    pub(super) fn append(
        &mut self,
        variable: &mut u64,
        suffix: u64,
        budget: &mut Budget,
    ) -> Fallible<()> {
        let extra = self.get(suffix).len();
        self.edit(variable, extra, budget)?;
        self.extend(*variable, suffix, 0..extra);
        Ok(())
    }
}
