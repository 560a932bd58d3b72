//! Finds the few failures that explain the rest.
//!
//! A failed case that needs a failed construct says nothing new: it is a *consequence*. Any other is
//! a *cause*, and its cost is the number of consequences that lead back to it:
//!
//! ```text
//! bubble-sort ──needs──▶ index-expression ──needs──▶ element-assignment      the cause, of cost 3
//! histogram ────needs──────────────────────────────────────▲
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use plc_frontend::mistakes::counted;

use crate::case::stem;
use crate::ladder::Tier;
use crate::{Record, Status};

pub(crate) struct Cause<'a> {
    pub(crate) record: &'a Record,
    pub(crate) cost: usize,
}

/// The failed constructs, by language and name, each with its index among the failures.
type Broken<'a> = HashMap<(&'a str, &'a str), usize>;

/// The most costly first.
pub(crate) fn causes(records: &[Record]) -> Vec<Cause<'_>> {
    let failures: Vec<_> = records
        .iter()
        .filter(|record| !record.has_passed() && !record.untried)
        .collect();
    let mut broken = Broken::new();
    for (index, record) in failures.iter().enumerate() {
        if record.is_in(Tier::Constructs) {
            broken.insert((&record.language, stem(&record.case)), index);
        }
    }

    let mut costs = vec![0; failures.len()];
    let mut roots = Vec::new();
    for failure in 0..failures.len() {
        let needed = broken_needs(failure, &failures, &broken);
        // Edited cases may need one another, and then each is a cause.
        if needed.is_empty() || needed.contains(&failure) {
            roots.push(failure);
        }
        for construct in needed {
            costs[construct] += usize::from(construct != failure);
        }
    }

    let mut causes: Vec<_> = roots
        .into_iter()
        .map(|root| Cause {
            record: failures[root],
            cost: costs[root],
        })
        .collect();
    causes.sort_by_key(|&Cause { record, cost }| {
        (
            Reverse(cost),
            !record.required,
            record.about.tier,
            &record.case,
        )
    });
    causes
}

/// Those that it needs, those that they need, and so on.
fn broken_needs(failure: usize, failures: &[&Record], broken: &Broken<'_>) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    // A mistake that goes unnoticed has been compiled, so no missing construct stood in its way.
    if failures[failure].status == Status::MissedError {
        return found;
    }
    let mut pending = vec![failures[failure]];
    while let Some(record) = pending.pop() {
        for need in &record.about.needs {
            if let Some(&construct) = broken.get(&(record.language.as_str(), need.as_str()))
                && found.insert(construct)
            {
                pending.push(failures[construct]);
            }
        }
    }
    found
}

impl Cause<'_> {
    pub(crate) fn sentence(&self) -> String {
        let Self { record, cost } = *self;
        let mut sentence = format!("{} {}", record.title(), record.status.predicate());
        if cost > 0 {
            let verb = if cost == 1 { "needs" } else { "need" };
            sentence += &format!("; {} {verb} it", counted(cost, "later case"));
        }
        if !record.required {
            sentence += " (optional)";
        }
        sentence
    }
}
