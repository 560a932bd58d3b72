//! A program that the machine has loaded, from a compilation or from a file of assembly.

use plc_backend::DebugTable;
use plc_frontend::{Code, Diagnostic, Diagnostics, Source};
use plc_middle::Span;
use plc_vm::ewvm::{Finding, Flaw};
use plc_vm::{Assembly, AssemblyError, Dialect, Executable, Mistake};

use crate::compile::{Compiled, Outcome};

pub struct Program {
    pub executable: Executable,
    /// None if its source is assembly.
    pub debug: Option<DebugTable>,
    pub(crate) is_classic: bool,
}

impl Program {
    /// # Panics
    /// If the backend has made code that the loader rejects, which is a fault in plc.
    pub fn load(compiled: Compiled) -> Self {
        match Executable::load(compiled.generated.assembly) {
            Ok(executable) => Self { executable, debug: Some(compiled.generated.debug), is_classic: false },
            Err(errors) => panic!("the loader rejects the generated code: {}", errors[0].message),
        }
    }

    pub fn assemble(source: &Source, dialect: Dialect) -> Outcome<Self> {
        match Assembly::parse(source.text(), dialect).and_then(Executable::load) {
            Ok(executable) => Outcome {
                product: Some(Self { executable, debug: None, is_classic: dialect == Dialect::Vms }),
                diagnostics: Vec::new(),
            },
            Err(errors) => {
                let mut diagnostics = Diagnostics::default();
                errors.into_iter().for_each(|error| diagnostics.push(assembly_error(error)));
                let mut diagnostics = diagnostics.finish();
                diagnostics[0].notes.extend(classic_hint(source).filter(|_| dialect == Dialect::Ewvm));
                Outcome { product: None, diagnostics }
            }
        }
    }

    /// The faults of a file of assembly that show without running it.
    pub fn lint(&self, source: &Source) -> Vec<Diagnostic> {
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
            let new = if finding.is_error { Diagnostic::error } else { Diagnostic::warning };
            new(code, finding.message).primary(Span::new(finding.span), "").help(finding.help)
        };
        self.executable
            .lint(source.text())
            .into_iter()
            .take(Diagnostics::MOST_ERRORS)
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

    pub fn routine(&self, instruction: usize) -> &str {
        self.debug
            .as_ref()
            .map_or_else(|| self.executable.heading(instruction), |debug| &debug.routine(instruction).name)
    }
}

pub(crate) fn classic_hint(source: &Source) -> Option<String> {
    plc_vm::vms::is_typical(source.text())
        .then(|| "this looks like code for the classic machine: try `--target vms`".to_owned())
}

fn assembly_error(AssemblyError { mistake, span, message, help }: AssemblyError) -> Diagnostic {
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
    Diagnostic::error(code, message).primary(Span::new(span), "").maybe_help(help)
}
