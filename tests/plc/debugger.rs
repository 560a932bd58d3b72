//! `plc debug` through a script, and the runs that are traced or profiled.

use crate::Desk;

const SQUARES: &str = "\
var squares: array[1..3] of integer; i, scale: integer;
function square(n: integer): integer;
begin
  square := n * n
end;
begin
  readln(scale);
  for i := 1 to 3 do
    squares[i] := scale * square(i);
  writeln('last ', squares[3])
end.
";

fn debug(arguments: &[&str], script: &str) -> crate::Output {
    let files = [("squares.pas", SQUARES), ("ten.in", "10\n")];
    Desk::with(&files).feed(
        &[&["debug", "squares.pas"], arguments].concat(),
        script.replace("; ", "\n"),
    )
}

#[test]
fn a_script_breaks_looks_watches_and_goes_back() {
    let script = "break square; c; c; bt; p n; up; p i; delete; watch squares[2]; c; info globals; rc; p squares";
    let [typed, course] =
        ["plc", "ewvm"].map(|target| debug(&["--input", "ten.in", "--target", target], script));
    assert_eq!((typed.code, typed.stderr.as_str()), (0, ""));
    assert_eq!(typed.stdout, course.stdout);
    insta::assert_snapshot!(typed.stdout);
}

#[test]
fn a_replay_asks_for_no_input_and_repeats_no_output() {
    let output = debug(&[], "c; 10; rc; c; rn; p scale");
    assert_eq!(
        output.stdout.matches("last 90").count(),
        1,
        "{}",
        output.stdout
    );
    assert_eq!(output.stdout.matches("has ended").count(), 2);
    assert!(output.stdout.ends_with("scale = 10\n"), "{}", output.stdout);
}

#[test]
fn a_wrong_command_fails_the_script_but_does_not_end_it() {
    let output = debug(
        &["--input", "ten.in"],
        "jump; p nothing; break 99; frame 7; c",
    );
    assert_eq!(
        (output.code, output.stderr.matches("error").count()),
        (2, 4),
        "{}",
        output.stderr
    );
    assert!(output.stdout.contains("last 90"));
}

#[test]
fn a_failed_run_can_be_examined() {
    let desk = Desk::with(&[("zero.vm", "start\npushi 7\npushi 0\ndiv\nstop\n")]);
    let output = desk.feed(&["debug", "zero.vm"], "c\nrsi\ninfo stack\n");
    assert!(output.stderr.contains("zero.vm:4"), "{}", output.stderr);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn a_trace_and_a_profile_account_for_every_step() {
    let desk = Desk::with(&[("squares.pas", SQUARES)]);
    let run = |option| desk.feed(&["squares.pas", "--run", "-O0", option], "10\n");
    let steps: usize = run("--stats")
        .stderr
        .split_whitespace()
        .nth(1)
        .unwrap()
        .parse()
        .unwrap();
    let trace = run("--trace");
    assert_eq!(
        (trace.stdout.as_str(), trace.stderr.lines().count()),
        ("last 90\n", steps)
    );
    let profile = run("--profile").stderr;
    let (lines, routines) = profile.split_once("\n\n").unwrap();
    for table in [lines, routines] {
        let counts = table
            .lines()
            .skip(1)
            .map(|row| row.split_whitespace().next().unwrap().parse::<usize>());
        assert_eq!(counts.sum::<Result<usize, _>>(), Ok(steps), "{profile}");
    }
    assert!(routines.contains("square"));
}
