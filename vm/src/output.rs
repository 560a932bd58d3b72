//! What a machine has written and its owner has not taken yet.

const FULL: usize = 1 << 15;

#[derive(Clone, Debug, Default)]
pub(crate) struct Output {
    standard: Vec<u8>,
    error: Vec<u8>,
    pub(crate) to_error: bool,
    pub(crate) line_buffered: bool,
    due: bool,
    /// A high surrogate from EWVM code, waiting for its other half.
    surrogate: Option<u16>,
}

impl Output {
    #[inline(always)]
    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.write_with(|buffer| buffer.extend_from_slice(bytes));
    }

    #[inline(always)]
    fn write_with(&mut self, extend: impl FnOnce(&mut Vec<u8>)) {
        self.end_surrogate();
        let buffer = if self.to_error {
            &mut self.error
        } else {
            &mut self.standard
        };
        let start = buffer.len();
        extend(buffer);
        if self.to_error
            || buffer.len() >= FULL
            || (self.line_buffered && buffer[start..].contains(&b'\n'))
        {
            self.due = true;
        }
    }

    #[inline(always)]
    pub(crate) fn write_char(&mut self, character: char) {
        self.write_with(|buffer| push_character(buffer, character));
    }

    #[inline]
    pub(crate) fn write_padded(&mut self, blanks: usize, text: &[char]) {
        self.write_with(|buffer| {
            buffer.resize(buffer.len() + blanks, b' ');
            // With no early way out, this and the copy take many characters at a time.
            let is_ascii = text
                .iter()
                .fold(0, |bits, &character| bits | character as u32)
                < 0x80;
            if is_ascii {
                buffer.extend(text.iter().map(|&character| character as u8));
            } else {
                text.iter()
                    .for_each(|&character| push_character(buffer, character));
            }
        });
    }

    #[inline]
    pub(crate) fn write_int(&mut self, value: i64) {
        self.write(itoa::Buffer::new().format(value).as_bytes());
    }

    pub(crate) fn write_real(&mut self, value: f64) {
        self.write(ryu_js::Buffer::new().format(value).as_bytes());
    }

    pub(crate) fn write_utf16(&mut self, unit: u16) {
        if let (Some(high), 0xDC00..=0xDFFF) = (self.surrogate, unit) {
            self.surrogate = None;
            for character in char::decode_utf16([high, unit]).flatten() {
                self.write_char(character);
            }
        } else if (0xD800..=0xDBFF).contains(&unit) {
            self.end_surrogate();
            self.surrogate = Some(unit);
        } else {
            self.write_char(char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER));
        }
    }

    /// Gives up on the other half of a surrogate pair.
    #[inline]
    pub(crate) fn end_surrogate(&mut self) {
        if self.surrogate.is_some() {
            self.surrogate = None;
            self.standard.extend_from_slice("\u{fffd}".as_bytes());
        }
    }

    pub(crate) fn request_flush(&mut self) {
        self.due = true;
    }

    pub(crate) fn is_due(&self) -> bool {
        self.due
    }

    /// Standard output, and what was written to standard error after it.
    pub(crate) fn take(&mut self) -> (Vec<u8>, Vec<u8>) {
        self.due = false;
        // A buffer that has filled up is likely to again.
        let room = if self.standard.len() >= FULL {
            2 * FULL
        } else {
            0
        };
        (
            std::mem::replace(&mut self.standard, Vec::with_capacity(room)),
            std::mem::take(&mut self.error),
        )
    }
}

#[inline(always)]
fn push_character(buffer: &mut Vec<u8>, character: char) {
    if character.is_ascii() {
        buffer.push(character as u8);
    } else {
        buffer.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
}
