//! Runs a command under limits, and leaves nothing of it running.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use plc_frontend::limits::LARGEST_SOURCE;
use process_wrap::std::CommandWrap;

use super::Log;
use crate::Settings;

/// Of what a compiler may print or write: the largest file that plc reads.
pub(super) const MOST_BYTES: u64 = LARGEST_SOURCE as u64;

#[derive(Clone, Copy)]
pub(super) enum End {
    Exited(ExitStatus),
    TimedOut,
    /// It printed more than [`MOST_BYTES`].
    Flooded,
}

/// Its streams go to files in `scratch`, which unlike pipes never make it wait.
pub(super) fn run(
    mut command: Command,
    scratch: &Path,
    settings: &Settings,
) -> io::Result<(End, Log)> {
    let output = scratch.join("output");
    let errors = scratch.join("errors");
    command
        .stdout(File::create(&output)?)
        .stderr(File::create(&errors)?);
    let has_flooded = || {
        [&output, &errors]
            .iter()
            .any(|path| path.metadata().is_ok_and(|file| file.len() > MOST_BYTES))
    };

    let mut command = CommandWrap::from(command);
    #[cfg(unix)]
    command.wrap(process_wrap::std::ProcessGroup::leader());
    #[cfg(windows)]
    command.wrap(process_wrap::std::JobObject);
    let mut child = command.spawn()?;
    let started = Instant::now();
    let end = loop {
        let exit = child.try_wait()?;
        if has_flooded() {
            break End::Flooded;
        } else if let Some(exit) = exit {
            break End::Exited(exit);
        } else if started.elapsed() >= settings.timeout || settings.cancelled.is_raised() {
            break End::TimedOut;
        }
        thread::sleep(Duration::from_millis(2));
    };
    // It fails only if nothing of the group is left.
    let _ = child.kill();
    Ok((
        end,
        Log::new(&read_bounded(&output)?, &read_bounded(&errors)?),
    ))
}

/// Stops one byte past the limit, so that a file which is too large shows as that.
pub(super) fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MOST_BYTES + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
