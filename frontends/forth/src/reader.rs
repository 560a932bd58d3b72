//! The input source: a line of the file, or a string that is being evaluated.

use std::ops::Range;
use std::rc::Rc;

use plc_frontend::Source;
use plc_middle::Span;

#[derive(Clone)]
pub(crate) struct Reader {
    pub(crate) text: Rc<[u8]>,
    /// `>IN`, which a program may set to anything.
    pub(crate) position: i64,
    /// Where the text lies in the program's memory, once the program has asked.
    pub(crate) address: Option<i64>,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    /// With its number in its file, and its offset in the program.
    Line(usize, usize),
    /// All of it stands for this place.
    Elsewhere(Span),
}

impl Reader {
    /// Before the first line.
    pub(crate) fn of_file(file: &Source) -> Self {
        Self {
            text: Rc::default(),
            position: 0,
            address: None,
            origin: Origin::Line(0, file.span().start as usize),
        }
    }

    pub(crate) fn of_text(text: Rc<[u8]>, address: Option<i64>, place: Span) -> Self {
        Self {
            text,
            position: 0,
            address,
            origin: Origin::Elsewhere(place),
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self.origin, Origin::Line(..))
    }

    /// Goes to the next line of the file, if this is the file and it has one.
    pub(crate) fn refill(&mut self, source: &Source) -> bool {
        self.line_number()
            .is_some_and(|number| self.go_to_line(number + 1, source))
    }

    pub(crate) fn line_number(&self) -> Option<usize> {
        match self.origin {
            Origin::Line(number, _) => Some(number),
            Origin::Elsewhere(_) => None,
        }
    }

    /// The file that it reads, if it reads one.
    pub(crate) fn file<'a>(&self, source: &'a Source) -> Option<&'a Source> {
        match self.origin {
            Origin::Line(_, offset) => Some(source.file_at(offset as u32)),
            Origin::Elsewhere(_) => None,
        }
    }

    /// Says whether its file has such a line.
    pub(crate) fn go_to_line(&mut self, number: usize, source: &Source) -> bool {
        let Some(file) = self.file(source) else {
            return false;
        };
        let whole = file.span();
        let last = file.line_number(whole.end.saturating_sub(1).max(whole.start));
        if !(1..=last).contains(&number) {
            return false;
        }
        let line = file.line_span(number);
        *self = Self {
            text: file.slice(line).as_bytes().into(),
            position: 0,
            address: None,
            origin: Origin::Line(number, line.start as usize),
        };
        true
    }

    fn start(&self) -> usize {
        usize::try_from(self.position)
            .map_or(self.text.len(), |position| position.min(self.text.len()))
    }

    pub(crate) fn rest(&self) -> &[u8] {
        &self.text[self.start()..]
    }

    /// Up to the delimiter, which is skipped, or to the end. A space stands for every blank.
    pub(crate) fn parse(&mut self, delimiter: u8) -> Range<usize> {
        let start = self.start();
        let rest = self.rest();
        let end = start
            + rest
                .iter()
                .position(|&byte| delimits(delimiter, byte))
                .unwrap_or(rest.len());
        self.position = (end + 1).min(self.text.len()) as i64;
        start..end
    }

    /// Like [`Self::parse`], after any delimiters.
    pub(crate) fn word(&mut self, delimiter: u8) -> Range<usize> {
        self.position = (self.start()
            + self
                .rest()
                .iter()
                .take_while(|&&byte| delimits(delimiter, byte))
                .count()) as i64;
        self.parse(delimiter)
    }

    pub(crate) fn skip_line(&mut self) {
        let rest = self.rest();
        self.position = (self.start()
            + rest
                .iter()
                .position(|&byte| byte == b'\n')
                .unwrap_or(rest.len())) as i64;
    }

    pub(crate) fn string(&self, range: Range<usize>) -> String {
        String::from_utf8_lossy(&self.text[range]).into_owned()
    }

    /// `>IN` may cut a character in two, and a span must not.
    pub(crate) fn span(&self, range: Range<usize>, source: &Source) -> Span {
        match self.origin {
            Origin::Line(_, offset) => {
                let file = source.file_at(offset as u32);
                let start = file.span().start as usize;
                let first = file
                    .text()
                    .floor_char_boundary(offset - start + range.start);
                let end = file.text().ceil_char_boundary(offset - start + range.end);
                Span::new(start + first..start + end)
            }
            Origin::Elsewhere(place) => place,
        }
    }
}

fn delimits(delimiter: u8, byte: u8) -> bool {
    byte == delimiter || (delimiter == b' ' && byte < b' ')
}
