//! The input that a machine has been given and has not read yet.
//!
//! An instruction that reads waits for a whole line, so it either completes or has no effect.

#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    bytes: Vec<u8>,
    position: usize,
    /// The end of the last whole line.
    complete: usize,
    closed: bool,
}

impl Input {
    pub(crate) fn feed(&mut self, bytes: &[u8]) {
        self.bytes.drain(..self.position);
        self.complete = self.complete.saturating_sub(self.position);
        self.position = 0;
        if let Some(end) = bytes.iter().rposition(|&byte| byte == b'\n') {
            self.complete = self.bytes.len() + end + 1;
        }
        self.bytes.extend_from_slice(bytes);
    }

    pub(crate) fn close(&mut self) {
        self.closed = true;
        self.complete = self.bytes.len();
    }

    pub(crate) fn buffered(&self) -> usize {
        self.bytes.len() - self.position
    }

    /// The whole lines not yet read: empty at the end of input, and `None` if more must be fed first.
    pub(crate) fn lines(&self) -> Option<&[u8]> {
        (self.closed || self.position < self.complete)
            .then(|| &self.bytes[self.position..self.complete])
    }

    pub(crate) fn consume(&mut self, bytes: usize) {
        self.position += bytes;
    }
}
