//! What EWVM's web page would make of a run.
//!
//! The server answers each request with a page that holds a snapshot of the whole machine for every
//! step so far, as JSON. That record stands there five times, and once more for each write. So
//!
//! ```text
//! page  =  steps  x  live data  x  (writes + 5)
//! ```
//!
//! and a short run over a large array can be more than the server can build. A watch follows the
//! stepper and adds up the snapshots' sizes. It also notes where the page would change the run.

use super::value::Value;
use super::{Counted, Instruction, ORIGIN, Plain, STEP_CAP};
use crate::machine::{Machine, Pause};
use crate::number::printed_form;

/// The longest string that the server can build; past it the answer is status 500.
pub const LARGEST_PAGE: u64 = 512 << 20;
/// The largest request that the server takes.
pub const LARGEST_REQUEST: usize = 102_400;

/// The page around the record, and the fields of a request besides the program and its output.
const BARE_PAGE: u64 = 7500;
const BARE_REQUEST: usize = 120;
const FIXED_COPIES: u64 = 5;
/// After an error, the record is cut to this many steps.
const STEPS_AFTER_ERROR: u64 = 200;
/// In a snapshot: its line, `fp` and brackets; an open call; and the two quotes of a string, as entities.
const SNAPSHOT_BYTES: u64 = 28;
const CALL_BYTES: u64 = 9;
const QUOTES_BYTES: u64 = 12;
/// The cells are measured again once this share of them may have changed, which keeps a step's cost constant.
const REMEASURED_SHARE: usize = 16;

/// An instruction, and the calls that were open there.
type Path = Vec<usize>;

/// The bytes of some snapshots, by what they show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Snapshots {
    pub steps: u64,
    pub stack: u64,
    pub strings: u64,
    pub blocks: u64,
    pub calls: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct PageSize {
    pub bytes: u64,
    pub writes: u64,
    /// How many times the record stands in the page.
    pub copies: u64,
    pub record: Snapshots,
}

#[derive(Clone, Debug, Default)]
pub struct PageReport {
    /// A run makes a page at each read, and one at its end.
    pub largest: PageSize,
    /// Where the cap on steps ends the run.
    pub overrun: Option<Path>,
    /// The first read that takes the quotes out of the output before it.
    pub lost_quotes: Option<Path>,
    /// The first read of an empty line, which ends the run.
    pub empty_line: Option<Path>,
    /// The first read whose request is too large, with its bytes.
    pub refused_request: Option<(Path, usize)>,
}

#[derive(Clone, Default)]
pub(crate) struct PageWatch {
    report: PageReport,
    /// Whether the run would have ended on the page by now.
    is_over: bool,
    program_bytes: usize,
    /// Those of the output so far, as a read posts it.
    output_bytes: usize,
    has_quote: bool,
    writes: u64,
    /// One snapshot of the machine as it is, then the sum of them all, and that of the first few.
    latest: Snapshots,
    record: Snapshots,
    short_record: Snapshots,
    /// How many cells were last measured, and how many may have changed since.
    measured: usize,
    changed: usize,
}

impl Snapshots {
    pub fn bytes(self) -> u64 {
        self.steps * SNAPSHOT_BYTES + self.stack + self.strings + self.blocks + self.calls
    }

    fn add(&mut self, one: Self) {
        self.steps += 1;
        self.stack += one.stack;
        self.strings += one.strings;
        self.blocks += one.blocks;
        self.calls += one.calls;
    }
}

impl PageWatch {
    /// For a program of this size, as [`url_encoded_size`] gives it.
    pub(crate) fn new(program_bytes: usize) -> Self {
        Self {
            program_bytes,
            ..Self::default()
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.is_over
    }

    /// Executes one instruction of EWVM's, and notes what the page would keep of it.
    pub(crate) fn step(
        &mut self,
        machine: &mut Machine<'_>,
        instruction: Option<Instruction>,
    ) -> Result<(), Pause> {
        let reads = instruction == Some(Instruction::Plain(Plain::Read));
        let is_last = machine.stretch() + 1 == STEP_CAP;
        let path: Option<Path> = (reads || is_last).then(|| machine.path().collect());
        let written = instruction.and_then(|instruction| written_text(machine, instruction));
        let steps_before = machine.steps;
        let sp_before = machine.sp;
        let result = machine.step();
        match (&result, instruction) {
            (Err(Pause::Failed(_)), _) => self.end_in_error(),
            (_, Some(instruction)) if machine.steps > steps_before => {
                if let Some(text) = written {
                    self.note_write(&text);
                }
                self.changed += 1 + machine.sp.abs_diff(sp_before);
                self.take_snapshot(machine, instruction);
                match path {
                    Some(path) if is_last => {
                        self.report.overrun = Some(path);
                        self.end_in_error();
                    }
                    Some(path) => self.note_read(machine, path),
                    None => {}
                }
            }
            _ => {}
        }
        if result == Err(Pause::Finished) && !self.is_over {
            self.answer(self.record, self.writes);
            self.is_over = true;
        }
        result
    }

    pub(crate) fn report(&self) -> PageReport {
        let mut watch = self.clone();
        // A run that waits for input has made a page too.
        if !watch.is_over {
            watch.answer(self.record, self.writes);
        }
        watch.report
    }

    fn note_write(&mut self, text: &str) {
        // The page joins the pieces with `"`, and spells a line end `\n`.
        let posted = format!("{}\"", text.replace('\n', "\\n"));
        self.output_bytes += url_encoded_size(&posted);
        self.has_quote |= text.contains('"');
        self.writes += 1;
    }

    fn note_read(&mut self, machine: &Machine<'_>, path: Path) {
        self.answer(self.record, self.writes);
        let report = &mut self.report;
        if self.has_quote {
            report.lost_quotes.get_or_insert_with(|| path.clone());
        }
        let request = BARE_REQUEST + self.program_bytes + self.output_bytes;
        if request > LARGEST_REQUEST {
            report
                .refused_request
                .get_or_insert_with(|| (path.clone(), request));
        }
        if top_string(machine).is_some_and(<[u16]>::is_empty) {
            report.empty_line.get_or_insert(path);
        }
        self.is_over = report.largest.bytes > LARGEST_PAGE;
    }

    /// The message takes the place of all the output.
    fn end_in_error(&mut self) {
        self.answer(self.short_record, 1);
        self.is_over = true;
    }

    fn answer(&mut self, record: Snapshots, writes: u64) {
        let copies = FIXED_COPIES + writes;
        let bytes = record
            .bytes()
            .saturating_mul(copies)
            .saturating_add(BARE_PAGE + self.program_bytes as u64);
        if bytes > self.report.largest.bytes {
            self.report.largest = PageSize {
                bytes,
                writes,
                copies,
                record,
            };
        }
    }

    fn take_snapshot(&mut self, machine: &Machine<'_>, instruction: Instruction) {
        use Plain::{AllocN, Concat, Read, StrF, StrI};
        match instruction {
            // The server never frees a string.
            Instruction::PushS(_) | Instruction::Plain(Concat | Read | StrF | StrI) => {
                let units = top_string(machine).map_or(0, <[u16]>::len);
                self.latest.strings += QUOTES_BYTES + units as u64 + 1;
            }
            Instruction::Counted(Counted::Alloc, _) | Instruction::Plain(AllocN) => {
                if let Some(Value::Block { number, .. }) = top(machine) {
                    self.changed += machine.tagged.block_cells(number).map_or(0, <[u64]>::len);
                }
            }
            _ => {}
        }
        if self.changed * REMEASURED_SHARE >= self.measured {
            self.measure(machine);
        }
        self.latest.calls = machine.frames.len() as u64 * CALL_BYTES;
        self.record.add(self.latest);
        if self.record.steps <= STEPS_AFTER_ERROR {
            self.short_record = self.record;
        }
    }

    fn measure(&mut self, machine: &Machine<'_>) {
        let stack = &machine.cells.all[ORIGIN..machine.sp];
        self.latest.stack = cells_bytes(stack);
        self.latest.blocks = 0;
        self.measured = stack.len();
        self.changed = 0;
        for number in 0..machine.tagged.block_count() {
            let block = machine.tagged.block_cells(number).unwrap_or_default();
            self.latest.blocks += cells_bytes(block) + "[]".len() as u64;
            self.measured += block.len() + 1;
        }
    }
}

fn top(machine: &Machine<'_>) -> Option<Value> {
    let stack = &machine.cells.all[ORIGIN..machine.sp];
    stack.last().map(|&bits| Value::from_bits(bits))
}

fn top_string<'a>(machine: &'a Machine<'_>) -> Option<&'a [u16]> {
    match top(machine)? {
        Value::String(index) => Some(machine.tagged.string(index)),
        _ => None,
    }
}

/// What the instruction is about to write; none if it is no write.
pub(super) fn written_text(machine: &Machine<'_>, instruction: Instruction) -> Option<String> {
    let Instruction::Plain(plain) = instruction else {
        return None;
    };
    match (plain, top(machine)) {
        (Plain::WriteLn, _) => Some("\n".to_owned()),
        (Plain::WriteS, _) => top_string(machine).map(String::from_utf16_lossy),
        (Plain::WriteI | Plain::WriteF, Some(Value::Number(number))) => Some(printed_form(number)),
        (Plain::WriteChr, Some(Value::Number(code))) => {
            Some(String::from_utf16_lossy(&[code as i64 as u16]))
        }
        _ => None,
    }
}

/// As JSON, each with its comma. A reference is a string such as `"struct#12#0"`.
fn cells_bytes(cells: &[u64]) -> u64 {
    let digits = |number: usize| u64::from(number.max(1).ilog10()) + 1;
    let reference = |kind: &str, number: usize| QUOTES_BYTES + kind.len() as u64 + digits(number);
    let cell_bytes = |&bits: &u64| match Value::from_bits(bits) {
        Value::Number(number) if number.fract() == 0.0 => {
            digits(number.abs() as usize) + u64::from(number < 0.0)
        }
        Value::Number(number) => printed_form(number).len() as u64,
        Value::String(index) => reference("string#", index),
        Value::Stack(index) => reference("stack#", index.unsigned_abs() as usize),
        Value::Code(position) => reference("code#", position),
        Value::Block { number, offset } => reference("struct##", number) + digits(offset),
        Value::Undefined | Value::Single(_) => "null".len() as u64,
    };
    cells.iter().map(cell_bytes).sum::<u64>() + cells.len() as u64
}

/// A form sends a space as `+`, a line end as `%0D%0A`, and most other signs as three bytes.
pub fn url_encoded_size(text: &str) -> usize {
    let size = |byte: u8| match byte {
        b'\n' => 6,
        _ if byte.is_ascii_alphanumeric() || b" *-._".contains(&byte) => 1,
        _ => 3,
    };
    text.bytes().map(size).sum()
}
