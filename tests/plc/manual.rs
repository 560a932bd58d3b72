//! Runs every example in the manual.
//!
//! An example is a block fenced with its language's name. The `input` block after it is its input, and the
//! `output` or `error` block after that is what it must print.

use std::fs;
use std::path::Path;

use plc_driver::Language;
use plc_middle::Op;
use strum::IntoEnumIterator;

use crate::{Desk, fenced_blocks, project_files};

#[test]
fn every_example_prints_what_the_manual_says() {
    let mut count = 0;
    let pages = [
        project_files("docs", "md"),
        project_files("README.md", "md"),
    ]
    .concat();
    // That page has tests of its own.
    for page in pages
        .into_iter()
        .filter(|page| !page.ends_with("diagnostics.md"))
    {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = fenced_blocks(&text);
        for (index, &(tag, source)) in blocks.iter().enumerate() {
            if tag == "ir" {
                assert_eq!(
                    plc_middle::parse(source).map(|module| plc_middle::verify(&module)),
                    Ok(Ok(()))
                );
            }
            let Some(language) = Language::named(tag) else {
                continue;
            };
            let after = blocks[index + 1..]
                .iter()
                .take_while(|(tag, _)| ["input", "output", "error"].contains(tag));
            let block = |wanted| {
                after
                    .clone()
                    .find(|(tag, _)| *tag == wanted)
                    .map_or("", |(_, text)| text)
            };
            let name = format!("example.{}", language.extensions()[0]);
            let output = Desk::with(&[(&name, source)]).feed(&[&name, "--run"], block("input"));
            let lines = |text: &str| {
                text.trim_end()
                    .lines()
                    .map(|line| line.trim_end().to_owned())
                    .collect::<Vec<_>>()
            };
            assert_eq!(
                [lines(&output.stdout), lines(&output.stderr)],
                [lines(block("output")), lines(block("error"))],
                "{}\n{source}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count >= 8);
}

/// There, the tag of a listing has the options that print it, and a line of `…` stands for what is left out.
#[test]
fn the_tour_shows_what_plc_prints() {
    let blocks = fenced_blocks(include_str!("../../docs/tour.md"));
    let (_, source) = blocks.iter().find(|(tag, _)| *tag == "pascal").unwrap();
    let (_, input) = blocks.iter().find(|(tag, _)| *tag == "input").unwrap();
    let desk = Desk::with(&[("tour.pas", source)]);
    let mut count = 0;
    for (tag, listing) in &blocks {
        let Some(options) = tag.strip_prefix("text ") else {
            continue;
        };
        let arguments: Vec<_> = ["tour.pas"].into_iter().chain(options.split(' ')).collect();
        let output = desk.feed(&arguments, input);
        let printed = output.stdout + &output.stderr;
        let mut rest = printed.as_str();
        for part in listing.split("…\n") {
            let found = rest.split_once(part);
            (_, rest) =
                found.unwrap_or_else(|| panic!("{options} does not print\n{part}\nbut\n{printed}"));
        }
        count += 1;
    }
    assert!(count >= 7);
}

#[test]
fn every_file_that_the_tour_names_exists() {
    let quoted = include_str!("../../docs/tour.md").split('`');
    let paths: Vec<_> = quoted
        .filter(|text| text.contains("/src") && !text.contains(' '))
        .collect();
    assert!(paths.len() >= 15);
    for path in paths {
        assert!(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(path).exists(),
            "{path}"
        );
    }
}

#[test]
fn every_operation_and_every_pass_has_its_line() {
    let page = include_str!("../../docs/ir.md");
    let words: Vec<_> = page
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .collect();
    for op in Op::iter() {
        assert!(words.contains(&op.into()), "{op:?}");
    }
    for path in project_files("middle/src/passes", "rs") {
        let pass = path.file_stem().unwrap().to_str().unwrap();
        let has_line = include_str!("../../docs/optimiser.md").contains(&format!("| `{pass}` |"));
        assert!(has_line || pass == "mod" || pass == "tests", "{pass}");
    }
}

#[test]
fn the_examples_folder_runs() {
    let desk = Desk::with(&[]);
    for extension in Language::all()
        .map(|language| language.extensions()[0])
        .filter(|&extension| extension != "vm")
    {
        let [path] = &project_files(&format!("examples/primes.{extension}"), extension)[..] else {
            unreachable!()
        };
        let output = desk.feed(&[path.to_str().unwrap(), "--run"], "");
        assert_eq!(
            (output.stdout.as_str(), output.stderr.as_str()),
            ("2 3 5 7 11 13 17 19 23 29 31 37 41 43 47 \n", "")
        );
    }
}

#[test]
fn the_other_examples_run_without_a_warning() {
    for language in Language::all() {
        let paths = project_files("examples/more", language.extensions()[0]);
        assert!(!paths.is_empty(), "{}", language.name());
        for path in paths {
            let output = Desk::with(&[]).feed(&[path.to_str().unwrap(), "--run"], "2\n3\n4\n");
            assert!(
                output.code == 0 && output.stderr.is_empty() && !output.stdout.is_empty(),
                "{}",
                path.display()
            );
        }
    }
}

#[test]
fn the_table_of_forth_words_is_the_compilers() {
    let page = fs::read_to_string(&project_files("docs/forth.md", "md")[0]).unwrap();
    let table = page
        .split("```words\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap()
        .to_lowercase();
    let mut listed: Vec<_> = table
        .lines()
        .flat_map(|line| line.get(12..).unwrap_or_default().split_whitespace())
        .collect();
    listed.sort_unstable();
    assert_eq!(listed, plc_forth::words());
}
