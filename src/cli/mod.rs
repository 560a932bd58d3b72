//! The command line, which is a contract. `docs/command-line.md` describes it.

mod arguments;
mod build;
mod check;
mod debug;
mod execute;
mod files;
mod keyboard;
mod lsp;
mod profile;
mod report;
mod serve;
mod test;

use std::panic;
use std::process::ExitCode;

use clap::Parser;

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

type Done<T = ()> = Result<T, Failure>;

pub(crate) fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let reporter = Reporter::new(&arguments.messages);
    panic::set_hook(Box::new(move |panic| reporter.internal_fault(panic)));
    let done = panic::catch_unwind(|| match &arguments.command {
        None => build::build(&arguments.build, reporter),
        Some(Command::Test(test)) => test::test(test, reporter),
        Some(Command::Debug(debug)) => debug::debug(debug, reporter),
        Some(Command::Serve(serve)) => serve::serve(serve, reporter),
        Some(Command::Lsp { .. }) => lsp::lsp(reporter),
        Some(Command::Check(check)) => check::check(check, reporter),
    });
    match done.unwrap_or(Err(Failure::Internal)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => ExitCode::from(failure as u8),
    }
}
