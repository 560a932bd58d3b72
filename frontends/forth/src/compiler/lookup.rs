//! Finds words, and makes the built-in ones when they are first needed.

use std::rc::Rc;

use plc_middle::Span;

use super::{Compiler, Mode, Step};
use crate::builtins::{Builtin, is_hidden};
use crate::code::{Bank, Instruction, Slot, SlotId};
use crate::dictionary::{Kind, ListId, SearchOrder, WordId};
use crate::mistakes;
use crate::reader::Reader;

/// A built-in word of at most this many instructions, with no branch, is copied where it is used.
const LONGEST_INLINE: usize = 32;

/// These stay calls, since the IR has something better for them when `BASE` never changes.
const CALLED: [&str; 2] = [".", ".r"];

const IN_ROOT: [&str; 5] = ["forth", "forth-wordlist", "set-order", "order", "words"];

impl Compiler<'_> {
    /// The name is in lower case.
    pub(super) fn find(&mut self, key: &str) -> Option<WordId> {
        if self.mode == Mode::Prelude {
            let (&name, _) = self.builtins.get_key_value(key)?;
            return Some(self.builtin(name));
        }
        let mut positions = (0..self.dictionary.order.lists.len()).rev();
        positions.find_map(|position| self.find_in(self.dictionary.order.lists[position], key))
    }

    pub(super) fn find_in(&mut self, list: ListId, key: &str) -> Option<WordId> {
        if let Some(word) = self.dictionary.find_in(list, key) {
            return Some(word);
        }
        let (&name, _) = self.builtins.get_key_value(key)?;
        let is_there = match list {
            SearchOrder::FORTH => !is_hidden(key),
            SearchOrder::ROOT => IN_ROOT.contains(&key),
            _ => false,
        };
        is_there.then(|| self.builtin(name))
    }

    /// Like [`Self::find`], and notes the use.
    pub(super) fn find_used(&mut self, key: &str, span: Span) -> Option<WordId> {
        let word = self.find(key)?;
        if self.mode != Mode::Prelude {
            self.note_addresses(word);
        }
        if let Some(symbol) = self.dictionary[word].symbol
            && self.reader.is_file()
        {
            self.symbols[symbol].uses.push(span);
        }
        Some(word)
    }

    /// Notes when a word gives an address that can lead to a variable by a way that nothing follows.
    fn note_addresses(&mut self, word: WordId) {
        let next_word = |this: &Self| {
            let mut ahead = this.reader.clone();
            let next = ahead.word(b' ');
            ahead.string(next)
        };
        if let Some(address) = self.setting_address(word) {
            let is_interpreted = self.mode == Mode::Reading && !self.is_compiling;
            let next = next_word(self);
            if !(next == "@" || next == "?" || (next == "!" && is_interpreted)) {
                self.settings.remove(&address);
            }
        } else if self.is_builtin(word, "base") {
            self.base_has_escaped |= !matches!(next_word(self).as_str(), "@" | "!" | "?");
        } else if self.is_builtin(word, "here")
            && self.reader.rest().contains(&b'-')
            && let Ok(here) = self.evaluator.get(SlotId::HERE)
        {
            // As in `here 1 cells -`.
            self.escaped.insert(here - 1);
        }
    }

    /// The word's address, if it is one of [`Self::settings`].
    pub(super) fn setting_address(&self, word: WordId) -> Option<i64> {
        match self.dictionary[word].kind {
            Kind::Created(Instruction::Literal(_, address)) if self.settings.contains(&address) => {
                Some(address)
            }
            _ => None,
        }
    }

    /// The next name of the input, which there must be.
    pub(super) fn name(&mut self) -> Step<(String, Span)> {
        let range = self.reader.word(b' ');
        if range.is_empty() {
            return Err(mistakes::missing_name(self.token(), self.span).into());
        }
        let span = self.reader.span(range.clone(), self.source);
        self.tokens
            .extend(self.reader.is_file().then_some((span, "name")));
        Ok((self.reader.string(range), span))
    }

    /// The word that the next name of the input finds.
    pub(super) fn named_word(&mut self) -> Step<WordId> {
        let (name, span) = self.name()?;
        self.find_used(&name.to_ascii_lowercase(), span)
            .ok_or_else(|| self.unknown_word(&name, span).into())
    }

    pub(super) fn is_builtin(&self, word: WordId, name: &str) -> bool {
        self.dictionary[word].span.is_none() && self.dictionary[word].name == name
    }

    /// # Panics
    /// If there is no such word or its text is wrong, which the tests of the prelude rule out.
    pub(super) fn builtin(&mut self, name: &'static str) -> WordId {
        if let Some(&word) = self.made_builtins.get(name) {
            return word;
        }
        let word = self.dictionary.add(name, Span::NONE);
        self.made_builtins.insert(name, word);
        let instruction = match self.builtins[name].clone() {
            Builtin::Colon(text) => {
                self.compile_prelude(word, text);
                return word;
            }
            Builtin::Primitive(instruction) => instruction,
            Builtin::Staged(action, is_immediate) => {
                self.dictionary.words[word].is_immediate = is_immediate;
                Instruction::Staged(action)
            }
            Builtin::Source => {
                let slots = ["line", "line-length"].map(|name| self.cell_slot(name));
                self.line_slots = Some(slots);
                Instruction::Source(slots)
            }
            Builtin::Value => {
                let slot = self.cell_slot(name);
                self.dictionary.words[word].kind = Kind::Value(vec![(slot, Bank::Cells)]);
                Instruction::Get(slot, Bank::Cells)
            }
            Builtin::Buffer(size) => Instruction::cell(self.buffer(size)),
        };
        self.set_inline_code(word, vec![instruction]);
        word
    }

    fn cell_slot(&mut self, name: &str) -> SlotId {
        self.evaluator.new_slot(Slot {
            name: name.to_owned(),
            bank: Bank::Cells,
            is_constant: false,
        })
    }

    fn compile_prelude(&mut self, word: WordId, text: &str) {
        let reader = std::mem::replace(
            &mut self.reader,
            Reader::of_text(text.as_bytes().into(), None, Span::NONE),
        );
        let definition = self.definition.take();
        let span = self.span;
        let is_compiling = self.is_compiling;
        let mode = std::mem::replace(&mut self.mode, Mode::Prelude);
        self.open_definition(word, false);
        if let Err(stop) = self.interpret_all() {
            panic!(
                "the prelude's `{}` is wrong: {stop:?}",
                self.dictionary[word].name
            );
        }
        self.reader = reader;
        self.definition = definition;
        self.span = span;
        self.is_compiling = is_compiling;
        self.mode = mode;
        let made = &mut self.dictionary.words[word];
        let is_straight = made.code.iter().all(|(instruction, _)| {
            instruction.target().is_none() && !matches!(instruction, Instruction::AtRunTime(_))
        });
        made.is_inline = is_straight
            && made.locals.is_empty()
            && made.code.len() <= LONGEST_INLINE
            && !CALLED.contains(&made.name.as_str());
        if made.is_inline {
            Rc::make_mut(&mut made.code).pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use plc_frontend::Source;

    use super::*;

    #[test]
    fn every_word_of_the_prelude_compiles_and_has_the_effect_that_its_comment_gives() {
        let source = Source::new("", String::new());
        let mut compiler = Compiler::new(&source, 1 << 16);
        for (name, builtin) in crate::builtins::all() {
            let word = compiler.builtin(name);
            let Builtin::Colon(text) = builtin else {
                continue;
            };
            let comment = text
                .trim_start()
                .strip_prefix("( ")
                .and_then(|rest| Some(rest.split_once(')')?.0));
            match compiler.dictionary[word].summary.effect {
                Some(effect) => assert!(
                    !comment.is_some_and(|comment| crate::comments::disagrees(comment, effect)),
                    "{name} is {effect}"
                ),
                None => assert!(
                    ["?dup", ".s", "perform", ">float"].contains(&name)
                        || compiler.dictionary[word]
                            .summary
                            .reach
                            .has(crate::effects::Reach::STAGED),
                    "{name}"
                ),
            }
        }
    }
}
