use std::io::Read;

use crate::Desk;

const HELLO: &str = "begin writeln('hello') end.";
const ENDLESS: &str = "begin while true do end.";

#[test]
fn a_source_becomes_a_file_beside_it_that_runs() {
    let desk = Desk::with(&[("src/hello.PAS", HELLO)]);
    assert_eq!(desk.plc("src/hello.PAS").stdout, "");
    insta::assert_snapshot!(desk.read("src/hello.vm"), @r#"
    // 1: begin writeln('hello') end.
    pushs "hello\n"
    writes
    "#);
    assert_eq!(desk.plc("src/hello.vm").stdout, "hello\n");
}

#[test]
fn a_run_writes_no_file_unless_asked() {
    let desk = Desk::with(&[("hello.pas", HELLO)]);
    assert_eq!(desk.plc("hello.pas --run").stdout, "hello\n");
    assert!(!desk.path("hello.vm").exists());
    assert_eq!(
        desk.plc("hello.pas --run --target plc -o typed.vm").stdout,
        "hello\n"
    );
    assert!(desk.read("typed.vm").starts_with("// plc target: plc 2\n"));
    assert_eq!(desk.plc("typed.vm").stdout, "hello\n");
}

#[test]
fn standard_input_compiles_to_standard_output() {
    assert!(
        Desk::with(&[])
            .feed(&["--lang", "forth", "-"], "key .")
            .stdout
            .contains("writei")
    );
}

#[test]
fn the_content_tells_the_language_of_a_text_file() {
    let sources = [
        "begin write(7) end.",
        ": f 7 0 .r ; f",
        "INT n KEEPS 7 OUTPUT n",
        "int n = 7; print(n);",
        "DECLS INSTRS PRINT: 7;",
        "start\npushi 7\nwritei",
    ];
    for source in sources {
        assert_eq!(
            Desk::with(&[("a.txt", source)]).plc("a.txt --run").stdout,
            "7",
            "{source}"
        );
    }
    let unclear = Desk::with(&[("a.txt", "Dear teacher, here is our work.")]).plc("a.txt");
    assert!(unclear.code == 2 && unclear.stderr.contains("--lang"));
}

#[test]
fn each_way_of_failing_has_its_exit_code_and_its_message() {
    let desk = Desk::with(&[
        ("hello.pas", HELLO),
        ("bad.pas", "begin x end."),
        ("endless.pas", ENDLESS),
        (
            "deep.pas",
            "procedure p; begin p; write(1) end; begin p end.",
        ),
        (
            "greedy.pas",
            "var s: string; begin s := 'x'; while true do s := s + s end.",
        ),
        (
            "zero.pas",
            "var n: integer; begin read(n); write(1 div n) end.",
        ),
        ("binary.pas", "\x7fELF\0\0\0\x01"),
        ("marked.vm", "// plc target: plc 1\nroutine main stop"),
    ]);
    let failures = [
        ("bad.pas", 1, "cannot find `x`"),
        ("binary.pas", 1, "binary file"),
        ("missing.pas", 2, "cannot read `missing.pas`"),
        ("hello.pas -o nowhere/hello.vm", 2, "cannot write"),
        ("hello.pas -o hello.pas", 2, "replace its own source"),
        ("hello.pas --stats", 2, "add `--run`"),
        ("hello.pas --emit ir --run", 2, "cannot be used with"),
        ("hello.pas --target vms", 2, "does not write them"),
        ("marked.vm --target ewvm", 2, "marked as `plc`"),
        ("zero.pas --run", 3, "by zero"),
        ("deep.pas --run", 4, "1000000 nested calls"),
        ("endless.pas --run --max-steps 1000", 4, "1000 steps"),
        ("endless.pas --run --timeout 0.05", 4, "time limit"),
        ("greedy.pas --run --max-memory 1M", 4, "1 MB"),
    ];
    for (arguments, code, message) in failures {
        let output = desk.plc(arguments);
        assert!(
            output.code == code && output.stderr.contains(message) && output.stdout.is_empty(),
            "{arguments}: {}: {}",
            output.code,
            output.stderr
        );
    }
    assert_eq!(desk.read("hello.pas"), HELLO);
}

#[test]
fn a_failed_compilation_leaves_the_old_file() {
    let desk = Desk::with(&[("a.pas", "begin x end."), ("a.vm", "old")]);
    assert_eq!(
        (desk.plc("a.pas").code, desk.read("a.vm").as_str()),
        (1, "old")
    );
}

#[test]
fn the_time_limit_ends_a_wait_for_input_and_the_prompt_comes_first() {
    let desk = Desk::with(&[("ask.pas", "begin write('? '); readln end.")]);
    let mut child = desk
        .command(&["ask.pas", "--run", "--timeout", "0.3"])
        .spawn()
        .unwrap();
    let _open_input = child.stdin.take();
    let mut prompt = [0; 2];
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut prompt)
        .unwrap();
    assert_eq!((&prompt, child.wait().unwrap().code()), (b"? ", Some(4)));
}

#[test]
fn warnings_can_be_hidden_or_denied() {
    let desk = Desk::with(&[("a.pas", "var idle: char; begin end.")]);
    let outcome = |option| {
        Some(desk.plc(&format!(
            "check a.pas --message-format short --warnings {option}"
        )))
        .map(|output| (output.code, output.stderr))
        .unwrap()
    };
    assert_eq!(
        outcome("show"),
        (0, "a.pas:1:5: warning: `idle` is never used\n".to_owned())
    );
    assert_eq!(outcome("hide"), (0, String::new()));
    assert_eq!(
        outcome("deny"),
        (1, "a.pas:1:5: error: `idle` is never used\n".to_owned())
    );
}

#[test]
fn check_takes_every_file_and_writes_none() {
    let desk = Desk::with(&[("a.pas", "begin x end."), ("b.fth", "y"), ("c.pas", HELLO)]);
    let output = desk.plc("check a.pas b.fth c.pas --message-format short");
    assert_eq!(
        (
            output.code,
            output.stderr.lines().count(),
            desk.path("c.vm").exists()
        ),
        (1, 2, false)
    );
}

#[test]
fn json_counts_columns_in_characters() {
    let output =
        Desk::with(&[("a.pas", "begin write('é', totl) end.")]).plc("a.pas --message-format json");
    insta::assert_snapshot!(output.stderr, @r#"{"severity":"error","code":"unknown-name","message":"cannot find `totl`","file":"a.pas","line":1,"column":18,"end_line":1,"end_column":22,"notes":[]}"#);
}

#[test]
fn colour_is_used_only_when_asked_or_on_a_terminal() {
    let desk = Desk::with(&[("a.pas", "begin x end.")]);
    assert!(
        desk.plc("a.pas --color always").stderr.contains('\x1b')
            && !desk.plc("a.pas").stderr.contains('\x1b')
    );
}

#[test]
fn every_stage_can_be_printed() {
    let desk = Desk::with(&[
        ("a.pas", "var n: integer; begin if n > 0 then n := 1 end."),
        ("a.fth", ": sq dup * ; 3 sq ."),
    ]);
    for file in ["a.pas", "a.fth"] {
        let stages = ["tokens", "ast", "ir", "cfg", "asm"]
            .map(|stage| desk.plc(&format!("{file} -O0 --emit {stage}")).stdout);
        insta::assert_snapshot!(format!("stages of {file}"), stages.join("\n"));
    }
}

#[test]
fn a_language_with_no_typed_tree_says_so() {
    let output = Desk::with(&[("a.lgbti", "print(1);")]).plc("a.lgbti --emit typed");
    assert!(
        output.code == 2 && output.stderr.contains("no typed tree"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_program_that_does_nothing_still_has_an_instruction() {
    let output = Desk::with(&[("a.pas", "var n: integer; begin n := 1 end.")]).plc("a.pas -o -");
    assert!(
        output.stdout.trim_end().ends_with("stop"),
        "{}",
        output.stdout
    );
}

#[test]
fn the_stack_and_the_steps_can_be_shown() {
    let desk = Desk::with(&[("a.fth", "1 2 3 +"), ("a.vm", "pushi 1 pushs \"a\" stop")]);
    for target in ["plc", "ewvm"] {
        assert_eq!(
            desk.plc(&format!("a.fth --run --show-stack --target {target}"))
                .stderr,
            "stack: 1 5\n"
        );
    }
    assert!(desk.plc("a.fth --run").stderr.contains("--show-stack"));
    assert!(
        desk.plc("a.vm --show-stack --stats")
            .stderr
            .starts_with("stack: 1 \"a\"\nsteps: 3\n")
    );
}

#[test]
fn code_for_the_classic_machine_gets_its_option_suggested() {
    let desk = Desk::with(&[
        ("a.vm", "# old\npushi 1 writei"),
        ("b.vm", "pushi 5 pushsp load -1 writei"),
        ("c.vm", "pushs \"a\" writei"),
    ]);
    assert!(
        desk.plc("a.vm").stderr.contains("--target vms")
            && desk.plc("b.vm").stderr.contains("--target vms")
    );
    assert!(!desk.plc("c.vm").stderr.contains("--target vms"));
    assert_eq!(desk.plc("b.vm --target vms").stdout, "5");
}

#[test]
fn a_run_that_would_pass_the_cap_of_ewvm_is_warned_of() {
    let [fits, passes] = [9998, 9999].map(|count| format!("read\n{}stop", "nop\n".repeat(count)));
    let desk = Desk::with(&[
        ("fits.vm", &fits),
        ("passes.vm", &passes),
        ("loop.fth", ": f\n9999 0 do loop ;\nf"),
    ]);
    let warning = |file| {
        desk.feed(
            &[
                file,
                "--run",
                "--target",
                "ewvm",
                "--message-format",
                "short",
            ],
            "1\n",
        )
        .stderr
    };
    assert_eq!(warning("fits.vm"), "");
    assert!(warning("passes.vm").starts_with("passes.vm:10001:1: warning: EWVM's page would stop"));
    assert!(warning("loop.fth").starts_with("loop.fth:2:"));
}

#[test]
fn a_number_alone_on_its_line_is_read_in_fifteen_steps() {
    for (reads, count) in [
        ("readln(n)", 1),
        ("read(n); read(x)", 2),
        ("read(n); readln(x)", 2),
    ] {
        let desk = Desk::with(&[(
            "a.pas",
            &format!("var n: integer; x: real; begin {reads} end."),
        )]);
        let statistics = desk
            .feed(
                &["a.pas", "--run", "--target", "ewvm", "--stats"],
                "-12\n0.5\n",
            )
            .stderr;
        let steps = statistics
            .lines()
            .find_map(|line| line.strip_prefix("steps: "))
            .unwrap();
        // Two more start and end the program.
        assert!(
            steps.parse::<u32>().unwrap() <= 15 * count + 2,
            "{reads}: {steps}"
        );
    }
}

#[test]
fn the_assembly_can_go_to_the_null_device() {
    let desk = Desk::with(&[("a.fth", "1 .")]);
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    let output = desk.feed(&["a.fth", "-o", null], "");
    assert_eq!(
        (output.code, output.stdout + &output.stderr),
        (0, String::new())
    );
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn a_habit_from_another_compiler_is_told_what_to_type() {
    let desk = Desk::with(&[("a.pas", "begin end."), ("b.pas", "begin end.")]);
    let habits = [
        ("run a.pas", "`plc a.pas --run`"),
        ("a.pas out.vm", "`plc a.pas -o out.vm`"),
        ("-O0 a.pas b.pas", "`plc check a.pas b.pas`"),
        ("a.pas check", "`plc check a.pas`"),
    ];
    for (arguments, advice) in habits {
        let output = desk.plc(arguments);
        assert!(
            output.code == 2 && output.stderr.contains(advice),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_report_never_replaces_a_file_of_a_case() {
    let desk = Desk::with(&[
        ("a.pas", "begin write(1) end."),
        ("a.out", "1"),
        ("b.pas", "begin end."),
        ("b.out", ""),
    ]);
    for file in ["a.pas", "./a.out"] {
        let before = desk.read(file);
        let output = desk.plc(&format!("test . --filter b --junit {file}"));
        assert_eq!((output.code, desk.read(file)), (2, before));
    }
}

#[test]
#[cfg(unix)]
fn output_goes_through_a_dangling_link() {
    let desk = Desk::with(&[("a.pas", "begin write(1) end."), ("in/kept", "")]);
    std::os::unix::fs::symlink("target.vm", desk.path("in/link.vm")).unwrap();
    assert_eq!(desk.plc("a.pas -o in/link.vm").code, 0);
    assert!(desk.path("in/link.vm").is_symlink() && desk.path("in/target.vm").is_file());
}
