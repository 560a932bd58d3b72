//! Runs every example in the manual.
//!
//! An example is a block fenced with its language's name. The `input` block after it is its input, and the
//! `output` or `error` block after that is what it must print.

use std::fs;

use plc_driver::Language;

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
