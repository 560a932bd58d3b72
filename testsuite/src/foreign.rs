//! Holds another compiler's assembly to a case, under EWVM's rules.

use std::cell::LazyCell;

use plc_driver::{Language, Program};
use plc_frontend::{Diagnostic, Source};
use plc_vm::{Dialect, Engine};

use crate::case::{read_file, spellings};
use crate::compiler::{Compilation, Log, Refusal, written};
use crate::execution::{Run, execute, summary_with_line};
use crate::{Case, Settings, Status, Verdict, leniency, likeness, reference};

/// EWVM would have stopped the program ten thousand times over.
const MOST_STEPS: u64 = 100_000_000;
const MOST_FINDINGS: usize = 5;
/// Of a failure's output, beyond the length of the answer.
const SPARE_KEPT_BYTES: usize = 1 << 16;

/// With no file beside it, the source was rejected.
pub(crate) fn saved(case: &Case) -> Compilation {
    let extensions = Language::Assembly
        .extensions()
        .iter()
        .flat_map(|extension| spellings(extension));
    let mut paths = extensions.filter_map(|extension| case.neighbour(&extension));
    let assembly = match paths.find_map(|path| read_file(&path).transpose()) {
        Some(Ok(bytes)) if !bytes.trim_ascii().is_empty() => written(&bytes),
        Some(Ok(_)) => Err(Refusal::new(Status::Rejected, "the saved file is empty")),
        Some(Err(reason)) => Err(Refusal::new(Status::Missing, reason)),
        None if case.must_be_rejected() => Err(Refusal::new(Status::Rejected, "")),
        None => Err(Refusal::new(
            Status::Missing,
            "there is no `.vm` file beside the source",
        )),
    };
    Compilation {
        assembly,
        log: Log::default(),
    }
}

pub(crate) fn check(case: &Case, compilation: Compilation, settings: &Settings) -> Verdict {
    let Compilation { assembly, log } = compilation;
    let mut verdict = match &assembly {
        Err(refusal) if case.must_be_rejected() && refusal.status == Status::Rejected => {
            Verdict::default()
        }
        Err(refusal) => refusal.status.because(&refusal.detail),
        Ok(_) if case.must_be_rejected() => {
            Status::MissedError.because("expected a compile error, but assembly came out")
        }
        Ok(assembly) => check_assembly(case, assembly, settings),
    };
    if verdict.has_passed() {
        return verdict;
    }
    if let Ok(assembly) = assembly {
        let complaints = log.complaints(&assembly);
        if !complaints.is_empty() {
            verdict.detail += &format!("\nthe compiler also printed\n{}", complaints.join("\n"));
        }
        verdict.evidence.assembly = Some(assembly);
    }
    verdict.evidence.log = Some(log.whole());
    verdict
}

fn check_assembly(case: &Case, assembly: &str, settings: &Settings) -> Verdict {
    let source = Source::new("", assembly.to_owned());
    let summaries = |found: &[Diagnostic]| -> Vec<String> {
        found
            .iter()
            .take(MOST_FINDINGS)
            .map(|one| summary_with_line(one, &source))
            .collect()
    };
    let settings = Settings {
        steps: settings.steps.or(Some(MOST_STEPS)),
        ..settings.clone()
    };
    let loaded = Program::assemble(&source, Dialect::Ewvm);
    let mut verdict = match loaded.product {
        None => Status::BadAssembly.because(summaries(&loaded.diagnostics).join("\n")),
        Some(program) => {
            let run = execute(&program, &source, Engine::Interpreter, case, &settings);
            let mut verdict = check_run(case, &run, &source, &settings);
            if !verdict.has_passed() {
                verdict.evidence.findings =
                    summaries(&Program::inspect(&source, Dialect::Ewvm).diagnostics);
                verdict.evidence.output =
                    Some(abridged(run.output, case.answer().len() + SPARE_KEPT_BYTES));
            }
            verdict
        }
    };
    verdict.fingerprint = Some(likeness::fingerprint(assembly));
    verdict
}

fn check_run(case: &Case, run: &Run, assembly: &Source, settings: &Settings) -> Verdict {
    if let Some(failed) = run.wrong_ending(&case.expectation, assembly, false) {
        return failed;
    }
    let own = LazyCell::new(|| reference::run(case, settings));
    // An answer that plc prints just as it stands has lost nothing in being saved.
    let is_answer_exact = || {
        own.as_ref()
            .is_some_and(|own| case.has_answer(&own.run.output))
    };
    let is_right = case.has_answer(&run.output)
        || (case.lacks_final_line_end(&run.output) && !is_answer_exact());
    let forgiven = if is_right {
        Some(Vec::new())
    } else {
        leniency::forgive(case, run)
    };
    match forgiven {
        Some(forgiven) if is_right || settings.is_lenient => Verdict {
            forgiven,
            steps: Some(run.steps),
            own_steps: own.as_ref().and_then(|own| own.comparable_steps(case)),
            ..Verdict::default()
        },
        forgivable => {
            let mut failed = Verdict::wrong_output(&case.answer(), &run.output);
            if let Some(ways) = forgivable {
                failed.detail += &format!(
                    "\nit differs only in {}, which `--lenient` forgives",
                    ways.join(" and ")
                );
            }
            failed
        }
    }
}

fn abridged(mut output: Vec<u8>, most: usize) -> Vec<u8> {
    let excess = output.len().saturating_sub(most);
    if excess > 0 {
        output.truncate(most);
        output.extend(format!("\n==== and {excess} bytes more ====\n").as_bytes());
        output.shrink_to_fit();
    }
    output
}
