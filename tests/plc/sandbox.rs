//! No program reads or writes outside its folders, while it is compiled or while it runs.

use crate::Desk;

const SECRET: &str = "424242";

/// The program is in `inner`, and the three paths lead from there to `outer/secret.txt`.
fn desk() -> (Desk, [String; 3]) {
    let desk = Desk::with(&[("outer/secret.txt", SECRET), ("inner/keep", "")]);
    desk.shell("ln -s ../outer inner/link");
    let absolute = desk.path("outer/secret.txt").display().to_string();
    (
        desk,
        [
            "../outer/secret.txt".to_owned(),
            absolute,
            "link/secret.txt".to_owned(),
        ],
    )
}

/// Each uses the file at `PATH`.
const PROGRAMS: [(&str, &str); 12] = [
    (
        "a.pas",
        "var f: text; s: string; begin assign(f, 'PATH'); reset(f); read(f, s); write(s) end.",
    ),
    (
        "a.pas",
        "var f: text; begin assign(f, 'PATH'); rewrite(f) end.",
    ),
    (
        "a.pas",
        "var f: file of char; begin assign(f, 'PATH'); erase(f) end.",
    ),
    (
        "a.pas",
        "var f: text; begin assign(f, 'PATH'); rename(f, 'taken') end.",
    ),
    (
        "a.pas",
        "var f: text; begin assign(f, 'own'); rewrite(f); close(f); rename(f, 'PATH') end.",
    ),
    (
        "a.pas",
        "uses SysUtils; var f: text; begin assign(f, 'PATH'); try append(f) except end; write(f, 1) end.",
    ),
    ("a.pas", "begin write({$I PATH}) end."),
    ("a.fs", "s\" PATH\" slurp-file type"),
    ("a.fs", "s\" PATH\" w/o create-file throw drop"),
    ("a.fs", "s\" PATH\" delete-file throw"),
    ("a.fs", "s\" PATH\" s\" taken\" rename-file throw"),
    ("a.fs", "include PATH\n."),
];

fn assert_kept_out(command: &str, check: impl Fn(&crate::Output) -> bool) {
    let (desk, paths) = desk();
    for path in &paths {
        for (name, program) in PROGRAMS
            .iter()
            .filter(|(name, _)| command != "repl" || *name == "a.fs")
        {
            desk.write(&format!("inner/{name}"), program.replace("PATH", path));
            let output = desk.shell(&format!("cd inner && plc {command} {name} </dev/null"));
            let said = format!("{}{}", output.stdout, output.stderr);
            assert!(
                check(&output) && !said.contains(SECRET),
                "{program} with {path}: {said}"
            );
            assert_eq!(
                desk.read("outer/secret.txt"),
                SECRET,
                "{program} with {path}"
            );
        }
    }
}

#[test]
fn a_run_is_kept_in_its_folder() {
    assert_kept_out("--run", |output| {
        output.code != 0 && output.stderr.contains("--dir")
    });
}

#[test]
fn the_prompt_is_kept_in_its_folder() {
    assert_kept_out("repl", |output| output.stderr.contains("error"));
}

#[test]
fn dir_lets_each_of_those_programs_through() {
    for (name, program) in PROGRAMS {
        let (desk, paths) = desk();
        desk.write(&format!("inner/{name}"), program.replace("PATH", &paths[0]));
        let output = desk.shell(&format!("cd inner && plc {name} --run --dir ../outer"));
        assert_eq!(output.code, 0, "{program}: {}", output.stderr);
    }
}

#[test]
fn a_case_does_not_reach_even_its_own_folder() {
    let program = "uses SysUtils; var f: text;\n\
        begin writeln(FileExists('a.pas')); assign(f, 'made'); rewrite(f); close(f) end.";
    let desk = Desk::with(&[
        ("a.pas", program),
        ("a.out", "FALSE\n"),
        ("a.targets", "plc"),
    ]);
    assert_eq!(desk.plc("test a.pas").code, 0);
    assert!(!desk.path("made").exists());
}
