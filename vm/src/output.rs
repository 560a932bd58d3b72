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
    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.end_surrogate();
        let buffer = if self.to_error {
            &mut self.error
        } else {
            &mut self.standard
        };
        buffer.extend_from_slice(bytes);
        self.due |=
            self.to_error || buffer.len() >= FULL || (self.line_buffered && bytes.contains(&b'\n'));
    }

    pub(crate) fn write_char(&mut self, character: char) {
        self.write(character.encode_utf8(&mut [0; 4]).as_bytes());
    }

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
    pub(crate) fn end_surrogate(&mut self) {
        if self.surrogate.take().is_some() {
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
        (
            std::mem::take(&mut self.standard),
            std::mem::take(&mut self.error),
        )
    }
}
