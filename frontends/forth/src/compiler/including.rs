//! `INCLUDE` and its kin, and the words that move about in the input source.

use plc_frontend::mistakes::{file_includes_itself, missing_file};
use plc_frontend::{Found, Source};
use plc_middle::Span;

use super::{Compiler, Step};
use crate::evaluator::Stop;
use crate::reader::Reader;

/// What Gforth has among its own files, and programs expect.
const OWN_FILES: [(&str, &str); 1] = [("random.fs", include_str!("../random.fs"))];

const INCLUDING: [&str; 5] = ["include", "require", "needs", "included", "required"];

/// How many cells `SAVE-INPUT` gives, under their count.
const SAVED_CELLS: i64 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Times {
    Again,
    Once,
}

impl<'a> Compiler<'a> {
    /// With the name after it in the source.
    pub(super) fn include(&mut self, times: Times) -> Step {
        let (name, span) = self.name()?;
        self.include_named(&name, span, times)
    }

    pub(super) fn included(&mut self, times: Times) -> Step {
        let name = self.pop_text()?;
        self.include_named(&name, self.span, times)
    }

    fn include_named(&mut self, name: &str, asking: Span, times: Times) -> Step {
        let file = self
            .file_named(name, asking)
            .inspect_err(|_| self.lacks_file = true)?;
        let is_new = self.included.insert(file.name());
        if !is_new && times == Times::Once {
            return Ok(());
        }
        let reads_it = |reader: &Reader| {
            reader
                .file(self.source)
                .is_some_and(|open| open.name() == file.name())
        };
        if reads_it(&self.reader) || self.waiting.iter().any(reads_it) {
            return Err(self.give_up(file_includes_itself(name, asking)));
        }
        let is_direct = self.nesting == 1
            && INCLUDING
                .iter()
                .any(|word| word.eq_ignore_ascii_case(self.token()));
        self.waiting
            .push(std::mem::replace(&mut self.reader, Reader::of_file(file)));
        if is_direct && self.waiting.last().is_some_and(Reader::is_file) {
            // The file's words are staged one by one, as if they stood here.
            return Ok(());
        }
        // The word that asks goes on afterwards, so all of the file runs in the compiler, as that word does.
        let ended = self.interpret_file();
        self.resume_waiting();
        ended
    }

    fn file_named(&self, name: &str, asking: Span) -> Step<&'a Source> {
        if let Some(file) = self.source.find(&[name], asking).map_err(Stop::Error)? {
            return Ok(file);
        }
        let own = OWN_FILES.iter().find(|&&(own, _)| own == name);
        let (name, text) = own.ok_or_else(|| missing_file(name, asking))?;
        let found = Found {
            name: format!("<{name}>"),
            bytes: text.as_bytes().to_vec(),
        };
        self.source.admit(&found, asking).map_err(Stop::Error)
    }

    fn interpret_file(&mut self) -> Step {
        while self.reader.refill(self.source) {
            self.interpret_all()?;
        }
        Ok(())
    }

    /// Goes back to the source that included the one at hand. Says whether there is one.
    pub(super) fn resume_waiting(&mut self) -> bool {
        self.waiting
            .pop()
            .map(|outer| self.reader = outer)
            .is_some()
    }

    /// -1 for a string, as the standard has it; any other number but 0 will do for a file.
    fn source_id(&self) -> i64 {
        self.reader
            .file(self.source)
            .map_or(-1, |file| i64::from(file.span().start) + 1)
    }

    pub(super) fn push_source_id(&mut self) -> Step {
        self.push(self.source_id())
    }

    pub(super) fn save_input(&mut self) -> Step {
        let line = self.reader.line_number().unwrap_or(0) as i64;
        let cells = [self.source_id(), line, self.reader.position, SAVED_CELLS];
        cells.into_iter().try_for_each(|cell| self.push(cell))
    }

    /// Leaves true if it cannot.
    pub(super) fn restore_input(&mut self) -> Step {
        let count = self.pop()?;
        let cells = (0..count).map(|_| self.pop()).collect::<Step<Vec<_>>>()?;
        let [position, line, id] = cells[..] else {
            return self.push(-1);
        };
        let is_restored = id == self.source_id()
            && (!self.reader.is_file() || self.reader.go_to_line(line as usize, self.source));
        if is_restored {
            self.reader.position = position;
        }
        self.push(-i64::from(!is_restored))
    }
}
