//! `plc repl`: a Forth prompt, on a terminal or on a pipe.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use plc_driver::{Folders, Options, Outcome, Program, Target};
use plc_forth::{FileRequest, Session, World};
use plc_frontend::decoder::decode;
use plc_frontend::{Conventions, Source};
use plc_middle::{Level, Module};
use plc_vm::{FileError, Host, Opening};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::Done;
use super::report::Reporter;

const GREETING: &str =
    "Forth 2012. `see NAME` shows a word, `words` lists them, and `bye` leaves.\n";

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// Whether the output stands in the middle of a line.
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);

#[derive(Args)]
pub(super) struct Repl {
    /// Files to include first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Let the words use the files under this folder too
    #[arg(long = "dir", value_name = "FOLDER", value_parser = super::disk::parse_folder)]
    folders: Vec<PathBuf>,
}

pub(super) fn repl(arguments: &Repl, reporter: Reporter) -> Done {
    let beside_files = arguments
        .files
        .iter()
        .filter_map(|file| Some(file.parent()?.to_owned()));
    let folders: Vec<_> = arguments
        .folders
        .iter()
        .cloned()
        .chain(beside_files)
        .collect();
    let finder = Arc::new(Folders::new(Path::new(""), &folders));
    let source = Source::new("", String::new()).with(Conventions {
        finder: Some(finder),
        ..Conventions::default()
    });
    let terminal = Terminal {
        disk: super::disk::disk(&arguments.folders),
        writes_errors: false,
    };
    let mut session = Session::new(&source, Box::new(terminal));
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed));

    let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    let mut editor = is_terminal.then(|| DefaultEditor::new().ok()).flatten();
    if is_terminal {
        say(GREETING.as_bytes());
    }
    let mut first_lines = arguments
        .files
        .iter()
        .map(|file| format!("s\" {}\" included", file.display()));
    while let Some(line) = first_lines
        .next()
        .or_else(|| next_line(&mut editor, session.is_compiling()))
    {
        IS_INTERRUPTED.store(false, Ordering::Relaxed);
        let reply = session.interpret(&line);
        if IS_MID_LINE.load(Ordering::Relaxed) {
            say(b"\n");
        }
        for diagnostic in &reply.diagnostics {
            reporter.show(diagnostic, &source);
        }
        if reply.is_over {
            break;
        } else if !session.is_compiling() {
            say(format!("{}\n", session.stacks()).as_bytes());
        }
    }
    Ok(())
}

/// None at the end of the input.
fn next_line(editor: &mut Option<DefaultEditor>, is_compiling: bool) -> Option<String> {
    let Some(editor) = editor else {
        let mut line = Vec::new();
        let length = io::stdin().lock().read_until(b'\n', &mut line).ok()?;
        return (length > 0).then(|| decode(&line).trim_end_matches('\n').to_owned());
    };
    loop {
        match editor.readline(if is_compiling { "… " } else { "> " }) {
            Err(ReadlineError::Interrupted) => {}
            line => return line.inspect(|line| _ = editor.add_history_entry(line)).ok(),
        }
    }
}

/// A reader that has gone away leaves nobody to tell.
fn say(bytes: &[u8]) {
    if let Some(&last) = bytes.last() {
        IS_MID_LINE.store(last != b'\n', Ordering::Relaxed);
    }
    if io::stdout().write_all(bytes).is_err() {
        IS_INTERRUPTED.store(true, Ordering::Relaxed);
    }
}

struct Terminal<H> {
    disk: H,
    writes_errors: bool,
}

impl<H: Host> World for Terminal<H> {
    fn write(&mut self, bytes: &[u8]) {
        if self.writes_errors {
            let _ = io::stderr().write_all(bytes);
        } else {
            say(bytes);
        }
    }

    fn choose_errors(&mut self, writes_errors: bool) {
        self.writes_errors = writes_errors;
    }

    fn read_byte(&mut self) -> Option<u8> {
        let _ = io::stdout().flush();
        io::stdin().lock().bytes().next()?.ok()
    }

    fn is_interrupted(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }

    fn on_file(&mut self, request: FileRequest<'_>) -> Option<i64> {
        let disk = &mut self.disk;
        let answer = match request {
            FileRequest::Open { path, creates } => {
                let opening = if creates {
                    Opening::Either
                } else {
                    Opening::Existing
                };
                disk.open(path, opening, usize::MAX).map(|file| file as u64)
            }
            FileRequest::Close { file } => {
                disk.close(file);
                Ok(0)
            }
            FileRequest::Delete { path } => disk.delete(path).map(|()| 0),
            FileRequest::Rename { old, new } => disk.rename(old, new).map(|()| 0),
            FileRequest::Size { file } => disk.size(file),
            FileRequest::Resize { file, size } => disk.resize(file, size, usize::MAX).map(|()| 0),
            FileRequest::Read {
                file,
                position,
                count,
                into,
            } => disk.read(file, position, count).map(|bytes| {
                *into = bytes;
                into.len() as u64
            }),
            FileRequest::Write {
                file,
                position,
                bytes,
            } => disk.write(file, position, bytes, usize::MAX).map(|()| 0),
        };
        answer.map_or_else(FileError::code, |number| Some(number as i64))
    }

    fn code_of(&mut self, module: Module, word: &str) -> String {
        let options = Options {
            target: Target::Ewvm,
            level: Level::Direct,
            unchecked: false,
        };
        let product = Some(plc_driver::prepare(module, options));
        let outcome = plc_driver::generate(
            Outcome {
                product,
                diagnostics: Vec::new(),
            },
            options,
        );
        let Some(program) = outcome.product.map(Program::load) else {
            let refusal = outcome
                .diagnostics
                .iter()
                .find(|diagnostic| diagnostic.is_error());
            return refusal
                .map(|error| format!("\\ {}\n", error.message))
                .unwrap_or_default();
        };
        let (lines, places) = program.executable.print();
        let routines = program.debug.iter().flat_map(|debug| &debug.routines);
        // The word is the first that the entry calls.
        let mut starts = routines
            .skip(1)
            .skip_while(|routine| routine.name != word)
            .map(|routine| routine.start);
        let line_after = |start: usize| start.checked_sub(1).map_or(0, |before| places[before] + 1);
        let first = starts.next().map_or(lines.len(), line_after);
        let end = starts.next().map_or(lines.len(), line_after);
        lines[first..end]
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| format!("{line}\n"))
            .collect()
    }
}
