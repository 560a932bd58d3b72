//! The options, as clap parses them.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use plc_driver::Language;
use plc_middle::Level;

const EXAMPLES: &str = "\
Examples:
  plc sort.pas                   Write sort.vm, which runs on EWVM
  plc sort.pas --run             Compile it and run it here
  plc theirs.vm                  Run a file of assembly under EWVM's rules
  plc --lang forth notes.txt -o -
  plc check *.pas                Show the errors, and write nothing
  plc debug sort.pas             Step through it, forwards and backwards
  plc repl                       Try Forth a line at a time
  plc explain unknown-name       Say more about an error
  plc serve                      Open the playground
  plc test --builtin --lang pascal --compiler 'python3 main.py {}'";

const CHECK_EXAMPLES: &str = "\
Examples:
  plc check *.pas                      Show their errors and warnings
  plc check --target ewvm sort.pas     Also show what EWVM cannot do
  plc check mine.vm                    Find its faults without a run";

const TEST_EXAMPLES: &str = "\
Examples:
  plc test cases                       Hold plc to the cases in a folder
  plc test cases --saved               Check the .vm file beside each source
  plc test --builtin --lang pascal --compiler 'python3 main.py {}'
  plc test cases --roster class.csv    Test every group's compiler";

const DEBUG_EXAMPLES: &str = "\
Examples:
  plc debug sort.pas                   Then type `help` for the commands
  plc debug mine.vm --input sort.in";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(plc completions bash)
  plc completions fish > ~/.config/fish/completions/plc.fish";

/// Compiles the languages of a compilers course for EWVM, and runs them on a fast machine.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(
    arg_required_else_help = true,
    disable_help_subcommand = true,
    max_term_width = 100
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) build: Build,
    #[command(flatten)]
    pub(super) messages: Messages,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Show the diagnostics of some files, and write nothing
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Run cases with known answers, on plc or on another compiler
    #[command(after_help = TEST_EXAMPLES)]
    Test(Box<super::test::Test>),
    /// Step through a program, forwards and backwards
    #[command(after_help = DEBUG_EXAMPLES)]
    Debug(super::debug::Debug),
    /// Try Forth a line at a time
    #[command(
        after_help = "Examples:\n  plc repl                 Then type `2 3 + .`, or `see NAME` for a word's code\n  plc repl words.fs        Start with the words of a file"
    )]
    Repl(super::repl::Repl),
    /// Open the playground, or stand in for EWVM's server, on this computer
    Serve(super::serve::Serve),
    /// Be an editor's language server, on standard input and output
    Lsp {
        /// Changes nothing; some editors always pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// The same: the server ends with its input, which the editor's end closes
        #[arg(long = "clientProcessId", hide = true, value_name = "ID")]
        client_process: Option<String>,
    },
    /// Be an editor's debug adapter, on standard input and output
    Dap,
    /// Explain a kind of error or warning, with an example
    #[command(after_help = "Examples:\n  plc explain unknown-name")]
    Explain {
        /// What stands in brackets after `error` or `warning` [default: list them all]
        code: Option<String>,
    },
    /// Print a script that completes plc's options in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that it is for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Examples:\n  plc man | man -l -")]
    Man,
}

#[derive(Args)]
pub(super) struct Build {
    /// The source, or a file of assembly to run; `-` is standard input
    #[arg(required_unless_present = "arguments")]
    pub(super) file: Option<PathBuf>,
    /// Where the assembly goes; `-` is standard output [default: NAME.vm beside the source]
    #[arg(short, long, value_name = "OUT")]
    pub(super) output: Option<PathBuf>,
    /// Run the program, and write no file unless `-o` is given
    #[arg(long)]
    pub(super) run: bool,
    /// Print a stage of the compilation
    #[arg(long, value_name = "STAGE", conflicts_with_all = ["output", "run"])]
    pub(super) emit: Option<Stage>,
    #[command(flatten)]
    pub(super) translation: Translation,
    #[command(flatten)]
    pub(super) running: Running,
}

impl Build {
    /// `plc -- -odd.pas` names the file, and not an argument for it.
    pub(super) fn settle_file(&mut self) {
        if self.file.is_none() && !self.running.arguments.is_empty() {
            self.file = Some(self.running.arguments.remove(0).into());
        }
    }
}

#[derive(Args)]
pub(super) struct Check {
    /// Sources, or files of assembly
    #[arg(required = true, value_name = "FILE")]
    pub(super) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) translation: Translation,
}

#[derive(Args, Clone, Default)]
pub(super) struct Translation {
    /// The file's language [default: by its extension, or else by its content]
    #[arg(long = "lang", value_name = "LANGUAGE", ignore_case = true, value_parser = language_parser())]
    pub(super) language: Option<&'static str>,
    /// Pascal's mode, for a file that names none with `{$mode}` [default: objfpc]
    #[arg(long, ignore_case = true, value_parser = dialect_parser())]
    pub(super) dialect: Option<&'static str>,
    /// Print reals and draw random numbers just as Free Pascal does
    #[arg(long)]
    pub(super) exact: bool,
    /// Let the program use the units and files under this folder too
    #[arg(long = "dir", value_name = "FOLDER", value_parser = super::disk::parse_folder)]
    pub(super) folders: Vec<PathBuf>,
    /// The machine [default: ewvm when assembly is written or printed, plc otherwise]
    #[arg(long)]
    pub(super) target: Option<Target>,
    /// 0 is the direct translation [default: 1]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = level_parser(), overrides_with = "level")]
    pub(super) level: Option<Level>,
    /// Trust the program and its input, for the fewest steps
    #[arg(long)]
    pub(super) unchecked: bool,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Running")]
pub(super) struct Running {
    /// What runs the program [default: auto]
    #[arg(long)]
    pub(super) engine: Option<Engine>,
    /// Print the steps and other figures to standard error
    #[arg(long)]
    pub(super) stats: bool,
    /// Print each step to standard error
    #[arg(long, conflicts_with = "engine")]
    pub(super) trace: bool,
    /// Print the steps of each line and routine to standard error
    #[arg(long, conflicts_with = "engine")]
    pub(super) profile: bool,
    /// Print what is left on the stack to standard error
    #[arg(long)]
    pub(super) show_stack: bool,

    /// Stop after this many instructions
    #[arg(long, value_name = "N")]
    pub(super) max_steps: Option<u64>,
    /// Stop when the program's data needs more, such as 64M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_memory: Option<usize>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(super) timeout: Option<Duration>,
    /// For the program to read, as with Pascal's `ParamStr`
    #[arg(last = true, value_name = "ARGUMENT")]
    pub(super) arguments: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub(super) struct Messages {
    /// `deny` makes them errors
    #[arg(long, global = true, value_name = "WHAT", default_value = "show")]
    pub(super) warnings: Warnings,
    /// The form of diagnostics
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub(super) message_format: MessageFormat,
    /// `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(super) color: clap::ColorChoice,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Stage {
    Tokens,
    /// The syntax tree
    Ast,
    /// The tree after checking, with its names and types resolved
    Typed,
    /// The IR before the passes, and after each that changes it
    Passes,
    /// The IR that the backend receives
    Ir,
    /// The same as a graph, for Graphviz
    Cfg,
    Asm,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Target {
    Ewvm,
    Plc,
    Vms,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Engine {
    /// The interpreter, and native code once the run is long enough
    Auto,
    Interp,
    /// Native code from the start
    Jit,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Warnings {
    Show,
    Hide,
    Deny,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum MessageFormat {
    Human,
    Short,
    Json,
}

fn language_parser() -> impl TypedValueParser<Value = &'static str> {
    PossibleValuesParser::new(Language::all().map(Language::name))
        .map(|name| Language::named(&name).map_or("", Language::name))
}

pub(super) fn dialect_parser() -> impl TypedValueParser<Value = &'static str> {
    let all = || Language::all().flat_map(Language::dialects).copied();
    PossibleValuesParser::new(all()).map(move |name| {
        all()
            .find(|known| known.eq_ignore_ascii_case(&name))
            .unwrap_or_default()
    })
}

fn level_parser() -> impl TypedValueParser<Value = Level> {
    PossibleValuesParser::new(["0", "1"]).map(|level| {
        if level == "0" {
            Level::Direct
        } else {
            Level::Optimised
        }
    })
}

/// Units are powers of 1024, however they are spelt.
pub(super) fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_lowercase();
    let power = ["", "k", "m", "g"]
        .iter()
        .position(|&known| known == unit.trim_end_matches('b').trim_end_matches('i'));
    let number = number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|&number| number > 0.0);
    let size = number
        .zip(power)
        .map(|(number, power)| (number * 1024f64.powi(power as i32)) as usize);
    size.ok_or_else(|| "expected a size such as 4096, 500K, 64M or 2G".to_owned())
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|seconds| !seconds.is_zero())
        .ok_or_else(|| "expected a number of seconds above 0, such as 2.5".to_owned())
}
