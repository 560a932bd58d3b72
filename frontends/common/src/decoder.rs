//! Turns bytes into text, however they were saved, as they arrive.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CTRL_Z: char = '\x1a';
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Reads UTF-16, or else UTF-8 with Windows-1252 for a line that is not that. Every line end becomes LF, and
/// an opening byte-order mark and a closing Ctrl-Z are dropped.
#[derive(Default)]
pub struct Decoder {
    encoding: Option<&'static Encoding>,
    /// The line that has not ended yet.
    waiting: Vec<u8>,
    /// The last character that was decoded.
    previous: Option<char>,
}

/// The whole of a file.
pub fn decode(bytes: &[u8]) -> String {
    let (mut decoder, mut text) = (Decoder::default(), String::with_capacity(bytes.len()));
    decoder.feed(bytes, &mut text);
    decoder.finish(&mut text);
    text
}

pub fn is_utf16(bytes: &[u8]) -> bool {
    encoding_of(bytes).is_some_and(|encoding| encoding != UTF_8)
}

/// None if it is too early to tell. UTF-16 with no mark shows by the zero byte of its first character.
fn encoding_of(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        [_, _, ..] | [b'\n'] => Some(UTF_8),
        _ => None,
    }
}

impl Decoder {
    /// Appends the lines that these bytes complete.
    pub fn feed(&mut self, bytes: &[u8], text: &mut String) {
        let searched = if self.encoding.is_some() {
            self.waiting.len()
        } else {
            0
        };
        self.waiting.extend_from_slice(bytes);
        self.encoding = self.encoding.or_else(|| encoding_of(&self.waiting));
        let Some(encoding) = self.encoding else {
            return;
        };
        let width = if encoding == UTF_8 { 1 } else { 2 };
        let ends_line = |unit: &[u8]| match *unit {
            [byte] => matches!(byte, b'\n' | b'\r'),
            [b'\n' | b'\r', 0] => encoding == UTF_16LE,
            [0, b'\n' | b'\r'] => encoding == UTF_16BE,
            _ => false,
        };
        let start = searched - searched % width;
        if let Some(last) = self.waiting[start..]
            .chunks_exact(width)
            .rposition(ends_line)
        {
            self.release(start + (last + 1) * width, text);
        }
    }

    /// How many bytes it holds of a line that has not ended.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Appends most of a line that is too long to wait for, cutting between two characters.
    pub fn give_up_waiting(&mut self, text: &mut String) {
        let starts_character = |&place: &usize| match self.encoding {
            Some(encoding) if encoding != UTF_8 => {
                let high = self.waiting.get(place + usize::from(encoding == UTF_16LE));
                place % 2 == 0 && high.is_some_and(|high| !(0xdc..=0xdf).contains(high))
            }
            _ => !(0x80..0xc0).contains(&self.waiting[place]),
        };
        let cut = (0..self.waiting.len()).rev().take(8).find(starts_character);
        self.release(cut.unwrap_or(self.waiting.len()), text);
    }

    /// Appends the last line, which has no end.
    pub fn finish(&mut self, text: &mut String) {
        self.release(self.waiting.len(), text);
        text.truncate(text.trim_end_matches(CTRL_Z).len());
    }

    fn release(&mut self, length: usize, text: &mut String) {
        let mut waiting = std::mem::take(&mut self.waiting);
        let bytes = &waiting[..length];
        match self.encoding.filter(|&encoding| encoding != UTF_8) {
            Some(wide) => self.append(&wide.decode_without_bom_handling(bytes).0, text),
            None if let Ok(whole) = str::from_utf8(bytes) => self.append(whole, text),
            None => {
                let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
                for line in unmarked.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
                    let encoding = if str::from_utf8(line).is_ok() {
                        UTF_8
                    } else {
                        WINDOWS_1252
                    };
                    self.append(&encoding.decode_without_bom_handling(line).0, text);
                }
            }
        }
        waiting.drain(..length);
        self.waiting = waiting;
    }

    fn append(&mut self, decoded: &str, text: &mut String) {
        let Some(last) = decoded.chars().next_back() else {
            return;
        };
        let rest = match self.previous.replace(last) {
            None => decoded.strip_prefix(BYTE_ORDER_MARK),
            Some('\r') => decoded.strip_prefix('\n'),
            Some(_) => None,
        };
        let mut lines = rest.unwrap_or(decoded).split('\r');
        text.extend(lines.next());
        text.extend(lines.flat_map(|line| ["\n", line.strip_prefix('\n').unwrap_or(line)]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wide(unit: fn(u16) -> [u8; 2], text: &str) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_saved_form_gives_the_same_text_however_it_arrives() {
        let forms = [
            "média\n\nnão\n".into(),
            "\u{feff}média\r\n\r\nnão\r\n\x1a".into(),
            b"m\xe9dia\r\rn\xe3o\r".to_vec(),
            ["média\n\n".as_bytes(), b"n\xe3o\n"].concat(),
            wide(u16::to_le_bytes, "\u{feff}média\r\n\r\nnão\r\n"),
            wide(u16::to_be_bytes, "média\n\nnão\n\x1a"),
        ];
        for form in forms {
            for size in 1..=form.len() {
                let (mut decoder, mut text) = (Decoder::default(), String::new());
                form.chunks(size)
                    .for_each(|chunk| decoder.feed(chunk, &mut text));
                decoder.finish(&mut text);
                assert_eq!(text, "média\n\nnão\n", "{form:?} in pieces of {size}");
            }
        }
    }

    #[test]
    fn a_line_comes_as_soon_as_it_ends() {
        let (mut decoder, mut text) = (Decoder::default(), String::new());
        decoder.feed(b"\n", &mut text);
        decoder.feed(b"1\r2", &mut text);
        assert_eq!(text, "\n1\n");
    }

    #[test]
    fn a_long_line_is_never_cut_within_a_character() {
        const LINE: &str = "aé😀b😀é";
        for form in [
            LINE.into(),
            wide(u16::to_le_bytes, LINE),
            wide(u16::to_be_bytes, LINE),
        ] {
            for cut in 2..form.len() {
                let (mut decoder, mut text) = (Decoder::default(), String::new());
                decoder.feed(&form[..cut], &mut text);
                decoder.give_up_waiting(&mut text);
                decoder.feed(&form[cut..], &mut text);
                decoder.finish(&mut text);
                assert_eq!(text, LINE);
            }
        }
    }
}
