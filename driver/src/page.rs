//! Warns of what EWVM's web page would do to a run that is right here.

use plc_backend::DebugTable;
use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic};
use plc_vm::ewvm::{LARGEST_PAGE, LARGEST_REQUEST, PageReport, PageSize};

use crate::program::Program;

/// Past this many bytes, the page is slow to arrive and a browser labours to show it.
pub const HEAVY_PAGE: u64 = 20_000_000;

/// In the units that people quote for a download.
pub fn spell_size(bytes: u64) -> String {
    let (unit, name) = match bytes {
        ..1_000_000 => (1e3, "kB"),
        1_000_000..1_000_000_000 => (1e6, "MB"),
        _ => (1e9, "GB"),
    };
    let count = bytes as f64 / unit;
    let decimals = usize::from(count < 10.0);
    format!("{count:.decimals$} {name}")
}

impl Program {
    pub(crate) fn page_warnings(&self, report: &PageReport) -> Vec<Diagnostic> {
        let warning = |message: &str, path: &[usize], label: &str| {
            Diagnostic::warning(Code::TargetLimit, message)
                .primary(self.innermost_span(path), label)
        };
        let mut warnings = Vec::new();
        if let Some(path) = &report.lost_quotes {
            let message = "EWVM's page would drop the quotes that were printed before this read";
            warnings.push(
                warning(message, path, "each `\"` vanishes here").help("print `'` in their place"),
            );
        }
        if let Some(path) = &report.empty_line {
            let message = "EWVM's page would end this run: it does not take an empty line of input";
            warnings.push(
                warning(message, path, "this line was empty").help("type at least a space there"),
            );
        }
        if let Some((path, bytes)) = &report.refused_request {
            let message = "EWVM's server would refuse this read: its request is too large";
            let note = format!(
                "a read posts the program again with the output so far, {bytes} bytes in all, \
                 and the server takes {LARGEST_REQUEST}"
            );
            warnings.push(
                warning(message, path, "it would stop here")
                    .note(note)
                    .help("read before printing"),
            );
        }
        if let Some(path) = &report.overrun {
            let message = "EWVM's page would stop this run: it takes 10,000 steps without a read";
            let help = "`--stats` shows by how much, and `--unchecked` saves steps";
            warnings.push(warning(message, path, "it would stop here").help(help));
        }
        if report.largest.bytes > HEAVY_PAGE {
            warnings.push(self.heavy_page(report.largest));
        }
        warnings
    }

    fn heavy_page(&self, size: PageSize) -> Diagnostic {
        let record = size.record;
        let outcome = if size.bytes > LARGEST_PAGE {
            ", which its server fails to build"
        } else {
            ""
        };
        let message = format!(
            "EWVM's page for this run would be about {}{outcome}",
            spell_size(size.bytes)
        );
        let stack = match self.debug.as_ref().and_then(DebugTable::largest_variable) {
            Some((name, cells)) => format!("the stack, where `{name}` has {cells} cells"),
            None => "the stack".to_owned(),
        };
        let parts = [
            (record.stack, stack.as_str(), "declare smaller arrays"),
            (
                record.strings,
                "the strings made so far, which are never freed",
                "make fewer strings",
            ),
            (
                record.blocks,
                "the heap's blocks, which are never freed",
                "allocate less",
            ),
            (record.calls, "the open calls", "recurse less deeply"),
        ];
        let (_, largest, remedy) = parts
            .into_iter()
            .max_by_key(|&(bytes, ..)| bytes)
            .unwrap_or_default();
        Diagnostic::warning(Code::TargetLimit, message)
            .note(format!(
                "it shows the machine after each of {} steps, and repeats that {} times for {}",
                record.steps,
                size.copies,
                counted(size.writes as usize, "write"),
            ))
            .note(format!(
                "a step takes {} bytes on average, and its largest part is {largest}",
                record.bytes() / record.steps.max(1),
            ))
            .help(format!("{remedy}, or write less often"))
    }
}
