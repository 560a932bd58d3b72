//! The ways in which the course's compilers print otherwise, and are still right.

use crate::Case;
use crate::execution::Run;

const WAYS: [&str; 3] = ["spacing", "booleans", "echo"];

/// The fewest ways that make the output right; none if no ways do.
pub(crate) fn forgive(case: &Case, run: &Run) -> Option<Vec<&'static str>> {
    let (answer, unechoed) = (case.answer(), without_echo(&case.input, run));
    let is_right = |ways: &u8| {
        let (expected, actual) = (
            &answer,
            if ways & 4 == 0 {
                &run.output
            } else {
                &unechoed
            },
        );
        let [expected, actual] = [expected, actual].map(|text| {
            if ways & 1 == 0 {
                text.clone()
            } else {
                without_spacing(text)
            }
        });
        if ways & 2 == 0 {
            expected == actual
        } else {
            agree_but_for_booleans(&expected, &actual, ways & 1 != 0)
        }
    };
    let ways = (1..8u8)
        .filter(is_right)
        .min_by_key(|ways| ways.count_ones())?;
    Some(
        WAYS.into_iter()
            .zip(0..)
            .filter(|(_, bit)| ways >> bit & 1 == 1)
            .map(|(way, _)| way)
            .collect(),
    )
}

/// Drops each line of input, with its end, that was printed just after it was read.
fn without_echo(input: &[u8], run: &Run) -> Vec<u8> {
    let (mut kept, mut done) = (Vec::new(), 0);
    for (line, &read_at) in input
        .split(|&byte| byte == b'\n')
        .zip(&run.reads)
        .filter(|&(_, &read_at)| read_at <= run.output.len())
    {
        kept.extend(&run.output[done.min(read_at)..read_at]);
        let after = &run.output[done.max(read_at)..];
        let rest = after
            .strip_prefix(line.trim_ascii())
            .map_or(after, |rest| rest.strip_prefix(b"\n").unwrap_or(rest));
        done = run.output.len() - rest.len();
    }
    [&kept, &run.output[done..]].concat()
}

/// A blank stays between two digits, since `1 2` is not `12`.
fn without_spacing(text: &[u8]) -> Vec<u8> {
    let mut joined: Vec<u8> = Vec::new();
    for word in text
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
    {
        joined.extend(
            (joined.last().is_some_and(u8::is_ascii_digit) && word[0].is_ascii_digit())
                .then_some(b' '),
        );
        joined.extend(word);
    }
    joined
}

/// `skips_blanks` allows for the blanks that are kept only because a boolean has become a digit.
fn agree_but_for_booleans(mut expected: &[u8], mut actual: &[u8], skips_blanks: bool) -> bool {
    let after = |text: &[u8], word: &str| {
        text.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    while let Some((first, rest)) = expected.split_first() {
        let spellings = [["true", "1"], ["false", "0"]]
            .into_iter()
            .find(|[word, _]| after(expected, word));
        let trimmed = if skips_blanks {
            actual.trim_ascii_start()
        } else {
            actual
        };
        match spellings.and_then(|spellings| {
            Some((
                spellings[0],
                spellings
                    .into_iter()
                    .find(|spelling| after(trimmed, spelling))?,
            ))
        }) {
            Some((word, spelling)) => {
                (expected, actual) = (&expected[word.len()..], &trimmed[spelling.len()..]);
                actual = if skips_blanks {
                    actual.trim_ascii_start()
                } else {
                    actual
                };
            }
            None if actual.first() == Some(first) => (expected, actual) = (rest, &actual[1..]),
            None => return false,
        }
    }
    actual.is_empty()
}
