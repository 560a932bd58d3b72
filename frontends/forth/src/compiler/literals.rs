//! Strings in the source, and the room that they and the built-in buffers take in memory.

use std::rc::Rc;

use super::{Compiler, Step};
use crate::code::Instruction;
use plc_frontend::Lookalike;
use plc_frontend::mistakes::unclosed_text;

/// The sizes that the prelude gives its buffers.
pub(super) const PAD_BYTES: i64 = 4096;
const PICTURE_BYTES: i64 = 256;

/// A guess, which is generous for a program that does not parse or evaluate text itself.
pub(super) fn estimate_room(text: &str) -> i64 {
    let text = text.to_ascii_lowercase();
    let picture = if text.contains("#>") {
        PICTURE_BYTES
    } else {
        0
    };
    let strings = text
        .lines()
        .filter(|line| line.contains("s\"") || line.contains("c\"") || line.contains("\\\""));
    picture + strings.map(|line| line.len() as i64).sum::<i64>()
}

impl Compiler<'_> {
    /// Zeros, in memory that lasts for the whole run.
    pub(super) fn buffer(&mut self, size: i64) -> i64 {
        self.literal_room.start += -self.literal_room.start & 7;
        self.place(&vec![0; size as usize])
    }

    /// Puts bytes where the evaluator can read them, and gives their address.
    pub(super) fn place(&mut self, bytes: &[u8]) -> i64 {
        let address = self.literal_room.start;
        self.literal_room.start += bytes.len() as i64;
        self.is_finished |= self.literal_room.start > self.literal_room.end;
        self.evaluator.memory.preset(address, bytes);
        address
    }

    /// Like [`Self::place`], where the running program can read them too.
    fn literal(&mut self, bytes: &[u8]) -> i64 {
        let address = self.place(bytes);
        self.literals.push((address, bytes.into()));
        address
    }

    pub(super) fn quoted(&mut self, delimiter: u8) -> Rc<[u8]> {
        let range = self.reader.parse(delimiter);
        // A text may run to the end of its line, but hardly one that holds what looks like its closing quote.
        if delimiter == b'"'
            && range.end == self.reader.text.len()
            && Lookalike::all_in(&self.reader.string(range.clone()))
                .any(|found| found.typed == "\"")
        {
            self.report(unclosed_text("text", self.span, "\"", self.source));
        }
        self.tokens.extend(
            self.reader
                .is_file()
                .then(|| (self.reader.span(range.clone(), self.source), "text")),
        );
        self.reader.text[range].into()
    }

    /// Up to a `"`, with backslash escapes.
    pub(super) fn escaped(&mut self) -> Rc<[u8]> {
        let rest = self.reader.rest();
        let mut text = Vec::new();
        let mut next = 0;
        while let Some(&byte) = rest.get(next) {
            next += 1;
            let number = |from: usize, radix: u32, most: usize| {
                let digits = rest[from..]
                    .iter()
                    .take(most)
                    .map_while(|&digit| char::from(digit).to_digit(radix));
                digits.fold((0u32, from), |(value, end), digit| {
                    (value * radix + digit, end + 1)
                })
            };
            let (code, end) = match (byte, rest.get(next)) {
                (b'"', _) => break,
                (b'\\', Some(b'x')) => number(next + 1, 16, 2),
                (b'\\', Some(b'0'..=b'7')) => number(next, 8, 3),
                (b'\\', Some(&letter)) => {
                    text.extend((letter == b'm').then_some(b'\r'));
                    let known = b"abeflmnqrtvz"
                        .iter()
                        .zip(b"\x07\x08\x1b\x0c\n\n\n\"\r\t\x0b\0")
                        .find(|&(&known, _)| known == letter);
                    (known.map_or(letter, |(_, &code)| code).into(), next + 1)
                }
                _ => (byte.into(), next),
            };
            text.push(code as u8);
            next = end;
        }
        self.reader.position += next as i64;
        text.into()
    }

    /// Compiles cells, or pushes them.
    pub(super) fn give(&mut self, cells: &[i64]) -> Step {
        cells.iter().try_for_each(|&cell| {
            if self.is_compiling {
                self.emit(Instruction::cell(cell))
            } else {
                self.push(cell)
            }
        })
    }

    pub(super) fn string(&mut self, text: &[u8]) -> Step {
        let address = self.literal(text);
        self.give(&[address, text.len() as i64])
    }

    pub(super) fn counted_string(&mut self) -> Step {
        let text = self.quoted(b'"');
        let length = u8::try_from(text.len())
            .map_err(|_| crate::mistakes::counted_string_too_long(self.span))?;
        let address = self.literal(&[&[length], &text[..]].concat());
        self.give(&[address])
    }

    pub(super) fn sliteral(&mut self) -> Step {
        let length = self.pop()?;
        let address = self.pop()?;
        let text = self.fetch_text(address, length)?;
        let address = self.literal(&text);
        [address, length]
            .into_iter()
            .try_for_each(|cell| self.emit(Instruction::cell(cell)))
    }

    pub(super) fn text_to_print(&mut self, text: Rc<[u8]>) -> Step {
        if self.is_compiling {
            self.emit(Instruction::Print(text))
        } else {
            self.print(&text)
        }
    }

    pub(super) fn abort_quote(&mut self) -> Step {
        let message = String::from_utf8_lossy(&self.quoted(b'"')).replace("{}", "{ }");
        self.if_()?;
        self.emit(Instruction::cell(-2))?;
        self.emit(Instruction::Throw(if message.trim().is_empty() {
            "the program aborted".into()
        } else {
            message.trim().into()
        }))?;
        self.then()
    }
}
