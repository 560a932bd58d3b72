//! What must hold of any file, for cargo-fuzz to break. `fuzz/run` starts a target.

mod assembly;
mod mutator;
mod source;

use plc_driver::Program;
use plc_frontend::{Diagnostic, Format, Source, render};
use plc_vm::{Console, Engine, Fault, FaultKind, Limits, Machine, RunError, Shown};

pub use assembly::{assembler, engines};
pub use mutator::{mutate, vocabulary};
pub use source::frontend;

const INPUT: &str = "3\n12 -7\n2.5\nolá\n\n5\n4\n1\n0\n";

#[macro_export]
macro_rules! target {
    ($language:literal, |$bytes:ident| $check:expr) => {
        static WORDS: std::sync::LazyLock<Vec<&str>> =
            std::sync::LazyLock::new(|| $crate::vocabulary($language));
        libfuzzer_sys::fuzz_target!(|$bytes: &[u8]| $check);
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::mutate(&WORDS, data, size, most, seed)
        });
    };
}

#[derive(Debug, PartialEq)]
struct Run {
    output: Vec<u8>,
    fault: Option<Box<Fault>>,
    stack: Vec<Shown>,
    steps: u64,
}

impl Run {
    fn of(program: &Program, source: &Source, engine: Engine, steps: Option<u64>) -> Self {
        let limits = Limits {
            steps,
            depth: 200,
            memory: 1 << 20,
            ..Limits::default()
        };
        let mut machine = Machine::new(&program.executable, limits);
        let mut output = Vec::new();
        let input = &mut INPUT.as_bytes();
        let errors = &mut std::io::sink();
        let ended = machine.run(
            engine,
            &mut Console {
                input,
                output: &mut output,
                errors,
                line_buffered: false,
            },
        );
        let fault = ended.err().map(|error| match error {
            RunError::Fault(fault) => fault,
            other => panic!("{other:?}"),
        });
        if let Some(fault) = &fault {
            show(&[program.diagnose(fault, source)], source);
        }
        let steps = steps.map_or(0, |_| machine.statistics().steps);
        Self {
            output,
            fault,
            stack: machine.stack(8).0,
            steps,
        }
    }

    fn ends_with(&self, is_wanted: impl Fn(FaultKind) -> bool) -> bool {
        self.fault
            .as_ref()
            .is_some_and(|fault| is_wanted(fault.kind()))
    }
}

/// Every place must lie within the text, and between its characters.
fn show(diagnostics: &[Diagnostic], source: &Source) {
    for diagnostic in diagnostics {
        for label in diagnostic.primary.iter().chain(&diagnostic.secondary) {
            assert!(
                source.text().get(label.span.range()).is_some(),
                "{diagnostic:?}"
            );
        }
    }
    for diagnostic in diagnostics.iter().take(2) {
        render(diagnostic, source, Format::Human { color: false });
        render(diagnostic, source, Format::Json);
    }
}

/// Such a program need not give one answer twice.
fn reads_clock(assembly: &str) -> bool {
    assembly.to_ascii_lowercase().contains("clock")
}

/// True for one file in `count`, and always the same for the same file.
fn one_in(count: u32, bytes: &[u8]) -> bool {
    let hash = bytes.iter().fold(0u32, |hash, &byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    });
    hash.is_multiple_of(count)
}
