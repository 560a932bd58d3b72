//! The ways in which the course's compilers print otherwise, and are still right.

use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::Case;
use crate::execution::Run;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// More or fewer blanks and line ends, except within a number or between two.
    Spacing,
    /// `1` or `true` for `TRUE`.
    Booleans,
    /// Each line of input is printed as it is read.
    Echo,
    /// `12` for `1 2`, but never the reverse.
    JoinedNumbers,
    /// For Fortran: `2` for `2.00000000`.
    Reals,
}

/// The relative difference that [`Way::Reals`] allows.
const TOLERANCE: f64 = 1e-5;

const WAYS: [(Way, &str); 5] = [
    (Way::Spacing, "spacing"),
    (Way::Booleans, "booleans"),
    (Way::Echo, "echo"),
    (Way::JoinedNumbers, "joined numbers"),
    (Way::Reals, "reals"),
];

/// The names of the fewest ways that make the output right; none if no ways do.
pub(crate) fn forgive(case: &Case, run: &Run) -> Option<Vec<&'static str>> {
    let answer = case.answer();
    let unechoed = without_echo(&case.input, run);
    let is_enough = |subset: &Vec<(Way, &str)>| {
        let ways: Vec<_> = subset.iter().map(|&(way, _)| way).collect();
        let actual = if ways.contains(&Way::Echo) {
            &unechoed
        } else {
            &run.output
        };
        agree(&answer, actual, &ways, case.language_name() == "fortran")
    };
    let subset = |bits: usize| {
        (0..WAYS.len())
            .filter(|index| bits >> index & 1 == 1)
            .map(|index| WAYS[index])
            .collect()
    };
    let fewest = (1..1 << WAYS.len())
        .map(subset)
        .filter(is_enough)
        .min_by_key(Vec::len)?;
    Some(fewest.into_iter().map(|(_, name)| name).collect())
}

/// Drops each line of input, with its end, that was printed just after it was read.
fn without_echo(input: &[u8], run: &Run) -> Vec<u8> {
    let mut kept = Vec::new();
    let mut done = 0;
    let reads = input.split(|&byte| byte == b'\n').zip(&run.reads);
    for (line, &read_at) in reads.filter(|&(_, &read_at)| read_at <= run.output.len()) {
        kept.extend(&run.output[done.min(read_at)..read_at]);
        let after = &run.output[done.max(read_at)..];
        let rest = match after.strip_prefix(line.trim_ascii()) {
            Some(rest) => rest.strip_prefix(b"\n").unwrap_or(rest),
            None => after,
        };
        done = run.output.len() - rest.len();
    }
    [&kept, &run.output[done..]].concat()
}

/// Walks both texts at once: a gap of white space, then a value or a byte, and so on.
fn agree(mut expected: &[u8], mut actual: &[u8], ways: &[Way], is_fortran: bool) -> bool {
    let mut follows_digit = false;
    loop {
        let expected_gap = take_gap(&mut expected);
        let actual_gap = take_gap(&mut actual);
        let is_between_digits = follows_digit && expected.first().is_some_and(u8::is_ascii_digit);
        let gaps_agree = match (expected_gap, actual_gap) {
            _ if expected_gap == actual_gap => true,
            ([], _) if is_between_digits => false,
            (_, []) if is_between_digits => ways.contains(&Way::JoinedNumbers),
            _ => ways.contains(&Way::Spacing),
        };
        if !gaps_agree {
            return false;
        }
        if expected.is_empty() {
            return actual.is_empty();
        }
        // A list puts a blank before each item.
        let starts_item = is_fortran && !expected_gap.is_empty();
        let item = starts_item
            .then(|| same_item(expected, actual, ways))
            .flatten();
        let (expected_length, actual_length) = match same_boolean(expected, actual) {
            _ if let Some(lengths) = item => lengths,
            Some(lengths) if ways.contains(&Way::Booleans) => lengths,
            _ if expected.first() == actual.first() => (1, 1),
            _ => return false,
        };
        follows_digit = expected[0].is_ascii_digit();
        expected = &expected[expected_length..];
        actual = &actual[actual_length..];
    }
}

/// The length of each spelling, if both texts start with the same item of a Fortran list.
fn same_item(expected: &[u8], actual: &[u8], ways: &[Way]) -> Option<(usize, usize)> {
    static NUMERAL: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?").expect("it is well-formed")
    });
    let item = expected.split(u8::is_ascii_whitespace).next()?;
    let spellings = match item {
        b"T" if ways.contains(&Way::Booleans) => [".true.", "true", "1"],
        b"F" if ways.contains(&Way::Booleans) => [".false.", "false", "0"],
        _ if ways.contains(&Way::Reals) && item.contains(&b'.') => {
            let numeral = NUMERAL.find(actual)?.as_bytes();
            let [wanted, given] =
                [item, numeral].map(|text| str::from_utf8(text).ok()?.parse::<f64>().ok());
            let is_near = (wanted? - given?).abs() <= TOLERANCE * wanted?.abs();
            return is_near.then_some((item.len(), numeral.len()));
        }
        _ => return None,
    };
    let spelling = spellings
        .into_iter()
        .find(|spelling| starts(actual, spelling))?;
    Some((item.len(), spelling.len()))
}

fn starts(text: &[u8], word: &str) -> bool {
    text.get(..word.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

fn take_gap<'a>(text: &mut &'a [u8]) -> &'a [u8] {
    let (gap, rest) = text.split_at(text.len() - text.trim_ascii_start().len());
    *text = rest;
    gap
}

/// The length of each spelling, if both texts start with the same boolean.
fn same_boolean(expected: &[u8], actual: &[u8]) -> Option<(usize, usize)> {
    let spellings = [["true", "1"], ["false", "0"]]
        .into_iter()
        .find(|[word, _]| starts(expected, word))?;
    let spelling = spellings
        .into_iter()
        .find(|spelling| starts(actual, spelling))?;
    Some((spellings[0].len(), spelling.len()))
}
