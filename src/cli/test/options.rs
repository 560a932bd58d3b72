//! The options of `plc test`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};

use crate::cli::arguments::{dialect_parser, parse_seconds, parse_size};

const CHOOSING: &str = "Choosing cases";
const OTHERS: &str = "Other compilers";
const CLASS: &str = "A class";
const REPORTS: &str = "Reports";
const LIMITS: &str = "Limits";

#[derive(Args)]
#[command(group(ArgGroup::new("foreign").args(["compiler", "saved", "roster"])))]
#[command(group(ArgGroup::new("class").args(["roster", "merge"])))]
#[command(group(ArgGroup::new("named").args(["compiler", "saved", "roster", "merge"])))]
pub(in crate::cli) struct Test {
    /// Sources, and folders to search for them
    #[arg(value_name = "PATH", required_unless_present_any = ["builtin", "list", "export", "failed", "random", "merge"])]
    pub(super) paths: Vec<PathBuf>,
    /// Take plc's own suite
    #[arg(long, conflicts_with_all = ["bless", "saved"], help_heading = CHOOSING)]
    pub(super) builtin: bool,
    /// Only the cases in this language, or with this extension
    #[arg(long = "lang", value_name = "LANGUAGE", help_heading = CHOOSING)]
    pub(super) language: Option<String>,
    /// Only the cases whose path holds this text, or that have it as a tag
    #[arg(long, value_name = "TEXT", help_heading = CHOOSING)]
    pub(super) filter: Option<String>,
    /// Only what the assignment requires: no case that is tagged `optional`
    #[arg(long, help_heading = CHOOSING)]
    pub(super) required: bool,
    /// Only the cases that failed in this report, which `--json` printed
    #[arg(long, value_name = "FILE", help_heading = CHOOSING)]
    pub(super) failed: Option<PathBuf>,
    /// Only the Kth of N equal parts
    #[arg(long, value_name = "K/N", value_parser = Shard::parse, help_heading = CHOOSING)]
    pub(super) shard: Option<Shard>,
    /// Try N random programs, from the constructs that the compiler gets right
    #[arg(long, value_name = "N", help_heading = CHOOSING, value_parser = clap::value_parser!(u32).range(1..))]
    #[arg(conflicts_with_all = ["paths", "saved", "filter", "failed", "shard", "bless", "list", "export", "weights", "csv"])]
    pub(super) random: Option<u32>,
    /// Gives other random programs [default: 1]
    #[arg(long, value_name = "S", requires = "random", help_heading = CHOOSING)]
    pub(super) seed: Option<u64>,
    /// List the cases, and run none
    #[arg(long, conflicts_with = "bless", help_heading = CHOOSING)]
    pub(super) list: bool,
    /// Write the built-in cases to this folder, and run none
    #[arg(long, value_name = "DIR", conflicts_with_all = ["paths", "list", "bless"], help_heading = CHOOSING)]
    pub(super) export: Option<PathBuf>,
    /// Record the output of each case that has no `.out` file
    #[arg(long, conflicts_with = "foreign")]
    pub(super) bless: bool,

    /// Pascal's mode, for the cases that name none with `{$mode}` [default: objfpc]
    #[arg(long, ignore_case = true, value_parser = dialect_parser(), conflicts_with_all = ["builtin", "random"])]
    pub(super) dialect: Option<&'static str>,
    /// Have plc print reals and draw random numbers just as Free Pascal does
    #[arg(long, conflicts_with_all = ["builtin", "random"])]
    pub(super) exact: bool,

    /// Test this command. `{}` is the source's path; with none, the source is its standard input
    #[arg(long, value_name = "COMMAND", help_heading = OTHERS)]
    pub(super) compiler: Option<String>,
    /// The folder that the command runs in
    #[arg(long, value_name = "FOLDER", requires = "compiler", help_heading = OTHERS)]
    pub(super) cwd: Option<PathBuf>,
    /// The file that the command writes, if it does not print its assembly
    #[arg(long, value_name = "GLOB", requires = "compiler", help_heading = OTHERS)]
    pub(super) output: Option<String>,
    /// Type this to the command, such as `{}` if it asks for the source's path
    #[arg(long, value_name = "TEXT", requires = "compiler", help_heading = OTHERS)]
    pub(super) stdin: Option<String>,
    /// Give the source this extension
    #[arg(long, value_name = "EXT", requires = "compiler", help_heading = OTHERS)]
    pub(super) extension: Option<String>,
    /// Give it Fortran's built-in cases in this source form [default: the one that it does better in]
    #[arg(long, value_parser = ["fixed", "free"], requires = "compiler", help_heading = OTHERS)]
    pub(super) form: Option<String>,
    /// Test the `.vm` file beside each source
    #[arg(long, help_heading = OTHERS)]
    pub(super) saved: bool,
    /// Forgive spacing, the spelling of booleans, echoed input, and numbers with nothing between them
    #[arg(long, requires = "foreign", help_heading = OTHERS)]
    pub(super) lenient: bool,

    /// Test a whole class, from a CSV file of name, folder and command
    #[arg(long, value_name = "FILE", help_heading = CLASS)]
    pub(super) roster: Option<PathBuf>,
    /// Only this group of the class; or the name of a lone compiler
    #[arg(long, value_name = "NAME", requires = "named", help_heading = CLASS)]
    pub(super) group: Option<String>,
    /// A CSV file of tag and weight, for the marks
    #[arg(long, value_name = "FILE", help_heading = CLASS)]
    pub(super) weights: Option<PathBuf>,
    /// Make one report of those that `--json` printed, and run nothing
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = CLASS)]
    #[arg(conflicts_with_all = ["paths", "builtin", "language", "filter", "required", "failed", "shard", "random", "list", "export", "bless", "keep"])]
    pub(super) merge: Vec<PathBuf>,
    /// Where the class's results go [default: ROSTER-results.csv]
    #[arg(long, value_name = "FILE", requires = "class", help_heading = CLASS)]
    pub(super) csv: Option<PathBuf>,

    /// Leave each failure in this folder: source, input, both outputs, assembly and log
    #[arg(long, value_name = "DIR", help_heading = REPORTS)]
    pub(super) keep: Option<PathBuf>,
    /// Also write web pages: one on the class, and one for each group
    #[arg(long, value_name = "DIR", help_heading = REPORTS)]
    pub(super) report: Option<PathBuf>,
    /// Also write a JUnit report
    #[arg(long, value_name = "FILE", help_heading = REPORTS)]
    pub(super) junit: Option<PathBuf>,
    /// Print the report as JSON
    #[arg(long, help_heading = REPORTS)]
    pub(super) json: bool,

    /// For each compilation and each run
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "20", help_heading = LIMITS)]
    pub(super) timeout: Duration,
    /// For each run
    #[arg(long, value_name = "N", help_heading = LIMITS)]
    pub(super) max_steps: Option<u64>,
    /// For each run
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "1G", help_heading = LIMITS)]
    pub(super) max_memory: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Shard {
    /// From 1.
    part: usize,
    parts: usize,
}

impl Shard {
    fn parse(text: &str) -> Result<Self, String> {
        let (part, parts) = text.split_once('/').unwrap_or_default();
        match (part.parse(), parts.parse()) {
            (Ok(part), Ok(parts)) if (1..=parts).contains(&part) => Ok(Self { part, parts }),
            _ => Err("expected K/N with K from 1 to N, such as 2/4".to_owned()),
        }
    }

    pub(super) fn of<T>(self, items: Vec<T>) -> Vec<T> {
        items
            .into_iter()
            .skip(self.part - 1)
            .step_by(self.parts)
            .collect()
    }
}
