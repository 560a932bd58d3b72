//! Programs that are long or deep, on a thread with a small stack.

use plc::{Limits, Options, Target};

fn output_of(name: &'static str, source: String) -> [String; 2] {
    let run = move || {
        [Target::Plc, Target::Ewvm].map(|target| {
            let mut options = Options::default();
            let mut output = Vec::new();
            options.target = target;
            let program = plc::compile(name, source.as_bytes(), &options).unwrap();
            plc::run(&program, &Limits::default(), &mut &b"1\n"[..], &mut output).unwrap();
            String::from_utf8(output).unwrap()
        })
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap()
}

#[test]
fn a_sum_of_100_000_terms() {
    let source = format!(
        "var n: integer; begin read(n); write(n{}) end.",
        " + n".repeat(99_999)
    );
    assert_eq!(output_of("sum.pas", source), ["100000"; 2]);
}

#[test]
fn long_sums_in_the_other_languages() {
    assert_eq!(
        output_of(
            "sum.fth",
            format!(": sum {{ n }} n{} ; key 48 - sum .", " n +".repeat(29_999))
        ),
        ["30000 "; 2]
    );
    assert_eq!(
        output_of(
            "sum.ggo",
            format!("INT n KEEPS INPUT OUTPUT n{}", " PLUS n".repeat(29_999))
        ),
        ["30000"; 2]
    );
}

#[test]
fn a_chain_of_10_000_else_ifs() {
    let arms = |arm: fn(usize) -> String| (1..=10_000).rev().map(arm).collect::<String>();
    let pascal = format!(
        "var n: integer; begin read(n); {} end.",
        arms(|k| format!("if n = {k} then write({k}) else\n"))
    );
    assert_eq!(output_of("chain.pas", pascal), ["1"; 2]);
    let lgbti = format!(
        "int n = int(input()); {} {{ }}",
        arms(|k| format!("if n == {k} {{ print({k}); }} else\n"))
    );
    assert_eq!(output_of("chain.lgbti", lgbti), ["1"; 2]);
}

#[test]
fn forth_words_that_double_their_results() {
    let words: String = (0..70)
        .map(|k| format!(": w{} w{k} w{k} ;\n", k + 1))
        .collect();
    assert_eq!(
        output_of(
            "double.fth",
            format!(": w0 1 ; {words} : f key 0= if w70 then ; f w11 depth .")
        ),
        ["2048 "; 2]
    );
}

#[test]
fn loops_inside_10_000_others() {
    let opening = "repeat ".repeat(10_000);
    let closing = " until n > 0".repeat(10_000);
    assert_eq!(
        output_of(
            "loops.pas",
            format!("var n: integer; begin {opening} read(n) {closing}; write(n) end.")
        ),
        ["1"; 2]
    );
}
