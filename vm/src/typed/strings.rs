//! Strings with counted owners. One that has a single owner is changed in place.

use crate::fault::Fallible;
use crate::limits::Budget;

/// The count of a literal, which no run can bring down to 1.
const IMMORTAL: u64 = 1 << 62;
/// A dead string keeps a buffer up to this size, for the next one.
const KEPT_CAPACITY: usize = 64;

#[derive(Clone, Debug, Default)]
struct Entry {
    owners: u64,
    characters: Vec<char>,
}

/// A cell holds a string as an index into this table. Index 0 is the empty string; the literals follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    entries: Vec<Entry>,
    vacant: Vec<u32>,
}

impl Strings {
    pub(super) fn new<'a>(literals: impl Iterator<Item = &'a str>) -> Self {
        let entry = |text: &str| Entry { owners: IMMORTAL, characters: text.chars().collect() };
        Self { entries: [""].into_iter().chain(literals).map(entry).collect(), vacant: Vec::new() }
    }

    #[inline]
    pub(crate) fn get(&self, string: u64) -> &[char] {
        &self.entries[string as usize].characters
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
            entry.characters.clear();
            if entry.characters.capacity() > KEPT_CAPACITY {
                budget.give(std::mem::take(&mut entry.characters).capacity() * size_of::<char>());
            }
            self.vacant.push(string as u32);
        }
    }

    /// An empty string with room for `length` characters.
    fn create(&mut self, length: usize, budget: &mut Budget) -> Fallible<u64> {
        if self.vacant.is_empty() {
            budget.take(size_of::<Entry>() * 2)?;
            self.vacant.push(self.entries.len() as u32);
            self.entries.push(Entry::default());
        }
        let index = self.vacant[self.vacant.len() - 1];
        let entry = &mut self.entries[index as usize];
        budget.grow(&mut entry.characters, length.max(8))?;
        entry.owners = 1;
        self.vacant.pop();
        Ok(index.into())
    }

    pub(super) fn make(&mut self, text: &str, budget: &mut Budget) -> Fallible<u64> {
        let string = self.create(text.len(), budget)?;
        self.entries[string as usize].characters.extend(text.chars());
        Ok(string)
    }

    /// A new string made of the given parts of others.
    pub(super) fn gather(
        &mut self,
        parts: &[(u64, std::ops::Range<usize>)],
        budget: &mut Budget,
    ) -> Fallible<u64> {
        let string = self.create(parts.iter().map(|(_, range)| range.len()).sum(), budget)?;
        let mut characters = std::mem::take(&mut self.entries[string as usize].characters);
        for (part, range) in parts {
            characters.extend_from_slice(&self.get(*part)[range.clone()]);
        }
        self.entries[string as usize].characters = characters;
        Ok(string)
    }

    /// The characters of `variable`, made its own and with room for `extra` more.
    #[inline]
    pub(crate) fn edit(
        &mut self,
        variable: &mut u64,
        extra: usize,
        budget: &mut Budget,
    ) -> Fallible<&mut Vec<char>> {
        let entry = &self.entries[*variable as usize];
        if entry.owners != 1 || entry.characters.capacity() - entry.characters.len() < extra {
            self.prepare(variable, extra, budget)?;
        }
        Ok(&mut self.entries[*variable as usize].characters)
    }

    #[inline(never)]
    fn prepare(&mut self, variable: &mut u64, extra: usize, budget: &mut Budget) -> Fallible<()> {
        let length = self.get(*variable).len();
        if self.entries[*variable as usize].owners != 1 {
            let copy = self.gather(&[(*variable, 0..length)], budget)?;
            self.release(std::mem::replace(variable, copy), budget);
        }
        budget.grow(&mut self.entries[*variable as usize].characters, length + extra)
    }

    /// The caller owns `suffix`, so if `variable` holds the same string it is shared and gets copied.
    pub(super) fn append(&mut self, variable: &mut u64, suffix: u64, budget: &mut Budget) -> Fallible<()> {
        let extra = self.get(suffix).len();
        let mut characters = std::mem::take(self.edit(variable, extra, budget)?);
        characters.extend_from_slice(self.get(suffix));
        self.entries[*variable as usize].characters = characters;
        Ok(())
    }
}
