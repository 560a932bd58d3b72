//! Turns bytes into text, however they were saved: UTF-8, with lines that end in LF.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// A longer line is given in pieces, so that an endless one meets the limit on a run's memory.
const LONGEST_WAIT: u64 = 1 << 20;

/// The whole of a file.
pub fn decode(bytes: &[u8]) -> String {
    io::read_to_string(Decoded::new(bytes)).expect("a slice can be read")
}

/// UTF-16 with no mark shows by the zero byte of its first character.
pub fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [b'\t'..=b'~', 0, ..] => Some(UTF_16LE),
        [0, b'\t'..=b'~', ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(start)
            .map(|marked| marked.0)
            .filter(|&encoding| encoding != UTF_8),
    }
}

/// Gives each line as soon as it has ended, since someone may be typing them.
pub struct Decoded<'a> {
    bytes: Box<dyn BufRead + 'a>,
    has_started: bool,
    text: VecDeque<u8>,
}

impl<'a> Decoded<'a> {
    pub fn new(bytes: impl Read + 'a) -> Self {
        Self {
            bytes: Box::new(BufReader::new(bytes)),
            has_started: false,
            text: VecDeque::new(),
        }
    }

    fn next_lines(&mut self) -> io::Result<Vec<u8>> {
        let arrived = self.bytes.fill_buf()?;
        let last_end = arrived.iter().rposition(|&byte| byte == b'\n');
        let whole = last_end.map_or(0, |last| last + 1);
        let mut lines = arrived[..whole].to_vec();
        self.bytes.consume(whole);
        if whole == 0 {
            let mut piece = self.bytes.by_ref().take(LONGEST_WAIT);
            piece.read_until(b'\n', &mut lines)?;
        }
        // A piece must not end within a character or a CRLF.
        while (LONGEST_WAIT..LONGEST_WAIT + 4).contains(&(lines.len() as u64))
            && let [next @ (0x80..0xc0 | b'\n'), ..] = *self.bytes.fill_buf()?
        {
            lines.push(next);
            self.bytes.consume(1);
        }
        Ok(lines)
    }
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_started
            && let Some(wide) = utf16(self.bytes.fill_buf()?)
        {
            let bytes = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
            let transcoded = DecodeReaderBytesBuilder::new()
                .encoding(Some(wide))
                .build(bytes);
            self.bytes = Box::new(BufReader::new(transcoded));
        }
        if self.text.is_empty() {
            let lines = self.next_lines()?;
            let mark = if self.has_started { "" } else { "\u{feff}" };
            let lines = lines.strip_prefix(mark.as_bytes()).unwrap_or(&lines);
            let text = with_line_feeds(lines);
            self.text.extend(text.trim_end_matches('\x1a').as_bytes());
        }
        self.has_started = true;
        self.text.read(buffer)
    }
}

fn with_line_feeds(lines: &[u8]) -> Cow<'_, str> {
    let decoded = str::from_utf8(lines).map_or_else(|_| by_line(lines).into(), Cow::Borrowed);
    if !decoded.contains('\r') {
        return decoded;
    }
    decoded.replace("\r\n", "\n").replace('\r', "\n").into()
}

fn by_line(lines: &[u8]) -> String {
    let mut decoded = String::with_capacity(lines.len());
    for line in lines.split_inclusive(|byte| b"\r\n".contains(byte)) {
        let encoding = str::from_utf8(line).map_or(WINDOWS_1252, |_| UTF_8);
        decoded += &encoding.decode_without_bom_handling(line).0;
    }
    decoded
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
            for cut in 2..=form.len() {
                let pieces = form[..cut].chain(&form[cut..]);
                let text = io::read_to_string(Decoded::new(pieces)).unwrap();
                assert_eq!(text, "média\n\nnão\n", "{form:?} cut at {cut}");
            }
        }
    }

    #[test]
    fn a_line_comes_as_soon_as_it_ends() {
        struct Waiting;
        impl Read for Waiting {
            fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
                Err(io::ErrorKind::WouldBlock.into())
            }
        }
        for (typed, given) in [("\n", 1), ("1\n2", 2)] {
            let mut decoded = Decoded::new(typed.as_bytes().chain(Waiting));
            assert_eq!(decoded.read(&mut [0; 9]).unwrap(), given);
        }
    }

    #[test]
    fn a_long_line_is_never_cut_within_a_character() {
        for short in 0..12 {
            let start = "a".repeat(LONGEST_WAIT as usize - short);
            let text = format!("{start}é😀\r\né");
            for form in [text.clone().into(), wide(u16::to_le_bytes, &text)] {
                assert!(decode(&form) == format!("{start}é😀\né"), "{short}");
            }
        }
    }
}
