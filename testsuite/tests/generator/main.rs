//! Random programs must have one answer on every level, target and engine, which must be the answer
//! of Free Pascal and Gforth too. `SEEDS=0..100000` chooses other programs than the usual ones.

mod forth;
mod fortran;
mod idioms;
mod imperative;
mod invent;
mod judge;
mod pascal;
mod peers;
mod program;
mod shrink;
mod ways;

use std::ops::Range;

use rayon::prelude::*;

use self::imperative::Language::Pascal;
use self::judge::{Agreement, Peers};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(chosen) = std::env::var("SEEDS") else {
        return usual;
    };
    let (first, end) = chosen.split_once("..").expect("SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Programs that every language can express.
fn shared(seeds: Range<u64>, peers: Peers) -> Tally {
    let outcomes = seeds.into_par_iter().map(|seed| {
        let program = invent::program(seed);
        judge::judge(&program, peers).map_err(|found| Box::new((seed, program, found)))
    });
    let agreements = outcomes
        .collect::<Result<_, _>>()
        .unwrap_or_else(|failure| {
            let (seed, program, found) = *failure;
            panic!("seed {seed}: {}", shrink::shrink(program, found, peers))
        });
    Tally::of(agreements)
}

/// The shared programs that Fortran can express.
fn in_fortran(seeds: Range<u64>, peers: Peers) -> Tally {
    let outcomes = seeds.into_par_iter().filter_map(|seed| {
        let outcome = judge::judge_fortran(&invent::program(seed), peers)?;
        Some(outcome.map_err(|found| format!("seed {seed}: {}", found.report)))
    });
    let agreements: Result<_, _> = outcomes.collect();
    Tally::of(agreements.unwrap_or_else(|report| panic!("{report}")))
}

fn in_forths_idioms(seeds: Range<u64>, peers: Peers) -> Tally {
    Tally::of_lines(seeds, |seed| {
        let (declarations, lines) = idioms::program(seed);
        let judge = |lines: &[String]| {
            let text = format!("{declarations}{}\n", lines.join("\n"));
            judge::judge_text("forth", &text, idioms::INPUT, seed as usize, peers)
        };
        judge(&lines).map_err(|found| shrink::shrink_lines(lines, |_| true, found, judge))
    })
}

/// Free Pascal gets orderly programs only. Without it, one in four is.
fn in_pascals_terms(seeds: Range<u64>, peers: Peers) -> Tally {
    Tally::of_lines(seeds, |seed| {
        let lines = pascal::program(seed, peers == Peers::With || seed % 4 == 0);
        let judge = |lines: &[String]| {
            judge::judge_text("pascal", &lines.join("\n"), "", seed as usize, peers)
        };
        judge(&lines)
            .map_err(|found| shrink::shrink_lines(lines, pascal::is_statement, found, judge))
    })
}

struct Tally(Vec<Agreement>);

impl Tally {
    #[expect(clippy::print_stderr, reason = "a long run reports what it covered")]
    fn of(agreements: Vec<Agreement>) -> Self {
        let tally = Self(agreements);
        let compilations = tally.sum(|agreement| agreement.compilations);
        let native = tally.sum(|agreement| agreement.native);
        eprintln!(
            "{} programs, of which {} trap; {compilations} compilations, {native} run as native code; {} by Free Pascal, {} by Gforth and {} by GNU Fortran",
            tally.0.len(),
            tally.sum(|agreement| agreement.traps.into()),
            tally.sum(|agreement| agreement.by_free_pascal.into()),
            tally.sum(|agreement| agreement.by_gforth.into()),
            tally.sum(|agreement| agreement.by_gfortran.into()),
        );
        assert!(
            native * 4 >= compilations,
            "{native} of {compilations} ran as native code"
        );
        tally
    }

    fn of_lines(
        seeds: Range<u64>,
        judge: impl Fn(u64) -> Result<Agreement, String> + Sync,
    ) -> Self {
        let outcomes = seeds
            .into_par_iter()
            .map(|seed| judge(seed).map_err(|report| format!("seed {seed}: {report}")));
        let agreements: Result<_, _> = outcomes.collect();
        Self::of(agreements.unwrap_or_else(|report| panic!("{report}")))
    }

    fn sum(&self, count: fn(&Agreement) -> usize) -> usize {
        self.0.iter().map(count).sum()
    }

    fn percent(&self, holds: fn(&Agreement) -> bool) -> usize {
        self.0.iter().filter(|agreement| holds(agreement)).count() * 100 / self.0.len()
    }
}

#[test]
fn shared_programs_have_one_answer() {
    let traps = shared(seeds(0..160), Peers::Without).percent(|agreement| agreement.traps);
    assert!((5..=20).contains(&traps), "{traps}% trap");
}

#[test]
fn every_program_has_its_answer_as_native_code() {
    let tally = Tally::of_lines(seeds(1000..1032), |seed| {
        let program = invent::program(seed);
        let (language, text) = match seed % 32 {
            0 => ("pascal", pascal::program(seed, false).join("\n")),
            1 if let Some(text) = fortran::print(&program) => ("fortran", text),
            _ => (
                "pascal",
                Pascal
                    .print(&program)
                    .expect("Pascal can express every program"),
            ),
        };
        judge::judge_natively(language, text, &program.input).map_err(|found| found.report)
    });
    assert_eq!(tally.percent(|agreement| agreement.native == 1), 100);
}

#[test]
fn shared_programs_have_that_answer_in_fortran() {
    let traps = in_fortran(seeds(0..28), Peers::Without).percent(|agreement| agreement.traps);
    assert!(traps <= 30, "{traps}% trap");
}

#[test]
#[ignore = "needs GNU Fortran"]
fn gfortran_answers_its_share_of_the_shared_programs() {
    let tally = in_fortran(seeds(24..48), Peers::With);
    assert!(tally.percent(|agreement| agreement.by_gfortran) >= 25);
}

#[test]
fn programs_in_forths_idioms_have_one_answer() {
    let traps = in_forths_idioms(seeds(0..40), Peers::Without).percent(|agreement| agreement.traps);
    assert!(traps <= 50, "{traps}% trap");
}

#[test]
fn programs_in_pascals_terms_have_one_answer() {
    let traps = in_pascals_terms(seeds(0..40), Peers::Without).percent(|agreement| agreement.traps);
    assert!(traps <= 20, "{traps}% trap");
}

#[test]
#[ignore = "needs Free Pascal"]
fn free_pascal_answers_every_orderly_program() {
    let tally = in_pascals_terms(seeds(40..60), Peers::With);
    assert_eq!(tally.percent(|agreement| agreement.by_free_pascal), 100);
}

/// `peers` says which programs each one is spared, and why.
#[test]
#[ignore = "needs Free Pascal and Gforth"]
fn the_peers_answer_their_share_of_the_shared_programs() {
    let tally = shared(seeds(160..220), Peers::With);
    assert!(tally.percent(|agreement| agreement.by_free_pascal) >= 40);
    assert!(tally.percent(|agreement| agreement.by_gforth) >= 50);
}

#[test]
#[ignore = "needs Gforth"]
fn gforth_answers_every_program_in_forths_idioms() {
    let tally = in_forths_idioms(seeds(40..80), Peers::With);
    assert_eq!(tally.percent(|agreement| agreement.by_gforth), 100);
}
