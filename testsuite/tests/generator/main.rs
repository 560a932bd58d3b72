//! Random programs, each printed in every language that can express it, must have one answer on every
//! level, target and engine. `SEEDS=0..100000` chooses other programs, and `PEERS=2000` how many of them
//! also go to Free Pascal and Gforth, where those are installed.

mod forth;
mod imperative;
mod invent;
mod judge;
mod peers;
mod program;
mod shrink;

use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[test]
#[expect(clippy::print_stderr, reason = "a long run reports what it covered")]
fn generated_programs_have_one_answer() {
    let setting = |name, default: &str| std::env::var(name).unwrap_or(default.to_owned());
    let seeds = setting("SEEDS", "0..300");
    let (first, end) = seeds.split_once("..").expect("SEEDS is FIRST..END");
    let (first, end): (u64, u64) = (first.parse().unwrap(), end.parse().unwrap());
    let with_peers = first + setting("PEERS", "20").parse::<u64>().unwrap();
    let outcomes = (first..end).into_par_iter().map(|seed| {
        let program = invent::program(seed);
        judge::judge(&program, seed < with_peers).map_err(|found| Box::new((seed, program, found)))
    });
    let verdicts: Vec<_> = outcomes
        .collect::<Result<_, _>>()
        .unwrap_or_else(|failure| {
            let (seed, program, found) = *failure;
            panic!(
                "seed {seed}: {}",
                shrink::shrink(program, found, seed < with_peers)
            )
        });
    let count = |of: fn(&judge::Agreement) -> usize| verdicts.iter().map(of).sum::<usize>();
    let traps = count(|verdict| verdict.traps.into());
    eprintln!(
        "{} programs, of which {traps} trap; {} runs, and {} by Free Pascal and {} by Gforth",
        verdicts.len(),
        count(|verdict| verdict.runs),
        count(|verdict| verdict.by_free_pascal.into()),
        count(|verdict| verdict.by_gforth.into()),
    );
    assert!(
        verdicts.len() < 300 || (5..=20).contains(&(traps * 100 / verdicts.len())),
        "{traps} trap"
    );
}
