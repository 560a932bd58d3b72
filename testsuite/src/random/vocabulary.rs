//! The constructs that a compiler is known to get right.

use std::collections::BTreeSet;

use fastrand::Rng;
use plc_driver::Language;

use super::Sample;
use crate::Trial;
use crate::case::stem;
use crate::ladder::Ladder;

/// By their names on the ladder.
pub(super) type Constructs = BTreeSet<&'static str>;

/// The generator's names for some constructs, each with the name that Fortran's ladder has for it.
const IN_FORTRAN: [(&str, &str); 20] = [
    ("add", "addition"),
    ("subtract", "subtraction"),
    ("multiply", "multiplication"),
    ("divide", "division"),
    ("remainder", "mod"),
    ("greater", "if"),
    ("parentheses", "brackets"),
    ("subtraction-chain", "left-to-right"),
    ("product-chain", "left-to-right"),
    ("compare-sums", "arithmetic-in-condition"),
    ("boolean", "logical"),
    ("for", "do"),
    ("downto", "do-downward"),
    ("nested-for", "nested-do"),
    ("empty-range", "empty-do"),
    ("index-expression", "computed-subscript"),
    ("procedure", "subroutine"),
    ("shadowing", "local-names"),
    ("write-expression", "print-expression"),
    // It has no such rung. Its own `write` is another construct.
    ("write", "open-line"),
];

#[derive(Clone)]
pub(super) struct Vocabulary {
    ladder: &'static Ladder,
    passed: Constructs,
}

impl Vocabulary {
    pub(super) fn new(ladder: &'static Ladder, climb: &[Trial]) -> Self {
        let has_passed = |name: &&str| {
            let mut own = climb
                .iter()
                .filter(|trial| stem(&trial.case.name) == *name)
                .peekable();
            own.peek().is_some() && own.all(|trial| trial.verdict.has_passed())
        };
        Self {
            ladder,
            passed: ladder.construct_names().filter(has_passed).collect(),
        }
    }

    pub(super) fn language(&self) -> Language {
        self.ladder.language()
    }

    pub(super) fn size(&self) -> usize {
        self.passed.len()
    }

    pub(super) fn has(&self, construct: &str) -> bool {
        self.passed.contains(self.on_ladder(construct))
    }

    fn on_ladder<'a>(&self, construct: &'a str) -> &'a str {
        let renamed = IN_FORTRAN.iter().find(|(own, _)| *own == construct);
        match renamed {
            Some((_, name)) if self.language().name() == "fortran" => name,
            _ => construct,
        }
    }

    /// Swarm testing: programs that each lack some constructs, and so are dense in the others, find more
    /// than programs that all have a little of everything.
    pub(super) fn swarm(&self, random: &mut Rng) -> Self {
        let mut swarm = self.clone();
        swarm.passed.retain(|_| random.u8(..4) > 0);
        swarm
    }

    /// All the constructs of a program, or none if the compiler lacks any.
    pub(super) fn cover(&self, sample: &Sample) -> Option<Constructs> {
        // What has no case on this ladder is part of the language's basics.
        let noted: Constructs = sample
            .constructs
            .iter()
            .map(|own| self.on_ladder(own))
            .collect();
        let names = self.ladder.construct_names();
        let mut constructs: Constructs = names.filter(|name| noted.contains(name)).collect();
        constructs.extend(self.ladder.constructs_in(&sample.source));
        constructs.is_subset(&self.passed).then_some(constructs)
    }

    /// Notes the constructs that a number stands for. None if a 32-bit cell could not hold it.
    pub(super) fn note_number(constructs: &mut Constructs, number: i64) -> Option<i64> {
        if number < 0 {
            constructs.insert("negative-result");
        }
        if i16::try_from(number).is_err() {
            constructs.insert("large-numbers");
        }
        i32::try_from(number).ok().map(i64::from)
    }
}

/// Mostly small, so that arithmetic stays in range, but some are at an edge.
pub(super) fn some_number(random: &mut Rng) -> i64 {
    const EDGES: [i64; 10] = [0, 1, 10, 16, 100, 128, 255, 256, 1000, 65536];
    match random.u8(..20) {
        0..=11 => random.i64(0..10),
        12..=16 => random.i64(10..100),
        17 => random.i64(100..3000),
        _ => EDGES[random.usize(..EDGES.len())],
    }
}

/// Something to print. It ends with a blank, and is never so short that it could be a character.
pub(super) fn some_text(random: &mut Rng) -> &'static str {
    const PLAIN: [&str; 8] = [
        "one ", "two ", "red ", "blue ", "left ", "right ", "sum ", "next ",
    ];
    const ODD: [&str; 9] = [
        "Total ",
        "STOP ",
        "step 2 ",
        "and so, then: ",
        "x := 1; ",
        "50% (or less) ",
        "a // b ",
        "média ",
        "a line that is a good deal longer than any of the others in this program are ",
    ];
    if random.u8(..8) == 0 {
        ODD[random.usize(..ODD.len())]
    } else {
        PLAIN[random.usize(..PLAIN.len())]
    }
}

/// Whether a text holds more than words, and could be taken for code.
pub(super) fn has_signs(text: &str) -> bool {
    text.contains(|character: char| character.is_ascii_punctuation())
}
