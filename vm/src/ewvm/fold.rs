//! EWVM's case folding, which runs before its grammar and knows nothing of it.

use std::ops::Range;

pub(super) struct Folded<'a> {
    original: &'a str,
    pub(super) text: String,
    /// Pairs of equal places in `text` and `original`, after each character whose length changed.
    shifts: Vec<(usize, usize)>,
}

impl<'a> Folded<'a> {
    /// Lower-cases everything but what stands between two quotes on one line.
    pub(super) fn new(original: &'a str) -> Self {
        let mut folded = Self {
            original,
            text: String::with_capacity(original.len()),
            shifts: Vec::new(),
        };
        let mut position = 0;
        while position < original.len() {
            let rest = &original[position..];
            let length = match rest.strip_prefix('"') {
                Some(inside) => {
                    let end = inside.find(['"', '\n', '\r', '\u{2028}', '\u{2029}']);
                    let length = end
                        .filter(|&end| inside[end..].starts_with('"'))
                        .map_or(1, |end| end + 2);
                    folded.text.push_str(&rest[..length]);
                    length
                }
                None => {
                    let length = rest.find('"').unwrap_or(rest.len());
                    folded.lower(position, &rest[..length]);
                    length
                }
            };
            position += length;
        }
        folded
    }

    fn lower(&mut self, start: usize, segment: &str) {
        let mut end = self.text.len();
        for (offset, character) in segment.char_indices() {
            let length = if character.is_ascii() {
                1
            } else {
                character.to_lowercase().map(char::len_utf8).sum()
            };
            end += length;
            if length != character.len_utf8() {
                self.shifts
                    .push((end, start + offset + character.len_utf8()));
            }
        }
        // Whole, because a final sigma depends on its neighbours.
        self.text.push_str(&segment.to_lowercase());
    }

    fn unfold(&self, position: usize) -> usize {
        let passed = self
            .shifts
            .partition_point(|&(folded, _)| folded <= position);
        let (folded, original) = passed
            .checked_sub(1)
            .map_or((0, 0), |last| self.shifts[last]);
        self.original
            .floor_char_boundary(original + position - folded)
    }

    /// The same bytes in the file.
    pub(super) fn span(&self, range: Range<usize>) -> Range<usize> {
        self.unfold(range.start)..self.unfold(range.end)
    }

    /// The text as its author wrote it.
    pub(super) fn written(&self, range: Range<usize>) -> &'a str {
        self.original.get(self.span(range)).unwrap_or_default()
    }
}
