//! Strings with counted owners. One that has a single owner is changed in place.
//!
//! Most strings are short and soon die, so a dead one keeps its buffer for the next of its *size class*.
//! A short string that grows moves to an entry of a larger class; a long one grows where it is.

use std::ops::Range;

use crate::fault::Fallible;
use crate::limits::Budget;

/// The count of a literal, which no run can bring down to 1.
const IMMORTAL: u64 = 1 << 62;
/// The capacity of a short string is a multiple of the first, up to the second.
const CLASS_WIDTH: usize = 8;
const LONGEST_SHORT: usize = 128;
/// No class keeps more buffers than this. The entries that have none are in the class 0.
const MOST_KEPT: usize = 8192;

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
    /// The dead entries of each class.
    vacant: [Vec<u32>; LONGEST_SHORT / CLASS_WIDTH + 1],
}

impl Strings {
    pub(super) fn new<'a>(literals: impl Iterator<Item = &'a str>) -> Self {
        let entry = |text: &str| Text::new(IMMORTAL, text.chars().count(), text.chars().collect());
        Self {
            entries: [""].into_iter().chain(literals).map(entry).collect(),
            vacant: Default::default(),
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
            self.vacate(string, budget);
        }
    }

    #[inline]
    fn vacate(&mut self, string: u64, budget: &mut Budget) {
        let entry = &mut self.entries[string as usize];
        entry.length = 0;
        let mut class = entry.capacity / CLASS_WIDTH;
        if entry.capacity > LONGEST_SHORT || self.vacant[class].len() >= MOST_KEPT {
            budget.give(std::mem::take(entry).capacity * size_of::<char>());
            class = 0;
        }
        self.vacant[class].push(string as u32);
    }

    /// An empty string with room for `length` characters.
    #[inline]
    fn create(&mut self, length: usize, budget: &mut Budget) -> Fallible<u64> {
        let class = length.max(1).div_ceil(CLASS_WIDTH);
        let index = match self.vacant.get_mut(class).and_then(Vec::pop) {
            Some(index) => index,
            None => self.allocate(class * CLASS_WIDTH, budget)?,
        };
        self.entries[index as usize].owners = 1;
        Ok(index.into())
    }

    #[inline(never)]
    fn allocate(&mut self, capacity: usize, budget: &mut Budget) -> Fallible<u32> {
        let bare = &mut self.vacant[0];
        if bare.is_empty() {
            budget.take(size_of::<Text>() * 2)?;
            bare.push(self.entries.len() as u32);
            self.entries.push(Text::default());
        }
        let index = bare[bare.len() - 1];
        self.entries[index as usize].make_room(capacity, budget)?;
        bare.pop();
        Ok(index)
    }

    #[inline]
    pub(super) fn make(&mut self, text: &str, budget: &mut Budget) -> Fallible<u64> {
        let string = self.create(text.len(), budget)?;
        let entry = &mut self.entries[string as usize];
        let mut length = 0;
        for (place, character) in entry.buffer.iter_mut().zip(text.chars()) {
            *place = character;
            length += 1;
        }
        entry.length = length;
        Ok(string)
    }

    /// Takes over the caller's share of `left`. If that is the only one, it is extended and not copied.
    #[inline]
    pub(super) fn join(&mut self, mut left: u64, right: u64, budget: &mut Budget) -> Fallible<u64> {
        self.append(&mut left, right, budget)?;
        Ok(left)
    }

    #[inline]
    pub(super) fn part(
        &mut self,
        whole: u64,
        range: Range<usize>,
        budget: &mut Budget,
    ) -> Fallible<u64> {
        if range.len() == self.get(whole).len() {
            self.retain(whole);
            return Ok(whole);
        }
        let string = self.create(range.len(), budget)?;
        self.extend(string, whole, range);
        Ok(string)
    }

    pub(super) fn cut(
        &mut self,
        variable: &mut u64,
        range: Range<usize>,
        budget: &mut Budget,
    ) -> Fallible<()> {
        let text = self.edit(variable, 0, budget)?;
        text.buffer.copy_within(range.end..text.length, range.start);
        text.length -= range.len();
        Ok(())
    }

    /// Adds a part of one string to another, which has room.
    #[inline]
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
        let old = &self.entries[*variable as usize];
        let length = old.length;
        let needed = length + extra;
        let is_own = old.owners == 1;
        if is_own && needed > LONGEST_SHORT {
            return self.entries[*variable as usize].make_room(needed, budget);
        }
        // One that has outgrown its own buffer is likely to go on growing.
        let room = if is_own {
            needed.max(2 * length).min(LONGEST_SHORT)
        } else {
            needed
        };
        let copy = self.create(room, budget)?;
        self.extend(copy, *variable, 0..length);
        self.release(std::mem::replace(variable, copy), budget);
        Ok(())
    }

    /// The caller owns `suffix`, so if `variable` holds the same string it is shared and gets copied.
    #[inline]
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
