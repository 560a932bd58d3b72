//! The `plc` command. Each subcommand has a file in `cli`.

mod cli;

// A compilation is mostly small allocations, which this makes a fifth faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
