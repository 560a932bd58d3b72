//! The answers of Free Pascal and Gforth; none where they are not installed.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::judge::Answer;

pub(crate) fn free_pascal(text: &str, input: &str) -> Option<Answer> {
    // It folds these without evaluating the other operand, which may trap.
    if ["* 0)", "(0 * ", "mod 1)", "and 0)", "(0 and ", "or (-1))", "((-1) or "]
        .iter()
        .any(|folded| text.contains(folded))
    {
        return None;
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("generated.pas"), text).unwrap();
    let compiled = Command::new("fpc")
        .args(["-Mobjfpc", "-Sh", "-Cro", "generated.pas"])
        .current_dir(&folder)
        .output()
        .ok()?;
    if !compiled.status.success() {
        let output = String::from_utf8_lossy(&compiled.stdout).into_owned();
        // It folds a divisor such as `n - n`, and refuses the program even if that line never runs.
        return (!output.contains("Error: Division by zero")).then_some(Answer { output, traps: true });
    }
    let mut answer = run(&mut Command::new(folder.path().join("generated")), folder.path(), input)?;
    answer.output.truncate(answer.output.find("Runtime error").unwrap_or(usize::MAX));
    Some(answer)
}

pub(crate) fn gforth(text: &str, input: &str) -> Option<Answer> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("generated.fth"), text).unwrap();
    run(Command::new("gforth").args(["generated.fth", "-e", "bye"]), folder.path(), input)
}

fn run(command: &mut Command, folder: &Path, input: &str) -> Option<Answer> {
    fs::write(folder.join("input"), input).unwrap();
    let ended = command.current_dir(folder).stdin(File::open(folder.join("input")).unwrap()).output().ok()?;
    // Gforth forgets a word's locals in code that cannot be reached, and so refuses it.
    let complaint = String::from_utf8_lossy(&ended.stderr);
    if ["Undefined word", "Invalid name argument"].iter().any(|refusal| complaint.contains(refusal)) {
        return None;
    }
    // No program writes a line end, but Gforth does before its error.
    Some(Answer {
        output: String::from_utf8_lossy(&ended.stdout).replace('\n', ""),
        traps: !ended.status.success(),
    })
}
