//! How plc behaves among other programs, and when the system fails it.

use std::io::Read;
use std::process::Command;

use crate::{Desk, Output};

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let desk = Desk::with(&[
        ("yes.pas", "begin while true do writeln('y') end."),
        ("a.fth", ""),
    ]);
    let commands = [
        "yes.pas --run",
        "yes.pas -o -",
        "yes.pas --emit ir",
        "test a.fth",
        "explain",
        "man",
        "completions zsh",
    ];
    for arguments in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk
            .command(&arguments.split(' ').collect::<Vec<_>>())
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), output.stderr),
            (Some(0), Vec::new()),
            "{arguments}"
        );
    }
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_nothing_else() {
    let long = format!("begin {} end.", "readln; writeln('a line');\n".repeat(500));
    let desk = Desk::with(&[("a.pas", &long), ("a.vm", "old")]);
    let output = desk.shell("trap '' XFSZ; ulimit -f 1; plc a.pas");
    assert!(
        output.code == 2 && output.stderr.contains("cannot write `a.vm`"),
        "{}",
        output.stderr
    );
    assert_eq!(
        (
            desk.read("a.vm").as_str(),
            desk.shell("ls -A").stdout.as_str()
        ),
        ("old", "a.pas\na.vm\n")
    );
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let desk = Desk::with(&[("a.pas", "begin end."), ("a.vm", "old")]);
    let output = desk.shell("chmod a-w a.vm; plc a.pas");
    assert!(
        output.code == 2 && output.stderr.contains("permission denied"),
        "{}",
        output.stderr
    );
    assert_eq!(desk.read("a.vm"), "old");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let desk = Desk::with(&[("a.pas", "begin writeln(1) end.")]);
    for script in [
        "plc a.pas --run >/dev/full",
        "plc a.pas -o - >/dev/full",
        "plc a.pas -o /dev/full",
    ] {
        let output = desk.shell(script);
        assert!(
            output.code == 2 && output.stderr.contains("no space left"),
            "{script}: {}",
            output.stderr
        );
    }
}

#[test]
fn ctrl_c_keeps_the_output_and_names_the_line() {
    for (engine, work) in [
        ("interp", "while true do"),
        ("jit", "while true do"),
        ("auto", "readln"),
    ] {
        // Writing to standard error flushes, which tells that the run has begun.
        let source = format!("begin\nwrite(stderr, '!'); write('kept'); {work}\nend.");
        let desk = Desk::with(&[("a.pas", &source)]);
        let arguments = [
            "a.pas",
            "--run",
            "--engine",
            engine,
            "--message-format",
            "short",
        ];
        let mut child = desk.command(&arguments).spawn().unwrap();
        let _open_input = child.stdin.take();
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(500));
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
        let output = Output::from(child.wait_with_output().unwrap());
        assert_eq!(
            (output.code, output.stdout.as_str()),
            (130, "kept"),
            "{engine}"
        );
        assert!(output.stderr.starts_with("a.pas:2:") && output.stderr.contains("interrupted"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_gives_a_message_and_no_abort() {
    let desk = Desk::with(&[
        (
            "long.pas",
            &format!(
                "var n: integer; begin {} end.",
                "n:=n*n+n;".repeat(1_000_000)
            ),
        ),
        (
            "greedy.pas",
            "var s: string; begin write('kept'); s := 'x'; while true do s := s + s end.",
        ),
        (
            "heap.pas",
            "var p: ^string; begin while true do begin new(p); p^ := stringofchar('x', 9000) end end.",
        ),
    ]);
    let compiling = desk.shell("ulimit -v 300000; plc long.pas");
    assert!(
        compiling.code == 1 && compiling.stderr.contains("no more memory"),
        "{}",
        compiling.stderr
    );
    let running = desk.shell("ulimit -v 1000000; plc greedy.pas --run");
    assert!(
        running.code == 4 && running.stdout == "kept" && running.stderr.contains("greedy.pas:1:")
    );
    assert_eq!(desk.shell("ulimit -v 500000; plc heap.pas --run").code, 4);
}

#[test]
fn bash_completes_subcommands_and_options() {
    let desk = Desk::with(&[]);
    let offers = |words: &str| {
        let script = format!(
            "eval \"$(plc completions bash)\"; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _plc plc ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}; echo ${{COMPREPLY[@]}}"
        );
        desk.write("complete.sh", script);
        desk.shell("bash complete.sh").stdout
    };
    assert_eq!(offers("plc deb"), "debug\n");
    assert_eq!(offers("plc test --ros"), "--roster\n");
    assert_eq!(
        offers("plc explain unk"),
        "unknown-instruction unknown-name\n"
    );
}

#[test]
fn the_man_page_and_the_help_have_each_subcommand_with_examples() {
    let desk = Desk::with(&[]);
    let page = desk.plc("man").stdout;
    for command in ["check", "test", "debug", "explain", "completions"] {
        assert!(
            page.contains(&format!(".SH \"PLC {}\"", command.to_uppercase())),
            "{command}"
        );
        assert!(
            desk.plc(&format!("{command} --help"))
                .stdout
                .contains("Examples:"),
            "{command}"
        );
    }
    assert!(page.contains("\\-\\-roster") && page.contains("EXIT STATUS"));
}
