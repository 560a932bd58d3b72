//! The `plc` command. Each subcommand has a file in `cli`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
