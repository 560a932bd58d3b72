//! Test-case reduction: takes each simplification after which a program still fails in the same way.
//!
//! Only a smaller text counts as simpler, so it ends. The compiler is slow and the evaluator is not,
//! so a generator may offer simplifications freely: those with no meaning never reach the compiler.

use std::collections::HashSet;

use super::{Candidate, Hunter, Specimen};
use crate::{Case, Status, Trial};

const MOST_COMPILATIONS: usize = 600;
/// When each failure takes a whole time-out.
const MOST_SLOW_COMPILATIONS: usize = 12;

pub(super) fn shrink<S: Specimen>(
    hunter: &Hunter<'_>,
    mut specimen: S,
    mut smallest: Candidate,
    mut failure: Trial,
) -> (Candidate, Trial) {
    let is_slow = failure.verdict.status == Status::TimedOut;
    let budget = if is_slow {
        MOST_SLOW_COMPILATIONS
    } else {
        MOST_COMPILATIONS
    };
    let mut tried = HashSet::new();
    // After a success it goes on from the same place, since what came before has just been refused.
    let mut next = 0;
    loop {
        let mut offers: Vec<_> = specimen.simpler().into_iter().enumerate().collect();
        let start = next.min(offers.len());
        offers.rotate_left(start);
        let success = offers.into_iter().find_map(|(index, offer)| {
            if tried.len() >= budget || hunter.settings.cancelled.is_raised() {
                return None;
            }
            let candidate = hunter.admit(&offer)?;
            if size(&candidate.case) >= size(&smallest.case)
                || !tried.insert(candidate.case.name.clone())
            {
                return None;
            }
            let trial = hunter.try_out(&candidate);
            is_same_failure(trial.verdict.status, failure.verdict.status)
                .then_some((index, offer, candidate, trial))
        });
        let Some(success) = success else {
            return (smallest, failure);
        };
        (next, specimen, smallest, failure) = success;
    }
}

/// Wrong code may as well print nonsense as stop or loop.
fn is_same_failure(one: Status, other: Status) -> bool {
    let is_wrong_code = |status| {
        matches!(
            status,
            Status::WrongOutput | Status::RunError | Status::RunLimit
        )
    };
    one == other || (is_wrong_code(one) && is_wrong_code(other))
}

/// Lines count first, then length. Of equals, the one that sorts first has the smaller numbers.
fn size(case: &Case) -> impl Ord {
    let lines = case.source.iter().filter(|&&byte| byte == b'\n').count();
    (
        lines,
        case.source.len(),
        case.input.len(),
        &case.input,
        &case.source,
    )
}

/// The list without each of its halves, then without each quarter, and so on down to single items.
pub(super) fn with_items_removed<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let mut lists = Vec::new();
    let mut length = items.len().div_ceil(2);
    while length > 0 {
        for start in (0..items.len()).step_by(length).rev() {
            let end = items.len().min(start + length);
            lists.push([&items[..start], &items[end..]].concat());
        }
        length /= 2;
    }
    lists
}

/// The list with one item replaced by some others, in each way that `replacements` offers.
pub(super) fn with_item_replaced<T: Clone>(
    items: &[T],
    replacements: impl Fn(&T) -> Vec<Vec<T>>,
) -> Vec<Vec<T>> {
    let mut lists = Vec::new();
    for (index, item) in items.iter().enumerate() {
        for replacement in replacements(item) {
            lists.push([&items[..index], &replacement, &items[index + 1..]].concat());
        }
    }
    lists
}

/// The list with one item changed, in each way that `changes` offers.
pub(super) fn with_item_changed<T: Clone>(
    items: &[T],
    changes: impl Fn(&T) -> Vec<T>,
) -> Vec<Vec<T>> {
    with_item_replaced(items, |item| {
        changes(item)
            .into_iter()
            .map(|changed| vec![changed])
            .collect()
    })
}
