//! When Pascal evaluates a place, and what a parameter is an alias of. The answers are Free Pascal's.

use crate::Desk;

fn assert_prints(source: &str, expected: &str) {
    let desk = Desk::with(&[("a.pas", source)]);
    for options in ["-O0", "-O1", "-O0 --target ewvm", "-O1 --target ewvm"] {
        let output = desk.plc(&format!("a.pas --run --warnings hide {options}"));
        assert_eq!(
            (&*output.stdout, &*output.stderr),
            (expected, ""),
            "{options}"
        );
    }
}

#[test]
fn a_store_goes_into_the_array_as_the_right_side_has_left_it() {
    assert_prints(
        "var links: array of record next: integer end;
        function Add: integer;
        begin SetLength(links, length(links) + 40); Add := high(links) end;
        begin
          SetLength(links, 1);
          links[0].next := Add;
          write(links[0].next)
        end.",
        "40",
    );
}

#[test]
fn an_index_is_evaluated_before_the_right_side() {
    // Here plc keeps to its manual, whatever order Free Pascal takes.
    assert_prints(
        "var a: array of integer; i: integer;
        function Move: integer;
        begin i := 1; SetLength(a, 50); Move := 7 end;
        begin SetLength(a, 2); i := 0; a[i] := Move; write(a[0], a[1]) end.",
        "70",
    );
}

#[test]
fn an_open_array_is_a_view_of_any_array_or_of_a_part() {
    assert_prints(
        "var fixed: array[5..8] of integer; grown: array of integer; i: integer;
        procedure Mark(var v: array of integer); begin v[0] := 1; v[high(v)] := length(v) end;
        procedure Spoil(v: array of integer); begin v[0] := 9 end;
        begin
          SetLength(grown, 3);
          Mark(fixed[6..7]); Mark(grown); Spoil(grown);
          for i in fixed do write(i);
          for i in grown do write(i)
        end.",
        "0120103",
    );
}

#[test]
fn a_var_parameter_is_its_variable_and_a_value_parameter_a_copy() {
    assert_prints(
        "var text: string;
        procedure Both(var alias: char; copied: string);
        begin alias := 'X'; write(text, ' ', copied) end;
        begin text := 'abc'; Both(text[2], 'd' + text) end.",
        "aXc dabc",
    );
}

#[test]
fn many_open_arrays_make_one_routine() {
    let parameters: Vec<_> = (0..12)
        .map(|n| format!("const a{n}: array of integer"))
        .collect();
    let mut source = format!(
        "procedure P({}); var own: array[0..1] of integer;\nbegin\n",
        parameters.join("; ")
    );
    for changed in 0..12 {
        let argument = |n| {
            if n == changed {
                "own".to_owned()
            } else {
                format!("a{n}")
            }
        };
        let arguments: Vec<_> = (0..12).map(argument).collect();
        source += &format!(
            "if length(a{changed}) = 9 then P({});\n",
            arguments.join(", ")
        );
    }
    source += &format!("end;\nbegin P({}) end.", ["[1]"; 12].join(", "));
    let ir = Desk::with(&[("a.pas", &source)])
        .plc("a.pas -O0 --emit ir")
        .stdout;
    assert_eq!(ir.matches("\nfn P").count(), 1, "{ir}");
}

#[test]
fn renaming_a_parameter_changes_only_that_name() {
    let source = "type Step = function(n: integer): integer;
        function twice(n: integer): integer; begin twice := 2 * n end;
        function apply(NAME: Step): integer; begin apply := NAME(3) end;
        function fib(n: integer): integer;
        var sum: integer;
        begin if n < 2 then sum := n else sum := fib(n - 1) + fib(n - 2); fib := sum end;
        begin writeln(apply(@twice), fib(20)) end.";
    for options in ["-O0 --target plc", "-O1 --target plc", "-O0", "-O1"] {
        let words = |name| {
            let desk = Desk::with(&[("a.pas", &source.replace("NAME", name))]);
            let assembly = desk.plc(&format!("a.pas -o - {options}")).stdout;
            assembly
                .split(|c: char| !c.is_alphanumeric())
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let apart = words("other");
        let alike = words("twice");
        assert!(apart.len() > 100 && apart.len() == alike.len(), "{options}");
        for (one, other) in apart.iter().zip(&alike) {
            assert!(
                one == other || one == "other",
                "{options}: {one} became {other}"
            );
        }
    }
}

#[test]
fn a_value_parameter_is_copied_before_an_out_parameter_is_emptied() {
    assert_prints(
        "type Words = array of string;
        var list: Words;
        procedure Both(out emptied: Words; copied: array of string);
        begin write(length(emptied), copied[0]) end;
        begin SetLength(list, 1); list[0] := 'kept'; Both(list, list) end.",
        "0kept",
    );
}
