//! Holds plc itself to a case: at both levels, on every engine, and from the file that it writes.

use plc_driver::{Language, Options, Outcome, Program, Target};
use plc_frontend::{Diagnostic, Source};
use plc_middle::Level;
use plc_vm::{Dialect, Engine};

use crate::execution::{execute, summary, wrong_lines};
use crate::{Case, Expectation, Settings, Status, Verdict, reference};

/// The reference stepper is slow, so it takes only the runs that are no longer than this.
const STEPPER_STEPS: u64 = 1_000_000;

type Judged<T = ()> = Result<T, Box<Verdict>>;

pub(crate) fn check(case: &Case, target: Dialect, settings: &Settings) -> Verdict {
    let mut judge = Judge {
        case,
        settings,
        passed: Verdict::default(),
    };
    if let Err(failed) = judge.check(target) {
        return *failed;
    }
    let Some(twin) = case.twin.as_ref() else {
        return judge.passed;
    };
    if !case.must_be_rejected() {
        return judge.passed;
    }
    let valid = Case {
        source: twin.clone(),
        ..case.clone()
    };
    match reference::plain_code(&valid) {
        Some(_) => judge.passed,
        None => Status::Unproven.because("its valid twin is rejected too"),
    }
}

struct Judge<'a> {
    case: &'a Case,
    settings: &'a Settings,
    passed: Verdict,
}

impl Judge<'_> {
    fn check(&mut self, dialect: Dialect) -> Judged {
        let language = self.case.language.unwrap_or(Language::Assembly);
        let source = match language.decode_for(dialect, &self.case.name, &self.case.source) {
            Ok(source) => source.with(self.case.conventions.clone()),
            Err(error) => {
                return self
                    .compiled::<()>(
                        Outcome {
                            product: None,
                            diagnostics: vec![*error],
                        },
                        &Source::new("", String::new()),
                    )
                    .map(drop);
            }
        };
        let (frontend, target) = match (language, dialect) {
            (Language::Source(frontend), Dialect::Ewvm) => (frontend, Target::Ewvm),
            (Language::Source(frontend), Dialect::Plc) => (frontend, Target::Plc),
            (Language::Source(_), Dialect::Vms) => {
                return Err(Status::Rejected
                    .because("plc does not compile for `vms`")
                    .into());
            }
            (Language::Assembly, _) => {
                return self
                    .compiled(Program::assemble(&source, dialect), &source)?
                    .map_or(Ok(()), |program| self.run(&program, &source, true));
            }
        };
        for (level, name) in [(Level::Direct, "at -O0"), (Level::Optimised, "at -O1")] {
            let outcome = plc_driver::compile(
                frontend,
                &source,
                Options {
                    target,
                    level,
                    unchecked: false,
                },
            );
            let Some(compiled) = self
                .compiled(outcome, &source)
                .map_err(|failed| in_context(name, failed))?
            else {
                continue;
            };
            let written = Source::new("written.vm", compiled.listing(&source).0);
            self.run(&Program::load(compiled), &source, true)
                .map_err(|failed| in_context(name, failed))?;
            if level == Level::Optimised {
                let loaded = self.compiled(Program::assemble(&written, dialect), &written);
                loaded
                    .and_then(|program| {
                        program.map_or(Ok(()), |program| self.run(&program, &written, false))
                    })
                    .map_err(|failed| in_context("from the written file", failed))?;
            }
        }
        Ok(())
    }

    /// Gives nothing for a program that is rightly rejected.
    fn compiled<T>(
        &self,
        Outcome {
            product,
            diagnostics,
        }: Outcome<T>,
        source: &Source,
    ) -> Judged<Option<T>> {
        let errors: Vec<&Diagnostic> = diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .collect();
        let failed = match (&self.case.expectation, &product) {
            (Expectation::CompileError(_), Some(_)) => Some(
                Status::MissedError.because("expected a compile error, but the program compiled"),
            ),
            (Expectation::CompileError(lines), None) => wrong_lines(lines, &errors, source),
            (_, None) => Some(
                Status::Rejected.because(
                    errors
                        .iter()
                        .map(|error| summary(error, source))
                        .collect::<Vec<_>>()
                        .join("\n"),
                ),
            ),
            _ => None,
        };
        failed.map_or(Ok(product), |failed| Err(failed.into()))
    }

    fn run(&mut self, program: &Program, source: &Source, has_own_lines: bool) -> Judged {
        let mut steps = None;
        for engine in Engine::ALL {
            if engine == Engine::Stepper && steps > Some(STEPPER_STEPS) {
                continue;
            }
            let run = execute(program, source, engine, self.case, self.settings);
            if self.settings.blesses && self.case.output.is_none() && !run.output.is_empty() {
                self.passed
                    .blessing
                    .get_or_insert_with(|| run.output.clone());
            }
            let is_right = self.passed.blessing.as_ref().map_or_else(
                || self.case.has_answer(&run.output) || self.case.lacks_final_line_end(&run.output),
                |answer| *answer == run.output,
            );
            let wrong_output = || {
                (!is_right).then(|| {
                    Verdict::wrong_output(
                        self.passed.blessing.as_ref().unwrap_or(&self.case.answer()),
                        &run.output,
                    )
                })
            };
            if let Some(failed) = run
                .wrong_ending(&self.case.expectation, source, has_own_lines)
                .or_else(wrong_output)
            {
                return Err(if steps.is_some() {
                    in_context(&format!("on the {engine:?} engine"), failed.into())
                } else {
                    failed.into()
                });
            }
            steps = Some(run.steps);
        }
        self.passed.steps = steps;
        Ok(())
    }
}

fn in_context(context: &str, mut failed: Box<Verdict>) -> Box<Verdict> {
    failed.detail = format!("{context}, {}", failed.detail);
    failed
}
