//! The words that read the source, or that compile on a program's behalf.

use std::ops::Range;

use plc_frontend::mistakes::unclosed;
use plc_middle::Span;

use super::{Compiler, Definition, Step};
use crate::code::{Bank, Instruction};
use crate::dictionary::WordId;
use crate::mistakes;
use crate::numerals::{self, Number};
use crate::reader::Reader;

impl Compiler<'_> {
    pub(super) fn comment(&mut self) -> Step {
        let mut range = self.reader.parse(b')');
        let text = self.reader.string(range.clone());
        let mut span = self.span.to(self.reader.span(
            range.start..(range.end + 1).min(self.reader.text.len()),
            self.source,
        ));
        while range.end == self.reader.text.len() && self.reader.is_file() {
            if !self.reader.refill(self.source) {
                // Whatever else is open was closed in the text that the comment has swallowed.
                self.is_finished = true;
                return Err(unclosed("comment", self.span, ")").into());
            }
            range = self.reader.parse(b')');
            span = Span::NONE;
        }
        let is_first = |definition: &&mut Definition| {
            definition.code.is_empty() && definition.comment.is_none()
        };
        if let Some(definition) = self.definition.as_mut().filter(is_first)
            && !span.is_none()
            && text.contains("--")
        {
            definition.comment = Some((text, span));
        }
        Ok(())
    }

    pub(super) fn dot_paren(&mut self) -> Step {
        if self.is_compiling && self.definition.is_some() {
            self.report(mistakes::prints_while_compiling(self.span));
        }
        let text = self.quoted(b')');
        self.print(&text)
    }

    pub(super) fn character(&mut self) -> Step<i64> {
        Ok(self
            .name()?
            .0
            .chars()
            .next()
            .map_or(0, |first| first as i64))
    }

    /// Pushes the address and the length of a part of the input source.
    pub(super) fn push_source(&mut self, range: Range<usize>) -> Step {
        let address = self.place_source(range.clone());
        self.push(address)?;
        self.push(range.len() as i64)
    }

    /// Has `main` note the line at hand, for a `SOURCE` that is reached while the program runs.
    pub(super) fn note_line(&mut self) {
        let Some(slots) = self.line_slots else { return };
        let length = self.reader.text.len();
        let address = self.place_source(0..length);
        for (slot, value) in slots.into_iter().zip([address, length as i64]) {
            self.main.push((Instruction::cell(value), self.span));
            self.main
                .push((Instruction::Set(slot, Bank::Cells), self.span));
        }
    }

    /// The address of a part of the input source, which then stays in memory.
    fn place_source(&mut self, range: Range<usize>) -> i64 {
        let text = self.reader.text.clone();
        let address = self.reader.address.unwrap_or_else(|| self.place(&text));
        if self.reader.address.replace(address).is_none() {
            self.evaluator
                .memory
                .keep_for_ever(address..address + text.len() as i64);
        }
        if self.reader.is_file() {
            self.literals
                .push((address + range.start as i64, text[range.clone()].into()));
        }
        address + range.start as i64
    }

    pub(super) fn parse(&mut self) -> Step {
        let delimiter = self.pop()? as u8;
        let range = self.reader.parse(delimiter);
        self.push_source(range)
    }

    /// Leaves the text at `HERE`, as Gforth does; old programs keep it there with `ALLOT`.
    pub(super) fn word(&mut self) -> Step {
        let delimiter = self.pop()? as u8;
        let range = self.reader.word(delimiter);
        let length =
            u8::try_from(range.len()).map_err(|_| mistakes::counted_string_too_long(self.span))?;
        let text = [&[length], &self.reader.text[range]].concat();
        let buffer = self.builtin("here");
        self.run(buffer)?;
        let address = self
            .evaluator
            .stack(Bank::Cells)
            .peek(0)?
            .unwrap_or_default();
        self.store_text(address, &text)
    }

    pub(super) fn find_counted(&mut self) -> Step {
        let address = self.pop()?;
        let length = self.fetch_text(address, 1)?[0];
        let key = String::from_utf8_lossy(&self.fetch_text(address + 1, length.into())?)
            .to_ascii_lowercase();
        match self.find(&key) {
            Some(word) => self.push_found(word),
            None => self.push(address).and_then(|()| self.push(0)),
        }
    }

    pub(super) fn is_defined(&mut self) -> Step<bool> {
        let (name, _) = self.name()?;
        Ok(self.find(&name.to_ascii_lowercase()).is_some())
    }

    pub(super) fn evaluate(&mut self) -> Step {
        let length = self.pop()?;
        let address = self.pop()?;
        let text = self.fetch_text(address, length)?.into();
        let outer = std::mem::replace(
            &mut self.reader,
            Reader::of_text(text, Some(address), self.span),
        );
        let ended = self.interpret_all();
        self.reader = outer;
        ended
    }

    pub(super) fn tick(&mut self) -> Step<i64> {
        let word = self.named_word()?;
        Ok(self.dictionary.take_token(word))
    }

    pub(super) fn literal_of(&mut self, banks: &[Bank]) -> Step {
        self.current()?;
        self.capture("literal", banks)?
            .into_iter()
            .try_for_each(|instruction| self.emit(instruction))
    }

    pub(super) fn postpone(&mut self, word: WordId) -> Step {
        if self.dictionary[word].is_immediate {
            self.compile_word(word)
        } else {
            self.emit(Instruction::Compile(word))
        }
    }

    /// `]]`: postpones everything up to `[[`.
    pub(super) fn postpone_all(&mut self) -> Step {
        loop {
            let range = self.reader.word(b' ');
            let token = self.reader.string(range.clone());
            let span = self.reader.span(range, self.source);
            match token.as_str() {
                "" if self.reader.refill(self.source) => {}
                "" => return Err(unclosed("`]]`", self.span, "[[").into()),
                "[[" => return Ok(()),
                _ if let Some(word) = self.find_used(&token.to_ascii_lowercase(), span) => {
                    self.postpone(word)?
                }
                _ => {
                    let (number, _) = numerals::parse(&token, self.base())
                        .ok_or_else(|| self.unknown_word(&token, span))?;
                    self.number(number)?;
                    self.compile_builtin(match number {
                        Number::Cell(_) => "literal",
                        Number::Double(_) => "2literal",
                        Number::Float(_) => "fliteral",
                    })?;
                }
            }
        }
    }
}
