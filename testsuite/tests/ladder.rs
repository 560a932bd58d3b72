//! The rules that make a failure on the ladder point at its cause.

use std::collections::HashSet;
use std::path::Path;

use plc_driver::Language;
use plc_testsuite::Case;
use plc_testsuite::ladder::{Ladder, Tier, built_in_cases};

fn stem(case: &Case) -> &str {
    Path::new(&case.name).file_stem().unwrap().to_str().unwrap()
}

#[test]
fn a_construct_needs_only_those_below_it() {
    let mut faults = Vec::new();
    for ladder in Language::all().filter_map(Ladder::of) {
        let mut below = HashSet::new();
        for case in ladder.constructs() {
            let above = case
                .about
                .needs
                .iter()
                .filter(|need| !below.contains(*need));
            faults.extend(above.map(|need| format!("{} needs {need}", case.name)));
            assert!(
                below.insert(stem(&case).to_owned()),
                "{} is there twice",
                case.name
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_need_is_a_construct_and_every_mistake_has_a_twin() {
    for case in built_in_cases() {
        let Some(ladder) = case.language.and_then(Ladder::of) else {
            continue;
        };
        if !case.about.needs.is_empty() && case.about.tier != Some(Tier::Beyond) {
            let names: HashSet<_> = ladder.construct_names().collect();
            assert!(
                case.about
                    .needs
                    .iter()
                    .all(|need| names.contains(need.as_str())),
                "{}",
                case.name
            );
        }
        if case.about.tier == Some(Tier::Errors) {
            assert!(
                case.twin.as_ref().is_some_and(|twin| *twin != case.source),
                "{}",
                case.name
            );
        }
    }
}

#[test]
fn a_habit_of_spelling_shows_only_in_its_own_case_and_in_the_examples() {
    let cases = built_in_cases();
    let is_habit = |case: &&Case| case.features.iter().any(|feature| feature == "spelling");
    let mut faults = Vec::new();
    for habit in cases.iter().filter(is_habit) {
        let is_neutral = |case: &&Case| {
            let is_course_language = ["pascal", "forth"].contains(&case.language_name().as_str());
            let is_written_freely = matches!(case.about.tier, Some(Tier::Examples | Tier::Beyond));
            is_course_language
                && case.language_name() == habit.language_name()
                && !is_written_freely
                && !is_habit(case)
        };
        let marked = cases
            .iter()
            .filter(is_neutral)
            .filter(|case| case.about.needs.iter().any(|need| need == stem(habit)));
        faults.extend(marked.map(|case| format!("{} has {}", case.name, stem(habit))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
