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

/// What a script prints on both targets, less the place where the debugger starts.
fn transcript(name: &str, source: &str, script: &str) -> String {
    let desk = Desk::with(&[(name, source)]);
    let [typed, course] = ["plc", "ewvm"].map(|target| {
        desk.feed(
            &["debug", name, "--target", target, "--warnings", "hide"],
            script.replace("; ", "\n"),
        )
    });
    assert_eq!(typed.stderr, "");
    assert_eq!(typed.stdout, course.stdout);
    typed.stdout.split_once('\n').unwrap().1.to_owned()
}

#[test]
fn values_are_shown_in_pascals_terms() {
    let source = "type Colour = (red, green, blue, black); Pen = record ink: Colour; tips: set of char end;
var c: Colour; mix: set of Colour; pens: array[Colour] of Pen; digits: set of 0..99; x: real;
procedure Paint; var kept: Colour; at: ^Colour; begin kept := blue; at := @kept;
  write(random(1), x:0:0) end;
begin
  c := green; mix := [red, blue]; pens[blue].ink := black; pens[blue].tips := ['a'..'e', 'z']; digits := [1, 2, 70];
  Paint
end.";
    let script = "break 4; c; info locals; p c; p mix; p pens[blue]; p digits; p c = green and pens[2].ink > c";
    let desk = Desk::with(&[("a.pas", source)]);
    let output = desk.feed(
        &["debug", "a.pas"],
        script.replace("; ", "\n") + "\ninfo globals",
    );
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn values_are_shown_in_fortrans_terms() {
    let source = "integer m(0:1, 3)\ncharacter*3 names(2)\nm(1, 2) = 7\nnames(2) = 'ab'\nx = 0.1\nprint *, m(0, 1)\nend\n";
    insta::assert_snapshot!(transcript(
        "a.f",
        source,
        "break 6; c; info globals; p M(1, 2) .GT. 6; p names(2)"
    ));
}

#[test]
fn forth_is_stepped_by_words_with_its_own_stacks() {
    let source = ": twice >r r@ r> + ;\n1 2 3 rot 2e twice\n";
    insta::assert_snapshot!(transcript(
        "a.fth",
        source,
        "s 3; s; s 3; bt; finish; rs; c"
    ));
}

#[test]
fn a_breakpoint_stops_at_the_first_statement_and_in_each_round_of_a_line() {
    let source = "var i, sum: integer;\nbegin\n  sum := 0;\n\n  for i := 1 to 3 do sum := sum + i;\n  write(sum)\nend.";
    let text = transcript(
        "a.pas",
        source,
        "break 3; break 4; c; display 2 * sum; c; c; c; delete; break 6 if sum = 6; c",
    );
    insta::assert_snapshot!(text);
}

#[test]
fn a_condition_chooses_among_the_stops_in_both_directions() {
    let script = "break square if n = 2; c; p n; c; rc; p n * scale";
    let output = debug(&["--input", "ten.in"], script);
    let values: Vec<_> = output
        .stdout
        .lines()
        .filter(|line| line.starts_with("n "))
        .collect();
    assert_eq!(values, ["n = 2", "n * scale = 20"]);
}

#[test]
fn the_library_has_no_frames() {
    let desk = Desk::with(&[("a.pas", "begin\n  write(sqrt(2.0):0:random(2))\nend.")]);
    let output = desk.feed(
        &["debug", "a.pas", "--target", "ewvm"],
        "si 60\nbt\ninfo locals\n",
    );
    assert!(
        output
            .stdout
            .ends_with("#0 main, line 2: write(sqrt(2.0):0:random(2))\nNo variables\n"),
        "{}",
        output.stdout
    );
    assert!(!output.stdout.contains("#1"));
}

#[test]
fn an_inlined_function_spends_no_step_on_its_end() {
    let source = "var n: integer;\nfunction f(n: integer): integer;\nbegin\n  if n > 3 then f := n * n else f := n + 1\nend;\nbegin readln(n); write(f(n) + 1) end.";
    let output = Desk::with(&[("a.pas", source)]).feed(&["a.pas", "--run", "--profile"], "5\n");
    assert!(
        output.stderr.contains("if n > 3") && !output.stderr.contains("end;"),
        "{}",
        output.stderr
    );
}
