//! Standard input that a time limit or Ctrl-C can interrupt.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use plc_vm::Interrupt;

const PATIENCE: Duration = Duration::from_millis(20);

/// A thread does the reading, and only when asked, so no input is taken ahead of need.
pub(super) struct Keyboard {
    interrupt: Interrupt,
    reader: Option<Reader>,
}

struct Reader {
    requests: Sender<usize>,
    answers: Receiver<io::Result<Vec<u8>>>,
}

impl Keyboard {
    pub(super) fn new(interrupt: Interrupt) -> Self {
        Self {
            interrupt,
            reader: None,
        }
    }
}

impl Reader {
    fn start() -> Self {
        let (requests, asked) = mpsc::channel();
        let (answer, answers) = mpsc::channel();
        thread::spawn(move || {
            for size in asked {
                let mut bytes = vec![0; size];
                let read = io::stdin()
                    .read(&mut bytes)
                    .map(|length| bytes.truncate(length));
                let _ = answer.send(read.map(|()| bytes));
            }
        });
        Self { requests, answers }
    }
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let reader = self.reader.get_or_insert_with(Reader::start);
        reader
            .requests
            .send(buffer.len())
            .map_err(io::Error::other)?;
        while !self.interrupt.is_raised() {
            if let Ok(answer) = reader.answers.recv_timeout(PATIENCE) {
                return answer?.as_slice().read(buffer);
            }
        }
        Err(io::Error::other("the run was interrupted"))
    }
}
