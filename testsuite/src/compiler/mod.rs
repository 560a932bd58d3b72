//! Runs somebody else's compiler on a source, and finds the assembly that it gave.

mod crash;
mod extract;
mod log;
mod process;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, SystemTime};

use plc_driver::Language;

use self::crash::Death;
pub(crate) use self::log::Log;
use self::process::{End, read_bounded};
use crate::form::Form;
use crate::{Settings, Status};

/// How a compiler is called, as the options or a roster's row say it.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// It is split as a shell would split it.
    pub command: &'a str,
    pub folder: &'a Path,
    /// A pattern for the file that it writes, if it does not print its assembly.
    pub output: Option<&'a str>,
    /// What is typed to it, in place of the source.
    pub stdin: Option<&'a str>,
    /// That of the source's copy.
    pub extension: Option<&'a str>,
    /// That of the built-in cases of Fortran.
    pub form: Option<&'a str>,
}

pub struct Compiler {
    command: String,
    words: Vec<String>,
    folder: PathBuf,
    output: Option<String>,
    stdin: Option<String>,
    extension: Option<String>,
    pub(crate) form: Option<Form>,
}

pub(crate) struct Compilation {
    pub(crate) assembly: Result<String, Refusal>,
    pub(crate) log: Log,
}

/// Why there is no assembly.
#[derive(Debug, PartialEq)]
pub(crate) struct Refusal {
    pub(crate) status: Status,
    pub(crate) detail: String,
    /// Whether the cause lies before any reading of the source, as a missing script does.
    pub(crate) cannot_start: bool,
}

/// Each stands for the copy's path, in one form or another.
const PLACEHOLDERS: [&str; 3] = ["{}", "{relative}", "{folder}"];

impl Refusal {
    pub(crate) fn new(status: Status, detail: impl Into<String>) -> Self {
        Self {
            status,
            detail: detail.into(),
            cannot_start: false,
        }
    }
}

/// A file of assembly, as EWVM reads it.
pub(crate) fn written(bytes: &[u8]) -> Result<String, Refusal> {
    match Language::Assembly.decode("", bytes) {
        Ok(source) => Ok(source.text().to_owned()),
        Err(error) => Err(Refusal::new(Status::BadAssembly, error.message)),
    }
}

impl Compiler {
    /// The error says what is wrong.
    pub fn new(call: Call<'_>) -> Result<Self, String> {
        let Call {
            command,
            folder,
            output,
            stdin,
            extension,
            form,
        } = call;
        let parse_form = |word: &str| {
            word.parse()
                .map_err(|_| format!("`{word}` is no source form; expected `fixed` or `free`"))
        };
        let form = form.map(parse_form).transpose()?;
        // On Windows a backslash belongs to a path, and escapes nothing.
        let words =
            shell_words::split(&command.replace('\\', if cfg!(windows) { "\\\\" } else { "\\" }))
                .map_err(|_| format!("the command `{command}` has a quote that is never closed"))?;
        if words.is_empty() {
            return Err("the command is empty".to_owned());
        }
        if let Some(Err(error)) = output.map(glob::Pattern::new) {
            return Err(format!(
                "the pattern for the output is wrong: {}",
                error.msg
            ));
        }
        let extension = extension.map(|extension| extension.trim_start_matches(['*', '.']));
        if let Some(wrong) = extension.filter(|extension| extension.contains(['/', '\\'])) {
            return Err(format!(
                "`{wrong}` is no extension; expected one such as `pas`"
            ));
        }
        let folder = dunce::canonicalize(folder)
            .or_else(|_| std::path::absolute(folder))
            .map_err(|error| error.to_string())?;
        Ok(Self {
            command: command.to_owned(),
            words,
            folder,
            output: output.map(str::to_owned),
            stdin: stdin.map(|text| text.replace("\\n", "\n") + "\n"),
            extension: extension.map(str::to_owned),
            form,
        })
    }

    pub(crate) fn command(&self) -> &str {
        &self.command
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The copy gets the last part of `name`.
    pub(crate) fn compile(&self, name: &str, source: &[u8], settings: &Settings) -> Compilation {
        self.run(name, source, settings).unwrap_or_else(|error| {
            let reason = if self.folder.is_dir() {
                error.kind().to_string()
            } else {
                format!("there is no folder `{}`", self.folder.display())
            };
            let detail = format!("cannot run `{}`: {reason}", self.words[0]);
            let refusal = Refusal {
                status: Status::Missing,
                detail,
                cannot_start: true,
            };
            Compilation {
                assembly: Err(refusal),
                log: Log::default(),
            }
        })
    }

    fn run(&self, name: &str, source: &[u8], settings: &Settings) -> io::Result<Compilation> {
        // No dot in its name, since compilers cut a path at its first one.
        let scratch = tempfile::Builder::new().prefix("plc-").tempdir()?;
        let sources = dunce::canonicalize(scratch.path())?.join("source");
        fs::create_dir(&sources)?;
        let mut copy = sources.join(Path::new(name).file_name().unwrap_or_default());
        if let Some(extension) = &self.extension {
            copy = crate::case::without_added_txt(&copy).with_extension(extension);
        }
        fs::write(&copy, source)?;

        let before = self.outputs(&sources);
        wait_for_a_later_time(before.values().max());
        let command = self.to_command(&copy, scratch.path())?;
        let (end, mut log) = process::run(command, scratch.path(), settings)?;
        let printed = log.output.clone();
        // The copy is about to go, and the compiler's folder is the teacher's own business.
        log.forget_folders(&[&self.relative(&sources), &sources, &self.folder]);

        let changed = self
            .outputs(&sources)
            .into_iter()
            .filter(|(path, time)| before.get(path) != Some(time));
        let newest = changed.max_by_key(|&(_, time)| time).map(|(path, _)| path);
        let assembly = match refusal_for(end, &log, settings) {
            Some(refusal) => Err(refusal),
            None => self.assembly(newest.as_deref(), &printed, &log),
        };
        Ok(Compilation { assembly, log })
    }

    /// A file is surer than a log, so it comes first.
    fn assembly(&self, file: Option<&Path>, printed: &str, log: &Log) -> Result<String, Refusal> {
        let bytes = file
            .and_then(|path| read_bounded(path).ok())
            .unwrap_or_default();
        if !bytes.trim_ascii().is_empty() {
            return written(&bytes);
        }
        let summary = match &self.output {
            Some(pattern) => format!("no assembly came out in `{pattern}`"),
            None => match extract::assembly_in(printed) {
                Some(assembly) => return Ok(assembly),
                None => "no assembly came out".to_owned(),
            },
        };
        Err(Refusal::new(Status::Rejected, log.explain(&summary)))
    }

    /// As in a shell that has gone to the folder, a path is from there and a bare name is searched for.
    fn locate(&self, program: PathBuf) -> PathBuf {
        // A shell of Windows looks in the folder too, and tries `.cmd` and its kin as well as `.exe`.
        #[cfg(windows)]
        if let Ok(found) = which::which(self.folder.join(&program))
            .or_else(|_| which::which_in(&program, std::env::var_os("PATH"), &self.folder))
        {
            return found;
        }
        let is_path = program.components().count() > 1;
        if is_path {
            self.folder.join(program)
        } else {
            program
        }
    }

    fn to_command(&self, copy: &Path, scratch: &Path) -> io::Result<Command> {
        let mut words = self.words.iter().map(|word| self.fill_in(word, copy));
        let mut command = Command::new(self.locate(words.next().unwrap_or_default().into()));

        let takes_path = self
            .words
            .iter()
            .any(|word| PLACEHOLDERS.iter().any(|mark| word.contains(mark)));
        let input = match &self.stdin {
            Some(text) => {
                let typed = scratch.join("typed");
                fs::write(&typed, self.fill_in(text, copy))?;
                File::open(typed)?.into()
            }
            None if takes_path => Stdio::null(),
            None => File::open(copy)?.into(),
        };
        command.args(words).current_dir(&self.folder).stdin(input);
        Ok(command)
    }

    fn fill_in(&self, text: &str, copy: &Path) -> String {
        let paths = [copy, &self.relative(copy), copy.parent().unwrap_or(copy)];
        let mut filled = text.to_owned();
        for (mark, path) in PLACEHOLDERS.into_iter().zip(paths) {
            filled = filled.replace(mark, &path.to_string_lossy());
        }
        filled
    }

    fn relative(&self, path: &Path) -> PathBuf {
        pathdiff::diff_paths(path, &self.folder).unwrap_or_else(|| path.to_owned())
    }

    /// The files that may be its output, in its folder and beside the source, each with its time.
    fn outputs(&self, sources: &Path) -> BTreeMap<PathBuf, SystemTime> {
        let within = |folder: &Path, pattern: &str| {
            let folder = glob::Pattern::escape(&folder.to_string_lossy());
            Path::new(&folder)
                .join(pattern)
                .to_string_lossy()
                .into_owned()
        };
        let patterns = match &self.output {
            Some(pattern) => vec![within(&self.folder, pattern), within(sources, pattern)],
            None => {
                let extensions = Language::Assembly.extensions().iter();
                extensions
                    .map(|extension| within(sources, &format!("*.{extension}")))
                    .collect()
            }
        };
        let paths = patterns
            .iter()
            .filter_map(|pattern| glob::glob(pattern).ok())
            .flatten()
            .flatten();
        paths
            .filter(|path| path.is_file())
            .filter_map(|path| Some((path.clone(), path.metadata().ok()?.modified().ok()?)))
            .collect()
    }
}

/// None if the compiler came to its own end.
fn refusal_for(end: End, log: &Log, settings: &Settings) -> Option<Refusal> {
    let refusal = |status, summary: &str| Refusal::new(status, log.explain(summary));
    let exit = match end {
        End::Exited(exit) => exit,
        End::TimedOut => {
            let summary = format!(
                "the compiler did not end within {} s",
                settings.timeout.as_secs_f64()
            );
            return Some(refusal(Status::TimedOut, &summary));
        }
        End::Flooded => {
            let summary = format!(
                "the compiler printed more than {} MiB",
                process::MOST_BYTES >> 20
            );
            return Some(Refusal::new(Status::TimedOut, summary));
        }
    };
    Some(match crash::death(exit, log)? {
        Death::Deliberate => refusal(Status::Rejected, "the compiler raised an error"),
        Death::Accident => refusal(Status::Crashed, &format!("the compiler crashed ({exit})")),
        Death::AtStart => Refusal {
            cannot_start: true,
            ..refusal(
                Status::Crashed,
                &format!("the compiler could not start ({exit})"),
            )
        },
    })
}

/// A file's time has a coarse tick, and the last case's output must not pass for this one's.
fn wait_for_a_later_time(newest: Option<&SystemTime>) {
    const TICK: Duration = Duration::from_millis(20);
    if let Some(age) = newest.and_then(|time| time.elapsed().ok()) {
        thread::sleep(TICK.saturating_sub(age));
    }
}
