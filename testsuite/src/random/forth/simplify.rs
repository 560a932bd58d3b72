//! The ways to make a program simpler, for the shrinker to try.

use super::{Code, Definition, Phrase, Program, evaluate};
use crate::random::shrink::{with_item_changed, with_items_removed};

/// Of phrases that are dropped together, or replaced by one number. Few single ones keep the stack's height.
const LONGEST_RUN: usize = 5;
/// Of the numbers that the program computes, how many are tried for such a run.
const MOST_GUESSES: usize = 3;

struct Simplifier<'a> {
    program: &'a Program,
    guesses: Vec<i64>,
}

pub(super) fn simpler_programs(program: &Program) -> Vec<Program> {
    let results = evaluate::run(program).unwrap_or_default().results;
    let guesses = [1, 0]
        .into_iter()
        .chain(results.into_iter().take(MOST_GUESSES))
        .collect();
    let simplifier = Simplifier { program, guesses };
    let copy = || program.clone();

    let mut programs: Vec<_> = with_items_removed(&program.lines)
        .into_iter()
        .map(|lines| Program { lines, ..copy() })
        .collect();
    programs.extend(
        with_items_removed(&program.definitions)
            .into_iter()
            .map(|definitions| Program {
                definitions,
                ..copy()
            }),
    );
    programs.extend(
        with_items_removed(&program.variables)
            .into_iter()
            .map(|variables| Program {
                variables,
                ..copy()
            }),
    );
    let lines = with_item_changed(&program.lines, |line| simplifier.codes(line));
    programs.extend(lines.into_iter().map(|lines| Program { lines, ..copy() }));
    let definitions = with_item_changed(&program.definitions, |&Definition { name, ref body }| {
        simplifier
            .codes(body)
            .into_iter()
            .map(|body| Definition { name, body })
            .collect()
    });
    programs.extend(definitions.into_iter().map(|definitions| Program {
        definitions,
        ..copy()
    }));
    programs
}

impl Simplifier<'_> {
    fn codes(&self, code: &[Phrase]) -> Vec<Code> {
        let mut codes = Vec::new();
        // Any run may be dropped, since a value and its use can stand far apart.
        for length in (1..=code.len()).rev() {
            for start in 0..=code.len() - length {
                let with =
                    |middle: &[Phrase]| [&code[..start], middle, &code[start + length..]].concat();
                codes.push(with(&[]));
                if length <= LONGEST_RUN {
                    let numbers = if length > 1 {
                        &self.guesses[..]
                    } else {
                        &self.guesses[..1]
                    };
                    codes.extend(
                        numbers
                            .iter()
                            .map(|&number| with(&[Phrase::Number(number)])),
                    );
                }
                if let [.., last] = &code[start..start + length] {
                    codes.extend(self.contents(last).iter().map(|inner| with(inner)));
                }
            }
        }
        codes.extend(with_item_changed(code, |phrase| self.phrases(phrase)));
        codes
    }

    /// What is within a phrase, to stand in its place and in that of its operands.
    fn contents(&self, phrase: &Phrase) -> Vec<Code> {
        match phrase {
            Phrase::If { then, otherwise } => vec![then.clone(), otherwise.clone()],
            Phrase::Do(body) | Phrase::Until(body) => vec![body.clone()],
            Phrase::Call(name) => {
                let definitions = self
                    .program
                    .definitions
                    .iter()
                    .filter(|definition| definition.name == *name);
                definitions
                    .map(|definition| definition.body.clone())
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    fn phrases(&self, phrase: &Phrase) -> Vec<Phrase> {
        match phrase {
            Phrase::Number(number) => vec![Phrase::Number(2), Phrase::Number(number / 2)],
            Phrase::Text(_) => vec![Phrase::Text("is ")],
            Phrase::If { then, otherwise } => {
                let thens = self.codes(then).into_iter().map(|then| Phrase::If {
                    then,
                    otherwise: otherwise.clone(),
                });
                let others = self
                    .codes(otherwise)
                    .into_iter()
                    .map(|otherwise| Phrase::If {
                        then: then.clone(),
                        otherwise,
                    });
                thens.chain(others).collect()
            }
            Phrase::Do(body) => self.codes(body).into_iter().map(Phrase::Do).collect(),
            Phrase::Until(body) => self.codes(body).into_iter().map(Phrase::Until).collect(),
            _ => Vec::new(),
        }
    }
}
