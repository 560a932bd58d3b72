//! A test on each side of every limit in `docs/limits.md`.

use crate::Desk;

/// What `make` gives for the limit must compile, and what it gives for one more must be refused.
fn both_sides(name: &str, limit: usize, message: &str, make: impl Fn(usize) -> String) {
    let check = |size| {
        Desk::with(&[(name, &make(size))]).feed(&["check", name, "-O0", "--warnings=hide"], "")
    };
    let within = check(limit);
    let past = check(limit + 1);
    assert_eq!(
        (within.code, within.stderr.as_str()),
        (0, ""),
        "{name} at {limit}"
    );
    assert!(
        past.code == 1 && past.stderr.contains(message),
        "{name}: {}",
        past.stderr
    );
    assert_eq!(past.stderr.matches("error[").count(), 1, "{}", past.stderr);
}

fn numbered(count: usize, text: &str) -> String {
    (0..count)
        .map(|number| text.replace('#', &number.to_string()))
        .collect()
}

#[test]
fn the_size_of_a_source() {
    both_sides("a.pas", 64 << 20, "larger than 64 MiB", |size| {
        format!("begin end.{}", " ".repeat(size - 10))
    });
}

#[test]
fn the_depth_of_a_tree() {
    both_sides("a.pas", 200_000, "200000 levels", |depth| {
        format!("{}{}.", "begin ".repeat(depth), "end ".repeat(depth))
    });
    both_sides("a.lgbti", 200_000, "200000 levels", |depth| {
        format!("print(1{});", "+1".repeat(depth - 3))
    });
}

#[test]
fn the_depth_of_a_type() {
    both_sides("a.pas", 100, "more than 100 levels", |depth| {
        format!(
            "var a: {} char; begin end.",
            "array[1..1] of ".repeat(depth)
        )
    });
    both_sides("a.vm", 200, "200 deep", |depth| {
        format!(
            "// plc target: plc 1\nglobal a {}int\nroutine main stop",
            "[1]".repeat(depth - 1)
        )
    });
}

#[test]
fn the_size_of_a_variable() {
    let sources = [
        ("a.pas", "var a: array[1..#] of integer; begin end."),
        ("a.ggo", "ARRAY a(#)"),
        ("a.lgbti", "int a[#]; a[0] = 1;"),
        ("a.ex", "DECLS a[#] INSTRS a[0] = 1;"),
    ];
    for (name, source) in sources {
        both_sides(name, 1 << 28, "too large for one variable", |size| {
            source.replace('#', &size.to_string())
        });
    }
}

#[test]
fn routines_inside_one_another() {
    both_sides("a.pas", 100, "more than 100 routines", |depth| {
        format!(
            "{}{}begin p0 end.",
            numbered(depth, "procedure p#; "),
            "begin end; ".repeat(depth)
        )
    });
}

#[test]
fn routines_of_one_name() {
    both_sides("a.pas", 256, "more than 256 routines", |count| {
        numbered(
            count,
            "type t# = (v#); procedure p(x: t#); overload; begin end;\n",
        ) + "begin end."
    });
}

#[test]
fn the_length_of_a_joined_constant() {
    both_sides("a.pas", 1 << 14, "expected a constant", |length| {
        format!(
            "const text = '{}' + 'ab'; begin end.",
            "x".repeat(length - 2)
        )
    });
}

#[test]
fn the_errors_that_are_shown() {
    let shown = |count| {
        Desk::with(&[("a.fth", &numbered(count, "word#\n"))])
            .plc("a.fth")
            .stderr
    };
    let summary = |shown: String| {
        (
            shown.matches("[unknown-name]").count(),
            shown.contains("stopped after 100"),
        )
    };
    assert_eq!(
        [100, 101].map(shown).map(summary),
        [(100, false), (100, true)]
    );
}

#[test]
fn forth_structures() {
    both_sides("a.fth", 200_000, "more than 200000 structures", |depth| {
        format!(
            ": f {}{};",
            "begin\n".repeat(depth),
            "again\n".repeat(depth)
        )
    });
    both_sides("a.fth", 100, "more than 100 counted loops", |depth| {
        format!(
            ": f {}{}; f",
            "1 0 do ".repeat(depth),
            "loop ".repeat(depth)
        )
    });
    both_sides("a.fth", 1000, "more than 1000 locals", |count| {
        format!(": f {};", numbered(count, "0 { a# } "))
    });
    both_sides("a.fth", 8192, "at most 8192 cells", |count| {
        "1 ".repeat(count)
    });
    both_sides("a.fth", 255, "at most 255 bytes", |length| {
        format!(": f c\" {}\" ;", "x".repeat(length))
    });
}

/// `work` takes so many steps, and a few more: text that is evaluated costs a step for each byte.
const WORK: &str = "create blanks 10000 allot  blanks 10000 bl fill
: work ( steps -- ) 10000 / 0 do blanks 9990 evaluate loop ;\n";

#[test]
fn forth_steps_while_compiling() {
    both_sides("a.fth", 100, "more than 10000000 steps", |size| {
        format!("{WORK}{size}00000 work")
    });
    both_sides("a.fth", 3, "too long together", |count| {
        format!("{WORK}{}", "9000000 work ".repeat(count))
    });
}

#[test]
fn forth_depths_while_compiling() {
    both_sides("a.fth", 100_000, "nests too deeply", |depth| {
        format!(
            ": down dup if 1- recurse then ; : define down constant ; {} define zero",
            depth - 1
        )
    });
    both_sides("a.fth", 200, "nests too deeply", |depth| {
        format!(
            ": down dup if 1- s\" down\" evaluate then ; {} down drop",
            depth - 1
        )
    });
    both_sides("a.fth", 100_000, "again and again", |tokens| {
        format!(
            "variable left {tokens} left !\n: again? left @ if -1 left +! 0 >in ! then ;\nagain?"
        )
    });
}

#[test]
fn the_calls_of_a_run() {
    let code = |depth: u32| {
        let source = format!(
            "start pushi {depth} pusha f call stop f: pushl -1 pushi 1 sub dup 1 jz out pusha f call out: return"
        );
        Desk::with(&[("a.vm", &source)]).plc("a.vm").code
    };
    assert_eq!([1_000_000, 1_000_001].map(code), [0, 4]);
}

#[test]
fn the_memory_of_a_run() {
    let code = |cells: u32| {
        let source = format!(
            "var a: array[1..{cells}] of integer; n: integer; begin read(n); write(a[n + 1]) end."
        );
        Desk::with(&[("a.pas", &source)]).plc("a.pas --run").code
    };
    assert_eq!([(1 << 27) - 1000, 1 << 27].map(code), [0, 4]);
}

#[test]
fn a_value_beyond_ewvm_stops_the_run_unless_it_is_folded_away() {
    let desk = Desk::with(&[("a.fth", "46 7 1000000 d2/ */ .")]);
    let direct = desk.plc("a.fth --run --target ewvm -O0");
    let optimised = desk.plc("a.fth --run --target ewvm");
    assert!(direct.code == 3 && direct.stdout.is_empty() && direct.stderr.contains("--target plc"));
    assert_eq!(
        [optimised.stdout, desk.plc("a.fth --run").stdout],
        ["0 "; 2]
    );
}

#[test]
fn an_address_that_is_not_aligned_gives_its_cell_or_names_the_target() {
    let source = "create a 2 cells allot  a 2 cells erase  : f 2 0 do a i + @ . loop ; f";
    let desk = Desk::with(&[("a.fth", source)]);
    let optimised = desk.plc("a.fth --run --target ewvm");
    assert!(
        optimised.code == 3
            && optimised
                .stderr
                .contains("if the address is right, `--target plc`")
    );
    assert_eq!(
        [
            desk.plc("a.fth --run --target ewvm -O0").stdout,
            desk.plc("a.fth --run").stdout
        ],
        ["0 0 "; 2]
    );
}
