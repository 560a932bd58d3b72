//! A program that the machine has loaded, from a compilation or from a file of assembly.

use plc_backend::{DebugTable, Target};
use plc_frontend::limits::MOST_ERRORS;
use plc_frontend::{Code, Diagnostic, Diagnostics, Lookalike, Source};
use plc_middle::Span;
use plc_vm::ewvm::{Finding, Flaw, url_encoded_size};
use plc_vm::{Assembly, AssemblyError, Dialect, Executable, Mistake};

use crate::compile::{Compiled, Outcome};
use crate::saved_form;

pub struct Program {
    pub executable: Executable,
    /// None if its source is assembly.
    pub debug: Option<DebugTable>,
    /// Its size as EWVM's page posts it, if that is known. [`plc_vm::Limits::watch_page`] takes this.
    pub posted_bytes: Option<usize>,
    pub(crate) is_classic: bool,
}

impl Program {
    /// # Panics
    /// If the backend has made code that the loader rejects, which is a fault in plc.
    pub fn load(compiled: Compiled) -> Self {
        match Executable::load(compiled.generated.assembly) {
            Ok(executable) => Self {
                executable,
                debug: Some(compiled.generated.debug),
                posted_bytes: None,
                is_classic: false,
            },
            Err(errors) => panic!(
                "the loader rejects the generated code: {}",
                errors[0].message
            ),
        }
    }

    /// Like [`Self::load`], with what a watch on EWVM's page needs.
    pub fn load_for_page(compiled: Compiled, source: &Source) -> Self {
        let is_for_ewvm = compiled.target == Target::Ewvm;
        let posted_bytes = is_for_ewvm.then(|| url_encoded_size(&compiled.listing(source).0));
        Self {
            posted_bytes,
            ..Self::load(compiled)
        }
    }

    pub fn assemble(source: &Source, dialect: Dialect) -> Outcome<Self> {
        let misreadings = if dialect == Dialect::Ewvm {
            saved_form::misreadings(source)
        } else {
            Vec::new()
        };
        match Assembly::parse(source.text(), dialect).and_then(Executable::load) {
            Ok(executable) => Outcome {
                product: Some(Self {
                    executable,
                    debug: None,
                    posted_bytes: (dialect == Dialect::Ewvm)
                        .then(|| url_encoded_size(source.text())),
                    is_classic: dialect == Dialect::Vms,
                }),
                diagnostics: misreadings,
            },
            Err(errors) => {
                let mut diagnostics = Diagnostics::default();
                for error in errors {
                    diagnostics.push(assembly_error(error, source));
                }
                let mut diagnostics = diagnostics.finish();
                diagnostics[0]
                    .notes
                    .extend(misreadings.into_iter().map(|warning| warning.message));
                if dialect == Dialect::Ewvm {
                    diagnostics[0].notes.extend(classic_hint(source));
                }
                Outcome {
                    product: None,
                    diagnostics,
                }
            }
        }
    }

    /// Like [`Self::assemble`], with the faults that show without a run. Those leave the program whole.
    pub fn inspect(source: &Source, dialect: Dialect) -> Outcome<Self> {
        let mut outcome = Self::assemble(source, dialect);
        outcome.diagnostics.extend(
            outcome
                .product
                .iter()
                .flat_map(|program| program.lint(source)),
        );
        outcome
    }

    fn lint(&self, source: &Source) -> Vec<Diagnostic> {
        let diagnostic = |finding: Finding| {
            let code = match finding.flaw {
                Flaw::DuplicateLabel => Code::DuplicateLabel,
                Flaw::Underflow => Code::StackUnderflow,
                Flaw::UnreservedCell => Code::UnreservedCell,
                Flaw::Leak => Code::StackLeak,
                Flaw::WrongKind => Code::TypeMismatch,
                Flaw::FallsIntoRoutine => Code::FallsIntoRoutine,
                Flaw::Pitfall => Code::Pitfall,
            };
            let new = if finding.is_error {
                Diagnostic::error
            } else {
                Diagnostic::warning
            };
            new(code, finding.message)
                .primary(Span::new(finding.span), "")
                .help(finding.help)
        };
        self.executable
            .lint(source.text())
            .into_iter()
            .take(MOST_ERRORS)
            .map(diagnostic)
            .collect()
    }

    /// The text that an instruction comes from; none for the run-time library's.
    pub fn span(&self, instruction: usize) -> Option<Span> {
        match &self.debug {
            Some(debug) => debug.span(instruction),
            None => (instruction < self.executable.instruction_count())
                .then(|| Span::new(self.executable.span(instruction))),
        }
    }

    /// Whether an instruction is in a routine of the run-time library.
    pub fn is_library(&self, instruction: usize) -> bool {
        self.debug
            .as_ref()
            .is_some_and(|debug| debug.routine(instruction).is_library)
    }

    pub fn routine(&self, instruction: usize) -> &str {
        self.debug.as_ref().map_or_else(
            || self.executable.heading(instruction),
            |debug| &debug.routine(instruction).name,
        )
    }
}

pub(crate) fn classic_hint(source: &Source) -> Option<String> {
    plc_vm::vms::is_typical(source.text())
        .then(|| "this looks like code for the classic machine: try `--target vms`".to_owned())
}

fn assembly_error(
    AssemblyError {
        mistake,
        span,
        message,
        help,
    }: AssemblyError,
    source: &Source,
) -> Diagnostic {
    let code = match mistake {
        Mistake::StrayText => Code::StrayText,
        Mistake::UnknownInstruction => Code::UnknownInstruction,
        Mistake::BadOperand => Code::BadOperand,
        Mistake::BadLabel => Code::BadLabel,
        Mistake::UndefinedLabel => Code::UndefinedLabel,
        Mistake::BadMark => Code::BadMark,
        Mistake::BadDeclaration => Code::BadDeclaration,
        Mistake::IllTyped => Code::IllTyped,
    };
    let span = Span::new(span);
    // A word ends at a special space, so the cause may lie on either side of the span.
    let start = span.start.saturating_sub(1) as usize;
    let end = span.end as usize + 1;
    let around = &source.text()
        [source.text().floor_char_boundary(start)..source.text().ceil_char_boundary(end)];
    // The marks that open and close a file have advice of their own.
    let pasted =
        Lookalike::all_in(around).find(|found| !matches!(found.character, '\u{feff}' | '\x1a'));
    let error = Diagnostic::error(code, message)
        .primary(span, "")
        .maybe_help(help);
    error.maybe_help(pasted.map(|found| found.advice("this")))
}
