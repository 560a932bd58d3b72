//! The text of a file, and the places in it.

use std::sync::OnceLock;

use plc_middle::Span;

use crate::limits::LARGEST_SOURCE;

#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// For each [`STRETCH`] bytes, the UTF-16 units before them; made when an editor first asks.
    units_before: OnceLock<Vec<u32>>,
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

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// From 1.
    pub fn line_number(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// Whether a line ends between the two offsets.
    pub fn is_split(&self, start: u32, end: u32) -> bool {
        // Looking is quicker than searching the table, for all but a long way.
        match self
            .text
            .as_bytes()
            .get(start as usize..end as usize)
            .filter(|between| between.len() < 80)
        {
            Some(between) => between.iter().any(|byte| matches!(byte, b'\n' | b'\r')),
            None => self.line_number(start) != self.line_number(end),
        }
    }

    /// The line of that number, without its end.
    pub fn line_span(&self, number: usize) -> Span {
        let start = self.line_starts[number - 1] as usize;
        let end = self
            .line_starts
            .get(number)
            .map_or(self.text.len(), |&next| next as usize);
        Span::new(start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len())
    }

    /// The text from an offset to the end of its line.
    pub(crate) fn rest_of_line(&self, offset: u32) -> &str {
        self.slice(Span {
            start: offset,
            end: self.line_span(self.line_number(offset)).end.max(offset),
        })
    }

    /// The whole lines that a span touches.
    pub fn lines_around(&self, span: Span) -> Span {
        self.line_span(self.line_number(span.start))
            .to(self.line_span(self.line_number(span.end)))
    }

    /// The line and the column from 0, the column in UTF-16 units, as editors count.
    pub fn wide_position(&self, offset: u32) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_number(offset as u32) - 1;
        let line_start = self.line_starts[line] as usize;
        (
            line,
            self.units_up_to(offset) - self.units_up_to(line_start),
        )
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
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_number(offset as u32);
        Position {
            line,
            column: self.text[self.line_starts[line - 1] as usize..offset]
                .chars()
                .count()
                + 1,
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
