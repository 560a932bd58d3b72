//! The language that `docs/adding-a-frontend.md` builds. That page quotes this file.

use std::collections::HashMap;

use plc_driver::{Ending, Options, Program, Target};
use plc_frontend::mistakes::unknown_name;
use plc_frontend::{
    Analysis, Code, Diagnostic, Diagnostics, Format, Frontend, Source, Symbols, render,
};
use plc_middle::{Builder, Level, Mode, Module, Op, Span, TypeId};
use plc_vm::{Console, Engine, Limits};

/// The words of each line, as spans of the source.
fn lex(source: &Source) -> Vec<Vec<Span>> {
    let text = source.text();
    let span = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start..start + word.len())
    };
    let words = |line: &str| line.split_whitespace().map(span).collect();
    text.lines().map(words).collect()
}

/// The typed tree. A variable is a number here, so lowering looks up no name.
struct Statement {
    /// None for `print`.
    variable: Option<usize>,
    terms: Vec<(Term, Span)>,
}

enum Term {
    Number(i64),
    Variable(usize),
}

/// Gives the statements, and the number of variables.
fn check(source: &Source, diagnostics: &mut Diagnostics) -> (Vec<Statement>, usize) {
    let mut variables = HashMap::new();
    let mut statements = Vec::new();
    for line in lex(source) {
        let [head, ref operands @ ..] = line[..] else {
            continue;
        };
        if operands.is_empty() {
            let error = Diagnostic::error(Code::Syntax, "there is nothing to add up");
            diagnostics.push(error.primary(head, "a number or a name must follow"));
        }
        let mut terms = Vec::new();
        for &span in operands {
            let word = source.slice(span);
            if let Ok(number) = word.parse() {
                terms.push((Term::Number(number), span));
            } else if let Some(&variable) = variables.get(word) {
                terms.push((Term::Variable(variable), span));
            } else {
                diagnostics.push(unknown_name(word, span, variables.keys().copied()));
            }
        }
        let next = variables.len();
        let variable = match source.slice(head) {
            "print" => None,
            name => Some(*variables.entry(name).or_insert(next)),
        };
        statements.push(Statement { variable, terms });
    }
    (statements, variables.len())
}

fn lower(statements: &[Statement], variables: usize) -> Module {
    let mut module = Module::default();
    let entry = module.declare("main", Span::NONE, Vec::new(), Vec::new());
    let mut ir = Builder::new(&mut module, entry);
    let locals: Vec<_> = (0..variables).map(|_| ir.temporary(TypeId::INT)).collect();
    for statement in statements {
        let mut sum = ir.value(0);
        for (term, span) in &statement.terms {
            // An overflow is reported at the span that the builder has at the time.
            ir.at(*span);
            let value = match *term {
                Term::Number(number) => ir.value(number),
                Term::Variable(variable) => ir.value(locals[variable]),
            };
            sum = ir.op(Op::Add(Mode::Checked), (sum, value));
        }
        match statement.variable {
            Some(variable) => ir.assign_local(locals[variable], sum),
            None => {
                ir.emit_op(Op::Write, (sum,));
                ir.emit_op(Op::WriteLine, ());
            }
        }
    }
    drop(ir);
    module
}

struct Sums;

impl Frontend for Sums {
    fn name(&self) -> &'static str {
        "sums"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["sums"]
    }

    fn analyse(&self, source: &Source) -> Analysis {
        let mut diagnostics = Diagnostics::default();
        let (statements, variables) = check(source, &mut diagnostics);
        let module = (!diagnostics.has_errors()).then(|| lower(&statements, variables));
        Analysis::new(diagnostics, Symbols::default(), module)
    }

    fn recognises(&self, _text: &str) -> bool {
        false
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["print"]
    }

    fn tokens(&self, source: &Source) -> String {
        let words = lex(source).into_iter().flatten();
        words
            .map(|word| format!("{}\n", source.slice(word)))
            .collect()
    }

    fn tree(&self, _source: &Source) -> Option<String> {
        None
    }
}

/// What a program prints, and then its errors.
fn run(text: &str, target: Target) -> String {
    let source = Source::new("a.sums", text.to_owned());
    let options = Options {
        target,
        level: Level::Optimised,
        unchecked: false,
    };
    let outcome = plc_driver::compile(&Sums, &source, options);
    let mut errors = outcome.diagnostics;
    let mut output = Vec::new();
    if let Some(compiled) = outcome.product {
        let mut console = Console {
            input: &mut std::io::empty(),
            output: &mut output,
            errors: &mut std::io::sink(),
            line_buffered: false,
        };
        let finish = Program::load(compiled).run(
            &source,
            Engine::default(),
            Limits::default(),
            &mut console,
        );
        if let Ending::Failed(error) = finish.ending {
            errors.push(*error);
        }
    }
    let errors = errors
        .iter()
        .map(|error| render(error, &source, Format::Short));
    String::from_utf8(output).unwrap() + &errors.collect::<String>()
}

#[test]
fn it_runs_on_both_targets_and_reports_its_errors() {
    for target in [Target::Plc, Target::Ewvm] {
        assert_eq!(run("price 30 12\n\nprint price price\n", target), "84\n");
    }
    assert_eq!(
        run("price 30\nprint prize", Target::Plc),
        "a.sums:2:7: error: cannot find `prize`\n"
    );
    let overflow = run("print 1\nprint 9223372036854775807 1", Target::Plc);
    assert!(
        overflow.starts_with("1\na.sums:2:27: error: "),
        "{overflow}"
    );
}

#[test]
fn the_manual_quotes_this_file() {
    let page = include_str!("../../docs/adding-a-frontend.md");
    let mut quoted = crate::fenced_blocks(page);
    quoted.retain(|&(tag, _)| tag == "rust");
    assert!(quoted.len() >= 4);
    for (_, code) in quoted {
        assert!(include_str!("tiny.rs").contains(code), "{code}");
    }
}
