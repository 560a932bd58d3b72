//! A source is refused with an error, or gives sound IR, code that loads, and one answer at both levels.

use plc_driver::{Language, Options, Outcome, Program, Target};
use plc_frontend::{Diagnostic, Source};
use plc_middle::{Level, Module};
use plc_vm::{Dialect, Engine, FaultKind};

use crate::{Run, one_in, reads_clock, show};

const STEPS: u64 = 5000;

pub fn frontend(name: &str, bytes: &[u8]) {
    let Some(language @ Language::Source(frontend)) = Language::named(name) else {
        panic!("no {name}")
    };
    let Ok(source) = language.decode("fuzzed", bytes) else {
        return;
    };
    let analysis = frontend.analyse(&source);
    show(&analysis.diagnostics, &source);
    assert_eq!(
        analysis.module.is_none(),
        analysis.diagnostics.iter().any(Diagnostic::is_error)
    );
    if one_in(17, bytes) {
        let _ = (
            Language::of_content(bytes),
            frontend.tokens(&source),
            frontend.tree(&source),
        );
    }
    let Some(module) = analysis.module else {
        return;
    };
    assert_eq!(plc_middle::verify(&module), Ok(()));
    let target = if one_in(2, bytes) {
        Target::Plc
    } else {
        Target::Ewvm
    };
    let run = |level, unchecked| {
        compile_and_run(
            module.clone(),
            &source,
            Options {
                target,
                level,
                unchecked,
            },
        )
    };
    if let (Some(direct), Some(optimised)) =
        (run(Level::Direct, false), run(Level::Optimised, false))
    {
        let answer = |run: &Run| {
            (
                String::from_utf8_lossy(&run.output).into_owned(),
                run.fault.is_some(),
            )
        };
        assert_eq!(
            answer(&direct),
            answer(&optimised),
            "-O0 and -O1 differ on {target:?}"
        );
    }
    if one_in(5, bytes) {
        run(Level::Optimised, true);
    }
}

/// None if there is no answer to compare.
fn compile_and_run(module: Module, source: &Source, options: Options) -> Option<Run> {
    let lowered = Outcome {
        product: Some(plc_driver::prepare(module, options)),
        diagnostics: Vec::new(),
    };
    let Outcome {
        product,
        diagnostics,
    } = plc_driver::generate(lowered, options);
    show(&diagnostics, source);
    let compiled = product?;
    let written = Source::new("written", compiled.listing(source).0);
    let dialect = if options.target == Target::Plc {
        Dialect::Plc
    } else {
        Dialect::Ewvm
    };
    let reloaded = Program::assemble(&written, dialect);
    assert!(reloaded.product.is_some(), "{:?}", reloaded.diagnostics);
    let program = Program::load(compiled);
    let run = Run::of(&program, source, Engine::Interpreter, Some(STEPS));
    // Engines reserve their stack at different moments.
    let is_comparable =
        !run.ends_with(|kind| kind == FaultKind::MemoryLimit) && !reads_clock(written.text());
    if is_comparable && one_in(3, written.text().as_bytes()) {
        assert_eq!(Run::of(&program, source, Engine::Native, Some(STEPS)), run);
    }
    // The passes may fold away a value that EWVM could not have held.
    let is_past_target = match (&run.fault, &program.debug) {
        (Some(fault), Some(debug)) => debug.explain(fault).is_target_limit,
        _ => false,
    };
    (!run.ends_with(FaultKind::is_limit) && !is_past_target && !reads_clock(written.text()))
        .then_some(run)
}
