//! The text of a file, and the places in it.
//!
//! All the files of a program share one space of offsets, in which each has a stretch of its own. So a
//! span names its file by where it lies, and stays two numbers:
//!
//! ```text
//! main.pas: 0..120      stacks.pas: 121..460      the span 130..135 is in stacks.pas
//! ```

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use plc_middle::Span;

use crate::including::Finder;
use crate::limits::LARGEST_SOURCE;

#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The offset of its first byte, which is 0 unless it is included in another.
    start: u32,
    /// How many lines the files before it have.
    lines_before: usize,
    /// In the order of their offsets. A frontend adds to them while it holds the others.
    included: boxcar::Vec<Source>,
    /// The text that asked for it, if it is included.
    pub(crate) asked_at: Span,
    pub conventions: Conventions,
    /// From the file's own start.
    line_starts: Vec<u32>,
    /// For each [`STRETCH`] bytes, the UTF-16 units before them; made when an editor first asks.
    units_before: OnceLock<Vec<u32>>,
}

/// What the user has said of a program, outside its text.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    /// One of its frontend's [`crate::Frontend::dialects`].
    pub dialect: Option<&'static str>,
    /// Whether to print and to draw random numbers just as the language's yardstick does.
    pub is_exact: bool,
    /// With none, the program can have no other file.
    pub finder: Option<Arc<dyn Finder>>,
}

/// Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotText {
    /// With what it is, such as "a PDF document".
    Binary(&'static str),
    TooLarge,
}

/// A column is counted from the last multiple of this, however long its line is.
const STRETCH: usize = 128;

/// How the files start that people hand in by mistake.
const SIGNATURES: [(&[u8], &str); 4] = [
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf1", "a document in Rich Text Format"),
    (b"PK\x03\x04", "a Word document or a zip archive"),
    (b"\xd0\xcf\x11\xe0", "a Word document"),
];

impl Source {
    /// Takes the text as it is.
    pub fn new(name: &str, text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&index: &usize| {
            bytes[index] == b'\n' || (bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
        };
        let line_starts = std::iter::once(0)
            .chain(
                (0..bytes.len())
                    .filter(ends_line)
                    .map(|index| index as u32 + 1),
            )
            .collect();
        Self {
            name: name.to_owned(),
            text,
            start: 0,
            lines_before: 0,
            included: boxcar::Vec::new(),
            asked_at: Span::NONE,
            conventions: Conventions::default(),
            line_starts,
            units_before: OnceLock::new(),
        }
    }

    /// Takes the text however it was saved.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, NotText> {
        if bytes.len() > LARGEST_SOURCE {
            return Err(NotText::TooLarge);
        } else if let Some((_, what)) = SIGNATURES
            .iter()
            .find(|(start, _)| bytes.starts_with(start))
        {
            return Err(NotText::Binary(what));
        }
        let mut text = crate::decoder::decode(bytes);
        text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
        if text.contains('\0') || (text.is_empty() && bytes.contains(&0)) {
            return Err(NotText::Binary("a binary file"));
        }
        Ok(Self::new(name, text))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn with(self, conventions: Conventions) -> Self {
        Self {
            conventions,
            ..self
        }
    }

    /// Makes another file a part of the program.
    pub fn include(&self, mut file: Self) -> &Self {
        // The gap gives the place just after a file's last byte to that file alone.
        let last = self.file_at(u32::MAX);
        file.start = last.span().end + 1;
        file.lines_before = last.lines_before + last.line_starts.len();
        &self.included[self.included.push(file)]
    }

    /// This one, and then those that it has come to include.
    pub fn files(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.included.iter().map(|(_, file)| file))
    }

    /// The text of all the files, in which every span has its place.
    pub fn whole_text(&self) -> String {
        self.files().map(Self::text).collect::<Vec<_>>().join("\n")
    }

    /// That of this file's whole text.
    pub fn span(&self) -> Span {
        Span {
            start: self.start,
            end: self.start + self.text.len() as u32,
        }
    }

    /// This file, or the included one that has the offset.
    pub fn file_at(&self, offset: u32) -> &Self {
        if offset <= self.span().end {
            return self;
        }
        let mut found = self;
        let mut unsearched = 0..self.included.count();
        while !unsearched.is_empty() {
            let middle = unsearched.start.midpoint(unsearched.end);
            if self.included[middle].start <= offset {
                found = &self.included[middle];
                unsearched.start = middle + 1;
            } else {
                unsearched.end = middle;
            }
        }
        found
    }

    /// A span of this file as a range of its text.
    pub fn range_of(&self, span: Span) -> Range<usize> {
        (span.start - self.start) as usize..span.end.saturating_sub(self.start) as usize
    }

    #[inline]
    pub fn slice(&self, span: Span) -> &str {
        let file = self.file_at(span.start);
        file.text.get(file.range_of(span)).unwrap_or_default()
    }

    /// A span that runs on into another file, cut to the rest of its first line.
    pub fn within_one_file(&self, span: Span) -> Span {
        if span.end <= self.file_at(span.start).span().end {
            span
        } else {
            span.to(self.line_around(span.start))
        }
    }

    /// From 1, in the file that has the offset.
    pub fn line_number(&self, offset: u32) -> usize {
        let file = self.file_at(offset);
        file.line_starts
            .partition_point(|&start| file.start + start <= offset)
    }

    /// The number that a line of this file has when the lines are counted on through all the program's files.
    pub fn program_line(&self, number: usize) -> usize {
        self.lines_before + number
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn program_line_at(&self, offset: u32) -> usize {
        self.file_at(offset).program_line(self.line_number(offset))
    }

    /// The inverse of [`Self::program_line`].
    pub fn file_and_line(&self, program_line: usize) -> (&Self, usize) {
        let earlier = self
            .files()
            .take_while(|file| file.lines_before < program_line);
        let file = earlier.last().unwrap_or(self);
        (file, program_line - file.lines_before)
    }

    /// As in `line 3`, or `line 3 of stacks.pas`.
    pub fn spell_line(&self, program_line: usize) -> String {
        match self.file_and_line(program_line) {
            (file, line) if file.start == self.start => format!("line {line}"),
            (file, line) => format!("line {line} of {}", file.name),
        }
    }

    /// The line that has the offset, without its end.
    pub fn line_around(&self, offset: u32) -> Span {
        self.file_at(offset).line_span(self.line_number(offset))
    }

    /// Whether a line ends between the two offsets.
    pub fn is_split(&self, start: u32, end: u32) -> bool {
        // Looking is quicker than searching the table, for all but a long way.
        let file = self.file_at(start);
        match file
            .text
            .as_bytes()
            .get(file.range_of(Span { start, end }))
            .filter(|between| between.len() < 80)
        {
            Some(between) => between.iter().any(|byte| matches!(byte, b'\n' | b'\r')),
            None => self.line_number(start) != self.line_number(end),
        }
    }

    /// This file's line of that number, without its end.
    pub fn line_span(&self, number: usize) -> Span {
        let start = self.line_starts[number - 1] as usize;
        let end = self
            .line_starts
            .get(number)
            .map_or(self.text.len(), |&next| next as usize);
        let length = self.text[start..end].trim_end_matches(['\n', '\r']).len();
        let start = self.start as usize + start;
        Span::new(start..start + length)
    }

    /// The text from an offset to the end of its line.
    pub(crate) fn rest_of_line(&self, offset: u32) -> &str {
        self.slice(Span {
            start: offset,
            end: self.line_around(offset).end.max(offset),
        })
    }

    /// The whole lines that a span touches.
    pub fn lines_around(&self, span: Span) -> Span {
        self.line_around(span.start).to(self.line_around(span.end))
    }

    /// The line and the column from 0, the column in UTF-16 units, as editors count.
    pub fn wide_position(&self, offset: u32) -> (usize, usize) {
        let file = self.file_at(offset);
        let line = file.line_number(offset) - 1;
        let line_start = file.line_starts[line] as usize;
        (
            line,
            file.units_up_to(file.index_of(offset)) - file.units_up_to(line_start),
        )
    }

    /// Where the character at an offset of this file starts in its text.
    fn index_of(&self, offset: u32) -> usize {
        self.text
            .floor_char_boundary((offset - self.start) as usize)
    }

    fn units_up_to(&self, offset: usize) -> usize {
        // The first byte of a character tells how many units it has.
        let units = |bytes: &[u8]| -> u32 {
            let of_byte = |byte: &u8| match byte {
                0x80..0xc0 => 0,
                0xf0.. => 2,
                _ => 1,
            };
            bytes.iter().map(of_byte).sum()
        };
        let bytes = self.text.as_bytes();
        let before = self.units_before.get_or_init(|| {
            let mut totals = vec![0];
            for (index, stretch) in bytes.chunks(STRETCH).enumerate() {
                totals.push(totals[index] + units(stretch));
            }
            totals
        });
        let stretch = offset / STRETCH;
        (before[stretch] + units(&bytes[stretch * STRETCH..offset])) as usize
    }

    /// The inverse of [`Self::wide_position`]. A place past an end is that end.
    pub fn wide_offset(&self, line: usize, column: usize) -> u32 {
        let span = self.line_span(line.saturating_add(1).min(self.line_starts.len()));
        let mut units = 0;
        let past = self.slice(span).char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        past.map_or(span.end, |(offset, _)| span.start + offset as u32)
    }

    pub fn position(&self, offset: u32) -> Position {
        let file = self.file_at(offset);
        let line = file.line_number(offset);
        let before = &file.text[file.line_starts[line - 1] as usize..file.index_of(offset)];
        Position {
            line,
            column: before.chars().count() + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(
            Source::decode("", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>").err(),
            Some(NotText::Binary("a binary file"))
        );
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(
            Source::new("", "a\néé b".to_owned()).position(7),
            Position { line: 2, column: 4 }
        );
    }
}
