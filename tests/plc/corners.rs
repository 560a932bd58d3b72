//! Corners of the languages in which a wrong answer would be silent. The answers are the yardsticks'.

use crate::Desk;

const BOTH: &[&str] = &["plc", "ewvm"];

#[track_caller]
fn prints(name: &str, source: &str, targets: &[&str], expected: &str) {
    let desk = Desk::with(&[(name, source)]);
    for target in targets {
        for level in ["-O0", "-O1"] {
            let output = desk.feed(&[name, "--run", "--target", target, level], "5\n");
            assert_eq!(
                output.stdout, expected,
                "{target} {level}: {}",
                output.stderr
            );
        }
    }
}

#[track_caller]
fn pascal(declarations: &str, body: &str, targets: &[&str], expected: &str) {
    let source = format!("uses SysUtils, Math; {declarations} begin {body} end.");
    prints("a.pas", &source, targets, expected);
}

#[test]
fn a_formatted_real_keeps_the_sign_of_zero_and_names_what_is_not_finite() {
    let body = "x := 0; x := -x; write(x:0:1, '|', x:9, '|');
        x := Infinity; write(x:6:1, -x:6, (x - x):4:0, Format(' %f', [-x]))";
    pascal(
        "var x: real;",
        body,
        BOTH,
        "-0.0|-0.0E+000|  +Inf  -Inf Nan -Inf",
    );
}

#[test]
fn format_rounds_the_exact_value() {
    let body = "x := 0.045; write(Format('%.2f %.18f ', [x, x]), x:0:2);
        x := -0.004; write(Format(' %f %.0f %.1f', [x, x * -2375, x * -3e25]))";
    pascal(
        "var x: real;",
        body,
        BOTH,
        "0.04 0.044999999999999998 0.05 0.00 10 120000000000000000000000.0",
    );
}

#[test]
fn format_shows_all_the_bits_of_a_wide_integer() {
    let body = "wide := -2; narrow := -2; write(Format('%x %x %u %u [%*d]', [wide, narrow, wide, narrow, -3, 7]))";
    let expected = "FFFFFFFFFFFFFFFE FFFFFFFE 18446744073709551614 4294967294 [  7]";
    pascal("var wide: int64; narrow: longint;", body, BOTH, expected);
}

#[test]
fn val_fails_at_the_digit_that_overflows() {
    let declarations = "var n: int64; w: word; code: integer;
        procedure Show(s: string); begin Val(s, n, code); write(n, ':', code, ' ') end;";
    let body =
        "Show('9223372036854775807'); Show('9223372036854775808'); Show('-9223372036854775808');
        Show('-9223372036854775809'); Show('$FFFFFFFFFFFFFFFF'); Show('$1FFFFFFFFFFFFFFFF');
        Val('-$7', w, code); write(w, ':', code)";
    let expected = "9223372036854775807:0 0:19 -9223372036854775808:0 0:20 -1:0 0:18 0:3";
    pascal(declarations, body, &["plc"], expected);
}

#[test]
fn val_takes_the_reals_that_free_pascal_takes() {
    let declarations = "var x: real; code: integer;
        procedure Show(s: string); begin Val(s, x, code); write(x:0:1, ':', code, ' ') end;";
    let body = "Show('-INF'); Show(' nan'); Show('infinity'); Show('.'); Show('2e+'); Show('2e'); Show('-')";
    pascal(
        declarations,
        body,
        BOTH,
        "-Inf:0 Nan:0 0.0:1 0.0:0 2.0:0 0.0:3 0.0:2 ",
    );
}

#[test]
fn a_longer_string_compares_as_one() {
    pascal(
        "",
        "write(CompareStr('abcd', 'a'), CompareText('', 'xyz'), CompareStr('a', 'd'))",
        BOTH,
        "1-1-3",
    );
}

#[test]
fn a_high_power_loses_no_digits() {
    pascal(
        "var n: integer;",
        "readln(n); write(Power(1.00001, 20000 * n):0:14)",
        BOTH,
        "2.71826823719230",
    );
    prints(
        "a.fth",
        "1.00001e 1e5 f** f. -1e 1e15 f** f. 4e -0.5e f** f.",
        BOTH,
        "2.7182682371923 1. 0.5 ",
    );
}

#[test]
fn an_array_is_resized_in_place_only_while_it_is_not_shared() {
    let declarations = "type List = array of integer; Box = record items: List end;
        var a, b: List; one, other: Box; rows, more: array of List; i: integer;
        procedure Grow(l: List); begin SetLength(l, Length(l) + 1); l[0] := 99 end;
        procedure Store(var x: integer); begin SetLength(a, Length(a)); x := 7 end;";
    let body = "for i := 1 to 5 do begin SetLength(a, Length(a) + 1); a[i - 1] := i end;
        Store(a[1]); Grow(a); write(a[0], a[1], Length(a), ' ');
        b := a; SetLength(a, 5); a[0] := 0; write(b[0], ' ');
        one.items := Copy(b); other := one; SetLength(one.items, 4); SetLength(one.items, 5); write(other.items[4], one.items[4], ' ');
        SetLength(rows, 1, 2); more := rows; SetLength(more, 2); SetLength(more[0], 3); write(Length(rows[0]), ' ');
        Delete(a, -1, 3); SetLength(a, 3); SetLength(a, 4); write(a[3], Length(a))";
    pascal(declarations, body, BOTH, "175 1 50 2 04");
}

#[test]
fn an_array_with_room_to_spare_still_checks_its_length() {
    let source = "var a: array of integer; i, n: integer;
        begin readln(n); for i := 1 to n do SetLength(a, i); a[n] := 1 end.";
    let output =
        Desk::with(&[("a.pas", source)]).feed(&["a.pas", "--run", "--target", "ewvm"], "5\n");
    assert!(
        output.code == 3 && output.stderr.contains("outside the array"),
        "{}",
        output.stderr
    );
}

#[test]
fn both_levels_refuse_a_stored_constant_beyond_ewvms_integers() {
    let source =
        "var id: array[1..2] of int64; begin id[1] := 1 shl 60; write(id[1] = 1 shl 60) end.";
    let desk = Desk::with(&[("a.pas", source)]);
    for level in ["-O0", "-O1"] {
        let output = desk.plc(&format!("a.pas {level}"));
        assert!(
            output.code == 1 && output.stderr.contains("beyond ±2^53"),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_variable_is_found_by_any_address_that_leads_to_it() {
    let staged =
        "variable x  4 x !  : behind create 24 - , does> @ 24 + ;  x behind y  y ?  6 y !  x ?";
    prints("a.fth", staged, BOTH, "4 6 ");
    prints("a.fth", "variable x  4 x !  here 1 cells - ?", BOTH, "4 ");
    let value = "1 value v  : bump v 1+ to v ;  bump ' v >body ?  key to v  ' v >body ?  8 ' v >body !  v .";
    prints("a.fth", value, BOTH, "2 53 8 ");
}

#[test]
fn a_number_is_never_read_in_a_base_that_is_not_in_force() {
    let slow = ": later! 150000 0 do loop ! ;  2 base later!  101 decimal .";
    prints("a.fth", slow, BOTH, "5 ");
    let desk = Desk::with(&[("a.fth", ": typed! key 45 - swap ! ;  base typed!  17 .")]);
    let output = desk.feed(&["a.fth", "--run"], "5");
    assert!(
        output.code == 3 && output.stderr.contains("another `BASE`"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_float_is_read_from_text_as_its_literal_is() {
    let source = r#": same >float drop f= . ;  key drop
        0e s" 0+703" same  7.3e-31 s" 7.3d-31" same  1e s" .0000000000000000000000001e25" same  s" -." >float ."#;
    prints("a.fth", source, BOTH, "-1 -1 -1 0 ");
}

#[test]
fn memory_past_the_data_space_and_a_deep_stack_work_on_ewvm() {
    let source = ": deep 0 ?do i loop ;  : sum 0 swap 0 ?do + loop ;  variable v
        key dup deep 53 sum .  8 * v + dup ?  3 over !  ?  pad 4095 + dup c@ .  7 over c!  c@ .";
    prints("a.fth", source, BOTH, "1378 0 3 0 7 ");
    prints(
        "a.fth",
        "variable v  key 8 * v + dup ?  3 over !  ?",
        BOTH,
        "0 3 ",
    );
}

/// `REALS=100000` tries more of them.
#[test]
fn both_targets_print_a_real_alike() {
    const SOURCE: &str = "uses SysUtils; var x: real; d: integer;
        begin
          repeat
            readln(d); readln(x);
            writeln(x, ' ', x:0:0, ' ', x:0:2, ' ', x:30:11, ' ', x:0:40, ' ', x:0:d, x:d + 7);
            writeln(FloatToStr(x), ' ', Format('%.*f', [d, Frac(x) + Int(x / 1e290)]))
          until d = 21
        end.";
    let count = std::env::var("REALS").map_or(1500, |count| count.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(17);
    let mut input = String::new();
    for _ in 0..count {
        let real = match random.u8(..5) {
            0 => f64::from_bits(random.u64(..f64::INFINITY.to_bits())),
            1 => f64::from(random.u32(..)) / f64::from(1 << random.u8(..30)),
            2 => format!("{}5e-{}", random.u32(..100_000), random.u8(..9))
                .parse()
                .unwrap(),
            3 => f64::from_bits(
                format!("1e{}", random.i16(-30..30))
                    .parse::<f64>()
                    .unwrap()
                    .to_bits()
                    + random.u64(..5)
                    - 2,
            ),
            _ => random.f64() * 10f64.powi(random.i32(-9..18)),
        };
        let sign = if random.bool() { "-" } else { "" };
        input += &format!("{}\n{sign}{real:e}\n", random.u8(..=20));
    }
    let desk = Desk::with(&[("a.pas", SOURCE), ("reals", &(input + "21\n0\n"))]);
    let [own, ewvm] = ["plc", "ewvm"].map(|target| {
        let mut command = desk.command(&["a.pas", "--run", "--target", target]);
        let reals = std::fs::File::open(desk.path("reals")).unwrap();
        crate::Output::from(command.stdin(reals).output().unwrap())
    });
    assert_eq!((own.code, ewvm.code), (0, 0), "{}", ewvm.stderr);
    assert_eq!(own.stdout.lines().count(), 2 * count + 2);
    for (own, ewvm) in own.stdout.lines().zip(ewvm.stdout.lines()) {
        assert_eq!(own, ewvm);
    }
}

#[test]
fn an_automatic_array_is_new_in_each_call_and_keeps_its_first_bounds() {
    let source = "read *, n\ncall fill(n)\ncall fill(n - 3)\nend\n\
        subroutine fill(n)\ninteger w(0:n, 2)\nk = n\nn = 0\n\
        do i = 0, k\nw(i, 1) = i\nw(i, 2) = 10 * i\nend do\nprint *, w(k, 1) + w(k, 2)\nn = k\nend\n";
    prints("a.f", source, BOTH, "          55\n          22\n");
}

#[test]
fn a_real_that_is_read_is_rounded_once() {
    // By way of a double, this numeral would fall on a tie between two singles.
    let source =
        "character*20 s\ns = '7.038531e-26'\nread (s, *) x\nprint *, x == 7.038531e-26\nend\n";
    prints("a.f", source, &["plc"], " T\n");
}

#[test]
fn only_the_descriptors_of_constant_formats_are_linked() {
    let assembly = |format: &str| {
        let source = format!("character*6 f\nf = '(e9.2)'\nx = 1.5\nprint {format}, x\nend\n");
        Desk::with(&[("a.f", &source)]).plc("a.f -O0 -o -").stdout
    };
    let lines = ["'(f4.1)'", "'(e9.2)'", "f"].map(|format| assembly(format).lines().count());
    assert!(lines[0] < lines[2] && lines[1] < lines[2], "{lines:?}");
}
