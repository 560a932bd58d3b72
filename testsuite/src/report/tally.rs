//! The counts that several reports share.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;

use indexmap::IndexMap;
use strum::IntoEnumIterator;

use crate::ladder::Tier;
use crate::{Record, Results};

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) passed: usize,
    pub(super) all: usize,
}

impl Tally {
    pub(super) fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let mut tally = Self::default();
        for record in records {
            tally.add(record);
        }
        tally
    }

    pub(super) fn required(records: &[Record]) -> Self {
        Self::of(records.iter().filter(|record| record.required))
    }

    pub(super) fn with_feature(records: &[Record], feature: &str) -> Self {
        Self::of(records.iter().filter(|record| has_feature(record, feature)))
    }

    fn add(&mut self, record: &Record) {
        self.passed += usize::from(record.has_passed());
        self.all += 1;
    }

    pub(super) fn failed(self) -> usize {
        self.all - self.passed
    }

    /// Scripts read this line.
    pub(super) fn closing_line(self) -> String {
        format!("{} passed, {} failed\n", self.passed, self.failed())
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.all {
            0 => write!(formatter, "-"),
            all => write!(formatter, "{}/{all}", self.passed),
        }
    }
}

pub(super) fn has_feature(record: &Record, feature: &str) -> bool {
    record.features.iter().any(|own| own == feature)
}

/// The tiers in their order, and then the other tags in the alphabet's.
pub(super) fn features<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<&'a str> {
    let tags = records.into_iter().flat_map(|record| &record.features);
    let mut features = Vec::from_iter(tags.map(String::as_str).collect::<BTreeSet<_>>());
    features.sort_by_key(|feature| {
        Tier::iter()
            .position(|tier| tier.to_string() == *feature)
            .unwrap_or(usize::MAX)
    });
    features
}

/// A compiler's steps, over the cases that it gets right.
pub(super) struct Steps {
    pub(super) cases: usize,
    pub(super) theirs: u64,
    /// If plc has steps to compare, both sums keep to the cases for which it has.
    pub(super) plcs: Option<u64>,
}

impl Steps {
    pub(super) fn of(records: &[Record]) -> Self {
        let is_compared = records.iter().any(|record| record.plc_steps.is_some());
        let counted = records
            .iter()
            .filter(|record| record.steps.is_some() && record.plc_steps.is_some() == is_compared);
        Self {
            cases: counted.clone().count(),
            theirs: counted.clone().filter_map(|record| record.steps).sum(),
            plcs: is_compared.then(|| counted.filter_map(|record| record.plc_steps).sum()),
        }
    }
}

/// One case, across the class.
pub(super) struct Standing<'a> {
    pub(super) record: &'a Record,
    /// Of the groups whose compilers started.
    pub(super) groups: Tally,
}

/// Each case once, in the order of the run.
pub(super) fn standings(results: &Results) -> Vec<Standing<'_>> {
    let mut by_case = IndexMap::new();
    for record in results.records() {
        let standing = by_case.entry(record.key()).or_insert(Standing {
            record,
            groups: Tally::default(),
        });
        if !record.untried {
            standing.groups.add(record);
        }
    }
    by_case.into_values().collect()
}

/// Constructs, or any cases if the run had none. The required ones come first.
pub(super) fn most_missed(results: &Results) -> Vec<Standing<'_>> {
    let mut standings = standings(results);
    if standings
        .iter()
        .any(|standing| standing.record.is_in(Tier::Constructs))
    {
        standings.retain(|standing| standing.record.is_in(Tier::Constructs));
    }
    standings.retain(|standing| standing.groups.failed() > 0);
    standings
        .sort_by_key(|standing| (!standing.record.required, Reverse(standing.groups.failed())));
    standings
}

pub(super) fn spell_mark(mark: Option<f64>) -> String {
    mark.map_or("-".to_owned(), |mark| format!("{mark:.1}"))
}
