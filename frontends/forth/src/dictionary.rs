//! The words, and how they are found by name or by execution token.

use std::collections::HashMap;
use std::rc::Rc;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use indexmap::IndexSet;
use plc_frontend::SymbolId;
use plc_middle::Span;

use crate::code::{Bank, Code, Instruction, SlotId};
use crate::effects::Summary;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct WordId(u32);
entity_impl!(WordId, "word");

/// Tokens start here, where no address is valid.
const FIRST_TOKEN: i64 = 1 << 40;

impl WordId {
    pub(crate) fn token(self) -> i64 {
        FIRST_TOKEN + i64::from(self.0)
    }
}

#[derive(Clone)]
pub(crate) struct Word {
    pub(crate) name: String,
    /// None for a built-in word.
    pub(crate) span: Span,
    pub(crate) symbol: Option<SymbolId>,
    pub(crate) kind: Kind,
    pub(crate) is_immediate: bool,
    /// Whether a use copies its code instead of calling it.
    pub(crate) is_inline: bool,
    pub(crate) code: Rc<Code>,
    pub(crate) locals: Vec<(String, Bank)>,
    pub(crate) summary: Summary,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Colon,
    Constant,
    /// With the instruction that gives its address.
    Created(Instruction),
    /// Its cells, the deepest first.
    Value(Vec<(SlotId, Bank)>),
    /// A value whose cell is in the data space, where `>BODY` can find it.
    StoredValue(Instruction),
    Deferred(SlotId),
    /// The size of a structure, which its end sets.
    Structure,
}

/// What `MARKER` goes back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marker {
    pub(crate) revealed: usize,
    pub(crate) here: Option<i64>,
    /// The position of its search order among those that are kept.
    pub(crate) order: usize,
}

/// A word list, by the cell that a program knows it by.
pub(crate) type ListId = i64;

#[derive(Clone)]
pub(crate) struct SearchOrder {
    /// The last is searched first.
    pub(crate) lists: Vec<ListId>,
    /// The one that new words go into.
    pub(crate) current: ListId,
}

impl SearchOrder {
    /// It has the built-in words.
    pub(crate) const FORTH: ListId = 1;
    /// It has just those that lead back to the others.
    pub(crate) const ROOT: ListId = 2;
}

impl Default for SearchOrder {
    fn default() -> Self {
        Self {
            lists: vec![Self::ROOT, Self::FORTH, Self::FORTH],
            current: Self::FORTH,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Dictionary {
    pub(crate) words: PrimaryMap<WordId, Word>,
    /// The program's own, by name in lower case, the newest last.
    by_name: HashMap<String, Vec<(ListId, WordId)>>,
    pub(crate) order: SearchOrder,
    /// Those that markers go back to.
    pub(crate) kept_orders: Vec<SearchOrder>,
    /// The names of the program's own word lists, in the order of their making. Most are empty.
    pub(crate) list_names: Vec<String>,
    revealed: Vec<String>,
    /// The words whose execution token has been taken.
    pub(crate) taken: IndexSet<WordId>,
}

impl std::ops::Index<WordId> for Dictionary {
    type Output = Word;

    fn index(&self, id: WordId) -> &Word {
        &self.words[id]
    }
}

impl Dictionary {
    /// A word with no code yet, which no name finds.
    pub(crate) fn add(&mut self, name: &str, span: Span) -> WordId {
        let (code, locals, summary) = Default::default();
        self.words.push(Word {
            name: name.to_owned(),
            span,
            symbol: None,
            kind: Kind::Colon,
            is_immediate: false,
            is_inline: false,
            code,
            locals,
            summary,
        })
    }

    pub(crate) fn reveal(&mut self, name: &str, word: WordId) {
        let key = name.to_ascii_lowercase();
        if !key.is_empty() {
            self.by_name
                .entry(key.clone())
                .or_default()
                .push((self.order.current, word));
            self.revealed.push(key);
        }
    }

    /// The newest in any list. The name is in lower case.
    pub(crate) fn find(&self, key: &str) -> Option<WordId> {
        self.by_name.get(key)?.last().map(|&(_, word)| word)
    }

    pub(crate) fn find_in(&self, list: ListId, key: &str) -> Option<WordId> {
        let mut namesakes = self.by_name.get(key)?.iter();
        namesakes
            .rfind(|&&(own, _)| own == list)
            .map(|&(_, word)| word)
    }

    /// As they were written, the oldest first.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.revealed
            .iter()
            .filter_map(|key| Some(self[self.find(key)?].name.as_str()))
    }

    pub(crate) fn revealed(&self) -> usize {
        self.revealed.len()
    }

    pub(crate) fn forget_since(&mut self, revealed: usize) {
        for key in self.revealed.split_off(revealed.min(self.revealed.len())) {
            self.by_name.get_mut(&key).and_then(Vec::pop);
        }
    }

    pub(crate) fn take_token(&mut self, word: WordId) -> i64 {
        self.taken.insert(word);
        word.token()
    }

    pub(crate) fn of_token(&self, token: i64) -> Option<WordId> {
        let index = usize::try_from(token.checked_sub(FIRST_TOKEN)?)
            .ok()
            .filter(|&index| index < self.words.len())?;
        Some(WordId::new(index)).filter(|word| self.taken.contains(word))
    }
}
