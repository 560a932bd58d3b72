//! The answers of Free Pascal, Gforth and GNU Fortran.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use crate::program::Operator::{BitAnd, BitOr, Mul, Rem};
use crate::program::{Expr, Program, Statement};
use crate::ways::Answer;

/// Free Pascal folds a divisor such as `n - n`, and takes `ord(a) * ord(b)` as unsigned, so that a negative
/// constant cannot meet it. It refuses either even if that line never runs.
const REFUSALS: [&str; 2] = [
    "Error: Division by zero",
    "must be between 0 and 18446744073709551615",
];

/// Free Pascal orders operands as it likes, and folds `x * 0` and the like without evaluating `x`, which may trap.
pub(crate) fn suits_free_pascal(program: &Program) -> bool {
    let absorbs = |operator, operand: &Expr| {
        matches!(
            (operator, operand),
            (Mul | BitAnd, Expr::Int(0)) | (BitOr, Expr::Int(-1))
        )
    };
    let is_folded = |expr: &Expr| match expr {
        Expr::Binary(Rem, _, divisor) => matches!(**divisor, Expr::Int(1)),
        Expr::Binary(operator, left, right) => {
            absorbs(*operator, left) || absorbs(*operator, right)
        }
        _ => false,
    };
    !program.shows_order && !program.expressions().into_iter().any(is_folded)
}

/// Gforth forgets a word's locals in code that cannot be reached, and so refuses it.
pub(crate) fn suits_gforth(program: &Program) -> bool {
    let returns = |arm: &[Statement]| {
        arm.iter()
            .any(|statement| matches!(statement, Statement::Return(_)))
    };
    !program
        .statements()
        .into_iter()
        .any(|statement| matches!(statement, Statement::If(_, then, otherwise) if returns(then) && returns(otherwise)))
}

/// None if it refuses the program for one of the known reasons.
pub(crate) fn free_pascal(text: &str, input: &str) -> Option<Answer> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("generated.pas"), text).unwrap();
    let compiled = Command::new("fpc")
        .args(["-Mobjfpc", "-Sh", "-Cro", "generated.pas"])
        .current_dir(&folder)
        .output()
        .expect("Free Pascal is installed");
    if !compiled.status.success() {
        let output = String::from_utf8_lossy(&compiled.stdout).into_owned();
        let is_known = REFUSALS.iter().any(|refusal| output.contains(refusal));
        return (!is_known).then_some(Answer {
            output,
            traps: true,
        });
    }
    let mut answer = run(
        &mut Command::new(folder.path().join("generated")),
        folder.path(),
        input,
    );
    answer
        .output
        .truncate(answer.output.find("Runtime error").unwrap_or(usize::MAX));
    Some(answer)
}

/// GNU Fortran orders operands as it likes, and evaluates both sides of `.AND.`, even one that would trap.
pub(crate) fn suits_gfortran(program: &Program) -> bool {
    !program.shows_order && !program.is_risky
}

pub(crate) fn gfortran(text: &str, input: &str) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("generated.f90"), text).unwrap();
    let compiled = Command::new("gfortran")
        .args([
            "-std=legacy",
            "-fcheck=bounds",
            "-ffree-line-length-none",
            "generated.f90",
        ])
        .current_dir(&folder)
        .output()
        .expect("GNU Fortran is installed");
    assert!(
        compiled.status.success(),
        "{}\n{text}",
        String::from_utf8_lossy(&compiled.stderr)
    );
    run(
        &mut Command::new(folder.path().join("a.out")),
        folder.path(),
        input,
    )
}

pub(crate) fn gforth(text: &str, input: &str) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("generated.fth"), text).unwrap();
    let mut answer = run(
        Command::new("gforth").args(["generated.fth", "-e", "bye"]),
        folder.path(),
        input,
    );
    // It ends the line before it reports an error.
    if answer.traps && answer.output.ends_with('\n') {
        answer.output.pop();
    }
    answer
}

fn run(command: &mut Command, folder: &Path, input: &str) -> Answer {
    fs::write(folder.join("input"), input).unwrap();
    command
        .current_dir(folder)
        .stdin(File::open(folder.join("input")).unwrap());
    let ended = command
        .output()
        .unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    Answer {
        output: String::from_utf8_lossy(&ended.stdout).into_owned(),
        traps: !ended.status.success(),
    }
}
