//! Changes whole tokens and lines, since most changes to single bytes get no further than the parser.

use std::ops::Range;

use fastrand::Rng;
use plc_driver::Language;
use plc_vm::{Dialect, meanings};

#[rustfmt::skip]
const NUMBERS: [&str; 16] = [
    "0", "1", "2", "-1", "7", "64", "255", "256", "65536", "1000000", "2147483648", "4294967296",
    "9007199254740992", "9223372036854775807", "-9223372036854775807", "1e308",
];

/// The words of a language, many of which no seed holds.
pub fn vocabulary(language: &str) -> Vec<&'static str> {
    match Language::named(language) {
        Some(Language::Source(frontend)) => frontend.words(),
        _ => [Dialect::Ewvm, Dialect::Plc]
            .into_iter()
            .flat_map(meanings)
            .map(|(name, ..)| name)
            .collect(),
    }
}

/// Gives the new size. One change in five is libFuzzer's own.
pub fn mutate(words: &[&str], data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = &data[..size];
    let pieces = if random.u8(..3) == 0 {
        lines(text)
    } else {
        tokens(text)
    };
    if pieces.is_empty() || random.u8(..5) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    }
    let [mut place, other] = [(); 2].map(|()| pieces[random.usize(..pieces.len())].clone());
    let class = |piece: &Range<usize>| {
        (
            text[piece.start].is_ascii_digit(),
            is_wordy(text[piece.start]),
        )
    };
    let alike: Vec<_> = pieces
        .iter()
        .filter(|piece| class(piece) == class(&place))
        .collect();
    let word = words[random.usize(..words.len())].as_bytes();
    let new = match random.u8(..12) {
        0 => Vec::new(),
        // Shorter files run sooner.
        8 => {
            place = place.start.min(other.start)..place.end.max(other.end);
            Vec::new()
        }
        9 => [word, b" ", &text[place.clone()]].concat(),
        10 | 11 => word.to_vec(),
        1 | 2 => [&text[other], b" ", &text[place.clone()]].concat(),
        3..=5 if class(&place).0 => NUMBERS[random.usize(..NUMBERS.len())].into(),
        _ => text[alike[random.usize(..alike.len())].clone()].to_vec(),
    };
    let changed = [&text[..place.start], &new, &text[place.end..]].concat();
    let size = changed.len().min(most);
    data[..size].copy_from_slice(&changed[..size]);
    size
}

fn is_wordy(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn lines(text: &[u8]) -> Vec<Range<usize>> {
    runs(text, |&before, _| before != b'\n').collect()
}

fn tokens(text: &[u8]) -> Vec<Range<usize>> {
    let class = |byte: u8| (is_wordy(byte), byte.is_ascii_whitespace());
    runs(text, move |&before, &after| class(before) == class(after))
        .filter(|run| !text[run.start].is_ascii_whitespace())
        .collect()
}

fn runs(text: &[u8], joins: impl FnMut(&u8, &u8) -> bool) -> impl Iterator<Item = Range<usize>> {
    text.chunk_by(joins).scan(0, |end, run| {
        Some(std::mem::replace(end, *end + run.len())..*end)
    })
}
