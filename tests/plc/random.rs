//! `plc test --random`, on plc itself and on wrappers that plant a bug in its code.

use serde_json::Value;

use crate::Desk;

/// Each is a program of awk, which sees one instruction `$0` and the one before it as `last`.
const BUGS: [(&str, &str, &str); 10] = [
    (
        "pascal",
        "a literal is read as a signed byte",
        r#"$1 == "pushi" && $2 > 127 && $2 < 256 { $2 -= 256 }"#,
    ),
    (
        "pascal",
        "a long text is cut",
        r#"$1 == "pushs" && length($0) > 70 { $0 = substr($0, 1, 60) "\"" }"#,
    ),
    (
        "pascal",
        "`//` in a text starts a comment",
        r#"$1 == "pushs" { sub(/\/\/.*/, "") }"#,
    ),
    (
        "pascal",
        "a product with 0 is its other operand",
        r#"$1 == "mul" && last == "pushi 0" { $0 = "add" }"#,
    ),
    (
        "pascal",
        "`a - a` loses an operand",
        r#"$1 == "sub" && last == before && last ~ /pushg/ { $0 = "pop 1" }"#,
    ),
    (
        "pascal",
        "`div 8` is a shift by the wrong count",
        r#"$1 == "div" && last == "pushi 8" { $0 = "div pushi 2 div" }"#,
    ),
    (
        "pascal",
        "`>=` after a product is `>`",
        r#"$1 == "supeq" && last == "mul" { $0 = "sup" }"#,
    ),
    (
        "pascal",
        "a difference on the right is swapped",
        r#"$1 == "add" && last == "sub" { $0 = "sub" }"#,
    ),
    (
        "forth",
        "`0 -` negates",
        r#"$1 == "sub" && last == "pushi 0" { $0 = "swap sub" }"#,
    ),
    (
        "forth",
        "a loop from 2 starts at 0",
        r#"$1 == "storel" && last == "pushi 2" && before ~ /storel/ { $0 = "pop 1 pushi 0 " $0 }"#,
    ),
];

fn search(desk: &Desk, options: &str) -> Value {
    let output = desk.shell(&format!("plc test --json {options}"));
    let report: Value =
        serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr));
    assert_eq!(output.code, i32::from(report["failed"] != 0));
    report
}

fn with_bug(bug: &str) -> Desk {
    let program = format!(
        r#"$1 == "//" {{ next }} {{ $1 = $1; own = $0 }} {bug} {{ print; before = last; last = own }}"#
    );
    Desk::with(&[
        ("bug.awk", &program),
        (
            "main.sh",
            r#"plc "$1" -O0 --unchecked -o - 2>/dev/null | awk -f bug.awk"#,
        ),
    ])
}

/// Also asserts that whatever is found is small, and is saved as a true case.
fn is_found(index: usize) -> bool {
    let (language, name, bug) = BUGS[index];
    let desk = with_bug(bug);
    let report = search(
        &desk,
        &format!("--random 300 --lang {language} --compiler 'sh main.sh {{}}'"),
    );
    let results = report["results"].as_array().unwrap().iter();
    let sources: Vec<_> = results
        .filter_map(|result| result["exhibit"]["source"].as_str())
        .collect();
    if sources.is_empty() {
        return false;
    }
    for source in sources {
        assert!(source.lines().count() <= 15, "{name}\n{source}");
    }
    // What is saved is a case that plc passes, and that this compiler fails.
    assert_eq!(
        search(&desk, "plc-random --compiler 'plc {} -o -'")["failed"],
        0
    );
    assert_eq!(
        search(&desk, "plc-random --compiler 'sh main.sh {}'")["failed"],
        report["failed"]
    );
    true
}

#[test]
fn a_planted_bug_is_found_shrunk_and_saved() {
    assert!(is_found(8));
}

#[test]
#[ignore = "slow; `.ci/run` runs it"]
fn nine_of_the_ten_planted_bugs_are_found() {
    // The search is a matter of chance, and the rarest needs more than 300 programs with some seeds.
    let missed: Vec<_> = std::thread::scope(|scope| {
        let halves = [0, 1].map(|first| {
            let indexes = (first..BUGS.len()).step_by(2);
            scope.spawn(|| {
                indexes
                    .filter(|&index| !is_found(index))
                    .collect::<Vec<_>>()
            })
        });
        halves
            .into_iter()
            .flat_map(|half| half.join().unwrap())
            .collect()
    });
    assert!(missed.len() <= 1, "{missed:?}");
}

#[test]
fn plc_itself_raises_no_alarm() {
    let report = search(&Desk::with(&[]), "--random 12 --required");
    assert!(
        report["passed"] == 72 && report["failed"] == 0,
        "{report:#}"
    );
}

#[test]
fn it_keeps_to_what_the_compiler_passes_and_a_seed_repeats() {
    let desk = Desk::with(&[("main.sh", r#"grep -qw 'DO\|SWAP' "$1" || plc "$1" -o -"#)]);
    let run = |seed| {
        search(
            &desk,
            &format!(
                "--random 15 --seed {seed} --required --lang forth --compiler 'sh main.sh {{}}'"
            ),
        )
    };
    let first = run(7);
    assert!(first["passed"] == 15 && first["failed"] == 0, "{first:#}");
    assert_eq!(run(7), first);
    assert_ne!(run(8)["results"][0]["case"], first["results"][0]["case"]);
}

#[test]
fn a_compiler_with_no_basics_does_not_pass_for_want_of_programs() {
    assert_eq!(
        search(&Desk::with(&[]), "--random 5 --lang pascal --compiler true")["passed"],
        0
    );
}
