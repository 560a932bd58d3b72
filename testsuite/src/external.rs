//! Runs somebody else's compiler on a case.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use process_wrap::std::CommandWrap;

use crate::extract::assembly_in;
use crate::foreign::{self, Compilation};
use crate::{Case, Failure, Settings};

/// Of what a compiler may print or write.
const MOST_BYTES: u64 = 16 << 20;
/// What Python, Rust and Java print when a program dies.
const CRASH_MARKS: [&str; 3] = [
    "Traceback (most recent call last)",
    "panicked at",
    "Exception in thread",
];

pub struct Compiler {
    words: Vec<String>,
    pub(crate) folder: PathBuf,
    /// The file that it writes, if it does not print its assembly.
    output: Option<String>,
}

impl Compiler {
    /// The command is split as a shell would split it. The error says what is wrong.
    pub fn new(command: &str, folder: &Path, output: Option<&str>) -> Result<Self, String> {
        // On Windows a backslash belongs to a path, and escapes nothing.
        let words =
            shell_words::split(&command.replace('\\', if cfg!(windows) { "\\\\" } else { "\\" }))
                .map_err(|_| format!("the command `{command}` has a quote that is never closed"))?;
        if words.is_empty() {
            return Err("the command is empty".to_owned());
        } else if let Some(Err(error)) = output.map(glob::Pattern::new) {
            return Err(format!(
                "the pattern for the output is wrong: {}",
                error.msg
            ));
        }
        let folder = dunce::canonicalize(folder)
            .or_else(|_| std::path::absolute(folder))
            .map_err(|error| error.to_string())?;
        Ok(Self {
            words,
            folder,
            output: output.map(str::to_owned),
        })
    }

    pub(crate) fn compile(&self, case: &Case, settings: &Settings) -> Compilation {
        let cannot = |error: io::Error| {
            let reason = if self.folder.is_dir() {
                error.kind().to_string()
            } else {
                format!("there is no folder `{}`", self.folder.display())
            };
            Box::new(Failure::Missing.because(format!("cannot run `{}`: {reason}", self.words[0])))
        };
        let (sources, streams) = (
            tempfile::tempdir().map_err(cannot)?,
            tempfile::tempdir().map_err(cannot)?,
        );
        let (copy, printed, complained) = (
            sources
                .path()
                .join(Path::new(&case.name).file_name().unwrap_or_default()),
            streams.path().join("out"),
            streams.path().join("err"),
        );
        fs::write(&copy, &case.source).map_err(cannot)?;
        let before = self.outputs(sources.path());
        wait_for_a_later_time(before.values().max());
        let status = self
            .command(&copy, &printed, &complained)
            .and_then(|command| supervise(command, [&printed, &complained], settings))
            .map_err(cannot)?;
        let [printed, complained] = [printed, complained]
            .map(|stream| String::from_utf8_lossy(&read(&stream)).into_owned());
        let last_words = [&complained, &printed]
            .into_iter()
            .find_map(|text| text.lines().rfind(|line| !line.trim().is_empty()))
            .unwrap_or("it printed nothing");
        let last_words = &last_words[..last_words.floor_char_boundary(300)];
        let Some(status) = status else {
            return Err(Failure::TimedOut
                .because(format!(
                    "the compiler did not end within {} s, or printed without end",
                    settings.timeout.as_secs_f64()
                ))
                .into());
        };
        if status.code().is_none() || CRASH_MARKS.iter().any(|mark| complained.contains(mark)) {
            return Err(Failure::Crashed
                .because(format!("the compiler crashed ({status}): {last_words}"))
                .into());
        }
        let written = self
            .outputs(sources.path())
            .into_iter()
            .filter(|(path, time)| before.get(path) != Some(time))
            .max_by_key(|&(_, time)| time);
        let written = written
            .map(|(path, _)| read(&path))
            .filter(|bytes| !bytes.trim_ascii().is_empty());
        match (
            assembly_in(&printed).filter(|_| self.output.is_none()),
            written,
        ) {
            (Some(assembly), _) => Ok(assembly),
            (None, Some(bytes)) => foreign::written(&bytes),
            (None, None) => Err(Failure::Rejected
                .because(format!("no assembly came out: {last_words}"))
                .into()),
        }
    }

    fn command(&self, source: &Path, printed: &Path, complained: &Path) -> io::Result<Command> {
        let mut words = self
            .words
            .iter()
            .map(|word| word.replace("{}", &source.to_string_lossy()));
        let program = PathBuf::from(words.next().unwrap_or_default());
        // As in a shell that has gone to the folder, a path is from there and a bare name is searched for.
        let mut command = Command::new(if program.components().count() > 1 {
            self.folder.join(program)
        } else {
            program
        });
        let input = if self.words.iter().any(|word| word.contains("{}")) {
            Stdio::null()
        } else {
            File::open(source)?.into()
        };
        command
            .args(words)
            .current_dir(&self.folder)
            .stdin(input)
            .stdout(File::create(printed)?)
            .stderr(File::create(complained)?);
        Ok(command)
    }

    /// The files that may be its output, in its folder and beside the source, each with its time.
    fn outputs(&self, beside_source: &Path) -> BTreeMap<PathBuf, SystemTime> {
        let folders = self
            .output
            .iter()
            .map(|_| self.folder.as_path())
            .chain([beside_source]);
        let patterns = folders.map(|folder| {
            Path::new(&glob::Pattern::escape(&folder.to_string_lossy()))
                .join(self.output.as_deref().unwrap_or("*.vm"))
        });
        let paths = patterns
            .filter_map(|pattern| glob::glob(&pattern.to_string_lossy()).ok())
            .flatten()
            .flatten();
        paths
            .filter(|path| path.is_file())
            .filter_map(|path| Some((path.clone(), path.metadata().ok()?.modified().ok()?)))
            .collect()
    }
}

/// A file's time has a coarse tick, and the last case's output must not pass for this one's.
fn wait_for_a_later_time(newest: Option<&SystemTime>) {
    const TICK: Duration = Duration::from_millis(20);
    thread::sleep(
        newest
            .and_then(|time| time.elapsed().ok())
            .map_or(Duration::ZERO, |age| TICK.saturating_sub(age)),
    );
}

/// None if it had to be stopped. Either way, all that it has started is ended.
fn supervise(
    command: Command,
    streams: [&Path; 2],
    settings: &Settings,
) -> io::Result<Option<ExitStatus>> {
    let mut command = CommandWrap::from(command);
    #[cfg(unix)]
    command.wrap(process_wrap::std::ProcessGroup::leader());
    #[cfg(windows)]
    command.wrap(process_wrap::std::JobObject);
    let (mut child, started) = (command.spawn()?, Instant::now());
    let status = loop {
        let floods = streams
            .iter()
            .any(|stream| stream.metadata().is_ok_and(|file| file.len() > MOST_BYTES));
        match child.try_wait()? {
            None if !floods
                && started.elapsed() < settings.timeout
                && !settings.cancelled.is_raised() =>
            {
                thread::sleep(Duration::from_millis(2))
            }
            status => break status,
        }
    };
    // It fails only if nothing of the group is left.
    let _ = child.kill();
    Ok(status)
}

fn read(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(path)
        .and_then(|file| io::Read::read_to_end(&mut io::Read::take(file, MOST_BYTES), &mut bytes));
    bytes
}
