//! The command line, which is a contract. `docs/command-line.md` describes it.

mod arguments;
mod build;
mod check;
mod dap;
mod debug;
mod disk;
mod execute;
mod explain;
mod files;
mod frames;
mod keyboard;
mod lsp;
mod memory;
mod profile;
mod repl;
mod report;
mod serve;
mod shell;
mod test;
mod usage;

use std::panic;
use std::process::ExitCode;

use clap::Parser;
use plc_frontend::{Code, Diagnostic};

use self::arguments::{Arguments, Command};
use self::report::Reporter;

/// Why the command did not succeed, which has been reported. Its number is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Failure {
    Source = 1,
    Usage = 2,
    Run = 3,
    Limit = 4,
    Internal = 70,
    Interrupted = 130,
}

impl Failure {
    /// For the error that has ended a run.
    fn of_run(error: &Diagnostic) -> Self {
        match error.code {
            Code::RunLimit => Self::Limit,
            Code::Interrupted => Self::Interrupted,
            _ => Self::Run,
        }
    }
}

type Done<T = ()> = Result<T, Failure>;

pub(crate) fn main() -> ExitCode {
    let mut arguments = Arguments::try_parse().unwrap_or_else(|error| usage::improve(error).exit());
    arguments.build.settle_file();
    let reporter = Reporter::new(&arguments.messages);
    panic::set_hook(Box::new(move |panic| reporter.internal_fault(panic)));
    memory::prepare_message(reporter.out_of_memory());
    // These make machines at any time.
    if matches!(
        arguments.command,
        Some(Command::Test(_) | Command::Debug(_) | Command::Dap | Command::Serve(_))
    ) {
        memory::start_running();
    }
    let done = panic::catch_unwind(|| match &arguments.command {
        None => build::build(&arguments.build, reporter),
        Some(Command::Test(test)) => test::test(test, reporter),
        Some(Command::Debug(debug)) => debug::debug(debug, reporter),
        Some(Command::Repl(repl)) => repl::repl(repl, reporter),
        Some(Command::Serve(serve)) => serve::serve(serve, reporter),
        Some(Command::Lsp { .. }) => lsp::lsp(reporter),
        Some(Command::Dap) => {
            dap::dap();
            Ok(())
        }
        Some(Command::Check(check)) => check::check(check, reporter),
        Some(Command::Explain { code }) => explain::explain(code.as_deref(), reporter),
        Some(Command::Completions { shell }) => shell::completions(*shell, reporter),
        Some(Command::Man) => shell::man_page(reporter),
    });
    match done.unwrap_or(Err(Failure::Internal)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => ExitCode::from(failure as u8),
    }
}
