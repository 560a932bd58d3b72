//! What plc says of EWVM's web page, and what its code does to keep that small.

use crate::{Desk, Output};

fn on_ewvm(name: &str, source: &str, input: &str) -> Output {
    Desk::with(&[(name, source)]).feed(&[name, "--run", "--target", "ewvm", "--stats"], input)
}

fn figure(output: &Output, label: &str) -> u64 {
    let (_, rest) = output
        .stderr
        .split_once(label)
        .unwrap_or_else(|| panic!("{}", output.stderr));
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

fn page(output: &Output) -> u64 {
    figure(output, "EWVM's page: about")
}

#[test]
fn the_estimate_is_that_of_the_real_server() {
    // EWVM 1.4 answers this program with a page of this size.
    const MEASURED: u64 = 62_320_033;
    let code = "pushn 300 start again: pushg 0 writei pushs \" \" writes
        pushg 0 pushi 1 add dup 1 storeg 0 pushi 50 supeq jz again stop";
    let estimate = page(&on_ewvm("a.vm", code, ""));
    assert!(estimate.abs_diff(MEASURED) < MEASURED / 10, "{estimate}");
}

#[test]
fn a_heavy_page_is_blamed_on_its_largest_variable() {
    let source = "var marks: array[1..1000] of integer; i: integer;
        begin for i := 1 to 600 do marks[i] := i; for i := 1 to 100 do writeln(marks[i]) end.";
    let output = on_ewvm("a.pas", source, "");
    assert_eq!(output.code, 0);
    for part in [
        "its server fails to build",
        "`marks` has 1000 cells",
        "for 100 writes",
    ] {
        assert!(output.stderr.contains(part), "{}", output.stderr);
    }
}

#[test]
fn each_way_in_which_the_page_changes_a_run_is_named() {
    let filler = format!("// {}\n", "x".repeat(102_000));
    let long = format!(
        "{filler}again: pushs \"{}\" writes read atoi jz again",
        "y".repeat(100)
    );
    let cases = [
        ("pushi 34 writechr read", "1\n", "drop the quotes"),
        ("read", "\n", "empty line"),
        (&long, "0\n0\n0\n1\n", "its request is too large"),
        (
            "pushi 0 again: pushi 1 add dup 1 pushi 2000 equal jz again",
            "",
            "10,000 steps",
        ),
    ];
    for (code, input, warning) in cases {
        let output = on_ewvm("a.vm", code, input);
        assert!(
            output.code == 0 && output.stderr.contains(warning),
            "{}",
            output.stderr
        );
    }
    let quiet = on_ewvm("a.vm", "read pushi 34 writechr", " \n");
    assert!(!quiet.stderr.contains("warning"), "{}", quiet.stderr);
}

#[test]
fn forth_reserves_no_stack_or_memory_that_it_does_not_reach() {
    let source = "create cells-of 3 cells allot  : odd ?dup if . then ;  : spread 0 ?do i loop ;
        key 48 - spread depth .  odd  cells-of key 48 - cells + !  key pad c!  pad c@ emit";
    let output = on_ewvm("a.fth", source, "41x\n");
    assert_eq!(output.stdout, "4 3 x");
    assert!(page(&output) < 5_000_000, "{}", output.stderr);
}

#[test]
fn growing_an_array_by_one_takes_steps_in_proportion() {
    let source = "var a: array of string; i, n: integer;
        begin readln(n); for i := 1 to n do begin SetLength(a, Length(a) + 1); a[i - 1] := Copy('ab', 1, n) end end.";
    let [few, many] =
        ["200\n", "2000\n"].map(|input| figure(&on_ewvm("a.pas", source, input), "\nsteps:"));
    assert!(many < 12 * few, "{few}, {many}");
}

#[test]
fn a_trace_for_ewvm_starts_at_the_first_step() {
    let output = Desk::with(&[("a.vm", "pushi 7 writei")]).plc("a.vm --target ewvm --trace");
    assert_eq!(output.stderr.lines().count(), 2, "{}", output.stderr);
}
