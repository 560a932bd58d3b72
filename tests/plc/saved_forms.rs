//! Files as people save them, and text as they paste or type it.

use crate::Desk;

const INPUT: &str = "João\n20\n";
const OUTPUT: &str = "olá João 21\n";

/// Each has a comment, an accent and indented lines, and reads a line of text and a number where it can.
const SAMPLES: [(&str, &str, &str); 6] = [
    (
        "pas",
        "// média\nvar s: string; n: integer;\nbegin\n  readln(s);\n  readln(n);\n  writeln('olá ', s, ' ', n + 1)\nend.\n",
        OUTPUT,
    ),
    (
        "fth",
        "\\ média\n: digit key 48 - ;\n: go\n  .\" olá \" pad pad 80 accept type space\n  digit 10 * digit + 1+ 0 .r cr ;\ngo\n",
        OUTPUT,
    ),
    (
        "lgbti",
        "// média\nstr s = input();\n  print(\"olá \"); print(s); print(\" \");\n  println(int(input()) + 1);\n",
        OUTPUT,
    ),
    (
        "ggo",
        "INT n KEEPS 20\n  OUTPUT \"olá \"\n  OUTPUT n PLUS 1\n",
        "olá 21",
    ),
    (
        "ex",
        "DECLS\n  n\nINSTRS\n  n = 20; PRINT: \"olá \";\n  PRINT: n + 1;\n",
        "olá 21",
    ),
    (
        "vm",
        "// plc target: plc 1\nroutine main // média\n  pushs \"olá \" writes read writes pushs \" \" writes\n  readi pushi 1 add writei writeln stop\n",
        OUTPUT,
    ),
];

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let wide = |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect();
    vec![
        ("clean", text.into()),
        ("a mark", format!("\u{feff}{text}").into()),
        (
            "UTF-16",
            wide(u16::to_le_bytes, &format!("\u{feff}{windows}")),
        ),
        (
            "UTF-16, big end first",
            wide(u16::to_be_bytes, &format!("\u{feff}{text}")),
        ),
        ("UTF-16 with no mark", wide(u16::to_le_bytes, text)),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
        ),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final line end", text.trim_end().into()),
        ("tabs", text.replace("\n  ", "\n\t").into()),
        ("Ctrl-Z", format!("{windows}\x1a").into()),
    ]
}

#[test]
fn every_form_of_a_source_and_its_input_gives_the_clean_result() {
    let desk = Desk::with(&[]);
    for (extension, source, expected) in SAMPLES {
        let name = format!("a.{extension}");
        for ((form, source), (_, input)) in forms(source).into_iter().zip(forms(INPUT)) {
            desk.write(&name, source);
            for target in ["plc", "ewvm"]
                .into_iter()
                .take(if extension == "vm" { 1 } else { 2 })
            {
                let output = desk.feed(&[&name, "--run", "--target", target], &input);
                assert_eq!(
                    [&*output.stdout, &*output.stderr],
                    [expected, ""],
                    "{name}, {form}, {target}"
                );
            }
        }
    }
}

#[test]
fn a_file_may_have_any_name() {
    for (extension, source, expected) in SAMPLES {
        let upper = extension.to_uppercase();
        for name in [
            format!("A.{upper}"),
            format!("a.{extension}.txt"),
            "Trabalho prático/média 1.TXT".to_owned(),
        ] {
            assert_eq!(
                Desk::with(&[(&name, source)])
                    .feed(&[&name, "--run"], INPUT)
                    .stdout,
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn a_file_for_ewvm_keeps_its_result_there_and_is_told_why() {
    const FILE: &str = "// média\n  pushs \"olá\" writes\n";
    let desk = Desk::with(&[]);
    let mut shown = String::new();
    for (form, bytes) in forms(FILE) {
        desk.write("a.vm", bytes);
        let output = desk.plc("a.vm --message-format short");
        shown += &format!(
            "{form}: {} {:?} {}\n",
            output.code,
            output.stdout,
            output.stderr.trim_end()
        );
        assert_eq!(desk.plc("a.vm --target vms").stdout, "olá", "{form}");
    }
    insta::assert_snapshot!(shown.replace(" \n", "\n"));
}

#[test]
fn every_form_of_a_case_passes() {
    let desk = Desk::with(&[]);
    let source = SAMPLES[0].1;
    for (index, ((_, input), (_, output))) in
        forms(INPUT).into_iter().zip(forms(OUTPUT)).enumerate()
    {
        desk.write(&format!("{index}.pas"), source);
        desk.write(&format!("{index}.in"), input);
        desk.write(&format!("{index}.out"), output);
    }
    for names in [
        ["A.PAS", "A.IN", "A.OUT"],
        ["b.pas.txt", "b.in.txt", "b.out.txt"],
        ["é é.txt", "é é.in", "é é.out"],
    ] {
        for (name, text) in names.into_iter().zip([source, INPUT, OUTPUT]) {
            desk.write(name, text);
        }
    }
    assert!(desk.plc("test .").stdout.ends_with("28 passed, 0 failed\n"));
}

#[test]
fn an_answer_that_rightly_has_no_final_line_end_does_not_excuse_one() {
    let code = |source| {
        let files = [
            ("a.pas", source),
            ("a.out", "1"),
            ("a.vm", "pushi 1 writei writeln"),
        ];
        Desk::with(&files).plc("test a.pas --saved").code
    };
    assert_eq!(
        [code("begin writeln(1) end."), code("begin write(1) end.")],
        [0, 1]
    );
}

#[test]
fn a_pasted_character_is_named_with_its_replacement() {
    let pasted = [
        ("pas", "begin write(‘a’) end.", "write `'a'`"),
        (
            "pas",
            "begin write('a’) end.",
            "curly quote (U+2019); type `'`",
        ),
        ("pas", "begin write(3 − 1) end.", "type `-`"),
        ("pas", "begin\u{a0}write(1) end.", "type an ordinary space"),
        ("pas", "var ﬁm: integer; begin end.", "type `fi`"),
        (
            "pas",
            "\x1b[32mbegin\x1b[0m end.",
            "a terminal's colour code",
        ),
        ("fth", ".“ a”", "type `\"`"),
        ("fth", ".\" a”", "type `\"`"),
        ("fth", "3 1 − .", "type `-`"),
        ("fth", ": twice\u{a0}dup + ;", "type an ordinary space"),
        ("fth", "1\u{a0}.", "type an ordinary space"),
        ("fth", ": ﬁb 1 ; fib", "type `fi`"),
        ("ggo", "OUTPUT “a”", "type `\"`"),
        ("ggo", "OUTPUT \"a”", "type `\"`"),
        ("lgbti", "ﬂoat x = 1.0;", "type `fl`"),
        ("ex", "DECLS n INSTRS n = −1;", "type `-`"),
        ("vm", "pushs “a” writes", "type `\"`"),
        ("vm", "pushs \"a” writes", "type `\"`"),
        ("vm", "pushi −1", "type `-`"),
        ("vm", "pushi\u{a0}1", "type an ordinary space"),
        ("vm", "ﬁnf", "type `fi`"),
        (
            "vm",
            "// plc target: plc 1\nroutine main pushi −1 stop",
            "type `-`",
        ),
        ("pas", "\n", "this file is empty"),
        ("pas", "{\\rtf1\\ansi begin end.}", "Rich Text Format"),
    ];
    let unnamed = pasted
        .into_iter()
        .filter_map(|(extension, source, advice)| {
            let name = format!("a.{extension}");
            let output = Desk::with(&[(&name, source)]).feed(&[&name, "--run"], "");
            let is_named = output.code == 1
                && output.stderr.contains(advice)
                && !output.stderr.contains('\x1b');
            (!is_named).then(|| format!("{source}\n{}", output.stderr))
        });
    assert_eq!(unnamed.collect::<String>(), "");
}

#[test]
fn a_decimal_comma_at_a_prompt_is_named() {
    let readers = [
        ("a.pas", "var x: real; begin readln(x) end.", 3),
        ("a.pas", "var x: real; begin read(x) end.", 3),
        ("a.pas", "var n: integer; begin read(n) end.", 3),
        (
            "a.pas",
            "uses sysutils; var s: string; begin readln(s); write(strtofloat(s)) end.",
            3,
        ),
        ("a.lgbti", "print(float(input()));", 0),
        ("a.ex", "DECLS REAL x INSTRS READ: x; PRINT: x;", 0),
        ("a.vm", "read atof writef", 0),
    ];
    for (name, source, code) in readers {
        for target in ["ewvm", if name == "a.vm" { "vms" } else { "plc" }] {
            let output =
                Desk::with(&[(name, source)]).feed(&[name, "--run", "--target", target], "3,5\n");
            let mentions = output.stderr.matches("a decimal comma").count();
            assert_eq!(
                (output.code, mentions),
                (code, 1),
                "{source} on {target}: {}",
                output.stderr
            );
        }
    }
    let text = Desk::with(&[("a.lgbti", "print(input());")]).feed(&["a.lgbti", "--run"], "3,5\n");
    assert_eq!([text.stdout, text.stderr], ["3,5", ""]);
}

#[test]
fn carets_line_up_under_tabs_and_wide_and_combining_characters() {
    let source = "begin\n\twrite('漢字', 'e\u{301}', '😀', totl)\nend.";
    let shown = Desk::with(&[("a.pas", source)]).plc("a.pas").stderr;
    let carets = shown.lines().find(|line| line.contains('^')).unwrap();
    let as_wide = "2 │     write('....', 'e', '..', ";
    assert_eq!(
        carets.chars().position(|sign| sign == '^'),
        Some(as_wide.chars().count()),
        "{shown}"
    );
}
