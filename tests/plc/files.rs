//! A program's files: where they may be, and what happens when there is no room.

use crate::Desk;

fn writer(path: &str) -> String {
    format!("open (1, file='{path}', position='append')\nwrite (1, '(a)') 'olá'\nend\n")
}

#[test]
fn a_run_writes_under_the_current_folder() {
    let desk = Desk::with(&[("a.f", &writer("notes.txt"))]);
    assert_eq!(desk.shell("plc a.f --run && cat notes.txt").stdout, "olá\n");
}

#[test]
fn a_path_that_leads_outside_needs_dir() {
    let desk = Desk::with(&[
        ("up.f", &writer("../data/a.txt")),
        ("link.f", &writer("link/a.txt")),
    ]);
    desk.shell("mkdir inner data && ln -s ../data inner/link");
    for source in ["up.f", "link.f"] {
        let refused = desk.shell(&format!("cd inner && plc ../{source} --run"));
        assert!(
            refused.code == 3 && refused.stderr.contains("--dir"),
            "{}",
            refused.stderr
        );
    }
    assert_eq!(desk.shell("ls data").stdout, "");
    let allowed = desk.shell("cd inner && plc ../up.f --run --dir ../data && cat ../data/a.txt");
    assert_eq!(allowed.stdout, "olá\n");
}

#[test]
fn a_replay_repeats_no_write() {
    let desk = Desk::with(&[("a.f", &writer("notes.txt"))]);
    let output = desk.shell("printf 'continue\\nreverse-continue\\ncontinue\\n' | plc debug a.f");
    assert!(!output.stderr.contains("error"), "{}", output.stderr);
    assert_eq!(desk.shell("cat notes.txt").stdout, "olá\n");
}

#[test]
fn a_case_has_its_files_in_memory_and_can_catch_a_full_one() {
    let filler = "open (1, file='big', access='direct', recl=4)\n\
        write (1, rec=100000000, iostat=k) 1\nprint *, k > 0\nend\n";
    let desk = Desk::with(&[("a.f", filler), ("a.out", " T\n"), ("a.targets", "plc")]);
    let output = desk.shell("plc test a.f --max-memory 8M && ls");
    assert!(
        output.code == 0 && !output.stdout.contains("big"),
        "{}",
        output.stdout
    );
}

#[test]
fn data_that_windows_has_saved_reads_the_same() {
    let reader = "character*3 word\nopen (1, file='in.txt')\nread (1, *) n\nread (1, '(a)') word\nprint *, n, word, '.'\nend\n";
    let desk = Desk::with(&[("a.f", reader), ("in.txt", "\u{feff}12\r\nlá\r\n")]);
    assert_eq!(desk.plc("a.f --run").stdout, "          12 lá .\n");
}

#[test]
fn forth_in_a_file_named_like_fortran_is_still_forth() {
    let desk = Desk::with(&[("a.f", ": square dup * ;\n7 square .\n")]);
    assert_eq!(desk.plc("a.f --run").stdout, "49 ");
}

#[test]
fn a_case_starts_with_the_files_of_its_folder() {
    let desk = Desk::with(&[
        (
            "a.f",
            "open (1, file='data.f')\nread (1, *) n\nprint '(i0)', n\nclose (1, status='delete')\nend\n",
        ),
        ("a.out", "7\n"),
        ("a.targets", "plc"),
    ]);
    let output =
        desk.shell("mkdir a.files && echo 7 > a.files/data.f && plc test . && cat a.files/data.f");
    assert!(
        output.stdout.ends_with("1 passed, 0 failed\n7\n"),
        "{}",
        output.stdout
    );
}
