//! The text of a file, however it was saved.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use plc_middle::Span;

#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

/// Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotText {
    Binary,
    TooLarge,
}

impl Source {
    pub const LARGEST: usize = 64 << 20;

    /// Takes the text as it is.
    pub fn new(name: &str, text: String) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&index: &usize| {
            bytes[index] == b'\n' || (bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
        };
        let line_starts = std::iter::once(0)
            .chain((0..bytes.len()).filter(ends_line).map(|index| index as u32 + 1))
            .collect();
        Self { name: name.to_owned(), text, line_starts }
    }

    /// Reads UTF-8, UTF-16 or Windows-1252, makes every line end in LF, and drops a closing Ctrl-Z.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, NotText> {
        if bytes.len() > Self::LARGEST {
            return Err(NotText::TooLarge);
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let text = text.trim_end_matches(['\0', '\x1a']);
        let controls =
            text.bytes().filter(|&byte| byte < b' ' && !b"\t\n\x0b\x0c\r\x1a\x1b".contains(&byte)).count();
        if text.contains('\0') || controls > 4 + text.len() / 32 || (text.is_empty() && bytes.contains(&0)) {
            return Err(NotText::Binary);
        }
        Ok(Self::new(
            name,
            if text.contains('\r') {
                text.replace("\r\n", "\n").replace('\r', "\n")
            } else {
                text.to_owned()
            },
        ))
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
        match self.text.as_bytes().get(start as usize..end as usize).filter(|between| between.len() < 80) {
            Some(between) => between.iter().any(|byte| matches!(byte, b'\n' | b'\r')),
            None => self.line_number(start) != self.line_number(end),
        }
    }

    /// The line of that number, without its end.
    pub fn line_span(&self, number: usize) -> Span {
        let start = self.line_starts[number - 1] as usize;
        let end = self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize);
        Span::new(start..start + self.text[start..end].trim_end_matches(['\n', '\r']).len())
    }

    /// The whole lines that a span touches.
    pub fn lines_around(&self, span: Span) -> Span {
        self.line_span(self.line_number(span.start)).to(self.line_span(self.line_number(span.end)))
    }

    /// The line and the column from 0, the column in UTF-16 units, as editors count.
    pub fn wide_position(&self, offset: u32) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.line_number(offset as u32) - 1;
        (line, self.text[self.line_starts[line] as usize..offset].encode_utf16().count())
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
        Position { line, column: self.text[self.line_starts[line - 1] as usize..offset].chars().count() + 1 }
    }
}

/// A program in UTF-16 is mostly ASCII, so every other byte is zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let is_wide = |zero: usize| {
        let units = bytes.chunks_exact(2).take(512);
        bytes.len() >= 4
            && units.clone().filter(|unit| unit[zero] == 0 && unit[1 - zero] >= b'\t').count() * 4
                > units.count() * 3
    };
    match () {
        () if is_wide(1) => UTF_16LE,
        () if is_wide(0) => UTF_16BE,
        () if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        () => WINDOWS_1252,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_saved_form_gives_the_same_text() {
        let wide =
            |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        let forms = [
            "média\nfim\n".into(),
            "\u{feff}média\r\nfim\r\n\x1a".into(),
            b"m\xe9dia\rfim\r".to_vec(),
            wide(u16::to_le_bytes, "\u{feff}média\r\nfim\r\n"),
            wide(u16::to_be_bytes, "média\nfim\n"),
        ];
        for form in forms {
            assert_eq!(Source::decode("", &form).unwrap().text(), "média\nfim\n");
        }
    }

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(
            Source::decode("", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>").err(),
            Some(NotText::Binary)
        );
    }

    #[test]
    fn columns_count_characters() {
        assert_eq!(Source::new("", "a\néé b".to_owned()).position(7), Position { line: 2, column: 4 });
    }
}
