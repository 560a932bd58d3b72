//! All that a run has written and been given, so that the console can be shown as it was at any time.

use plc_vm::Timeline;
use serde::Serialize;

/// A run that has written more goes no further.
const MOST_OUTPUT: usize = 4 << 20;

#[derive(Default)]
pub(crate) struct Transcript {
    /// Standard output and standard error, as far as the run has ever got.
    written: [Vec<u8>; 2],
    pub(crate) typed: Vec<Typed>,
    /// How many of those lie in the past. The run asks again for the others, so that they can be changed.
    pub(crate) past: usize,
}

pub(crate) struct Typed {
    /// When it was asked for, and the length of the output then.
    pub(crate) time: u64,
    pub(crate) written: usize,
    /// None for the end of the input.
    pub(crate) text: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Part {
    kind: Kind,
    text: String,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Output,
    Input,
    Stderr,
    /// It tells of what is not shown.
    Gap,
}

impl Transcript {
    pub(crate) fn collect(&mut self, timeline: &mut Timeline<'_>) {
        for (kept, fresh) in self.written.iter_mut().zip(timeline.take_output()) {
            kept.extend(fresh);
        }
    }

    pub(crate) fn is_flooded(&self, timeline: &Timeline<'_>) -> bool {
        timeline.time() == timeline.furthest()
            && self.written.iter().any(|bytes| bytes.len() >= MOST_OUTPUT)
    }

    pub(crate) fn typed_bytes(&self) -> usize {
        self.typed
            .iter()
            .flat_map(|typed| &typed.text)
            .map(String::len)
            .sum()
    }

    /// For a run that starts over.
    pub(crate) fn forget_future(&mut self) {
        self.typed.truncate(self.past);
        self.written = Default::default();
    }

    /// What has been written and typed by now, in its order. Of each stream, only the last `most` bytes.
    pub(crate) fn parts(&self, timeline: &mut Timeline<'_>, most: usize) -> Vec<Part> {
        let [output_length, errors_length] = timeline.written();
        let output = &self.written[0][..output_length];
        let errors = &self.written[1][..errors_length];
        let mut parts = Vec::new();

        let mut start = skip(output, most, &mut parts);
        for typed in &self.typed[..self.past] {
            if (start..=output.len()).contains(&typed.written) {
                add(&mut parts, Kind::Output, &output[start..typed.written]);
                add(
                    &mut parts,
                    Kind::Input,
                    typed.text.as_deref().unwrap_or_default().as_bytes(),
                );
                start = typed.written;
            }
        }
        add(&mut parts, Kind::Output, &output[start..]);

        let start = skip(errors, most, &mut parts);
        add(&mut parts, Kind::Stderr, &errors[start..]);
        parts
    }
}

fn add(parts: &mut Vec<Part>, kind: Kind, bytes: &[u8]) {
    if !bytes.is_empty() {
        let text = String::from_utf8_lossy(bytes).into_owned();
        parts.push(Part { kind, text });
    }
}

/// Where the last `most` bytes of a stream start, or the first whole line among them.
fn skip(stream: &[u8], most: usize, parts: &mut Vec<Part>) -> usize {
    let Some(excess) = stream.len().checked_sub(most).filter(|&excess| excess > 0) else {
        return 0;
    };
    let line_end = stream[excess..excess + most / 2]
        .iter()
        .position(|&byte| byte == b'\n');
    let start = excess + line_end.map_or(0, |end| end + 1);
    let gap = format!("{start} earlier bytes are not shown. Go back in time to see them.");
    add(parts, Kind::Gap, gap.as_bytes());
    start
}
