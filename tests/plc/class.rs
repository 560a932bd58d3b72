//! What a teacher does: rosters, marks, sheets, and reports that are merged.

use serde_json::Value;

use crate::{Desk, Output, compilers};

fn desk() -> Desk {
    compilers::desk("cat right.txt")
}

fn grade(desk: &Desk, roster: impl AsRef<[u8]>, options: &str) -> Output {
    desk.write("class.csv", roster);
    desk.plc(&format!("test cases --roster class.csv {options}"))
}

fn marks(output: &Output) -> Vec<String> {
    let report: Value =
        serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{}", output.stderr));
    let groups = report["groups"].as_array().unwrap().iter();
    groups
        .map(|group| format!("{} {}", group["name"].as_str().unwrap(), group["mark"]))
        .collect()
}

#[test]
fn a_roster_grades_a_class() {
    let desk = desk();
    desk.write("other/main.sh", "kill -s SEGV $$");
    desk.write("fixed/main.sh", "cp '../my group/right.txt' out.vm");
    let rows = "name;folder;command\nGrupo Ação;my group;sh main.sh {}\n=1+1;other;sh main.sh\n007;fixed;sh main.sh {};out.vm\nlate;gone;sh main.sh\n";
    let output = grade(&desk, rows, "");
    assert_eq!(output.code, 1);
    let gone = desk.path("gone").display().to_string();
    insta::assert_snapshot!(output.stdout.replace(&gone, "gone"), @"
    group       mark  all  cases  crashed
    Grupo Ação  20.0  1/1    1/1        0
    =1+1         0.0  0/1    0/1        1
    007         20.0  1/1    1/1        0
    late         0.0  0/1    0/1        0

    late: it cannot start, so its cases fail untried
        cannot run `sh`: there is no folder `gone`
    Grupo Ação and 007 give the same assembly, labels and comments aside, in 1 of 1 cases.
    Missed by the most groups:
        1 of 3: cases/show.pas
    2 passed, 2 failed
    ");

    let sheet = desk.read("class-results.csv");
    let without_plcs_steps = |line: &str| {
        let mut cells: Vec<_> = line.split(';').collect();
        cells.remove(9);
        cells.join(";")
    };
    let lines: Vec<_> = sheet
        .strip_prefix('\u{feff}')
        .unwrap()
        .lines()
        .map(without_plcs_steps)
        .collect();
    insta::assert_snapshot!(lines.join("\n"), @"
    group;cases (of 1);required (of 1);all (of 1);forgiven;crashed;timed out;missing;steps;steps on common cases;mark
    Grupo Ação;1;1;1;0;0;0;0;8;8;20,0
    '=1+1;0;0;0;0;1;0;0;0;0;0,0
    '007;1;1;1;0;0;0;0;8;8;20,0
    late;0;0;0;0;0;0;1;0;0;0,0
    ");
}

#[test]
fn a_roster_is_read_by_its_header() {
    let desk = desk();
    let rosters = [
        "Compilers 2026\n\nname,folder,command\nA,my group,sh main.sh\n",
        "sep=;\nA;my group;sh main.sh\n",
        ",Comando,Email,Grupo,Pasta\n,sh main.sh,none,A,my group\n,,,,\n",
        "#,name,folder,command\n1,A,my group,sh main.sh\n",
        "PL, turno 1, 2026\nnome;pasta;comando\nA;my group;sh main.sh\n",
        "PL, turno 1, 2026;;\r\nA;my group;sh main.sh\r\n",
        "# Turno 1, sala 2, 2026\n# name,folder,command\nA,my group,sh main.sh\n",
    ];
    for roster in rosters {
        let output = grade(&desk, roster, "--json");
        assert_eq!(marks(&output), ["A 20.0"], "{roster}");
        assert!(!output.stderr.contains("warning"), "{}", output.stderr);
    }
    let nameless = grade(
        &desk,
        "name,folder,command\n# none yet\n\n,my group,sh main.sh\n",
        "",
    );
    assert!(
        nameless
            .stderr
            .contains("class.csv:4: this row has no name"),
        "{}",
        nameless.stderr
    );
}

#[test]
fn a_roster_has_a_column_for_each_way_to_call() {
    let desk = compilers::desk(r#"read -r path; case "$path" in *.p) cat right.txt;; esac"#);
    let roster = "name,folder,command,extension,stdin\nA,my group,sh main.sh,p,{}\nB,my group,sh main.sh,,{}\n";
    assert_eq!(marks(&grade(&desk, roster, "--json")), ["A 20.0", "B 0.0"]);
}

#[test]
fn a_comment_that_looks_like_a_group_draws_a_warning() {
    let output = grade(
        &desk(),
        "#1,my group,sh main.sh\n\"#2\",my group,sh main.sh\n",
        "--json",
    );
    assert_eq!(marks(&output), ["#2 20.0"]);
    assert!(
        output.stderr.contains("class.csv:1: `#1` starts a comment"),
        "{}",
        output.stderr
    );
}

#[test]
fn a_name_stays_text_whichever_separator_the_spreadsheet_expects() {
    let desk = desk();
    grade(
        &desk,
        "name,folder,command\nx;=1+1;,my group,sh main.sh\n",
        "",
    );
    assert!(desk.read("class-results.csv").contains("\n\"x;=1+1;\",1,"));
}

#[test]
fn the_table_fits_a_terminal() {
    let desk = desk();
    let tags: Vec<_> = (0..40).map(|number| format!("feature{number}")).collect();
    desk.write("cases/show.tags", tags.join(" "));
    let output = grade(
        &desk,
        format!("{},my group,sh main.sh\n", "a long name ".repeat(20)),
        "",
    );
    assert!(output.stdout.contains("feature0"));
    assert!(
        output
            .stdout
            .lines()
            .all(|line| line.chars().count() <= 100),
        "{}",
        output.stdout
    );
}

#[test]
fn junit_holds_no_character_that_xml_forbids() {
    let desk = compilers::desk("echo 'pushi 65535 writechr pushi 1 writechr'");
    grade(
        &desk,
        "A\u{ffff},my group,sh main.sh\n",
        "--junit report.xml",
    );
    let report = desk.read("report.xml");
    assert!(
        report.contains(r"\u{ffff}") && !report.contains(['\u{ffff}', '\u{1}']),
        "{report}"
    );
}

/// The compiler passes the one case of `easy`, and neither of the two of `hard`.
fn weighed(weights: &str) -> Output {
    let desk = desk();
    desk.write("cases/show.tags", "easy");
    for name in ["one", "two"] {
        desk.write(&format!("cases/hard/{name}.pas"), "begin write(1) end.");
        desk.write(&format!("cases/hard/{name}.out"), "1");
    }
    desk.write("weights.csv", weights);
    grade(
        &desk,
        "A,my group,sh main.sh\n",
        "--json --weights weights.csv",
    )
}

#[test]
fn a_weight_is_a_share_of_the_mark() {
    for weights in [
        "easy,3\nhard,1\n",
        "weight,tag,year\n3,easy,2026\n1,hard,2026\n",
        "Pesos\ntag;peso\nEasy;1,5\nhard;0,5\n",
        "required easy\t75%\nhard pascal\t25%\n",
    ] {
        assert_eq!(marks(&weighed(weights)), ["A 15.0"], "{weights}");
    }
    assert_eq!(marks(&weighed("required,1")), ["A 6.6"]);
}

#[test]
fn a_fault_in_the_weights_is_named_with_its_line() {
    let faults = [
        (
            "easy,1\nhadr,1\n",
            "weights.csv:2: no case has the tag `hadr`; did you mean `hard`?",
        ),
        ("easy,-1\n", "weights.csv:1: `-1` is no weight"),
        ("easy,NaN\n", "weights.csv:1: `NaN` is no weight"),
        (
            "easy,1,5\nhard,2\n",
            "weights.csv:1: this row has two numbers",
        ),
        (
            "easy\nhard,2\n",
            "weights.csv:1: expected a tag and its weight",
        ),
        ("easy,1\neasy,2\n", "weights.csv:2: `easy` is listed twice"),
        ("easy,0\n", "gives no tag a weight"),
    ];
    for (weights, message) in faults {
        let output = weighed(weights);
        assert!(
            output.code == 2 && output.stderr.contains(message),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn refusing_everything_earns_nothing() {
    let desk = desk();
    desk.write("cases/bad.pas", "begin x end.");
    desk.write("cases/bad.fail", "compile");
    assert_eq!(marks(&grade(&desk, "A,.,true\n", "--json")), ["A 0.0"]);
}

#[test]
fn one_group_is_rerun_and_merged_with_the_rest() {
    let desk = desk();
    let roster = "A,my group,sh main.sh\nB,late,sh main.sh\n";
    desk.write("all.json", grade(&desk, roster, "--json").stdout);
    let sheet = desk.read("class-results.csv");

    desk.write("late/main.sh", "cat '../my group/right.txt'");
    let rerun = grade(&desk, roster, "--json --group B");
    assert_eq!(marks(&rerun), ["B 20.0"]);
    assert_eq!(desk.read("class-results.csv"), sheet);
    desk.write("b.json", rerun.stdout);

    assert_eq!(
        marks(&desk.plc("test --merge all.json --json")),
        ["A 20.0", "B 0.0"]
    );
    let merged = desk.plc("test --merge all.json b.json --csv final.csv");
    assert!(
        merged.code == 0 && !merged.stdout.contains("cannot start"),
        "{}",
        merged.stdout
    );
    assert!(merged.stdout.contains("A and B give the same assembly"));
    assert_eq!(desk.read("final.csv").matches(",20.0\n").count(), 2);
    assert!(
        grade(&desk, roster, "--group C")
            .stderr
            .contains("there are `A`, `B`")
    );
}

#[test]
fn shards_merge_into_the_whole() {
    let desk = desk();
    desk.write("cases/one.pas", "begin write(1) end.");
    desk.write("cases/one.out", "1");
    let roster = "A,my group,sh main.sh\nB,.,false\n";
    for part in 1..=2 {
        desk.write(
            &format!("{part}.json"),
            grade(&desk, roster, &format!("--json --shard {part}/2")).stdout,
        );
    }
    assert_eq!(
        desk.plc("test --merge 1.json 2.json --json").stdout,
        grade(&desk, roster, "--json").stdout
    );

    desk.write("cut.json", &desk.read("1.json")[..40]);
    let refused = desk.plc("test --merge 1.json cut.json");
    assert!(refused.code == 2 && refused.stderr.contains("`cut.json` is not a report"));
    assert_eq!(desk.plc("test --merge 1.json --csv 1.json").code, 2);
}

#[test]
fn the_same_assembly_is_noted_whatever_its_labels_and_comments() {
    let desk = desk();
    for (group, code) in [
        ("a", "jump one one: pushi 1 writei"),
        ("b", "JUMP L7 L7: PUSHI 1 WRITEI // mine"),
        ("c", "jump one one: pushi 2 writei"),
    ] {
        desk.write(&format!("{group}/code"), code);
    }
    let output = grade(&desk, "A,a,cat code\nB,b,cat code\nC,c,cat code\n", "");
    assert!(
        output.stdout.contains("A and B give the same") && !output.stdout.contains("and C"),
        "{}",
        output.stdout
    );
}
