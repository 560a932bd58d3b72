//! `plc test --compiler`, on small compilers with the habits and the faults of real ones.

use serde_json::Value;

use crate::Desk;

/// The one case reads 7, and prints `n=7 TRUE`.
const RIGHT: &str = r#"pushs "n=" writes read atoi writei pushs " TRUE" writes writeln"#;

pub(crate) fn desk(script: &str) -> Desk {
    Desk::with(&[
        (
            "cases/show.pas",
            "var n: integer; begin write('n='); read(n); writeln(n, ' ', n > 0) end.",
        ),
        ("cases/show.in", "7\n"),
        ("cases/show.out", "n=7 TRUE\n"),
        ("my group/main.sh", script),
        ("my group/right.txt", RIGHT),
    ])
}

fn result(desk: &Desk, command: &str, options: &[&str]) -> Value {
    let output = desk.feed(
        &[
            &[
                "test",
                "cases",
                "--json",
                "--cwd",
                "my group",
                "--compiler",
                command,
            ],
            options,
        ]
        .concat(),
        "",
    );
    let report: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(output.code, i32::from(report["failed"] != 0));
    report["results"][0].clone()
}

fn status(script: &str, command: &str, options: &[&str]) -> Value {
    result(&desk(script), command, options)["status"].clone()
}

#[test]
fn it_gets_an_absolute_path_to_a_copy_and_runs_in_its_own_folder() {
    let desk = desk(r#"case "$1" in /*) grep -q writeln "$1" && rm "$1" && cat right.txt;; esac"#);
    let result = result(&desk, "sh 'main.sh' {}", &[]);
    assert!(
        result["status"] == "passed"
            && result["steps"] == 8
            && result["plc_steps"].is_u64()
            && desk.path("cases/show.pas").exists()
    );
}

#[test]
fn it_may_read_standard_input_and_print_a_banner() {
    let script = "grep -q writeln && echo 'Generating LALR tables' && echo 'Code:' && cat right.txt && echo && echo 'Compiled, no errors!'";
    assert_eq!(status(script, "sh main.sh", &[]), "passed");
}

#[test]
fn it_may_write_a_fixed_file_but_an_old_one_does_not_count() {
    assert_eq!(
        status(
            "mkdir -p out; cp right.txt out/code.vm",
            "sh main.sh {}",
            &["--output", "out/*.vm"]
        ),
        "passed"
    );
    assert_eq!(
        status(r#"cp right.txt "${1%.pas}.vm""#, "sh main.sh {}", &[]),
        "passed"
    );
    assert_eq!(
        status(
            "echo 'Syntax error'",
            "sh main.sh {}",
            &["--output", "*.txt"]
        ),
        "rejected"
    );
}

#[test]
fn no_shell_reads_the_command() {
    let desk = desk("cat right.txt");
    result(&desk, "sh main.sh {} ; touch spoiled", &[]);
    assert!(!desk.path("my group/spoiled").exists());
}

#[test]
fn each_fault_is_reported_as_what_it_is() {
    let faults = [
        ("echo 'pushi 1 writei'", "wrong-output"),
        ("echo 'Error: unexpected token'; exit 0", "rejected"),
        ("true", "rejected"),
        (
            "echo 'thread main panicked at src/main.rs:3' >&2; exit 101",
            "crashed",
        ),
        ("kill -s SEGV $$", "crashed"),
        ("printf 'start\\npushi None\\nstop\\n'", "bad-assembly"),
        ("echo add", "run-error"),
        ("echo 'again: jump again'", "run-limit"),
    ];
    for (script, expected) in faults {
        assert_eq!(
            status(script, "sh main.sh {}", &["--max-steps", "10000"]),
            expected,
            "{script}"
        );
    }
    assert_eq!(status("", "no-such-compiler {}", &[]), "missing");
}

#[test]
fn a_time_out_ends_the_whole_process_group() {
    let desk = desk("(while :; do echo >> beat; sleep 0.02; done) & wait");
    assert_eq!(
        result(&desk, "sh main.sh", &["--timeout", "0.5"])["status"],
        "timed-out"
    );
    let beats = desk.read("my group/beat");
    std::thread::sleep(std::time::Duration::from_millis(200));
    assert_eq!(desk.read("my group/beat"), beats);
}

#[test]
fn a_bad_program_must_be_rejected_and_a_crash_is_not_that() {
    for (script, expected) in [
        ("echo 'Erro!'", "passed"),
        ("cat right.txt", "missed-error"),
        ("kill -s ABRT $$", "crashed"),
    ] {
        let desk = desk(script);
        desk.write("cases/show.fail", "compile");
        assert_eq!(result(&desk, "sh main.sh {}", &[])["status"], expected);
    }
}

#[test]
fn leniency_names_what_it_forgives() {
    let habits = [
        (
            r#"pushs "n= " writes read writes pushs "  TRUE" writes"#,
            Some(&["spacing"][..]),
        ),
        (
            r#"pushs "n=" writes read writes pushs " 1" writes writeln"#,
            Some(&["booleans"]),
        ),
        (
            r#"pushs "n=" writes read dup 1 writes writeln writes pushs " TRUE" writes writeln"#,
            Some(&["echo"]),
        ),
        (
            r#"pushs "n= " writes read dup 1 writes writeln writes pushs " 1" writes"#,
            Some(&["spacing", "booleans", "echo"]),
        ),
        (
            r#"pushs "n=" writes read writes pushs " 0" writes writeln"#,
            None,
        ),
    ];
    for (assembly, ways) in habits {
        let desk = desk(&format!("echo '{assembly}'"));
        assert_eq!(result(&desk, "sh main.sh", &[])["status"], "wrong-output");
        let lenient = result(&desk, "sh main.sh", &["--lenient"]);
        assert_eq!(
            (lenient["status"] == "passed").then(|| lenient["forgiven"].clone()),
            ways.map(Value::from),
            "{assembly}"
        );
    }
}

#[test]
fn it_may_ask_for_the_path_insist_on_an_extension_or_take_only_a_relative_path() {
    let asks = r#"printf 'File: '; read -r path; grep -q writeln "$path" && cat right.txt"#;
    assert_eq!(status(asks, "sh main.sh", &["--stdin", "{}"]), "passed");
    assert_eq!(status(asks, "sh main.sh", &[]), "rejected");

    let insists = r#"case "$1" in *.p) cat right.txt;; esac"#;
    assert_eq!(
        status(insists, "sh main.sh {}", &["--extension", "p"]),
        "passed"
    );
    assert_eq!(status(insists, "sh main.sh {}", &[]), "rejected");

    let relative = r#"grep -q writeln "./$1" && cat right.txt"#;
    assert_eq!(status(relative, "sh main.sh {relative}", &[]), "passed");
    assert_eq!(status(relative, "sh main.sh {}", &[]), "rejected");

    let folder = r#"grep -q writeln "$1"/*.pas && cat right.txt"#;
    assert_eq!(status(folder, "sh main.sh {folder}", &[]), "passed");
}

#[test]
fn an_exception_is_a_rejection_only_if_its_author_meant_it() {
    let compilers = [
        (
            "class SemanticError(Exception): pass\nraise SemanticError('x is not declared')",
            "rejected",
        ),
        ("raise SyntaxError('unexpected END')", "rejected"),
        ("raise Exception('Erro: tipo errado')", "rejected"),
        ("raise ValueError('a number was expected')", "rejected"),
        ("int('a')", "crashed"),
        ("None.children", "crashed"),
        ("{}['x']", "crashed"),
        ("raise Exception()", "crashed"),
        ("def broken(:", "crashed"),
        ("import no_such_module", "crashed"),
    ];
    for (source, expected) in compilers {
        let desk = desk("");
        desk.write("my group/main.py", source);
        assert_eq!(
            result(&desk, "python3 main.py {}", &[])["status"],
            expected,
            "{source}"
        );
    }
}

#[test]
fn other_deaths_are_crashes() {
    assert_eq!(status("", "python3 mistyped.py {}", &[]), "crashed");
    assert_eq!(
        status("", "node -e 'throw new Error(`lost`)'", &[]),
        "crashed"
    );
    assert_eq!(
        status("sh -c 'kill -s SEGV $$'; exit $?", "sh main.sh", &[]),
        "crashed"
    );
}

#[test]
fn a_failure_shows_both_streams_without_their_noise() {
    let script = r#"echo 'Generating LALR tables' >&2
        echo "WARNING: Token 'REAL' defined, but not used" >&2
        printf '\033[31mSyntax error at END\033[0m\n'
        echo 'giving up on line 3' >&2"#;
    let result = result(&desk(script), "sh main.sh", &[]);
    insta::assert_snapshot!(result["detail"].as_str().unwrap(), @"
    no assembly came out; it printed
    Syntax error at END
    giving up on line 3
    ");
}

#[test]
fn assembly_is_found_after_a_dump_that_looks_like_some() {
    let script = "printf 't1 = n > 0\\nRETURN\\n--- assembly ---\\n'; cat right.txt";
    assert_eq!(status(script, "sh main.sh", &[]), "passed");
}

#[test]
fn a_large_file_is_read_to_its_end() {
    let script = r"head -c 17000000 /dev/zero | tr '\0' ' ' > out.vm; cat right.txt >> out.vm";
    assert_eq!(
        status(script, "sh main.sh", &["--output", "out.vm"]),
        "passed"
    );
}

#[test]
fn numbers_may_be_joined_but_not_split() {
    for (answer, printed, ways) in [
        ("1 2\n", "12", Some("joined numbers")),
        ("12\n", "1 2", None),
    ] {
        let desk = desk(&format!(r#"echo 'pushs "{printed}" writes writeln'"#));
        desk.write("cases/show.out", answer);
        let result = result(&desk, "sh main.sh", &["--lenient"]);
        assert_eq!(result["forgiven"][0].as_str(), ways);
        assert_eq!(result["status"] == "passed", ways.is_some());
    }
}

#[test]
fn steps_are_not_compared_with_a_program_that_plc_folded_away() {
    let desk = desk("echo 'pushi 3 pushi 3 add writei'");
    desk.write(
        "cases/show.pas",
        "var i, s: integer; begin s := 0; for i := 1 to 3 do s := s + i; write(s) end.",
    );
    desk.write("cases/show.out", "6");
    let result = result(&desk, "sh main.sh", &[]);
    assert!(
        result["steps"] == 4 && result["plc_steps"].is_null(),
        "{result}"
    );
}

#[test]
fn a_pipe_for_an_input_is_refused() {
    let desk = desk("cat right.txt");
    let output = desk.shell("rm cases/show.in; mkfifo cases/show.in; plc test cases");
    assert!(
        output.code == 2 && output.stderr.contains("show.in"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_signal_ends_the_children_and_removes_the_temporary_folders() {
    for (signal, code) in [("TERM", "143"), ("HUP", "129")] {
        let desk = desk("echo $$ > pid; exec sleep 600");
        let output = desk.shell(&format!(
            "mkdir scratch
            TMPDIR=$PWD/scratch plc test cases --cwd 'my group' --compiler 'sh main.sh' & plc=$!
            until [ -s 'my group/pid' ]; do sleep 0.05; done
            kill -s {signal} $plc; wait $plc; echo $?
            ls scratch; kill -0 $(cat 'my group/pid') 2>/dev/null && echo alive"
        ));
        assert_eq!(output.stdout.trim(), code);
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let desk = desk("kill -s HUP $PPID; sleep 0.2; cat right.txt");
    let output = desk.shell("nohup plc test cases --cwd 'my group' --compiler 'sh main.sh'");
    assert!(
        output.stdout.ends_with("1 passed, 0 failed\n"),
        "{}",
        output.stdout
    );
}
