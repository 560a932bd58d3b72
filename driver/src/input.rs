//! A program's input, as the machine expects it: UTF-8, with lines that end in LF.

use std::io::{self, Read};

use plc_frontend::decoder::Decoder;
use plc_vm::Console;

/// A longer line goes to the machine in pieces, so that it counts towards the run's memory.
const LONGEST_WAIT: usize = 1 << 20;
const CHUNK: usize = 1 << 14;

/// Runs `work` on the same streams, with the input decoded as a source is.
pub(crate) fn with_decoded_input<T>(
    console: &mut Console<'_>,
    work: impl FnOnce(&mut Console<'_>) -> T,
) -> T {
    let (decoder, text) = Default::default();
    let input = &mut Decoded {
        bytes: &mut *console.input,
        decoder,
        text,
        given: 0,
        has_ended: false,
    };
    work(&mut Console {
        input,
        output: &mut *console.output,
        errors: &mut *console.errors,
        line_buffered: console.line_buffered,
    })
}

struct Decoded<'a> {
    bytes: &'a mut dyn Read,
    decoder: Decoder,
    text: String,
    /// How much of the text has been read.
    given: usize,
    has_ended: bool,
}

impl Read for Decoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() && !self.has_ended {
            let mut chunk = [0; CHUNK];
            let length = self.bytes.read(&mut chunk)?;
            self.text.clear();
            (self.given, self.has_ended) = (0, length == 0);
            self.decoder.feed(&chunk[..length], &mut self.text);
            if self.has_ended {
                self.decoder.finish(&mut self.text);
            } else if self.decoder.waiting() > LONGEST_WAIT {
                self.decoder.give_up_waiting(&mut self.text);
            }
        }
        (&self.text.as_bytes()[self.given..])
            .read(buffer)
            .inspect(|length| self.given += length)
    }
}
