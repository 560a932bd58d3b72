//! plc's own code for a case: to count its steps, and to show how a construct is compiled.

use plc_driver::{Compiled, Language, Options, Program, Target};
use plc_frontend::Source;
use plc_middle::Level;
use plc_vm::Engine;

use crate::case::stem;
use crate::execution::{Run, execute};
use crate::ladder::Ladder;
use crate::{Case, Settings};

/// What a student should read: the direct translation, with no checks.
const PLAIN: Options = Options {
    target: Target::Ewvm,
    level: Level::Direct,
    unchecked: true,
};
const OPTIMISED: Options = Options {
    target: Target::Ewvm,
    level: Level::Optimised,
    unchecked: false,
};

/// Optimised code that takes under one in this many of the plain code's steps did its work while compiling.
const FOLDED_SHARE: u64 = 4;

/// Of a listing, when a report shows it.
const MOST_LINES: usize = 32;

pub(crate) struct OwnRun {
    pub(crate) run: Run,
    is_folded: bool,
}

fn compile(case: &Case, options: Options) -> Option<(Compiled, Source)> {
    let language @ Language::Source(frontend) = case.language? else {
        return None;
    };
    let source = language
        .decode(&case.name, &case.source)
        .ok()?
        .with(case.conventions.clone());
    let compiled = plc_driver::compile(frontend, &source, options).product?;
    Some((compiled, source))
}

pub(crate) fn plain_code(case: &Case) -> Option<String> {
    let (compiled, source) = compile(case, PLAIN)?;
    Some(compiled.listing(&source).0)
}

/// The plain code or, if that is long, the code of the source lines that show the case's construct.
pub(crate) fn excerpt(case: &Case) -> Option<String> {
    let code = plain_code(case)?;
    let lines: Vec<_> = code.lines().collect();
    if lines.len() <= MOST_LINES {
        return Some(lines.join("\n"));
    }
    let ladder = case.language.and_then(Ladder::of);
    let shows_construct = |paragraph: &&[&str]| {
        let shown = ladder
            .zip(source_line(paragraph[0]))
            .map(|(ladder, line)| ladder.constructs_in(line));
        shown.is_some_and(|shown| shown.contains(&stem(&case.name)))
    };
    let paragraphs = lines.chunk_by(|_, next| source_line(next).is_none());
    let telling: Vec<_> = paragraphs
        .filter(shows_construct)
        .flatten()
        .copied()
        .collect();
    let chosen = if telling.is_empty() { lines } else { telling };
    Some(chosen[..chosen.len().min(MOST_LINES)].join("\n") + "\n    …")
}

/// A listing quotes one as `// 7: a := 1;`.
fn source_line(listed: &str) -> Option<&str> {
    let (_, line) = listed.trim_start().strip_prefix("// ")?.split_once(": ")?;
    Some(line)
}

pub(crate) fn run(case: &Case, settings: &Settings) -> Option<OwnRun> {
    let run_as = |compiled, source: &Source| {
        execute(
            &Program::load(compiled),
            source,
            Engine::Interpreter,
            case,
            settings,
        )
    };
    let (compiled, source) = compile(case, OPTIMISED)?;
    let listing = compiled.listing(&source).0;
    let run = run_as(compiled, &source);
    let plain_steps =
        || compile(case, PLAIN).map_or(0, |(compiled, source)| run_as(compiled, &source).steps);
    let is_folded = only_prints_constants(&listing) || run.steps * FOLDED_SHARE < plain_steps();
    Some(OwnRun { run, is_folded })
}

fn only_prints_constants(listing: &str) -> bool {
    let mut first_words = listing
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    first_words.all(|word| {
        ["//", "start", "stop", "pushi", "pushf", "pushs"].contains(&word)
            || word.starts_with("write")
    })
}

impl OwnRun {
    /// None if plc gets the case wrong, or has folded its work away.
    pub(crate) fn comparable_steps(&self, case: &Case) -> Option<u64> {
        let is_right =
            case.has_answer(&self.run.output) || case.lacks_final_line_end(&self.run.output);
        (is_right && !self.is_folded).then_some(self.run.steps)
    }
}
