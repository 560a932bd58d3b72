//! `plc test --compiler` and `--roster`, on small compilers with the habits and the faults of real ones.

use serde_json::Value;

use crate::Desk;

/// The one case reads 7, and prints `n=7 TRUE`.
const RIGHT: &str = r#"pushs "n=" writes read atoi writei pushs " TRUE" writes writeln"#;

fn desk(script: &str) -> Desk {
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
            "echo 'Traceback (most recent call last):' >&2; exit 1",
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
fn a_roster_grades_a_class() {
    let desk = desk("cat right.txt");
    desk.write("other/main.sh", "kill -s SEGV $$");
    desk.write("fixed/main.sh", "cp '../my group/right.txt' out.vm");
    let rows = "name;folder;command\nGrupo Ação;my group;sh main.sh {}\n=1+1;other;sh main.sh\n007;fixed;sh main.sh {};out.vm\nlate;gone;sh main.sh\n";
    desk.write("class.csv", rows);
    let output = desk.plc("test cases --roster class.csv");
    assert!(
        output.code == 1
            && output
                .stdout
                .contains("late: cannot run `sh`: there is no folder")
            && output.stdout.ends_with("2 passed, 2 failed\n")
    );
    let without_own_steps: Vec<_> = desk
        .read("class-results.csv")
        .lines()
        .map(|line| line.rsplit_once(',').unwrap().0.to_owned())
        .collect();
    insta::assert_snapshot!(without_own_steps.join("\n"), @"
    group,cases (of 1),required (of 1),all (of 1),forgiven,crashed,timed out,missing,steps
    Grupo Ação,1,1,1,0,0,0,0,8
    '=1+1,0,0,0,0,1,0,0,0
    '007,1,1,1,0,0,0,0,8
    late,0,0,0,0,0,0,1,0
    ");
}

#[test]
fn a_roster_is_read_by_its_header() {
    let desk = desk("cat right.txt");
    let rosters = [
        "Compilers 2026\n\nname,folder,command\nA,my group,sh main.sh\n",
        "sep=;\nA;my group;sh main.sh\n",
        ",Comando,Email,Grupo,Pasta\n,sh main.sh,none,A,my group\n,,,,\n",
    ];
    for roster in rosters {
        desk.write("class.csv", roster);
        assert_eq!(
            desk.plc("test cases --roster class.csv").code,
            0,
            "{roster}"
        );
        assert!(
            desk.read("class-results.csv").contains("\nA,1,"),
            "{roster}"
        );
    }
    desk.write("class.csv", "name,folder,command\n,my group,sh main.sh\n");
    assert!(
        desk.plc("test cases --roster class.csv")
            .stderr
            .contains("class.csv:2: this row has no name")
    );
}
