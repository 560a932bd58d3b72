//! A file of assembly is refused with an error, or loads and gives one result on every engine.

use plc_driver::{Language, Program};
use plc_frontend::Source;
use plc_vm::{Dialect, Engine, FaultKind};

use crate::{Run, one_in, reads_clock, show};

const STEPS: u64 = 3000;

/// The parsers, the verifier and the checks. What loads must load again once it is printed.
pub fn assembler(bytes: &[u8]) {
    let Ok(source) = Language::Assembly.decode("fuzzed", bytes) else {
        return;
    };
    plc_vm::ewvm::label_mentions(source.text());
    for dialect in dialects(&source) {
        let outcome = Program::inspect(&source, dialect);
        show(&outcome.diagnostics, &source);
        assert!(outcome.product.is_some() || !outcome.diagnostics.is_empty());
        let Some(program) = outcome.product else {
            continue;
        };
        let printed = Source::new("printed", program.executable.print().0.join("\n"));
        if dialect == Dialect::Plc {
            let again = Program::assemble(&printed, dialect);
            assert!(
                again.product.is_some(),
                "{:?}\n{}",
                again.diagnostics,
                printed.text()
            );
        }
    }
}

pub fn engines(bytes: &[u8]) {
    let Ok(source) = Language::Assembly.decode("fuzzed", bytes) else {
        return;
    };
    let Some(program) =
        dialects(&source).find_map(|dialect| Program::assemble(&source, dialect).product)
    else {
        return;
    };
    let reference = Run::of(&program, &source, Engine::Stepper, Some(STEPS));
    let has_ended = !reference.ends_with(FaultKind::is_limit) && !reads_clock(source.text());
    // Code that does not count its steps is other code, and can run only where it is known to end.
    let steps = (!has_ended || one_in(2, bytes)).then_some(STEPS);
    let tiered = one_in(3, bytes).then_some(Engine::Tiered { patience: 1 });
    for engine in [Engine::Interpreter, Engine::Native]
        .into_iter()
        .chain(tiered)
    {
        let mut run = Run::of(&program, &source, engine, steps);
        run.steps = steps.map_or(reference.steps, |_| run.steps);
        // Engines reserve their stack at different moments.
        let is_short = |run: &Run| run.ends_with(|kind| kind == FaultKind::MemoryLimit);
        if !is_short(&run) && !is_short(&reference) && !reads_clock(source.text()) {
            assert_eq!(run, reference, "{engine:?}");
        }
    }
}

fn dialects(source: &Source) -> impl Iterator<Item = Dialect> + use<> {
    let own = Dialect::of(source.text());
    [own]
        .into_iter()
        .chain((own == Dialect::Ewvm).then_some(Dialect::Vms))
}
