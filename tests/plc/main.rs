//! The tests that use plc as its users do: through the command, or through the library.

mod adapter;
#[cfg(unix)]
mod class;
mod command_line;
#[cfg(unix)]
mod compilers;
mod corners;
mod debugger;
mod diagnostics;
mod dialects;
mod editor;
mod explanations;
mod files;
mod frozen;
#[cfg(unix)]
mod ladder;
mod large;
mod limits;
mod lint;
mod manual;
mod mutants;
#[cfg(all(feature = "native", target_arch = "x86_64", target_os = "linux"))]
mod native;
mod page;
mod places;
#[cfg(unix)]
mod random;
mod repl;
#[cfg(unix)]
mod sandbox;
mod saved_forms;
mod serve;
#[cfg(unix)]
mod shell;
mod suite;
mod tiny;
mod units;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

struct Output {
    code: i32,
    stdout: String,
    stderr: String,
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self {
            code: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// A folder to run the command in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for (name, text) in files.iter() {
            desk.write(name, text);
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plc"));
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn feed(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that reads nothing may have ended already.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }

    /// Runs a script that finds `plc` on its path.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Output {
        let folder = Path::new(env!("CARGO_BIN_EXE_plc")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        Command::new("sh")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(&self.0)
            .output()
            .unwrap()
            .into()
    }

    /// The arguments are separated by spaces.
    fn plc(&self, arguments: &str) -> Output {
        self.feed(&arguments.split_whitespace().collect::<Vec<_>>(), "")
    }
}

/// The files under a folder of the project that have this extension.
fn project_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)];
    let mut found = Vec::new();
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.extend(
                Some(path).filter(|path| path.extension().is_some_and(|own| own == extension)),
            ),
        }
    }
    found.sort();
    found
}

/// The fenced blocks of some Markdown, each with its tag.
fn fenced_blocks(text: &str) -> Vec<(&str, &str)> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .collect()
}
