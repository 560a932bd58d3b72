//! `plc check` on assembly.

use crate::{Desk, project_files};

const WORKING: &str = r#"pushn 1
start
pushi 3 storeg 0
again: pushg 0 jz done
pushi 0 pushg 0 pusha double call pop 1 writei
pushg 0 pushi 1 sub storeg 0
jump again
done: pushs "!" writes
alloc 1 pop 1
stop
double: pushn 1
pushl -1 pushi 2 mul storel -2
pop 1 return
"#;

#[test]
fn each_fault_planted_in_a_working_program_is_found_on_its_line() {
    let desk = Desk::with(&[("working.vm", WORKING)]);
    assert_eq!(
        (
            desk.plc("working.vm").stdout,
            desk.plc("check working.vm").stderr
        ),
        ("642!".into(), "".into())
    );
    let long = format!("\"{}\"", "!".repeat(101));
    let faults = [
        ("alloc 1 pop 1", "done: nop", 9),
        ("pushi 3 storeg", "pushi 3 add storeg", 3),
        ("pushg 0 pushi 1", "pushg 5 pushi 1", 6),
        ("pushl -1 pushi 2", "pushl 4 pushi 2", 12),
        ("call pop 1 writei", "call pushi 0 writei", 7),
        ("pop 1 return", "return", 5),
        ("pushi 3 storeg", "pushs \"3\" pushi 1 add storeg", 3),
        ("stop", "nop", 10),
        ("\"!\"", &long, 8),
        ("\"!\" writes", "\"!\" pushs \"!\" equal writei", 8),
        ("alloc 1 pop 1", "alloc 1 free", 9),
    ];
    let mut reports = String::new();
    for (right, wrong, line) in faults {
        let planted = WORKING.replacen(right, wrong, 1);
        // A routine's leak shows where its caller drops nothing.
        desk.write(
            "planted.vm",
            if right == "pop 1 return" {
                planted.replace("call pop 1", "call")
            } else {
                planted
            },
        );
        let report = desk.plc("check planted.vm --message-format short").stderr;
        assert!(
            report.contains(&format!("planted.vm:{line}:")),
            "{wrong}: {report}"
        );
        assert!(
            desk.plc("check planted.vm").stderr.contains("help:"),
            "{wrong}"
        );
        reports += &report;
    }
    insta::assert_snapshot!(reports);
}

#[test]
fn nothing_is_found_in_what_plc_writes() {
    let desk = Desk::with(&[]);
    let sources: Vec<_> = ["pas", "fth", "ggo", "lgbti"]
        .iter()
        .flat_map(|kind| project_files("examples", kind))
        .collect();
    assert!(sources.len() >= 8);
    for (source, level) in sources
        .iter()
        .flat_map(|source| [(source, "-O0"), (source, "-O1")])
    {
        assert_eq!(
            desk.feed(&[source.to_str().unwrap(), level, "-o", "out.vm"], "")
                .code,
            0
        );
        assert_eq!(
            desk.plc("check out.vm").stderr,
            "",
            "{} {level}",
            source.display()
        );
    }
}
