//! The native engine ends a run as the interpreter does.

use crate::Desk;

const ENDLESS: &str = "var n: integer; begin n := 0; while n >= 0 do n := (n + 1) mod 7 end.";

#[test]
fn typed_code_is_all_native_and_a_short_run_is_not_compiled() {
    let desk = Desk::with(&[("count.fth", ": count-up 0 100 0 do i + loop . ; count-up")]);
    let forced = desk.plc("count.fth --run --stats --engine jit");
    assert!(
        forced.stdout == "4950 " && forced.stderr.contains("native: 100%"),
        "{}",
        forced.stderr
    );
    assert!(
        desk.plc("count.fth --run --stats")
            .stderr
            .contains("native: 0")
    );
}

#[test]
fn limits_and_faults_are_reported_alike() {
    let deep =
        "function f(n: integer): integer; begin f := f(n + 1) + 1 end; begin writeln(f(0)) end.";
    let zero =
        "function f(n: integer): integer; begin if n < 9 then f := f(n + 1) else f := n div (9 - n) end;
        begin writeln(f(0)) end.";
    let desk = Desk::with(&[
        ("deep.pas", deep),
        ("zero.pas", zero),
        ("endless.pas", ENDLESS),
    ]);
    for (arguments, code) in [
        ("deep.pas", 4),
        ("zero.pas", 3),
        ("endless.pas --max-steps 100003", 4),
    ] {
        for target in ["plc", "ewvm"] {
            let [native, interpreted] = ["jit", "interp"].map(|engine| {
                desk.plc(&format!(
                    "{arguments} --run --target {target} --engine {engine}"
                ))
            });
            assert_eq!(
                (native.code, native.stderr),
                (code, interpreted.stderr),
                "{arguments} on {target}"
            );
        }
    }
}

#[test]
fn a_native_loop_ends_at_the_time_limit() {
    let output =
        Desk::with(&[("endless.pas", ENDLESS)]).plc("endless.pas --run --engine jit --timeout 0.3");
    assert_eq!(output.code, 4, "{}", output.stderr);
}

#[test]
fn what_is_known_on_one_way_into_a_loop_is_not_assumed_of_the_other() {
    let code = r#"pushn 9 pushs "4" atoi storeg 1 pushg 1 mod
        again: pushg 1 jz zero nop zero: pushg 4 jz done jump again done:"#;
    let output =
        Desk::with(&[("two.vm", code)]).plc("two.vm --engine jit --show-stack --max-steps 5000");
    assert_eq!(output.stderr, "stack: 0 4 0 0 0 0 0 0 0\n");
}

#[test]
fn an_address_that_was_never_set_fails_whatever_its_cell_held_before() {
    // The first is outside the machine, and the second is the cell of a global.
    for stale in ["1000000000000", "1"] {
        let code = format!(
            "// plc target: plc 1
            global secret int
            routine main pushi 42 storeg secret invoke litter invoke peek stop
            routine litter local cell int addressed pushi {stale} storel cell return
            routine peek local at &int pushl at jump fetch
            fetch: load writei return"
        );
        let desk = Desk::with(&[("stale.vm", &code)]);
        for engine in ["interp", "jit"] {
            let output = desk.plc(&format!("stale.vm --engine {engine}"));
            assert_eq!((output.code, output.stdout.as_str()), (3, ""), "{engine}");
            assert!(output.stderr.contains("never set"), "{}", output.stderr);
        }
    }
}
