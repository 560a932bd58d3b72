//! Runs a program on this process's streams.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::thread;
use std::time::Instant;

use plc_driver::{Ending, Finish, Program};
use plc_frontend::mistakes::counted;
use plc_frontend::{Code, Diagnostic, Source};
use plc_vm::{Console, Engine, Interrupt, Limits, Shown};

use super::arguments::{self, Running};
use super::keyboard::Keyboard;
use super::report::{Reporter, tell};
use super::{Done, Failure};

pub(super) fn execute(
    program: &Program,
    source: &Source,
    running: &Running,
    folders: &[PathBuf],
    watches_page: bool,
    reporter: Reporter,
) -> Done {
    let defaults = Limits::default();
    let memory = running.max_memory.unwrap_or(defaults.memory);
    let limits = Limits {
        steps: running.max_steps,
        memory,
        count_steps: running.stats,
        host: super::disk::host(folders),
        arguments: [&[source.name().to_owned()], &running.arguments[..]].concat(),
        watch_page: if watches_page {
            program.posted_bytes
        } else {
            None
        },
        ..defaults
    };
    watch(&limits.interrupt, running);
    super::memory::start_running();
    let mut input = Keyboard::new(limits.interrupt.clone());
    let mut output = Screen { last_byte: None };
    let line_buffered = io::stdout().is_terminal();
    let mut console = Console {
        input: &mut input,
        output: &mut output,
        errors: &mut io::stderr(),
        line_buffered,
    };
    let engine = match running.engine {
        Some(arguments::Engine::Interp) => Engine::Interpreter,
        Some(arguments::Engine::Jit) => Engine::Native,
        Some(arguments::Engine::Auto) | None => Engine::default(),
    };
    let started = Instant::now();
    let (finish, profile) = if running.trace || running.profile {
        let mut trace = io::BufWriter::new(io::stderr());
        let (finish, profile) = program.run_watched(
            source,
            limits,
            &mut console,
            running.trace.then_some(&mut trace),
        );
        (finish, running.profile.then_some(profile))
    } else {
        (program.run(source, engine, limits, &mut console), None)
    };
    let Finish {
        ending,
        statistics,
        page_bytes,
        warnings,
        stack: (values, hidden),
    } = finish;
    let has_more_to_say = running.stats
        || running.profile
        || running.show_stack
        || !warnings.is_empty()
        || !matches!(ending, Ending::Finished);
    if has_more_to_say
        && line_buffered
        && io::stderr().is_terminal()
        && output.last_byte.is_some_and(|byte| byte != b'\n')
    {
        tell("\n");
    }
    if running.show_stack {
        tell(&format!("stack: {}\n", listed(&values, hidden)));
    } else if program.debug.is_some()
        && output.last_byte.is_none()
        && !values.is_empty()
        && matches!(ending, Ending::Finished)
    {
        reporter.show(&values_left(values.len() + hidden), source);
    }
    for warning in warnings.iter() {
        reporter.show(warning, source);
    }
    let done = conclude(ending, source, reporter);
    if let Some(profile) = &profile {
        tell(&super::profile::table(profile, source));
    }
    if running.stats {
        tell(&format!(
            "steps: {}\nlongest stretch between reads: {}\nnative: {}%\nmemory: {} bytes\ntime: {:.3} s\n",
            statistics.steps,
            statistics.longest_stretch,
            (u128::from(statistics.native_steps) * 1000)
                .checked_div(statistics.steps.into())
                .unwrap_or(0) as f64
                / 10.0,
            statistics.memory,
            started.elapsed().as_secs_f64()
        ));
        if let Some(bytes) = page_bytes {
            tell(&format!(
                "EWVM's page: about {bytes} bytes ({})\n",
                plc_driver::spell_size(bytes)
            ));
        }
    }
    done
}

/// Lets the time limit and Ctrl-C stop the run.
fn watch(interrupt: &Interrupt, running: &Running) {
    let for_clock = interrupt.clone();
    let for_user = interrupt.clone();
    if let Some(limit) = running.timeout {
        thread::spawn(move || {
            thread::sleep(limit);
            for_clock.time_out();
        });
    }
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        // A run that has not noticed the first one is stuck in a write.
        if for_user.is_raised() {
            // But `timeout` sends two at once, so it gets a moment to say where it was.
            std::thread::sleep(std::time::Duration::from_secs(1));
            #[expect(clippy::exit, reason = "the main thread cannot")]
            std::process::exit(Failure::Interrupted as i32);
        }
        for_user.cancel();
    });
}

fn conclude(ending: Ending, source: &Source, reporter: Reporter) -> Done {
    match ending {
        Ending::Finished => Ok(()),
        Ending::CannotWrite(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Ending::CannotWrite(error) => {
            Err(reporter.cannot(source.name(), "write the program's output", &error))
        }
        Ending::CannotRead(error) => {
            Err(reporter.cannot(source.name(), "read the program's input", &error))
        }
        Ending::Failed(diagnostic) => {
            reporter.show(&diagnostic, source);
            Err(Failure::of_run(&diagnostic))
        }
    }
}

fn listed(values: &[Shown], hidden: usize) -> String {
    let below = (hidden > 0).then(|| format!("({hidden} more)"));
    let words: Vec<_> = below
        .into_iter()
        .chain(values.iter().map(Shown::to_string))
        .collect();
    if words.is_empty() {
        "empty".to_owned()
    } else {
        words.join(" ")
    }
}

fn values_left(count: usize) -> Diagnostic {
    Diagnostic::warning(
        Code::ValuesLeft,
        format!(
            "the program printed nothing, and left {} on the stack",
            counted(count, "value")
        ),
    )
    .help("see what it left with `--show-stack`")
}

/// Standard output, with what is needed to start a message on a line of its own.
struct Screen {
    last_byte: Option<u8>,
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = io::stdout().write(bytes)?;
        self.last_byte = bytes[..written].last().copied().or(self.last_byte);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
